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
    [InlineData(3)]
    [InlineData(4)]
    public async Task ItGivesATruePositionOrNoneAndRecoversFromAKnock(int beaconsHeard)
    {
        var settings = new OrbitSettings { Targets = 0, BeaconsHeard = beaconsHeard };
        for (var seed = 0; seed < 10; seed++)
        {
            using var world = new CollectorSimulator(settings, seed, null);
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
