using MathNet.Numerics.Statistics;
using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Control.Measuring;

/// <summary>Finds where each robot's science fibres lie beside its metrology fibre, in a sweep whose camera can light them.</summary>
/// <remarks>
/// The two lights are compared in one pose, so the joints' errors cancel. They are under a millimetre apart, so the lens's do too.
/// </remarks>
internal sealed class ScienceFibreSurvey(ControlRoom room, ArmSubsystems subsystems)
{
    /// <summary>Over a sweep's poses these come to more than the most that a field averages, so they add little to its doubt.</summary>
    private const int FramesPerPose = 3;

    /// <summary>Fewer give no useful figure for their own scatter.</summary>
    private const int FewestPoses = 6;

    /// <summary>A sighting that misses by this many times the median of all was of a reflection.</summary>
    private const double OutlierFactor = 4;

    private readonly ArmArray array = subsystems.Array;
    private readonly ScienceFibres fibres = subsystems.Array.Instrument.Fibres;

    /// <summary>From the metrology light to the science fibre's, on the plate.</summary>
    private readonly Dictionary<(int Robot, string Type), List<Sighting>> sightings = [];

    /// <param name="lights">The metrology lights, just seen.</param>
    /// <param name="arms">By robot: how it is believed to be built.</param>
    public async Task SightAsync(Dictionary<RobotState, Light> lights, IReadOnlyList<Arm> arms, CancellationToken cancellation)
    {
        if (!subsystems.Gate.Offers<ReadScienceSpots>())
            return;

        foreach (var type in fibres.Unseen)
        {
            var expectedMm = array.Robots.Select(robot => ExpectedMm(robot, type)).ToList();
            var finder = await LookAsync(type, expectedMm, cancellation);
            foreach (var (robot, light) in lights)
            {
                if (finder.LightOf(robot.Index) is { Frames: > 0 } science)
                    SightingsOf(robot, type).Add(new Sighting(robot.Pose!.Value, science.MeanMm - light.MeanMm));
            }
        }

        Vec2? ExpectedMm(RobotState robot, string type)
        {
            if (!lights.TryGetValue(robot, out var light) || fibres.AsideOfUnseenMm(robot.Index, type) is not { } asideMm)
                return null;
            var drawnMm = robot.Arm.FibreMm + asideMm - robot.Arm.MetrologyMm;
            return light.MeanMm + drawnMm.Rotated(HeadingDeg(arms[robot.Index], robot.Pose!.Value));
        }
    }

    /// <summary>Null if none of the robot's fibres was seen often enough.</summary>
    /// <param name="fitted">The robot's arm, as the whole sweep has found it.</param>
    public List<MeasuredFibre>? FibresOf(RobotState robot, Arm fitted)
    {
        var measured = fibres.Unseen.Select(type => Measured(type, SightingsOf(robot, type), fitted)).OfType<MeasuredFibre>().ToList();
        return measured.Count > 0 ? measured : null;
    }

    private static double HeadingDeg(Arm arm, Joints pose)
    {
        var (alphaDeg, betaDeg) = pose + arm.Zero;
        return alphaDeg + betaDeg;
    }

    private static MeasuredFibre? Measured(string type, List<Sighting> seen, Arm arm)
    {
        if (seen.Count < FewestPoses)
            return null;

        var offsetsMm = seen.ConvertAll(sighting => sighting.LightMm.Rotated(-HeadingDeg(arm, sighting.Pose)));
        var middleMm = new Vec2(offsetsMm.Select(offset => offset.X).Median(), offsetsMm.Select(offset => offset.Y).Median());
        var boundMm = OutlierFactor * offsetsMm.Select(middleMm.DistanceTo).Median();
        var kept = offsetsMm.FindAll(offsetMm => offsetMm.DistanceTo(middleMm) <= boundMm);
        var meanMm = kept.Aggregate((sum, offsetMm) => sum + offsetMm) / kept.Count;

        // Each sighting has two coordinates, and the mean takes up two.
        var varianceMm2 = kept.Sum(offsetMm => (offsetMm - meanMm).LengthSquared) / (2 * kept.Count - 2);
        var uncertaintyUm = 1000 * Math.Sqrt(varianceMm2 / kept.Count);
        return new MeasuredFibre(type, new Vec2(Math.Round(meanMm.X, 5), Math.Round(meanMm.Y, 5)), Math.Round(uncertaintyUm, 2));
    }

    private List<Sighting> SightingsOf(RobotState robot, string type)
    {
        sightings.TryAdd((robot.Index, type), []);
        return sightings[(robot.Index, type)];
    }

    private async Task<LightFinder> LookAsync(string type, List<Vec2?> expectedMm, CancellationToken cancellation)
    {
        // Halfway to the metrology fibre, which may be lit too.
        var searchMm = array.Instrument.Arms.Select(arm => arm.FibreMm.DistanceTo(arm.MetrologyMm)).Median() / 2;
        var finder = new LightFinder(searchMm) { SameMm = subsystems.Metrology.SameLightMm };
        finder.BeginLook(expectedMm);
        var spotsMm = new List<Vec2>();
        for (var count = 0; count < FramesPerPose; count++)
        {
            await room.Clock.TickAsync(ArmMetrology.FrameS, cancellation);
            var frame = await subsystems.Gate.SendAsync(new ReadScienceSpots(type), cancellation);
            if (subsystems.Camera.Locate(frame, spotsMm) is not null)
                finder.AddFrame(spotsMm);
        }

        return finder;
    }
}
