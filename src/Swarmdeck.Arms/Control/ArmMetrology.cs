using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Arms.Control;

/// <summary>Measures the fibres with the camera, and learns each robot's calibration from what it sees.</summary>
internal sealed class ArmMetrology
{
    private const string CalibrationType = "arm";

    /// <summary>An assumption: the robot time that one frame takes.</summary>
    private const double FrameS = 0.5;

    /// <summary>A light is looked for in this many frames before it is called missing, so that one bad frame costs no robot.</summary>
    private const int MostFrames = 3;

    private readonly ControlRoom room;
    private readonly ArmArray array;
    private readonly DriverGate gate;
    private readonly CalibrationLog calibrations;

    public ArmMetrology(ControlRoom room, ArmArray array, DriverGate gate, LoopWaiter waiter, bool hasCamera)
    {
        this.room = room;
        this.array = array;
        this.gate = gate;
        calibrations = new CalibrationLog(room);
        Camera = new CameraSetup(room, gate, waiter, calibrations)
        {
            Spec = array.Instrument.Camera,
            Model = array.Instrument.Settings.CameraModel,
            FiducialsMm = array.Instrument.FiducialsMm,
            Exists = hasCamera,
        };
    }

    public CameraSetup Camera { get; }

    public async Task RecallAsync(CancellationToken cancellation)
    {
        await calibrations.LoadAsync(cancellation);
        foreach (var robot in array.Robots)
        {
            if (calibrations.Latest<ArmCalibration>(CalibrationType, robot.Id) is { } stored)
                robot.Estimator.Recall(stored);
        }
    }

    /// <summary>
    /// Finds each standing robot's light, and takes out of service one that has none or is too far from where it should be.
    /// </summary>
    /// <param name="learn">Whether the robots have just made a long move, which makes this a sighting independent of the last.</param>
    public async Task MeasureAsync(bool learn, CancellationToken cancellation)
    {
        if (!Camera.Exists)
            return;

        await Camera.EnsureAsync(cancellation);
        var sought = array.Robots.Where(robot => robot.Pose is not null).ToList();
        var lightsMm = await FindLightsAsync(sought, cancellation);

        var unseen = Unseen(sought, lightsMm);
        if (ArrayWatch.IsCommonFailure(unseen.Count, sought.Count(array.InService)))
            throw new InstallationFaultException(Alarms.LostFrames);
        foreach (var robot in unseen)
            array.Roster.TakeOut(Alarms.Unseen(robot));

        using var scope = array.Changing();
        foreach (var robot in sought)
        {
            if (lightsMm.TryGetValue(robot, out var lightMm))
                TakeIn(robot, lightMm, learn);
            else
                robot.ResidualMm = null;
        }

        StoreDrifted(sought);
    }

    private async Task<Dictionary<RobotState, Vec2>> FindLightsAsync(List<RobotState> sought, CancellationToken cancellation)
    {
        var lightsMm = new Dictionary<RobotState, Vec2>();
        var spotsMm = new List<Vec2>();
        for (var frames = 0; frames < MostFrames; frames++)
        {
            await room.Clock.TickAsync(FrameS, cancellation);
            var frame = await gate.SendAsync(new ReadSpots(), cancellation);
            if (frame.Spots is { } spots && Camera.Solver?.Solve(spots.Span, spotsMm) is not null)
                Match(sought, spotsMm, lightsMm);
            if (Unseen(sought, lightsMm).Count == 0)
                break;
        }

        return lightsMm;
    }

    /// <summary>The lights of two arms are at least two buffers apart, so the nearest spot within one buffer is the robot's own.</summary>
    private void Match(List<RobotState> sought, List<Vec2> spotsMm, Dictionary<RobotState, Vec2> lightsMm)
    {
        var bufferMm = array.Instrument.Home.Geometry.BufferMm;
        var grid = new PointGrid(spotsMm, bufferMm);
        foreach (var robot in sought)
        {
            var expectedMm = robot.Estimator.Calibrated.MetrologyAt(robot.Pose!.Value);
            var near = grid.Within(expectedMm, bufferMm);
            if (near.Count > 0)
                lightsMm[robot] = near.Select(spot => spotsMm[spot]).MinBy(expectedMm.DistanceTo);
        }
    }

    private List<RobotState> Unseen(List<RobotState> sought, Dictionary<RobotState, Vec2> lightsMm) =>
        sought.FindAll(robot => array.InService(robot) && !lightsMm.ContainsKey(robot));

    private void TakeIn(RobotState robot, Vec2 lightMm, bool learn)
    {
        var pose = robot.Pose!.Value;
        if (array.InService(robot))
        {
            // Against the layout and not the calibration, as it is the layout that plans are proven for.
            var astrayMm = lightMm.DistanceTo(robot.Arm.MetrologyAt(pose));
            var hasMovedSinceSeen = robot.ResidualMm is null;
            if (astrayMm > array.Instrument.AllowedErrorMm)
                array.Roster.TakeOut(Alarms.Astray(robot, astrayMm));
            else if (learn && hasMovedSinceSeen)
                robot.Estimator.Learn(pose, lightMm);
        }

        robot.ResidualMm = lightMm - robot.Estimator.Calibrated.MetrologyAt(pose);
    }

    /// <summary>A new version is worth storing once the last would put a fibre out of tolerance.</summary>
    private void StoreDrifted(List<RobotState> robots)
    {
        var toleranceMm = array.Instrument.Spec.ToleranceUm / 1000;
        var drifted = robots.FindAll(robot => robot.Estimator.DriftMm > toleranceMm);
        if (drifted.Count == 0)
            return;

        calibrations.AddAll(CalibrationType, drifted.ConvertAll(robot => ((string?)robot.Id, robot.Estimator.TakeVersion())));
        room.Log.RobotsCalibrated(drifted.Count, CalibrationType);
    }
}
