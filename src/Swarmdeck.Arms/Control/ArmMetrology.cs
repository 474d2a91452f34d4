using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.Arms.Control;

/// <summary>Measures the fibres with the camera, and learns each robot's calibration from what it sees.</summary>
internal sealed class ArmMetrology
{
    private const string CalibrationType = "arm";

    /// <summary>An assumption: the robot time that one frame takes.</summary>
    private const double FrameS = 0.5;

    /// <summary>A light is looked for in this many more frames before it is called missing, so that bad luck costs no robot.</summary>
    private const int SpareFrames = 4;

    /// <summary>Frames are averaged until the window is this share of the widest that averaging could give.</summary>
    private const double EnoughWindowShare = 0.75;

    private readonly ControlRoom room;
    private readonly ArmArray array;
    private readonly DriverGate gate;
    private readonly CalibrationLog calibrations;

    /// <summary>The last frame showed the fiducials, and they did not fit.</summary>
    private bool fiducialsMisfit;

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
            PlateRadiusMm = array.Instrument.Spec.PlateRadiusMm,
            Budget = new BudgetWatch(room, calibrations, array.Instrument.Tolerance),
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
        var camera = Camera.Plate!;
        var lights = await FindLightsAsync(camera, sought, cancellation);

        var unseen = Unseen(sought, lights);
        if (ArrayWatch.IsCommonFailure(unseen.Count, sought.Count(array.InService)))
            throw new InstallationFaultException(lights.Count == 0 && fiducialsMisfit ? CameraSetup.FiducialsMisfit : Alarms.LostFrames);
        foreach (var robot in unseen)
            array.Roster.TakeOut(Alarms.Unseen(robot));

        if (camera.KnowsNoise)
            Camera.Budget.Review(camera.UncertaintyAt(null));

        using var scope = array.Changing();
        foreach (var robot in sought)
        {
            if (lights.TryGetValue(robot, out var light))
            {
                TakeIn(robot, light.MeanMm, learn);
                robot.UncertaintyUm = camera.UncertaintyAt(light.MeanMm).TotalUm(light.Frames);
            }
            else
            {
                robot.ResidualMm = null;
            }
        }

        StoreDrifted(sought);
    }

    /// <summary>Takes as many frames as are worth averaging, and a few more if a light is still missing.</summary>
    private async Task<Dictionary<RobotState, Light>> FindLightsAsync(
        PlateCamera camera, List<RobotState> sought, CancellationToken cancellation)
    {
        var lights = new Dictionary<RobotState, Light>();
        var spotsMm = new List<Vec2>();
        for (var spare = SpareFrames; spare >= 0;)
        {
            await room.Clock.TickAsync(FrameS, cancellation);
            var frame = await gate.SendAsync(new ReadSpots(), cancellation);
            var isUsable = Camera.Locate(frame, spotsMm) is not null;
            fiducialsMisfit = !isUsable && !frame.IsLost && camera.SawFiducials;
            if (isUsable)
                Match(sought, spotsMm, lights);

            var wanted = camera.KnowsNoise ? FramesWorthAveraging(camera.UncertaintyAt(null)) : Uncertainty.MostFrames;
            var mostFrames = lights.Values.Select(light => light.Frames).DefaultIfEmpty().Max();
            if (sought.TrueForAll(robot => !array.InService(robot) || lights.GetValueOrDefault(robot).Frames >= wanted))
                break;
            if (!isUsable || mostFrames == 0 || mostFrames >= wanted)
                spare--;
        }

        return lights;
    }

    private int FramesWorthAveraging(Uncertainty uncertainty)
    {
        var tolerance = array.Instrument.Tolerance;
        var enoughUm = EnoughWindowShare * tolerance.WindowUm(uncertainty.TotalUm(Uncertainty.MostFrames));
        return Enumerable.Range(1, Uncertainty.MostFrames).FirstOrDefault(n => tolerance.WindowUm(uncertainty.TotalUm(n)) >= enoughUm, 1);
    }

    /// <summary>The lights of two arms are at least two buffers apart, so the nearest spot within one buffer is the robot's own.</summary>
    private void Match(List<RobotState> sought, List<Vec2> spotsMm, Dictionary<RobotState, Light> lights)
    {
        var bufferMm = array.Instrument.Home.Geometry.BufferMm;
        var grid = new PointGrid(spotsMm, bufferMm);
        foreach (var robot in sought)
        {
            var expectedMm = robot.Estimator.Calibrated.MetrologyAt(robot.Pose!.Value);
            var near = grid.Within(expectedMm, bufferMm);
            if (near.Count > 0)
                lights[robot] = lights.GetValueOrDefault(robot).With(near.Select(spot => spotsMm[spot]).MinBy(expectedMm.DistanceTo));
        }
    }

    private List<RobotState> Unseen(List<RobotState> sought, Dictionary<RobotState, Light> lights) =>
        sought.FindAll(robot => array.InService(robot) && !lights.ContainsKey(robot));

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

    /// <summary>A robot's light, averaged over the frames in which it was seen.</summary>
    private readonly record struct Light(Vec2 MeanMm, int Frames)
    {
        public Light With(Vec2 spotMm) => new(Vec2.Lerp(MeanMm, spotMm, 1.0 / (Frames + 1)), Frames + 1);
    }
}
