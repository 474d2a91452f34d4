using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Orbit.Control;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Simulation;

namespace Swarmdeck.Orbit.Tests;

public sealed class MissionTests
{
    private static readonly OrbitKind Kind = new();
    private static readonly object Collect = new { type = "collect" };

    // A straight climb along one radius and back, at 20 m/s.
    private static readonly SpaceObject Above = new("above", new LinearOrbit(170_000, 90, 0));
    private static readonly OrbitSettings Climb =
        new() { Start = new(150_000, 90, 0), DropPoint = new(150_000, 90, 0), HorizonS = 2000, Objects = [Above] };

    [Slow]
    [Theory]
    [InlineData("orbit-thesis", "genetic", 20)]
    [InlineData("orbit-crowded", "best", 200)]
    public async Task EveryTargetIsDeliveredWithinTheHorizon(string name, string method, int obstacles)
    {
        var (metrics, succeeded) = await Kind.Scenarios.Single(one => one.Name == name)
            .RunAsync(null, method, 5, new Progress<string>(), default);
        Assert.True(succeeded);
        Assert.Equal((15, 15, 0, obstacles), (metrics["targets"], metrics["delivered"], metrics["collisions"], metrics["obstacles"]));
        Assert.InRange(metrics["durationS"], 1, metrics["horizonS"]);
        Assert.InRange(metrics["cost"] / metrics["plannedCost"], 0.9, 1.1);
    }

    [Theory]
    [InlineData(160_000, 0, 0)]
    [InlineData(175_000, -30, 0)]
    [InlineData(160_000, 0, 0.01)]
    public async Task AStillHeadOnOrCrossingObstacleIsPassedSafely(double radiusM, double radialMPerS, double azimuthDegPerS)
    {
        var rock = new SpaceObject("rock", new LinearOrbit(radiusM, 90, -500 * azimuthDegPerS, radialMPerS, 0, azimuthDegPerS))
        {
            Obstacle = true,
        };
        var (metrics, succeeded) = await RunAsync(Climb with { Objects = [Above, rock] });
        Assert.True(succeeded);
        Assert.InRange(metrics["nearestObstacleM"], 1500, 2500);
        Assert.Equal((0, 0), (metrics["closePasses"], metrics["replans"]));

        var heedless = await RunAsync(Climb with { Objects = [Above, rock], Executor = new() { Avoids = false } });
        Assert.True(heedless.Metrics["collisions"] > 0);
    }

    [Fact]
    public void TheThesisForceAloneVanishesForStillAndHeadOnObstacles()
    {
        var offsetM = new Vec3(-3000, 0, 0);
        var wanted = new Vec3(50, 0, 0);
        Assert.All((Hazard[])[new("still", offsetM, default), new("head-on", offsetM, -wanted)], hazard =>
        {
            Assert.Equal(0, ElasticForce.Perpendicular(hazard, wanted, 5000).Length);
            Assert.True(SafetyGate.NearestM(hazard, ElasticForce.Steer(wanted, 500, [hazard], 1500, 5000, 2), 500) > 1500);
        });
        Assert.Equal(4, Math.Abs(ElasticForce.Perpendicular(new("crossing", offsetM, new Vec3(0, 10, 0)), wanted, 5000).Z), 1e-9);
    }

    [Fact]
    public async Task AnUnavoidableClosePassCallsAPerson()
    {
        var bullet = new SpaceObject("bullet", new LinearOrbit(160_000, 90, 0.1, -3000).Delayed(502)) { Obstacle = true, AppearsAtS = 500 };
        await using var rehearsal = Rehearse(Climb with { Objects = [Above, bullet] });
        Assert.Equal(1, (await rehearsal.RunAsync(Collect)).Result.Value.As<CollectResult>().ClosePasses);
        Assert.Equal("closePass", Assert.Single(rehearsal.Store.All<AttentionRaised>()).Alarm.Code);
    }

    [Fact]
    public async Task ATargetThatComesIntoRangeIsPlannedIn()
    {
        var (metrics, _) = await RunAsync(
            Climb with { SensorRangeM = 25_000, Objects = [Above, new("beyond", new LinearOrbit(185_000, 90, 2))] });
        Assert.Equal((2, 1), (metrics["delivered"], metrics["replans"]));
    }

    [Theory]
    [InlineData(CollectorSimulator.BeaconsSilent, 300, 1)]
    [InlineData(CollectorSimulator.Displaced, 1, 1)]
    [InlineData(CollectorSimulator.NewTarget, 1, 2)]
    public async Task AFaultInFlightIsPlannedAround(string fault, double durationS, int delivered)
    {
        await using var rehearsal = Rehearse(Climb with { HorizonS = fault == CollectorSimulator.NewTarget ? 4000 : 2000 });
        Once(rehearsal, "Moving to above", () =>
            rehearsal.Controller.InjectAsync(new Fault { Type = fault, DurationS = durationS }, default));
        var result = (await rehearsal.RunAsync(Collect)).Result.Value.As<CollectResult>();
        Assert.Equal(delivered, result.Delivered);
        Assert.True(result.Replans > 0);
    }

