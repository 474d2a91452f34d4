using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>Shares the chargers: the emptiest robots first, and idle ones top up when nobody needs the place more.</summary>
internal sealed class Charging(FleetState fleet) : IPhase, IDuty
{
    public const string Engagement = "charging";

    // An idle robot tops up from the first of these to the second. The gap keeps it from going back and forth.
    private const double TopUpBelowPercent = 95;
    private const double FullPercent = 99.5;

    /// <summary>How far above the level at which it must charge a robot has enough for some work; an assumption.</summary>
    private const double WorthWorkingPercent = 10;

    // How much emptier a robot must be to take another's charger, so that two do not keep changing places.
    private const double TakeOverGapPercent = 25;
    private const double DesperateGapPercent = 5;

    /// <summary>The share of its reserve that a robot must have left at a charger. Below 1, so that a small delay drops no work.</summary>
    private const double LeastReserveShare = 0.75;

    private readonly PlaceLender chargers = new(fleet, SitePlaceRole.Charger);

    /// <summary>Robots that drop whatever they are doing to charge.</summary>
    private readonly HashSet<FleetRobot> desperate = [];

    /// <summary>Robots that a person has sent to charge. They go at once, and before any but the desperate.</summary>
    public HashSet<FleetRobot> Ordered { get; } = [];

    private FleetSettings Settings => fleet.Setup.Settings;

    public void TakeNewSite() => chargers.TakeNewSite();

    public void Run()
    {
        foreach (var robot in fleet.Robots.Where(robot => robot.Mobile))
            JudgeBattery(robot);

        chargers.Reclaim(WantsCharger);
        var without = fleet.Robots.Where(robot => robot.Mobile && chargers.PlaceOf(robot) is null && WantsCharger(robot));
        foreach (var robot in without.OrderBy(robot => robot.BatteryPercent))
        {
            if (!chargers.TryLend(robot) && NeedsCharger(robot))
                TakeOverFromFullest(robot);
        }
    }

    public Errand? ErrandFor(FleetRobot robot)
    {
        if (chargers.PlaceOf(robot) is not { } node)
            return null;

        var usualUrgency = Ordered.Contains(robot) ? Urgency.Ordered : Urgency.Charging;
        var urgency = desperate.Contains(robot) ? Urgency.Survival : usualUrgency;
        var words = robot.IsAt(node) ? "Charging" : "Going to charge";
        return new Errand(node, urgency, words) { Charges = true, Yields = !NeedsCharger(robot) };
    }

    /// <summary>It takes no new work until it has charged.</summary>
    private static bool IsLow(FleetRobot robot) => robot.Engagements.Contains(Engagement);

    private bool NeedsCharger(FleetRobot robot) => IsLow(robot) || Ordered.Contains(robot);

    /// <summary>Whether the site has one that it fits and that its type may use.</summary>
    private bool HasCharger(FleetRobot robot) => chargers.Nodes.Any(fleet.NetworkOf(robot).Has);

    private void JudgeBattery(FleetRobot robot)
    {
        if (robot.BatteryPercent >= Settings.ResumeAtPercent || CanWorkMeanwhile(robot))
            robot.Engagements.Remove(Engagement);
        else if ((robot.BatteryPercent < Settings.ChargeBelowPercent || MustTurnBack(robot)) && HasCharger(robot))
            robot.Engagements.Add(Engagement);

        if (!IsLow(robot))
            desperate.Remove(robot);
        else if (MustTurnBack(robot))
            desperate.Add(robot);
    }

    private void TakeOverFromFullest(FleetRobot robot)
    {
        var holders = chargers.HoldersWithinReachOf(robot).Where(holder => desperate.Contains(robot) || !Ordered.Contains(holder));
        if (holders.MaxBy(holder => holder.BatteryPercent) is not { } fullest)
            return;

        var gapPercent = desperate.Contains(robot) ? DesperateGapPercent : TakeOverGapPercent;
        var goesBefore = !NeedsCharger(fullest) || (Ordered.Contains(robot) && !desperate.Contains(fullest) && !Ordered.Contains(fullest));
        if (goesBefore || fullest.BatteryPercent > robot.BatteryPercent + gapPercent)
            chargers.Transfer(fullest, robot);
    }

    /// <summary>
    /// A robot that has given up its charger to an emptier one goes back to work. If it waited to be full, scarce chargers would lift
    /// the whole fleet together, and none would work until all could.
    /// </summary>
    private bool CanWorkMeanwhile(FleetRobot robot) =>
        IsLow(robot)
        && chargers.PlaceOf(robot) is null
        && robot.BatteryPercent >= Settings.ChargeBelowPercent + WorthWorkingPercent
        && !MustTurnBack(robot);

    private bool WantsCharger(FleetRobot robot)
    {
        if (desperate.Contains(robot) || Ordered.Contains(robot))
            return true;
        if (robot.Errand is { Urgency: >= Urgency.Work })
            return false;

        var enoughPercent = chargers.PlaceOf(robot) is null ? TopUpBelowPercent : FullPercent;
        return IsLow(robot) || robot.BatteryPercent < enoughPercent;
    }

    /// <summary>Schedules end with the reserve in hand, so this happens only when work has taken far longer than expected.</summary>
    private bool MustTurnBack(FleetRobot robot)
    {
        var tripPercent = chargers.NearestM(robot) * robot.SecondsPerM * robot.DrainPercentPerS;
        return double.IsFinite(tripPercent) && robot.BatteryPercent < LeastReserveShare * Settings.ReservePercent + tripPercent;
    }
}
