using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>A robot's calibration of type <c>batteryDrain</c>, as measured while it drives.</summary>
internal sealed record DrainCalibration(double PercentPerHour, double SecondsPerM);

/// <summary>Learns each robot's drain and pace from its reports, and keeps them in its calibration history.</summary>
internal sealed class GaitLog(FleetState fleet)
{
    public const string Calibration = "batteryDrain";

    /// <summary>Vehicles report whole percents, so a measurement spans several.</summary>
    private const double WindowPercent = 8;
    private const double Weight = 0.3, WorthStoring = 0.03, HomeMargin = 1.2;

    private readonly CalibrationLog log = new(fleet.Room);
    private readonly Dictionary<string, Tally> tallies = [];

    /// <summary>By the robot's specification, with the fleet's allowance for traffic.</summary>
    public static Gait Nominal(FleetRobot robot) =>
        new(robot.SecondsPerM, robot.DrainPercentPerS, robot.SecondsPerM * robot.DrainPercentPerS);

    public Task LoadAsync(CancellationToken cancellation) => log.LoadAsync(cancellation);

    /// <summary>It never keeps less for the way home than the fleet's own rule, which would call the worker away.</summary>
    public Gait Learned(FleetRobot robot) => TallyOf(robot).Estimate is var (percentPerHour, secondsPerM)
        ? new Gait(secondsPerM, percentPerHour / 3600,
            Math.Max(HomeMargin * secondsPerM * percentPerHour / 3600, Nominal(robot).HomePercentPerM))
        : Nominal(robot);

    public void Observe(double elapsedS)
    {
        foreach (var robot in fleet.Robots)
        {
            var tally = TallyOf(robot);
            if (tally.Last is { WaypointsLeft: > 0, Charging: false } before && robot is { Mobile: true, Report: { Charging: false } now })
            {
                tally.Seconds += elapsedS;
                tally.Metres += now.PositionM.DistanceTo(before.PositionM);
                tally.Percent += before.BatteryPercent - now.BatteryPercent;
            }

            tally.Last = robot.Report;
            if (tally is { Percent: >= WindowPercent, Metres: > 0, Seconds: > 0 })
                Learn(robot, tally);
        }
    }

    /// <summary>Reports from before a time that was not watched say nothing about what follows.</summary>
    public void Pause()
    {
        foreach (var tally in tallies.Values)
            tally.Last = null;
    }

    private void Learn(FleetRobot robot, Tally tally)
    {
        var measured = new DrainCalibration(3600 * tally.Percent / tally.Seconds, tally.Seconds / tally.Metres);
        var before = tally.Estimate ?? measured;
        tally.Estimate = new DrainCalibration(
            double.Lerp(before.PercentPerHour, measured.PercentPerHour, Weight),
                double.Lerp(before.SecondsPerM, measured.SecondsPerM, Weight));
        tally.Seconds = 0;
        tally.Metres = 0;
        tally.Percent = 0;
        if (log.Latest<DrainCalibration>(Calibration, robot.Id) is not { } stored
            || Math.Abs(tally.Estimate.PercentPerHour / stored.PercentPerHour - 1) > WorthStoring)
        {
            log.AddAll<DrainCalibration>(Calibration, [(robot.Id, tally.Estimate)]);
        }
    }

    private Tally TallyOf(FleetRobot robot) =>
        tallies.GetValueOrDefault(robot.Id)
            ?? (tallies[robot.Id] = new Tally { Estimate = log.Latest<DrainCalibration>(Calibration, robot.Id) });

    private sealed class Tally
    {
        public RobotReport? Last { get; set; }

        public double Seconds { get; set; }

        public double Metres { get; set; }

        public double Percent { get; set; }

        public DrainCalibration? Estimate { get; set; }
    }
}
