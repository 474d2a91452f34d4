using MathNet.Numerics.Statistics;
using Swarmdeck.Arms.Control.Measuring;
using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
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
    public const double FrameS = 0.5;

    /// <summary>A light is looked for in this many more frames before it is called missing, so that bad luck costs no robot.</summary>
    private const int SpareFrames = 4;

    /// <summary>Frames are averaged until the window is this share of the widest that averaging could give.</summary>
    private const double EnoughWindowShare = 0.75;

    /// <summary>Two sightings of one light are this many of a spot's deviations apart less than once in a million times.</summary>
    private const double SameLightDeviations = 8;

    /// <summary>
    /// If most robots are out by this share of the allowed error, some must be expected to pass all of it in another pose.
    /// </summary>
    private const double MisfitShare = 0.25;

    private readonly ControlRoom room;
    private readonly ArmArray array;
    private readonly DriverGate gate;
    private readonly DriverTraits traits;
    private readonly CalibrationLog calibrations;
    private readonly LightFinder finder;

    /// <summary>The last frame showed the fiducials, and they did not fit.</summary>
    private bool fiducialsMisfit;

    public ArmMetrology(ControlRoom room, ArmArray array, DriverGate gate, LoopWaiter waiter, DriverTraits traits)
    {
        this.room = room;
        this.array = array;
        this.gate = gate;
        this.traits = traits;
        calibrations = new CalibrationLog(room);

        // The lights of two arms are at least two buffers apart, so no other robot's is within one.
        finder = new LightFinder(searchMm: array.Instrument.Home.Geometry.BufferMm);
        Camera = new CameraSetup(room, gate, waiter, calibrations)
        {
            Spec = array.Instrument.Camera,
            Model = array.Instrument.Settings.CameraModel,
            FiducialsMm = array.Instrument.FiducialsMm,
            PlateRadiusMm = array.Instrument.Spec.PlateRadiusMm,
            Budget = new BudgetWatch(room, calibrations, array.Instrument.Tolerance),
            Exists = traits.HasCamera,
        };
    }

    public CameraSetup Camera { get; }

    /// <inheritdoc cref="LightFinder.SameMm"/>
    public double SameLightMm => Math.Max(SameLightDeviations * Camera.Plate!.SpotNoiseUm, array.Instrument.Spec.ToleranceUm) / 1000;

    /// <summary>The robots in service whose science fibre in use is known from the drawing alone.</summary>
    public IEnumerable<RobotState> WithAssumedFibres => array.Instrument.Fibres.AreAsDrawn && !traits.HasExactFibres
        ? array.Robots.Where(robot => array.InService(robot) && robot.FibreInUse is null && CarriesFibreInUse(robot))
        : [];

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
    /// Finds each standing robot's light, and takes out of service one that has none or is too far from where it should be. If most are
    /// that, it is the layout that is wrong, and they are only given more room until they have been swept.
    /// </summary>
    /// <param name="learn">Whether the robots have just made a long move, which makes this a sighting independent of the last.</param>
    public async Task MeasureAsync(bool learn, CancellationToken cancellation)
    {
        if (!Camera.Exists)
            return;

        var arms = array.Calibrated;
        var lights = await SightAsync(arms, cancellation);
        var missesMm = MissesMm(lights, arms);
        var inService = missesMm.Where(miss => array.InService(miss.Key)).ToList();
        var misfits = inService.Count(miss => !miss.Key.Estimator.IsSwept && miss.Value > MisfitShare * array.Instrument.AllowedErrorMm);
        array.NeedsSweep = 2 * misfits > inService.Count;

        using var scope = array.Changing();
        foreach (var (robot, light) in lights)
        {
            if (!array.NeedsSweep)
                TakeIn(robot, light.MeanMm, missesMm[robot], learn);
            robot.ResidualMm = light.MeanMm - robot.Estimator.Calibrated.MetrologyAt(robot.Pose!.Value);
            robot.SightingUncertaintyUm = Camera.Plate!.UncertaintyAt(light.MeanMm).TotalUm(light.Frames);
        }

        foreach (var robot in array.Robots.Where(robot => !lights.ContainsKey(robot)))
            robot.ResidualMm = null;
        foreach (var (robot, marginMm) in array.NeedsSweep ? MarginsInDoubt(missesMm) : [])
            robot.MarginMm = marginMm;

        // A new version is worth storing once the last would put a fibre out of tolerance.
        Store([.. lights.Keys.Where(robot => 1000 * robot.Estimator.DriftMm > array.Instrument.Spec.ToleranceUm)]);
    }

    /// <summary>The light of each robot that shows one. Any other that is in service is taken out of it.</summary>
    /// <param name="arms">By robot: how it is believed to be built.</param>
    public async Task<Dictionary<RobotState, Light>> SightAsync(IReadOnlyList<Arm> arms, CancellationToken cancellation)
    {
        await Camera.EnsureAsync(cancellation);
        var camera = Camera.Plate!;
        var needed = array.Robots.Where(robot => robot.Pose is not null && array.InService(robot)).ToList();
        finder.BeginLook([.. array.Robots.Select(robot => robot.Pose is { } pose ? arms[robot.Index].MetrologyAt(pose) : (Vec2?)null)]);
        await TakeFramesAsync(camera, needed, cancellation);

        var found = array.Robots.Select(robot => (Robot: robot, Light: finder.LightOf(robot.Index)));
        var lights = found.Where(one => one.Light.Frames > 0).ToDictionary();
        var unseen = needed.FindAll(robot => !lights.ContainsKey(robot));
        if (ArrayWatch.IsCommonFailure(unseen.Count, needed.Count))
            throw new InstallationFaultException(lights.Count == 0 && fiducialsMisfit ? CameraSetup.FiducialsMisfit : Alarms.LostFrames);
        foreach (var robot in unseen)
            array.Roster.TakeOut(Alarms.Unseen(robot));

        var lost = array.Robots.Where(robot => !lights.ContainsKey(robot)).Select(robot => arms[robot.Index]).ToList();
        finder.EndLook(placeMm => lost.Exists(arm => arm.BaseMm.DistanceTo(placeMm) < arm.ReachMm + array.Instrument.Crowd.WidthMm));
        if (camera.KnowsNoise)
            ReviewBudget(camera);
        return lights;
    }

    /// <summary>How far each light is from where its encoders and some arms put it.</summary>
    public static Dictionary<RobotState, double> MissesMm(Dictionary<RobotState, Light> lights, IReadOnlyList<Arm> arms) =>
        lights.ToDictionary(seen => seen.Key, seen => seen.Value.MeanMm.DistanceTo(arms[seen.Key.Index].MetrologyAt(seen.Key.Pose!.Value)));

    /// <summary>
    /// The room that robots need beyond the allowed error, while their build is in doubt. One pose can hide errors that cancel in it, so
    /// each is taken to be out by its own miss and twice the usual one.
    /// </summary>
    public Dictionary<RobotState, double> MarginsInDoubt(Dictionary<RobotState, double> missesMm)
    {
        var beyondMm = 2 * missesMm.Values.Median() - array.Instrument.AllowedErrorMm;
        return missesMm.ToDictionary(miss => miss.Key, miss => Math.Max(0, miss.Value + beyondMm));
    }

    /// <summary>Stores a new version of some robots' calibrations, and gives them.</summary>
    public List<ArmCalibration> Store(List<RobotState> robots)
    {
        var versions = robots.ConvertAll(robot => robot.Estimator.TakeVersion());
        if (versions.Count > 0)
        {
            calibrations.AddAll(CalibrationType, robots.Select(robot => (string?)robot.Id).Zip(versions));
            room.Log.RobotsCalibrated(robots.Count, CalibrationType);
        }

        return versions;
    }

    private bool CarriesFibreInUse(RobotState robot) =>
        robot.Errand.AsideMm is not null || array.Instrument.Fibres.AsideMm(robot.Index, named: null) is not null;

    private void ReviewBudget(PlateCamera camera)
    {
        var fibres = array.Robots.Select(robot => robot.FibreInUse).OfType<MeasuredFibre>();
        var shapeUm = fibres.Select(fibre => fibre.UncertaintyUm).DefaultIfEmpty().Median();
        Camera.Budget.Review(camera.UncertaintyAt(null) with { ShapeUm = shapeUm }, offsetsAssumed: WithAssumedFibres.Any());
    }

    /// <summary>Takes as many frames as are worth averaging, and a few more if a light is still missing.</summary>
    private async Task TakeFramesAsync(PlateCamera camera, List<RobotState> needed, CancellationToken cancellation)
    {
        var spotsMm = new List<Vec2>();
        for (var spare = SpareFrames; spare >= 0;)
        {
            await room.Clock.TickAsync(FrameS, cancellation);
            var frame = await gate.SendAsync(new ReadSpots(), cancellation);
            var isUsable = Camera.Locate(frame, spotsMm) is not null;
            fiducialsMisfit = !isUsable && !frame.IsLost && camera.SawFiducials;
            finder.SameMm = SameLightMm;
            if (isUsable)
                finder.AddFrame(spotsMm);

            var wanted = camera.KnowsNoise ? FramesWorthAveraging(camera.UncertaintyAt(null)) : Uncertainty.MostFrames;
            var frames = needed.ConvertAll(robot => finder.LightOf(robot.Index).Frames);
            if (frames.TrueForAll(count => count >= wanted))
                break;
            if (!isUsable || frames.Max() == 0 || frames.Max() >= wanted)
                spare--;
        }
    }

    private int FramesWorthAveraging(Uncertainty uncertainty)
    {
        var tolerance = array.Instrument.Tolerance;
        var enoughUm = EnoughWindowShare * tolerance.WindowUm(uncertainty.TotalUm(Uncertainty.MostFrames));
        return Enumerable.Range(1, Uncertainty.MostFrames).FirstOrDefault(n => tolerance.WindowUm(uncertainty.TotalUm(n)) >= enoughUm, 1);
    }

    private void TakeIn(RobotState robot, Vec2 lightMm, double missMm, bool learn)
    {
        var isAstray = missMm > array.Instrument.AllowedErrorMm;
        var hasMovedSinceSeen = robot.ResidualMm is null;
        robot.MarginMm = isAstray ? missMm : 0;
        if (!array.InService(robot))
            return;

        if (isAstray)
            array.Roster.TakeOut(Alarms.Astray(robot, missMm));
        else if (learn && hasMovedSinceSeen)
            robot.Estimator.Learn(robot.Pose!.Value, lightMm);
    }
}