    [Fact]
    public async Task AMissedGrabIsPlannedAgain()
    {
        await using var rehearsal = Rehearse(Climb);
        await rehearsal.Controller.InjectAsync(new Fault { Type = CollectorSimulator.GrabberJammed }, default);
        rehearsal.Store.Written += change =>
        {
            if (change is TaskChanged { Task.Result: { } soFar } && soFar.As<CollectResult>().MissedGrabs > 0)
                rehearsal.Controller.InjectAsync(null, default);
        };
        var result = (await rehearsal.RunAsync(Collect)).Result.Value.As<CollectResult>();
        Assert.Equal((1, 1, 1), (result.Delivered, result.MissedGrabs, result.Replans));
    }

    [Fact]
    public async Task ATargetThatCannotBeGrabbedIsLeftWithItsReason()
    {
        await using var rehearsal = Rehearse(Climb);
        await rehearsal.Controller.InjectAsync(new Fault { Type = CollectorSimulator.GrabberJammed }, default);
        Assert.Contains("the grab missed", (await rehearsal.RunAsync(Collect)).Result.Value.As<CollectResult>().Left["above"]);
        Assert.Equal(["grabsMiss", "targetsLeft"], rehearsal.Store.All<AttentionRaised>().Select(raised => raised.Alarm.Code));
    }

    [Theory]
    [InlineData("genetic")]
    [InlineData("best")]
    public async Task AHorizonTooShortForAnythingEndsWithEveryTargetNamed(string method)
    {
        await using var rehearsal = Rehearse(new OrbitSettings { Targets = 8, HorizonS = 60 });
        var ended = await rehearsal.RunAsync(new { type = "collect", method });
        Assert.Equal((TaskState.Succeeded, 8), (ended.State, ended.Result.Value.As<CollectResult>().Left.Count));
    }

    [Fact]
    public async Task ARestartGoesOnWithTheCargoAboard()
    {
        using var folder = new ScratchFolder();
        var store = new MemoryStore();
        var halfway = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using (var first = Rehearse(Climb, store, folder.Root))
        {
            Once(first, "Moving to the drop point", () =>
                first.Room.Interlock.StopAsync().ContinueWith(_ => halfway.SetResult(), TaskScheduler.Default));
            await Task.WhenAny(first.FinishAsync(await first.SubmitAsync(Collect)), halfway.Task);
        }

        await using var second = Rehearse(Climb, store, folder.Root);
        var result = (await second.RunAsync(Collect)).Result.Value.As<CollectResult>();
        Assert.Equal(["above", null], result.Legs.Select(leg => leg.TargetId));
        Assert.Equal((1, 1), (result.Captured, result.Delivered));
    }

    [Fact]
    public async Task ACampaignIsPlannedWhileTheCollectorIsStoppedAndItsFileIsKept()
    {
        await using var rehearsal = Rehearse(Climb);
        await rehearsal.Room.Interlock.StopAsync();
        var first = await rehearsal.RunAsync(new { type = "campaign", elements = Samples.Tle, capacity = 1 });
        var again = await rehearsal.RunAsync(
            new { type = "campaign", catalogueId = first.Parameters.GetProperty("catalogueId"), capacity = 1 });
        Assert.Equal("123456", Assert.Single(again.Result.Value.As<Itinerary>().Visits).NoradId);
        Assert.False(first.Parameters.TryGetProperty("elements", out _));
        await Assert.ThrowsAsync<InputException>(() => rehearsal.SubmitAsync(new { type = "campaign", catalogueId = "unknown" }));
    }

    private static Task<ScenarioOutcome> RunAsync(OrbitSettings settings) =>
        Kind.Scenarios[0].RunAsync(WireJson.ToElement(settings), null, 1, new Progress<string>(), default);

    private static Rehearsal Rehearse(OrbitSettings settings, MemoryStore store = null, string folder = null) =>
        new(Kind, new InstallationSpec { Id = "test", Kind = "orbit", Settings = WireJson.ToElement(settings) }, store, folder);

    private static void Once(Rehearsal rehearsal, string detail, Func<Task> act)
    {
        var done = false;
        rehearsal.Store.Written += change =>
        {
            if (!done && (done = change is TaskChanged { Task.Detail: var said } && said == detail))
                act();
        };
    }
}
