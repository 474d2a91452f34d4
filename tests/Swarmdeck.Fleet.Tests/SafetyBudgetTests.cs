using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public class SafetyBudgetTests
{
    private static readonly DriverSpec Rough = new() { Profile = DriverSpec.Rough };
    private static readonly FleetSite LanesSideBySide = Of(Lane(0, 0, 60, 0), Lane(0, 0.9, 60, 0.9));

    [Theory]
    [InlineData(0.02, 20)]
    [InlineData(0.2, 1)]
    [InlineData(0.2, 2)]
    [InlineData(1, 2)]
    [InlineData(10, 0.01)]
    public void AnySpeedAndMarginThatWereAcceptedAreMadeSafe(double marginM, double speedMPerS)
    {
        var settings = new FleetSettings { MarginM = marginM, RobotCount = 1, Robot = new() { SpeedMPerS = speedMPerS } };
        var setup = new FleetSetup(Of(Lane(0, 0, 60, 0)), settings, 0, Rough);
        var speed = setup.Safety.Limit(setup.Robots[0]).SpeedMPerS;

        // The manual's rule, with its defaults.
        var spentM = Math.Min(0.02, marginM / 10) + (0.75 * speed + speed * speed / 2) * Math.Sin(double.DegreesToRadians(2));
        Assert.Equal(marginM / 2 - spentM, setup.Safety.DeviationM(speed), 1e-9);
        Assert.InRange(setup.Safety.DeviationM(speed), 0.149 * marginM, marginM / 2);
        Assert.Equal(speed < speedMPerS, setup.Warnings.Any(warning => warning.StartsWith("Robots are held to", StringComparison.Ordinal)));
    }

    [Fact]
    public void AStatedErrorThatTheMarginCannotHoldIsRefused()
    {
        var settings = new FleetSettings { Safety = new() { PositionErrorM = 0.09 } };
        Assert.Contains("marginM of 0.3", Assert.Throws<InputException>(() => new FleetSetup(LanesSideBySide, settings, 1)).Message);
    }

    [Theory]
    [InlineData(DriverSpec.Ideal, 1)]
    [InlineData(DriverSpec.Rough, 1)]
    [InlineData(DriverSpec.Rough, 5)]
    public async Task ARobotThatVeersTowardsTheNextLaneIsHaltedBeforeItTouchesAndCallsAPerson(string profile, double speedMPerS)
    {
        FleetRobotSpec[] robots = [Robot("a", 0, 0) with { SpeedMPerS = speedMPerS }, Robot("b", 60, 0.9)];
        var setup = new FleetSetup(LanesSideBySide, new() { Robots = robots }, 0, new DriverSpec { Profile = profile });
        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.Veer, RobotId = "a" });
        await run.DeliverAsync(0, 0, 60, 0);
        await run.DeliverAsync(60, 0.9, 0, 0.9);
        Assert.True(await run.UntilAsync(() => run.IsActive(AlarmCodes.RobotStrays), 60));

        await run.AssertFinishesAsync();
        await run.InjectAsync(null);
        Assert.True(await run.UntilAsync(() => !run.IsActive(AlarmCodes.RobotStrays), 130));
    }

    [Fact]
    public async Task ARoughRobotBrakesAndIsNeverJustWhereItSays()
    {
        await using var run = await SiteRehearsal.StartAsync(
            new FleetSetup(LanesSideBySide, new() { Robots = [Robot("a", 0, 0)] }, 0, Rough), 1);
        await run.DeliverAsync(60, 0, 0, 0);
        await run.UntilAsync(() => run.PlaceOf("a").X > 10, 30);
        var whenStopped = run.Simulator.Truth("a").PositionM;
        await run.Room.Interlock.StopAsync();
        await run.PassAsync(5);

        var atRest = run.Simulator.Truth("a").PositionM;
        Assert.InRange(atRest.X - whenStopped.X, 0.4, run.Setup.Safety.StoppingM(1));
        Assert.InRange(Math.Abs(atRest.Y), 1e-6, 0.03);
        Assert.InRange(run.PlaceOf("a").DistanceTo(atRest), 1e-6, 0.02);
        await run.Room.Interlock.ResumeAsync();
        await run.AssertFinishesAsync();
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 1)]
    public async Task ARoughRobotHitsACrateOnlyIfNoHaltReachesIt(bool losesLink, int collisions)
    {
        await using var run = await SiteRehearsal.StartAsync(
            new FleetSetup(LanesSideBySide, new() { Robots = [Robot("a", 0, 0)] }, 0, Rough), 1);
        await run.DeliverAsync(60, 0, 0, 0);
        await run.UntilAsync(() => run.PlaceOf("a").X > 10, 30);
        await run.InjectAsync(new Fault { Type = SimulatedFaults.Obstacle, RobotId = "a" });
        if (losesLink)
            await run.InjectAsync(new Fault { Type = SimulatedFaults.LostLink, RobotId = "a" });
        await run.PassAsync(10);
        Assert.Equal(collisions, run.Simulator.Collisions);
    }
}
