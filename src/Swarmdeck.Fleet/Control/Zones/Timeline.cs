using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>Plays the watches forward from those in hand: each passage in its turn goes to the operator who is free first.</summary>
internal sealed class Timeline(FleetState fleet, Supervising supervising)
{
    private readonly List<string> available = supervising.DutyList.Available;
    private readonly Dictionary<string, double> freeS = [];
    private readonly List<ZoneWatch> watches = [.. supervising.Book.Past];
    private readonly Dictionary<Outlook, List<SupervisionLeg>> legs = [];

    private double HandoverS => fleet.Setup.Supervision.HandoverS;

    public SupervisionBoard Draw()
    {
        foreach (var outlook in supervising.Outlooks.Where(outlook => outlook.Stretches.Count > 0))
        {
            legs[outlook] = [];
            RunToNextZone(outlook);
        }

        supervising.Book.Open.ForEach(Continue);
        while (legs.Keys.Where(outlook => legs[outlook].Count < outlook.Stretches.Count).ToList() is [_, ..] left)
            Book(left.MinBy(outlook => supervising.RankOf(outlook, legs[outlook].Count(leg => leg.Zone is not null)))!);

        return new SupervisionBoard
        {
            NowS = fleet.NowS,
            PresenceS = fleet.Setup.Supervision.PresenceS,
            Zones = [.. fleet.Setup.Supervision.Zones.Select(zone => zone.Id).Distinct()],
            Operators =
                [.. supervising.DutyList.OnDuty.Order().Select(person => new OperatorOnDuty(person, supervising.DutyList.StateOf(person)))],
            Watches = watches,
            Routes = [.. legs.Select(own => new SupervisionRoute(own.Key.Robot.Id, own.Value))],
            PlannedS = supervising.Plan.MadeS,
            PlannedFor = supervising.Plan.MadeFor,
        };
    }

    private double ReadyS(Outlook outlook) => legs[outlook] is [.., var last] ? last.StartS + last.DurationS : fleet.NowS;

    private void RunToNextZone(Outlook outlook)
    {
        if (legs[outlook].Count < outlook.Stretches.Count && outlook.Stretches[legs[outlook].Count] is { Zone: null } stretch)
            legs[outlook].Add(new SupervisionLeg(ReadyS(outlook), stretch.DurationS));
    }

    /// <summary>Takes a robot through its next passage, and says when it goes in and when its operator is free.</summary>
    private (double EntryS, double UntilS) Pass(Outlook outlook, double askedS)
    {
        var entryS = Math.Max(ReadyS(outlook), askedS + HandoverS);
        var (durationS, zone) = outlook.Stretches[legs[outlook].Count];
        legs[outlook].Add(new SupervisionLeg(entryS, durationS, zone));
        RunToNextZone(outlook);
        return (entryS, entryS + durationS + fleet.Setup.Supervision.MarginS);
    }

    private void Continue(Summons summons)
    {
        var (requestId, robotId, person, zone, fromS) = summons.Stored;
        var outlook = legs.Keys.FirstOrDefault(one => one.Robot.Id == robotId && one.Passages > 0);
        var (entryS, untilS) = outlook is not null && summons.SpareSinceS is null
            ? Pass(outlook, fromS)
            : (fleet.NowS, Math.Max(fleet.NowS, (summons.SpareSinceS ?? fleet.NowS) + fleet.Setup.Supervision.MarginS));
        var state = summons.AcknowledgedS is null ? WatchState.Asked : WatchState.Watching;
        watches.Add(new ZoneWatch(robotId, zone, person, state, fromS, freeS[person] = untilS) { EntryS = entryS, RequestId = requestId });
    }

    private void Book(Outlook outlook)
    {
        var person = available.MinBy(one => freeS.GetValueOrDefault(one));
        var zone = outlook.Stretches[legs[outlook].Count].Zone!;
        var fromS = Math.Max(Math.Max(fleet.NowS, ReadyS(outlook) - HandoverS), person is null ? 0 : freeS.GetValueOrDefault(person));
        var (entryS, untilS) = Pass(outlook, fromS);
        watches.Add(new ZoneWatch(outlook.Robot.Id, zone, person, WatchState.Planned, fromS, untilS) { EntryS = entryS });
        if (person is not null)
            freeS[person] = untilS;
    }
}
