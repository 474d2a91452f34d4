using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Orbit.Control;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Simulation;

namespace Swarmdeck.Orbit.Tests;

public sealed class LocatorTests
{
    private static readonly Vec3[] Axes = [new(40, 0, 0), new(0, 40, 0), new(0, 0, 40)];

    [Theory]
    [InlineData(3, DriverSpec.Ideal)]
    [InlineData(4, DriverSpec.Ideal)]
    [InlineData(4, DriverSpec.Rough)]
    public async Task ItGivesATruePositionOrNoneAndRecoversFromAKnock(int beaconsHeard, string profile)
    {
        var settings = new OrbitSettings { Targets = 0, BeaconsHeard = beaconsHeard };
        for (var seed = 0; seed < 10; seed++)
        {
            using var world = new CollectorSimulator(settings, seed, null, profile);
            var locator = new Locator(settings, seed);
            world.OpenWorld();
            await FindItselfAsync(world, locator);
            await world.SendAsync(new Inject(new Fault { Type = CollectorSimulator.Displaced }), default);
            await FindItselfAsync(world, locator);
            Assert.True(locator.Recoveries > 0);
        }
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(4, true)]
    public async Task AtRestItNeverKnowsWhichWayItFacesAndThreeRangesGiveNoPosition(int beaconsHeard, bool placed)
    {
        var settings = new OrbitSettings { Targets = 0, BeaconsHeard = beaconsHeard };
        using var world = new CollectorSimulator(settings, 1, null);
        var locator = new Locator(settings, 1);
        world.OpenWorld();
        for (var look = 0; look < 1000; look++)
        {
            locator.Update(null, (await world.SendAsync(new Sense(), default)).Ranges);
            Assert.Null(locator.Orientation);
        }

        Assert.Equal(placed, locator.PositionM is not null);
        await FindItselfAsync(world, locator);
    }

    [Theory]
    [InlineData(DriverSpec.Ideal, 10, 10, 0)]
    [InlineData(DriverSpec.Rough, 13, 25, 10)]
    public async Task ItLearnsTheTrueNoiseAndKeepsItsPlaceThroughEchoes(string profile, double leastM, double mostM, int leastEchoes)
    {
        var settings = new OrbitSettings { Targets = 0 };
        using var world = new CollectorSimulator(settings, 1, null, profile);
        var locator = new Locator(settings, 1);
        world.OpenWorld();
        await FindItselfAsync(world, locator);
        var truth = await world.SendAsync(new AskTruth(), default);
        var echoes = 0;
        for (var look = 0; look < 300; look++)
        {
            var ranges = (await world.SendAsync(new Sense(), default)).Ranges;
            echoes += ranges.Count(range => range.RangeM - range.BeaconM.DistanceTo(truth.PositionM) > 150);
            locator.Update(default(Vec3), ranges);
            Assert.NotNull(locator.PositionM);
        }

        Assert.InRange(echoes, leastEchoes, 4 * leastEchoes);
        Assert.InRange(locator.RangeSigmaM, leastM, mostM);
    }

    private static async Task FindItselfAsync(CollectorSimulator world, Locator locator)
    {
        for (var step = 0; step < 160; step++)
        {
            var move = new Move(Axes[step / 2 % 3], 2);
            await world.SendAsync(move, default);
            locator.Update(2 * move.VelocityMPerS, (await world.SendAsync(new Sense(), default)).Ranges);
            var truth = await world.SendAsync(new AskTruth(), default);
            Assert.InRange(locator.PositionM?.DistanceTo(truth.PositionM) ?? 0, 0, 150);
        }

        Assert.NotNull(locator.Orientation);
    }
}
