using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>Shares the chargers: the emptiest robots first, and idle ones top up when nobody needs the place more.</summary>
internal sealed class Charging(FleetState fleet) : IPhase, IDuty
{
    public const string Engagement = "charging";

    private const double TopUpBelowPercent = 95;
    private const double FullPercent = 99.5;
    private const double WorthWorkingPercent = 10;

    /// <summary>How much emptier a robot must be to take another's charger, so that two do not keep changing places.</summary>
    private const double GapPercent = 25, DesperateGapPercent = 5;

    private readonly Berths chargers = new(fleet, SitePlaceRole.Charger);
    private readonly HashSet<FleetRobot> desperate = [];

    public void Run()
    {
        var settings = fleet.Setup.Settings;
        foreach (var robot in fleet.Robots.Where(robot => robot.Mobile))
        {
            if (Battery(robot) >= settings.ResumeAtPercent || CanWorkMeanwhile(robot))
                robot.Engagements.Remove(Engagement);
            else if (chargers.Nodes.Count > 0 && (Battery(robot) < settings.ChargeBelowPercent || MustTurnBack(robot)))
                robot.Engagements.Add(Engagement);
            if (!IsLow(robot))
                desperate.Remove(robot);
            else if (MustTurnBack(robot))
                desperate.Add(robot);

            fleet.Warn(Battery(robot) < settings.ReservePercent + (chargers.Nodes.Count > 0 ? 0 : DesperateGapPercent), "batteryLow", robot,
                () => $"Robot {robot.Id} is down to {Battery(robot):0}% of its charge.",
                    "See that it has a free charger, and an open way there.");
        }

        chargers.Reclaim(Wants);
        foreach (var robot in fleet.Robots.Where(robot => robot.Mobile && chargers.Of(robot) is null && Wants(robot)).OrderBy(Battery))
        {
            var gap = desperate.Contains(robot) ? DesperateGapPercent : GapPercent;
            if (!chargers.TryLend(robot) && IsLow(robot) && chargers.Holders.MaxBy(Battery) is { } fullest
                && (!IsLow(fullest) || Battery(fullest) > Battery(robot) + gap))
            {
                chargers.Transfer(fullest, robot);
            }
        }
    }

    public Errand? ErrandFor(FleetRobot robot) => chargers.Of(robot) is { } node
        ? new Errand(node, desperate.Contains(robot) ? Urgency.Survival : Urgency.Charging, robot.IsAt(node)
            ? "Charging"
            : "Going to charge")
        {
            Charges = true,
            Yields = !IsLow(robot),
        }
        : null;

    private static double Battery(FleetRobot robot) => robot.Report?.BatteryPercent ?? 0;

    private static bool IsLow(FleetRobot robot) => robot.Engagements.Contains(Engagement);

    /// <summary>
    /// A robot that has given up its charger to an emptier one goes back to work. If it waited to be full, scarce chargers would lift
    /// the whole fleet together, and none would work until all could.
    /// </summary>
    private bool CanWorkMeanwhile(FleetRobot robot) => IsLow(robot) && chargers.Of(robot) is null
        && Battery(robot) >= fleet.Setup.Settings.ChargeBelowPercent + WorthWorkingPercent && !MustTurnBack(robot);

    private bool Wants(FleetRobot robot) => desperate.Contains(robot)
        || (robot.Errand is not { Urgency: >= Urgency.Work }
            && (IsLow(robot) || Battery(robot) < (chargers.Of(robot) is null ? TopUpBelowPercent : FullPercent)));

    /// <summary>Schedules end with the reserve in hand, so this happens only when work has taken far longer than expected.</summary>
    private bool MustTurnBack(FleetRobot robot)
    {
        var metres = double.PositiveInfinity;
        foreach (var node in chargers.Nodes)
            metres = Math.Min(metres, chargers.MetresFrom(robot, node));
        return double.IsFinite(metres)
            && Battery(robot) < 0.75 * fleet.Setup.Settings.ReservePercent + metres * robot.SecondsPerM * robot.DrainPercentPerS;
    }
}
