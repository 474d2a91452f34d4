using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>Plays the watches forward from those in hand: each passage in its turn goes to the operator who is free first.</summary>
internal sealed class Timeline(FleetState fleet, Supervising supervising)
{
    private readonly List<string> available = supervising.Duty.Available();
    private readonly Dictionary<string, double> freeAtS = [];
    private readonly List<ZoneWatch> watches = [.. supervising.Book.Past];

    /// <summary>The stretches of each route that have been given a time so far.</summary>
    private readonly Dictionary<ZoneRoute, List<SupervisionLeg>> legs = [];

    private FleetSupervisionSettings Settings => fleet.Setup.Supervision;

    public SupervisionBoard Draw()
    {
        foreach (var route in supervising.Routes.Where(route => route.Stretches.Count > 0))
        {
            legs[route] = [];
            RunToNextZone(route);
        }
        supervising.Book.Open.ForEach(AddWatchInHand);
        while (NextInTurn() is { } next)
            AddPlannedWatch(next);

        var duty = supervising.Duty;
        return new SupervisionBoard
        {
            NowS = fleet.NowS,
            PresenceS = Settings.PresenceS,
            Zones = [.. Settings.Zones.Select(zone => zone.Id).Distinct()],
            Operators = [.. duty.OnDuty.Order().Select(person => new OperatorOnDuty(person, duty.StateOf(person)))],
            Watches = watches,
            Routes = [.. legs.Select(own => new SupervisionRoute(own.Key.Robot.Id, own.Value))],
            PlannedS = supervising.Plan.MadeS,
            PlannedFor = supervising.Plan.MadeFor,
        };
    }

    private ZoneRoute? NextInTurn() => legs.Keys
        .Where(route => NextStretch(route) is not null)
        .MinBy(route => supervising.RankOf(route, passage: legs[route].Count(leg => leg.Zone is not null)));

    private Stretch? NextStretch(ZoneRoute route) => legs[route].Count < route.Stretches.Count ? route.Stretches[legs[route].Count] : null;

    private double ReadyS(ZoneRoute route) => legs[route] is [.., var last] ? last.StartS + last.DurationS : fleet.NowS;

    private void RunToNextZone(ZoneRoute route)
    {
        if (NextStretch(route) is { Zone: null } stretch)
            legs[route].Add(new SupervisionLeg(ReadyS(route), stretch.DurationS));
    }

    /// <summary>Takes a robot through its next passage, and says when it goes in and when its operator is free.</summary>
    private (double EntryS, double UntilS) Pass(ZoneRoute route, double askedS)
    {
        var entryS = Math.Max(ReadyS(route), askedS + Settings.HandoverS);
        var (durationS, zone) = NextStretch(route)!.Value;
        legs[route].Add(new SupervisionLeg(entryS, durationS, zone));
        RunToNextZone(route);
        return (entryS, entryS + durationS + Settings.MarginS);
    }

    private void AddWatchInHand(Summons summons)
    {
        var (requestId, robotId, person, zone, fromS) = summons.Stored;
        var route = legs.Keys.FirstOrDefault(one => one.Robot.Id == robotId && one.Passages > 0);
        var isNeeded = route is not null && summons.SpareSinceS is null;
        var marginEndsS = Math.Max(fleet.NowS, (summons.SpareSinceS ?? fleet.NowS) + Settings.MarginS);
        var (entryS, untilS) = isNeeded ? Pass(route!, fromS) : (fleet.NowS, marginEndsS);

        var state = summons.AcknowledgedS is null ? WatchState.Asked : WatchState.Watching;
        watches.Add(new ZoneWatch(robotId, zone, person, state, fromS, untilS) { EntryS = entryS, RequestId = requestId });
        freeAtS[person] = untilS;
    }

    private void AddPlannedWatch(ZoneRoute route)
    {
        var person = available.MinBy(one => freeAtS.GetValueOrDefault(one));
        var personFreeS = person is null ? 0 : freeAtS.GetValueOrDefault(person);
        var neededS = Math.Max(fleet.NowS, ReadyS(route) - Settings.HandoverS);
        var fromS = Math.Max(neededS, personFreeS);
        var zone = NextStretch(route)!.Value.Zone!;
        var (entryS, untilS) = Pass(route, fromS);

        watches.Add(new ZoneWatch(route.Robot.Id, zone, person, WatchState.Planned, fromS, untilS) { EntryS = entryS });
        if (person is not null)
            freeAtS[person] = untilS;
    }
}
