using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control;

/// <summary>What the phases share. It belongs to the control loop's thread, but for <see cref="Map"/> and <see cref="AskAsync"/>.</summary>
internal sealed class FleetState(ControlRoom room, FleetSetup firstSetup, FleetDriver driver)
{
    /// <summary>Keeps a deadline in the far future within what a time of day can hold.</summary>
    private const double FurthestS = 1e9;

    /// <summary>A running loop answers within a turn, so one that takes this long is not running.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly ConcurrentQueue<Task> questions = new();
    private readonly Dictionary<string, FleetRobot> robotsById = [];
    private volatile FleetSetup setup = firstSetup;
    private volatile Roadmap map = firstSetup.Map;
    private double startedS;

    public ControlRoom Room => room;

    /// <summary>Another after each edit of the site. Any thread may read it.</summary>
    public FleetSetup Setup => setup;

    /// <summary>For reading. Commands go through the <see cref="Gate"/>.</summary>
    public FleetDriver Driver => driver;

    public DriverGate Gate { get; } = new(room, driver, StatusReport.LinkAlarm);

    public PlannerJobs Planners { get; } = new(room);

    public Conditions Conditions => room.Conditions;

    /// <summary>The site's clock, which goes on across restarts.</summary>
    public double NowS => driver.NowS;

    /// <summary>The robot time since this loop started.</summary>
    public double RunningForS => room.Clock.NowS - startedS;

    /// <summary>Cancelled when this loop ends.</summary>
    public CancellationToken Ending { get; private set; }

    /// <summary>Whether the loop has had a fair look at its robots since it started.</summary>
    public bool HasSettled { get; set; }

    /// <summary>Change it only by <see cref="Add"/> and <see cref="Remove"/>.</summary>
    public List<FleetRobot> Robots { get; } = [];

    /// <summary>The nodes near a robot that cannot move, as of this turn's measuring.</summary>
    public HashSet<int> ShutNodes { get; } = [];

    /// <summary>Robots that have been measured on the site and not removed since, even before a restart.</summary>
    public HashSet<string> OnSite { get; } = [];

    /// <summary>A corner of each obstacle that robots came across, and that nobody has cleared.</summary>
    public IReadOnlyList<Vec2> SensedObstaclesM { get; set; } = [];

    public List<IAdvanceRule> AdvanceRules { get; } = [];

    public Roadmap Map => map;

    public Levels Levels => map.Site.Levels;

    /// <summary>By step through a door or into a lift that is slow to open: how much longer routes should allow for that.</summary>
    public Dictionary<(int From, int To), double> LateSteps { get; } = [];

    /// <summary>Rises whenever routes that were planned before can no longer be trusted.</summary>
    public int Revision { get; private set; }

    public bool IsPlanningRoutes { get; set; }

    /// <summary>Who is planned to pass each node, and when.</summary>
    public PlannedVisits Visits { get; } = new();

    /// <summary>The task by which every robot has been ordered to park. No work goes on while there is one.</summary>
    public OpenTask? Evacuation { get; set; }

    public bool IsEvacuated => Evacuation is not null;

    /// <summary>The ways round a new obstacle are being found, so a place that looks shut off may not be.</summary>
    public bool IsSplicing { get; set; }

    public void Start(CancellationToken ending)
    {
        Ending = ending;
        startedS = room.Clock.NowS;
        driver.Start();
    }

    public void Add(FleetRobot robot)
    {
        Robots.Add(robot);
        robotsById.Add(robot.Id, robot);
    }

    public void Remove(FleetRobot robot)
    {
        Robots.Remove(robot);
        robotsById.Remove(robot.Id);
    }

    public FleetRobot? Find(string? robotId) => robotId is null ? null : robotsById.GetValueOrDefault(robotId);

    /// <summary>For any thread. The list of robots belongs to the control loop's, and the scene is its copy for all others.</summary>
    public string RobotNamed(string id) => Spelling.Pick("robot", id, room.View.Newest.Scene.RobotIds, known => known);

    /// <summary>Whether a robot has a way to its errand's place, and waits its turn because another robot has that.</summary>
    public bool IsQueueing(FleetRobot robot) =>
        robot.Errand is { Node: var place }
        && robot.Target != place
        && !ShutNodes.Contains(place)
        && NetworkOf(robot).Graph.StepsTo(place)[robot.Node] < TrafficGraph.Unreachable;

    /// <inheritdoc cref="Roadmap.NetworkOf"/>
    public Network NetworkOf(FleetRobot robot) => map.NetworkOf(robot.Spec);

    /// <summary>Whether a robot stands in a lift, and has been given the step to another level.</summary>
    public bool IsRiding(FleetRobot robot) => robot.Held is [var from, var to] && map.IsRide(from, to);

    /// <summary>Whether a robot stands in a door or a lift, or has been given a step of it.</summary>
    public bool IsIn(FleetRobot robot, Fixture fixture) =>
        robot.HeldSteps.Any(step => map.Passages.On(step.From, step.To).Any(passage => passage.Fixture == fixture));

