using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control;

/// <summary>What the phases share. It belongs to the control loop's thread, but for <see cref="Map"/> and <see cref="AskAsync"/>.</summary>
internal sealed class FleetState(ControlRoom room, FleetSetup setup, IFleetDriver driver)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly ConcurrentQueue<Action> questions = new();
    private readonly Dictionary<(string Code, string? Subject), Alarm> raised = [];
    private readonly List<Task> thoughts = [];
    private volatile Roadmap map = setup.Map;

    public ControlRoom Room => room;

    public FleetSetup Setup => setup;

    public IFleetDriver Driver => driver;

    public double NowS => driver.NowS;

    public List<FleetRobot> Robots { get; } = [];

    /// <summary>Robots that have been measured on the site and not removed since, even before a restart.</summary>
    public HashSet<string> OnSite { get; } = [];

    public List<IAdvanceRule> AdvanceRules { get; } = [];

    /// <summary>Rises whenever routes that were planned before can no longer be trusted.</summary>
    public int Revision { get; private set; }

    /// <summary>True while routes are being planned.</summary>
    public bool RoutesInDoubt { get; set; }

    public Roadmap Map => map;

    public CancellationToken Shutdown { get; set; }

    public bool Unpaced => room.Clock.ToRobotS(TimeSpan.FromSeconds(1)) == 0;

    /// <summary>Completes when one of the planners at work has finished; null if none is at work.</summary>
    public Task? Thinking => thoughts.RemoveAll(thought => thought.IsCompleted) > 0 ? Task.CompletedTask : thoughts.Count > 0
        ? Task.WhenAny(thoughts)
        : null;

    public FleetRobot? Find(string? robotId) => Robots.Find(robot => robot.Id == robotId);

    public void Unsettle() => Revision++;

    public void Redraw(Roadmap changed)
    {
        if (changed != map)
        {
            map = changed;
            Revision++;
        }
    }

    /// <summary>Stops a robot. It keeps what it holds until it has been measured at rest.</summary>
    public void Halt(FleetRobot robot)
    {
        room.Commands.Add("halt", robotId: robot.Id);
        driver.Halt(robot.Id);
        robot.Located = false;
        robot.Ahead.Clear();
        Unsettle();
    }

    public Waypoint WaypointAt(int node) => new(setup.NameAt(map.Points[node]) ?? $"n{node}", map.Points[node]);

    /// <summary>The time of day at which the site's clock shows the given time.</summary>
    public DateTime? ToUtc(double? siteS) => siteS is { } s
        ? room.Clock.UtcNow.AddSeconds(Math.Clamp((s - NowS) / room.Spec.Driver.TimeScale, -1e9, 1e9))
        : null;

    public double? ToSiteS(DateTime? utc) => NowS + (utc - room.Clock.UtcNow)?.TotalSeconds * room.Spec.Driver.TimeScale;

    /// <summary>Runs a planner beside the loop. Under an unpaced clock it runs in the loop, so that a run repeats exactly.</summary>
    public Task<T> Think<T>(Func<T> planner)
    {
        if (Unpaced)
            return Task.FromResult(planner());
        var thought = Task.Run(planner, Shutdown);
        thoughts.Add(thought);
        return thought;
    }

    /// <summary>Raises an alarm when its condition begins, and withdraws it when that has ended.</summary>
    public void Watch(bool condition, string code, string? subject, Func<string, Alarm> alarm)
    {
        if (condition && !raised.ContainsKey((code, subject)))
            room.Raise(raised[(code, subject)] = alarm(code));
        else if (!condition && raised.Remove((code, subject), out var over) && !raised.Values.Any(open => (open.Code, open.RobotId) == (code, over.RobotId)))
            room.Withdraw(code, over.RobotId, "The cause has gone");
    }

    /// <summary>Withdraws the alarms about a robot or a delivery that is no more.</summary>
    public void Forget(string subject)
    {
        foreach (var (code, _) in raised.Keys.Where(key => key.Subject == subject).ToList())
            Watch(false, code, subject, _ => raised[(code, subject)]);
    }

    /// <summary>Has the control loop answer a question from another thread.</summary>
    public async Task<T> AskAsync<T>(Func<T> question, CancellationToken cancellation)
    {
        var answer = new Task<T>(question, TaskCreationOptions.RunContinuationsAsynchronously);
        questions.Enqueue(answer.RunSynchronously);
        room.Changed.Raise();
        try
        {
            return await answer.WaitAsync(Patience, cancellation);
        }
        catch (TimeoutException)
        {
            throw new ConflictException($"The installation is not running: {room.Status.Detail}.");
        }
    }

    public void Answer()
    {
        while (questions.TryDequeue(out var answer))
            answer();
    }

    public void Warn(bool condition, string code, FleetRobot robot, Func<string> message, string advice) =>
        Watch(condition, code, robot.Id, _ => new Alarm(Severity.Warning, code, message(), advice) { RobotId = robot.Id });
}
