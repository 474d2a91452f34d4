using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Building;

/// <summary>
/// Reads every door and lift that lanes use. One that is out of order is taken off the roadmap, and a person is called, until it works
/// again. Only which are stuck is stored: all else is asked for afresh after a restart.
/// </summary>
internal sealed class FixtureBook(FleetState fleet) : IPhase
{
    private const string Document = "fleet-building";

    private readonly FixtureLink link = new(fleet.Room, fleet.Driver.Building);
    private readonly Dictionary<Fixture, FixtureWatch> watches = [];

    private readonly Dictionary<FixtureKind, SharedCause> outOfOrder = new()
    {
        [FixtureKind.Door] = new(fleet, AlarmCodes.DoorOutOfOrder),
        [FixtureKind.Lift] = new(fleet, AlarmCodes.LiftOutOfOrder),
    };

    private List<Stuck> stored = [];

    public IReadOnlyCollection<FixtureWatch> All => watches.Values;

    public Subsystem Health
    {
        get
        {
            const string Name = "Doors and lifts";
            var failed = All.Count(watch => watch.Trouble is not null);
            return failed == 0 && !All.All(watch => watch.HasAnswered)
                ? Subsystem.NotKnown(Name, "Not all have answered")
                : new Subsystem(Name, failed == 0, $"{All.Count - failed} of {All.Count} work");
        }
    }

    /// <summary>A spur may be laid through a door at any time, so a watch is made when it is first wanted.</summary>
    public FixtureWatch this[Fixture fixture]
    {
        get
        {
            if (!watches.TryGetValue(fixture, out var watch))
                watches[fixture] = watch = new FixtureWatch(fixture, link, fleet);
            return watch;
        }
    }

    public async Task RecallAsync(CancellationToken cancellation)
    {
        foreach (var cause in outOfOrder.Values)
            cause.Recall();

        stored = await fleet.Room.Store.RecallAsync<List<Stuck>>(Document, cancellation) ?? [];
        foreach (var (kind, id, level) in stored.Where(IsStillOnSite))
            this[new Fixture(kind, id)].StuckOn = new Hold(level);
    }

    public void Run()
    {
        var used = fleet.Map.Passages.Fixtures;
        foreach (var fixture in used)
            this[fixture].AskIfDue();
        if (watches.Count > used.Count)
            watches.Keys.Except(used).ToList().ForEach(Forget);
        foreach (var answer in link.TakeAnswers())
            watches.GetValueOrDefault(answer.Fixture)?.Hear(answer);

        foreach (var watch in All)
        {
            watch.Judge();
            Report(watch);
        }
        foreach (var (kind, cause) in outOfOrder)
        {
            if (cause.IsInherited && All.All(watch => watch.Fixture.Kind != kind || watch.HasAnswered || watch.Trouble is not null))
                cause.AllJudged();
        }
        CloseWays();
        StoreStuck();
    }

    /// <summary>A lift could never show that it works again at a level where it no longer stops.</summary>
    private bool IsStillOnSite(Stuck stuck) =>
        stuck.Level is null || fleet.Map.Site.Lifts.Any(lift => lift.Id == stuck.Id && lift.Stops.Any(stop => stop.Level == stuck.Level));

    /// <summary>It has been edited out of the site.</summary>
    private void Forget(Fixture fixture)
    {
        watches[fixture].Release();
        watches.Remove(fixture);
        outOfOrder[fixture.Kind].Gone(fixture.Id);
    }

    private void Report(FixtureWatch watch)
    {
        var (kind, id) = watch.Fixture;
        if (watch.Trouble is not { } trouble)
        {
            outOfOrder[kind].Gone(id);
        }
        else if (!outOfOrder[kind].Has(id))
        {
            var code = kind == FixtureKind.Door ? AlarmCodes.DoorOutOfOrder : AlarmCodes.LiftOutOfOrder;
            var inside = watch.User is { } robot && fleet.IsIn(robot, watch.Fixture) ? $" Robot {robot.Id} is halted in it." : "";
            var message = $"The ways through {watch.Fixture} are closed, because {trouble}.{inside}";
            var advice = "Look at it, and at its link. It is used again as soon as it works.";
            outOfOrder[kind].Present(id, new Alarm(Severity.Warning, code, message, advice));
        }
    }

    private void CloseWays()
    {
        var failed = All.Where(watch => watch.Trouble is not null).Select(watch => watch.Fixture);
        if (!fleet.Map.OutOfOrder.SetEquals(failed))
            fleet.Redraw(fleet.Map.WithOutOfOrder(failed));
    }

    private void StoreStuck()
    {
        var stuck = All
            .Where(watch => watch.StuckOn is not null)
            .Select(watch => new Stuck(watch.Fixture.Kind, watch.Fixture.Id, watch.StuckOn!.Level));
        if (stuck.SequenceEqual(stored))
            return;
        stored = [.. stuck];
        fleet.Room.Store.Keep(Document, stored);
    }

    private sealed record Stuck(FixtureKind Kind, string Id, string? Level = null);
}
