namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>
/// Tells the watchdog which deliveries are getting on. Driving is not enough: a robot must come nearer to its next stop than any has been,
/// so robots that shuttle to and fro make no progress.
/// </summary>
internal sealed class DeliveryProgress(FleetState fleet, DeliveryBook book) : IPhase
{
    /// <summary>Far under the watchdog's patience, and seldom enough to cost nothing.</summary>
    private const double PeriodS = 10;

    private Dictionary<(Visit Visit, string RobotId), double> nearestM = [];
    private int openBefore;
    private double lookedS = double.NegativeInfinity;

    public void Run()
    {
        if (fleet.NowS - lookedS < PeriodS)
            return;
        lookedS = fleet.NowS;

        var open = book.Open.ToHashSet();
        nearestM = nearestM.Where(entry => open.Contains(entry.Key.Visit.Delivery)).ToDictionary();
        var gettingOn = fleet.Robots.Where(IsGettingOn).Select(robot => robot.Id).ToHashSet();
        var anyProgress = gettingOn.Count > 0 || open.Count < openBefore || fleet.Robots.Exists(IsCharging);
        openBefore = open.Count;

        foreach (var delivery in open)
        {
            // One that no robot has yet waits its turn behind all the others.
            var isAhead = delivery.Result.RobotId is { } robotId ? gettingOn.Contains(robotId) : anyProgress;
            if (isAhead || delivery.ReleaseS > fleet.NowS)
                delivery.Owner?.Task.NoteProgress();
        }
    }

    private static bool IsCharging(FleetRobot robot) => robot.Report is { Charging: true, BatteryPercent: < 100 };

    private bool IsGettingOn(FleetRobot robot)
    {
        if (book.AgendaOf(robot.Id) is not [{ Node: { } node } next, ..] || !robot.Mobile)
            return false;

        var waitsOnPurpose = next.Delivers ? next.Delivery.NeedsProcessing : next.Delivery.ReleaseS > fleet.NowS;
        if (waitsOnPurpose || IsCharging(robot))
        {
            // It sets out afresh, perhaps from further away.
            nearestM.Remove((next, robot.Id));
            return true;
        }

        var leftM = fleet.NetworkOf(robot).MetresTo(node)[robot.Held[0]];
        if (leftM >= nearestM.GetValueOrDefault((next, robot.Id), double.PositiveInfinity))
            return false;
        nearestM[(next, robot.Id)] = leftM;
        return true;
    }
}
