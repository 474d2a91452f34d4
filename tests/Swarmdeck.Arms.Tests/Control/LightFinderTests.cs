using Swarmdeck.Arms.Control.Measuring;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Tests.Control;

public class LightFinderTests
{
    private static readonly Vec2 LightMm = new(0.3, 0);

    private readonly LightFinder finder = new(searchMm: 2) { SameMm = 0.02 };

    [Fact]
    public void AReflectionDoesNotStandInForALightThatOneFrameMisses()
    {
        var reflectionMm = new Vec2(1, 1);
        finder.BeginLook([default(Vec2)]);
        finder.AddFrame([reflectionMm]);
        finder.AddFrame([LightMm, reflectionMm]);
        finder.AddFrame([LightMm, reflectionMm]);

        Assert.Equal(new Light(LightMm, 2), finder.LightOf(0));
    }

    [Theory]
    [InlineData(false, 0.3)]
    [InlineData(true, 0.1)]
    public void ASpotSeenWhereNoRobotCouldBeIsPassedOverThoughItIsNearer(bool couldBeLostLight, double foundMm)
    {
        var strayMm = new Vec2(0.1, 0);
        finder.BeginLook([new Vec2(10, 0)]);
        finder.AddFrame([new Vec2(10, 0), strayMm]);
        finder.EndLook(_ => couldBeLostLight);

        finder.BeginLook([default(Vec2)]);
        finder.AddFrame([LightMm, strayMm]);

        Assert.Equal(foundMm, finder.LightOf(0).MeanMm.X);
    }
}
