using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Control.Alarms;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>
/// Keeps the summonses in hand in step with the inbox and the store: at most one for each robot, and one for each person. Each is a
/// condition of its robot for as long as it is open.
/// </summary>
internal sealed class SummonsBook(FleetState fleet, DutyList duty)
{
    private const string Document = "fleet-supervision";

    /// <summary>Past watches are stored with every change, so only enough to fill the board are kept.</summary>
    private const int MostRemembered = 60;

    private readonly Queue<ZoneWatch> past = [];

    public List<Summons> Open { get; } = [];

    public IEnumerable<ZoneWatch> Past => past;

    public Summons? Of(string robotId) => Open.Find(summons => summons.RobotId == robotId);

    public Summons? To(string person) => Open.Find(summons => summons.Person == person);

    public async Task RecallAsync(CancellationToken cancellation)
    {
        var stored = await fleet.Room.Store.RecallAsync<StoredWatch>(Document, cancellation) ?? new([], [], []);
        duty.Start(stored.OnDuty);
        Open.AddRange(stored.Open.Select(one => new Summons(one, duty.NowS, AnswerTo(one)) { Recalled = true }));
        Array.ForEach(stored.Past, past.Enqueue);

        // Their requests exist already. One from a version that had no conditions is not marked active, but must be withdrawn too.
        var causes = Open.ConvertAll(summons => new Cause(AlarmCodes.WatchRobot, summons.RobotId));
        fleet.Conditions.Inherit(causes);
        fleet.Conditions.Review(cause => cause.Code == AlarmCodes.WatchRobot ? causes.Contains(cause) : null);
    }

    /// <summary>Gives who acknowledged its request, or null if that was resolved or never stored.</summary>
    public Task<string?> AnswerTo(StoredSummons summons) => fleet.Room.Store.AwaitAnswerAsync(summons.RequestId, fleet.Ending);

    /// <summary>The summons is stored ahead of its request, so that no crash leaves a request that nobody knows of.</summary>
    public void Ask(string person, FleetRobot robot, string zone, bool inside)
    {
        var stored = new StoredSummons(Guid.NewGuid().ToString("N"), robot.Id, person, zone, fleet.NowS);
        _ = StoreAsync(stored);

        var where = inside ? $"in {zone}" : $"through {zone}";
        var alarm = new Alarm(
            Severity.Info,
            AlarmCodes.WatchRobot,
            $"Robot {robot.Id} needs {person} to watch it {where}, and holds until then.",
            "Acknowledge this on the installation's Supervision tab, and keep that in view until the robot is through.");
        fleet.Conditions.Present(alarm with { RobotId = robot.Id, For = new PersonalCall(stored.RequestId, person) });
        Open.Add(new Summons(stored, duty.NowS, AnswerTo(stored)));
    }

    /// <returns>Completes when the change is stored.</returns>
    public Task CloseAsync(Summons summons, WatchState state, string why)
    {
        Open.Remove(summons);
        duty.SendToBack(summons.Person);

        var stored = summons.Stored;
        past.Enqueue(new ZoneWatch(stored.RobotId, stored.Zone, stored.Person, state, stored.FromS, fleet.NowS) { Outcome = why });
        if (past.Count > MostRemembered)
            past.Dequeue();

        fleet.Conditions.Gone(AlarmCodes.WatchRobot, stored.RobotId, why);
        return StoreAsync();
    }

    /// <param name="coming">Summonses that are about to be opened.</param>
    public Task StoreAsync(params StoredSummons[] coming)
    {
        var watch = new StoredWatch([.. duty.OnDuty], [.. Open.Select(summons => summons.Stored), .. coming], [.. past]);
        return fleet.Room.Store.WriteAsync(new DocumentWritten(Document, JsonSerializer.SerializeToUtf8Bytes(watch, WireJson.Options)));
    }

    private sealed record StoredWatch(string[] OnDuty, StoredSummons[] Open, ZoneWatch[] Past);
}
