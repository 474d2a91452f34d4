using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Calibrating;
using Swarmdeck.FocalPlane.Simulation;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Tests.Metrology;

public sealed class EndToEndTests(ITestOutputHelper output)
{
    [Slow]
    [Theory]
    [InlineData(false, 1, 400)]
    [InlineData(false, 2, 400)]
    [InlineData(false, 3, 400)]
    [InlineData(true, 4, 30)]
    [InlineData(true, 5, 30)]
    public void EveryBugIsMeasuredToAMicronThroughAFlexingCamera(bool images, int seed, int frames)
    {
        var spec = new MetrologyCameraSpec();
        var fiducials = Fiducials.Ring(Swarm.PlateRadiusMm);
        var views = new SimulatedCamera(spec, seed).GridViews(25);
        var solver = new PlateSolver(ModelChoice.Calibrate(spec, views, MetrologyCameraModel.Auto, fiducials[0].Length), fiducials);

        // Another camera from the same seed, as after a restart.
        var camera = new SimulatedCamera(spec, seed);
        var finder = new SpotFinder(spec.WidthPx, spec.HeightPx);
        var truth = Swarm.Scattered(309, new Random(seed));
        List<Vec2> Look(Func<int, bool> isLit)
        {
            Vec2[] lights = [.. fiducials, .. truth.Where((_, bug) => isLit(bug)).SelectMany(Swarm.SpotsOf)];
            var spots = new List<Spot>();
            var plateMm = new List<Vec2>();
            camera.Flex(20);
            if (images)
                spots.AddRange(finder.Find(camera.Render(lights).Pixels));
            else
                camera.Observe(lights, spots);
            Assert.NotNull(solver.Solve([.. spots], plateMm));
            return plateMm;
        }

        var identifier = Swarm.IdentifierOf(truth.Length);
        for (var frame = 0; frame < identifier.FrameCount; frame++)
            identifier.Add(frame, Look(bug => identifier.IsLit(frame, bug)));
        var found = identifier.Resolve();
        Assert.All(found, sighting => Assert.Equal(SightingKind.Good, sighting.Kind));

        var errorsUm = Enumerable.Range(0, frames).Select(_ => Swarm.Track(Look(_ => true), [.. found.Select(sighting => sighting.Pose)])
            .Select((sighting, bug) =>
            {
                Assert.Equal(SightingKind.Good, sighting.Kind);
                return (sighting.Pose.CentreMm - truth[bug].CentreMm) * 1000;
            }).ToArray()).ToList();
        var biasUm = truth.Select((_, bug) => errorsUm.Aggregate(default(Vec2), (sum, frame) => sum + frame[bug]) / frames).ToArray();
        var noiseUm =
            Math.Sqrt(errorsUm.SelectMany(frame => frame.Zip(biasUm, (error, bias) => (error - bias).LengthSquared)).Average() / 2);
        var worstBiasUm = biasUm.Max(bias => bias.Length);
        var worstUm = errorsUm.Max(frame => frame.Max(error => error.Length));
        output.WriteLine($"Worst bias {worstBiasUm:F2}, noise per axis {noiseUm:F2}, worst single error {worstUm:F2} microns.");
        Assert.InRange(worstBiasUm, 0, 1);
        Assert.InRange(noiseUm, 0.05, 0.3);
        Assert.InRange(worstUm, 0, 2);
    }
}
