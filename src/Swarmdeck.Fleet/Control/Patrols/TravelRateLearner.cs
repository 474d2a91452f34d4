using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>A robot's calibration of type <c>batteryDrain</c>, as measured while it drives.</summary>
internal sealed record DrainCalibration(double PercentPerHour, double SecondsPerM);

/// <summary>Learns each robot's drain and pace from its reports, and keeps them in its calibration history.</summary>
internal sealed class TravelRateLearner(FleetState fleet)
{
    private const string CalibrationType = "batteryDrain";
    private const double SecondsPerHour = 3600;

    /// <summary>Vehicles report whole percents, so a measurement spans several.</summary>
    private const double WindowPercent = 8;

    /// <summary>The share of a new measurement in the estimate: more follows a battery sooner, and its noise too.</summary>
    private const double MeasurementWeight = 0.3;

    /// <summary>A drain that has changed by less than this share is not worth another version in the history.</summary>
    private const double ChangeWorthStoring = 0.03;

    /// <summary>The way home is allowed this much more charge than was learned; an assumption.</summary>
    private const double HomeMargin = 1.2;

    private readonly CalibrationLog calibrations = new(fleet.Room);
    private readonly Dictionary<string, Observations> byRobot = [];

    /// <summary>By the robot's specification, with the fleet's allowance for traffic.</summary>
    public static TravelRates Nominal(FleetRobot robot) =>
        new(robot.SecondsPerM, robot.DrainPercentPerS, HomePercentPerM: robot.SecondsPerM * robot.DrainPercentPerS);

    public Task LoadAsync(CancellationToken cancellation) => calibrations.LoadAsync(cancellation);

    public TravelRates Learned(FleetRobot robot)
    {
        var nominal = Nominal(robot);
        if (ObservationsOf(robot).Estimate is not { } estimate)
            return nominal;

        // Never less for the way home than the fleet's own rule, which would call the worker away.
        var homePercentPerM = HomeMargin * estimate.SecondsPerM * estimate.PercentPerHour / SecondsPerHour;
        var drainPercentPerS = estimate.PercentPerHour / SecondsPerHour;
        return new TravelRates(estimate.SecondsPerM, drainPercentPerS, Math.Max(homePercentPerM, nominal.HomePercentPerM));
    }

    public void Observe(double elapsedS)
    {
        foreach (var robot in fleet.Robots)
        {
            var seen = ObservationsOf(robot);
            if (seen.Last is { WaypointsLeft: > 0, Charging: false } before && robot is { Mobile: true, Report: { Charging: false } now })
            {
                seen.Seconds += elapsedS;
                seen.Metres += now.PositionM.DistanceTo(before.PositionM);
                seen.Percent += before.BatteryPercent - now.BatteryPercent;
            }
            seen.Last = robot.Report;

            if (seen is { Percent: >= WindowPercent, Metres: > 0, Seconds: > 0 })
                StoreIfChanged(robot, seen.Learn());
        }
    }

    /// <summary>Reports from before a time that was not watched say nothing about what follows.</summary>
    public void Pause()
    {
        foreach (var seen in byRobot.Values)
            seen.Last = null;
    }

    private void StoreIfChanged(FleetRobot robot, DrainCalibration estimate)
    {
        var stored = calibrations.Latest<DrainCalibration>(CalibrationType, robot.Id);
        if (stored is not null && Math.Abs(estimate.PercentPerHour / stored.PercentPerHour - 1) <= ChangeWorthStoring)
            return;

        calibrations.AddAll<DrainCalibration>(CalibrationType, [(robot.Id, estimate)]);
        fleet.Room.Log.DrainCalibrated(robot.Id, estimate.PercentPerHour, estimate.SecondsPerM);
    }

    private Observations ObservationsOf(FleetRobot robot)
    {
        if (!byRobot.TryGetValue(robot.Id, out var seen))
        {
            seen = new Observations { Estimate = calibrations.Latest<DrainCalibration>(CalibrationType, robot.Id) };
            byRobot.Add(robot.Id, seen);
        }
        return seen;
    }

    /// <summary>One robot's driving since its last measurement, and the estimate from those before.</summary>
    private sealed class Observations
    {
        public RobotReport? Last { get; set; }

        public double Seconds { get; set; }

        public double Metres { get; set; }

        public double Percent { get; set; }

        public DrainCalibration? Estimate { get; set; }

        /// <summary>Takes the driving so far into the estimate, and begins a new measurement.</summary>
        public DrainCalibration Learn()
        {
            var measured = new DrainCalibration(SecondsPerHour * Percent / Seconds, Seconds / Metres);
            var before = Estimate ?? measured;
            Estimate = new DrainCalibration(
                double.Lerp(before.PercentPerHour, measured.PercentPerHour, MeasurementWeight),
                double.Lerp(before.SecondsPerM, measured.SecondsPerM, MeasurementWeight));
            Seconds = 0;
            Metres = 0;
            Percent = 0;
            return Estimate;
        }
    }
}