    /// <summary>The robot that one waits for, then the one that that waits for, and so on.</summary>
    public IEnumerable<FleetRobot> WaitsFor(FleetRobot robot)
    {
        HashSet<FleetRobot> passed = [robot];
        for (var other = Find(robot.WaitingFor); other is not null && passed.Add(other); other = Find(other.WaitingFor))
            yield return other;
    }

    /// <summary>A point of the plane, for people.</summary>
    public string InWords(Vec2 planeM) => LevelKeys.InWords(Levels.ToOwn(planeM), Levels.IdAt(planeM));

    /// <summary>What all robots wait for while it is not known who is where; null if that is known.</summary>
    public string? WhyNoneMayMove() =>
        (FindUnaccounted()?.Id ?? driver.AwaitedRobotId) is { } missingId ? $"word of {missingId}" : driver.Doubt?.Subject;

    /// <summary>How far off its way a robot may be.</summary>
    public double DeviationM(FleetRobot robot) => setup.Safety.DeviationM(robot.Spec.SpeedMPerS);

    /// <summary>The step of the plan that the robot furthest behind has got to.</summary>
    public int PresentStep() =>
        Robots.Where(robot => robot.Ahead.Count > 0).Select(robot => robot.Ahead.Peek().Step - robot.Held.Count).DefaultIfEmpty().Min();

    /// <summary>A robot that was on the site before a restart and has not been found since, so that it could be anywhere.</summary>
    public FleetRobot? FindUnaccounted() => Robots.Find(robot => robot is { Report: null, Held.Count: 0 } && OnSite.Contains(robot.Id));

    public bool IsDisabled(FleetRobot robot) => room.Interlock.Switches.Disabled.ContainsKey(robot.Id);

    /// <summary>The nodes of robots that cannot move.</summary>
    public List<int> BlockedNodes() => [.. Robots.Where(robot => !robot.Mobile).SelectMany(robot => robot.Footprint).Distinct()];

    /// <summary>The first objection of the <see cref="AdvanceRules"/> to a step; null if they have none.</summary>
    public string? WhyWithheld(FleetRobot robot, int from, int to)
    {
        foreach (var rule in AdvanceRules)
        {
            if (rule.Withholds(robot, from, to) is { } why)
                return why;
        }
        return null;
    }

    public void InvalidateRoutes() => Revision++;

    public void Redraw(Roadmap changed)
    {
        if (changed == map)
            return;
        map = changed;
        InvalidateRoutes();
    }

    /// <summary>The roadmap goes first, so that no other thread finds a place whose node its roadmap lacks.</summary>
    public void TakeNewSite(FleetSetup edited, Roadmap changed)
    {
        Redraw(changed);
        setup = edited;
        driver.TakeNewSite(edited);
    }

    /// <summary>Stops a robot. It keeps what it holds until it has been measured at rest.</summary>
    public void Halt(FleetRobot robot)
    {
        robot.IsOwedHalt = !Gate.Post(new HaltRobot(robot.Id));
        robot.Located = false;
        DropRoute(robot);
    }

    public void DropRoute(FleetRobot robot)
    {
        robot.Ahead.Clear();
        robot.ArrivalStep = null;
        InvalidateRoutes();
    }

    public Waypoint WaypointAt(int node)
    {
        var point = map.Points[node];
        var id = setup.NameAt(point) ?? $"n{node}";
        return new Waypoint(id, point)
        {
            Level = Levels.Count > 1 ? Levels.At(point) : null,
            Terms = map.Site.NodeTerms.GetValueOrDefault(id),
        };
    }

    /// <summary>The end of a step, with what the site says about that.</summary>
    public Waypoint WaypointAt(int node, int from) => map.LinkOf(from, node) is { Lane: not null } way
        ? WaypointAt(node) with { Lane = way.Lane, Rules = map.RulesOn(way) }
        : WaypointAt(node);

    /// <summary>The time of day at which the site's clock shows the given time.</summary>
    public DateTime? ToUtc(double? siteS)
    {
        if (siteS is not { } thenS)
            return null;
        var wallS = (thenS - NowS) / room.Spec.Driver.TimeScale;
        return room.Clock.UtcNow.AddSeconds(Math.Clamp(wallS, -FurthestS, FurthestS));
    }

    public double? ToSiteS(DateTime? utc) => NowS + (utc - room.Clock.UtcNow)?.TotalSeconds * room.Spec.Driver.TimeScale;

    /// <summary>Has the control loop answer a question from another thread.</summary>
    public async Task<T> AskAsync<T>(Func<T> question, CancellationToken cancellation)
    {
        var answer = new Task<T>(question, TaskCreationOptions.RunContinuationsAsynchronously);
        questions.Enqueue(answer);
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

    public void AnswerQuestions()
    {
        while (questions.TryDequeue(out var question))
            question.RunSynchronously();
    }
}
