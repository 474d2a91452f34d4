using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Arms.Control;

/// <summary>Measures the fibres with the camera, and learns each robot's calibration from what it sees.</summary>
internal sealed class Metrologist
{
    public const double FrameS = 0.5;

    private const string CalibrationType = "arm";
    private const int Frames = 3;

    private readonly ControlRoom room;
    private readonly ArmArray array;
    private readonly CommandGate gate;
    private readonly CalibrationLog log;
    private PlateSolver? solver;

    public Metrologist(ControlRoom room, ArmArray array, CommandGate gate, LoopWaiter waiter)
    {
        this.room = room;
        this.array = array;
        this.gate = gate;
        log = new CalibrationLog(room);
        Camera = new CameraSetup(array.Instrument.Camera, array.Instrument.Settings.CameraModel,
            gate.GridViewsAsync,
            made => solver = new PlateSolver(made, array.Instrument.FiducialsMm), log, waiter);
    }

    public CameraSetup Camera { get; }

    public async Task RecallAsync(CancellationToken cancellation)
    {
        await log.LoadAsync(cancellation);
        foreach (var robot in array.Robots)
        {
            if (log.Latest<ArmCalibration>(CalibrationType, robot.Id) is { } stored)
                robot.Estimator.Recall(stored);
        }
    }

    /// <summary>
    /// Finds each standing robot's light, and takes out of service one that has none or is too far from where its encoders say. Lights
    /// of two arms are at least two buffers apart, so the nearest within one buffer is the robot's own.
    /// </summary>
    /// <param name="learn">Whether the robots have just made a long move, which makes this a sighting independent of the last.</param>
    public async Task MeasureAsync(bool learn, CancellationToken cancellation)
    {
        if (!gate.HasCamera)
            return;
        await Camera.EnsureAsync(cancellation);
        var sought = array.Robots.Where(robot => robot.Pose is not null).ToList();
        var seen = new Dictionary<RobotState, Vec2>();
        var lightsMm = new List<Vec2>();
        var gateMm = array.Instrument.Home.Geometry.BufferMm;
        List<RobotState> Missing() => sought.FindAll(robot => array.InService(robot) && !seen.ContainsKey(robot));
        for (var frame = 0; frame == 0 || (frame < Frames && Missing().Count > 0); frame++)
        {
            await room.Clock.TickAsync(FrameS, cancellation);
            var spots = await gate.SpotsAsync(cancellation);
            if (spots is null || solver!.Solve([.. spots.Select(px => new Spot(px.X, px.Y, Flux: 1))], lightsMm) is null)
                continue;
            var lights = new PointGrid(lightsMm, gateMm);
            foreach (var robot in sought)
            {
                var expectedMm = robot.Estimator.Calibrated.MetrologyAt(robot.Pose!.Value);
                if (lights.Within(expectedMm, gateMm) is { Count: > 0 } near)
                    seen[robot] = near.Select(light => lightsMm[light]).MinBy(expectedMm.DistanceTo);
            }
        }

        if (Missing() is { Count: > 0 } missing && ArrayWatch.IsMost(missing.Count, sought.Count(array.InService)))
            throw new InstallationFaultException(Alarms.LostFrames);
        Missing().ForEach(robot => array.TakeOutOfService(robot, Alarms.Unseen(robot)));
        using var scope = array.Changing();
        foreach (var robot in sought)
            Accept(robot, seen.TryGetValue(robot, out var lightMm) ? lightMm : null, learn);

        var worthMm = array.Instrument.Spec.ToleranceUm / 1000;
        log.AddAll(CalibrationType, sought.Where(robot => robot.Estimator.DriftMm > worthMm)
            .Select(robot => ((string?)robot.Id, robot.Estimator.Store())));
    }

    private void Accept(RobotState robot, Vec2? lightMm, bool learn)
    {
        var pose = robot.Pose!.Value;
        if (lightMm is { } seenMm && array.InService(robot))
        {
            var offMm = seenMm.DistanceTo(robot.Arm.MetrologyAt(pose));
            if (offMm > array.Instrument.AllowedErrorMm)
                array.TakeOutOfService(robot, Alarms.Astray(robot, offMm));
            else if (learn && robot.ResidualMm is null)
                robot.Estimator.Learn(pose, seenMm);
        }

        robot.ResidualMm = lightMm - robot.Estimator.Calibrated.MetrologyAt(pose);
    }
}
