using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>
/// Keeps the summonses in hand in step with the inbox and the store: at most one for each robot, and one for each person.
/// </summary>
internal sealed class SummonsBook(FleetState fleet, DutyList roster)
{
    public const string Code = "watchRobot";

    private const string Document = "fleet-supervision";
    private const int MostRemembered = 60;

    private readonly Queue<ZoneWatch> past = [];

    public List<Summons> Open { get; } = [];

    public IEnumerable<ZoneWatch> Past => past;

    public Summons? Of(string robotId) => Open.Find(summons => summons.RobotId == robotId);

    public bool IsBusy(string person) => Open.Exists(summons => summons.Person == person);

    public async Task RecallAsync(CancellationToken cancellation)
    {
        var stored = await fleet.Room.Store.RecallAsync<StoredWatch>(Document, cancellation) ?? new([], [], []);
        roster.Start(stored.OnDuty);
        Open.AddRange(stored.Open.Select(one => new Summons(one, roster.NowS, AnswerTo(one)) { Recalled = true }));
        Array.ForEach(stored.Past, past.Enqueue);
    }

    /// <summary>Gives who acknowledged its request, or null if that was resolved or never stored.</summary>
    public Task<string?> AnswerTo(StoredSummons summons) => fleet.Room.Store.AwaitAnswerAsync(summons.RequestId, fleet.Shutdown);

    /// <summary>The summons is stored ahead of its request, so that no crash leaves a request that nobody will withdraw.</summary>
    public void Ask(string person, FleetRobot robot, string zone, bool inside)
    {
        var stored = new StoredSummons(Guid.NewGuid().ToString("N"), robot.Id, person, zone, fleet.NowS);
        _ = KeepAsync(stored);
        fleet.Room.Raise(new Alarm(Severity.Info, Code,
            $"Robot {robot.Id} needs {person} to watch it {(inside ? "in" : "through")} {zone}, and holds until then.",
            "Acknowledge this on the installation's Supervision tab, and keep that in view until the robot is through.")
        {
            RobotId = robot.Id,
            For = new PersonalCall(stored.RequestId, person),
        });
        Open.Add(new Summons(stored, roster.NowS, AnswerTo(stored)));
    }

    public Task CloseAsync(Summons summons, WatchState state, string why)
    {
        var (_, robotId, person, zone, fromS) = summons.Stored;
        Open.Remove(summons);
        roster.SendToBack(person);
        past.Enqueue(new ZoneWatch(robotId, zone, person, state, fromS, fleet.NowS) { Outcome = why });
        if (past.Count > MostRemembered)
            past.Dequeue();
        fleet.Room.Withdraw(Code, robotId, why);
        return KeepAsync();
    }

    public Task KeepAsync(params StoredSummons[] coming) => fleet.Room.Store.WriteAsync(new DocumentWritten(Document,
        JsonSerializer.SerializeToUtf8Bytes(
            new StoredWatch([.. roster.OnDuty], [.. Open.Select(summons => summons.Stored), .. coming], [.. past]), WireJson.Options)));

    private sealed record StoredWatch(string[] OnDuty, StoredSummons[] Open, ZoneWatch[] Past);
}
