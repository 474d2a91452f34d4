using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Simulation;

namespace Swarmdeck.FocalPlane.Tests.Simulation;

public sealed class SimulatedCameraTests
{
    private static readonly MetrologyCameraSpec Spec = new();

    [Fact]
    public void EveryFiducialStaysWellOnTheSensorWhateverTheSeed()
    {
        var ring = Fiducials.Ring(166.5);
        for (var seed = 0; seed < 300; seed++)
        {
            var camera = new SimulatedCamera(Spec, seed);
            camera.Flex(37 * seed);
            Assert.All(ring.Select(camera.PixelOf), px => Assert.InRange(px.Y, 8, Spec.HeightPx - 9));
        }
    }

    [Fact]
    public void SeedFixesTheLensAndFlexMovesThePlate()
    {
        var camera = new SimulatedCamera(Spec, 1);
        var light = new Vec2(100, 100);
        var px = camera.PixelOf(light);
        Assert.Equal(px, new SimulatedCamera(Spec, 1).PixelOf(light));
        Assert.NotEqual(px, new SimulatedCamera(Spec, 2).PixelOf(light));
        camera.Flex(400);
        Assert.InRange(camera.PixelOf(light).DistanceTo(px), 0.5, 5);
    }

    [Fact]
    public void SpotsComeShuffledAndOnlyFromTheSensor()
    {
        var camera = new SimulatedCamera(Spec, 1);
        var spots = new List<Spot>();
        camera.Observe([.. Enumerable.Range(0, 50).Select(k => new Vec2(k, 0)), new Vec2(0, 200)], spots);
        Assert.Equal(50, spots.Count);
        Assert.NotEqual(spots.OrderBy(spot => spot.XPx), spots);
    }

    [Fact]
    public void OverlappingSpotsHaveFreshNoiseAndLeaveNoTrace()
    {
        var camera = new SimulatedCamera(Spec with { WidthPx = 400, HeightPx = 300 }, 1);
        Vec2[] lights = [default, new(0.2, 0.1)];
        var empty = camera.Render([]).Pixels.ToArray();
        var first = camera.Render(lights).Pixels.ToArray();
        var second = camera.Render(lights).Pixels.ToArray();
        Assert.InRange(first.Zip(second).Count(pair => pair.First != pair.Second), 50, 600);
        Assert.Equal(empty, camera.Render([]).Pixels.ToArray());
    }
}
