using System.Collections.Concurrent;
using System.Text.Json;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Arms.Tests.Control;

public class FieldChangeTests
{
    [Fact]
    public async Task FibresEndOnTargetInTruthAndWhatWasLearnedSavesCorrections()
    {
        await using var rig = new ArmRig();
        var results = new List<FieldResult>();
        foreach (var field in "ababab")
            results.Add(await rig.RunAsync(ArmRig.Configure($"{field}")));

        results.ForEach(AssertSound);
        Assert.True(results[^1].MeanPrecisionMoves < results[0].MeanPrecisionMoves / 2);
        Assert.Contains(rig.Rehearsal.Store.All<CalibrationsMade>().SelectMany(made => made.Calibrations),
            made => made is { Type: "arm", Version: > 1 });
        Assert.Empty(rig.Alarms);
    }

    [Fact]
    public async Task ATweakFollowsTheSkyAndParkingFoldsEveryArm()
    {
        await using var rig = new ArmRig();
        var dusk = new DateTime(2027, 2, 15, 6, 0, 0, DateTimeKind.Utc);
        var placed = await rig.RunAsync(new { type = "configureField", fieldId = "a", time = dusk });
        var tweaked = await rig.RunAsync(new { type = "tweak", time = dusk.AddHours(7) });
        AssertSound(tweaked);
        Assert.Equal(placed.Robots.Select(fibre => fibre.TargetId), tweaked.Robots.Select(fibre => fibre.TargetId));
        Assert.Contains(placed.Robots.Zip(tweaked.Robots), pair => (pair.First.CommandedMm - pair.Second.CommandedMm)?.Length > 0.02);

        await rig.StartAsync();
        var (scene, frame) = rig.Rehearsal.Room.View.Newest;
        Assert.All(Enumerable.Range(0, ArmRig.Robots), robot => Assert.Equal(170, scene.Unpack(frame, robot).Values["betaDeg"]));
    }

    [Fact]
    public async Task APreparedFieldKeepsItsAssignmentAndItsRoute()
    {
        await using var rig = new ArmRig();
        await rig.FinishAsync<JsonElement>(await rig.Rehearsal.SubmitAsync(new { type = "prepareRoutes", fieldIds = (string[])["a"] }));
        var result = await rig.RunAsync(ArmRig.Configure("a"));
        AssertSound(result);
        Assert.Equal(RouteSource.FromPrevious, result.Route);
    }

    [Fact]
    public async Task EachExposureOfAPlannedSeriesTakesNewTargetsAndSpareFibresSeeSky()
    {
        await using var rig = new ArmRig();
        var plan = await rig.FinishAsync<ExposurePlan>(
            await rig.Rehearsal.SubmitAsync(new { type = "planExposures", fieldId = "a", exposures = 4 }));
        var seen = new HashSet<string>();
        var sky = 0;
        foreach (var promised in plan.NewTargets)
        {
            var result = await rig.RunAsync(ArmRig.Configure("a"));
            Assert.InRange(result.Robots.Count(fibre => fibre.TargetId is { } id && seen.Add(id)), promised, ArmRig.Robots);
            sky += result.Robots.Count(fibre => fibre is { TargetId: null, Role: TargetRole.Sky, RaDeg: > 149 and < 151 });
            await rig.ExposeAsync();
        }

        Assert.InRange(sky, 1, 4 * ArmRig.Robots - seen.Count);
    }

    [Fact]
    public async Task TheFlightRecorderGetsEachCommandAndTheTimeInThePlan()
    {
        await using var rig = new ArmRig();
        var room = rig.Rehearsal.Room;
        var planS = new ConcurrentQueue<double?>();
        rig.Rehearsal.Store.Written += _ => planS.Enqueue(room.View.Newest.Frame.PlanS);
        await rig.RunAsync(ArmRig.Configure("a"));

        var commands = room.Commands.TakeBefore(DateTime.MaxValue).Select(command => command.Name);
        Assert.Equal(["halt", "upload", "start", "halt"], commands.Take(4));
        Assert.InRange(planS.Max() ?? 0, 1, rig.Scene.Plan.Tracks.Max(track => track.Points[^1][0]) + 0.01);
        Assert.Null(room.View.Newest.Frame.PlanS);
    }

    [Fact]
    public async Task ArmsWhoseMoveIsBrokenOffAreWaitingAndNotAtFault()
    {
        await using var rig = new ArmRig();
        await rig.StartAsync();
        await rig.InjectAsync("collision", ArmRig.Middle);
        await rig.Rehearsal.SubmitAsync(ArmRig.Configure("a"));
        await rig.UntilLockedAsync();

        var (scene, frame) = rig.Rehearsal.Room.View.Newest;
        var states = Enumerable.Range(0, ArmRig.Robots).Select(robot => scene.Unpack(frame, robot).State).ToList();
        Assert.Contains("waiting", states);
        Assert.DoesNotContain("offTarget", states);
        Assert.DoesNotContain("unmeasured", states);
    }

    [Slow]
    [Theory]
    [InlineData("stuckRobot", "stuckRobot")]
    [InlineData("refusedTrajectory", "stuckRobot")]
    [InlineData("silentRobot", "silentRobot")]
    [InlineData("darkFibre", "unseenFibre")]
    [InlineData("slippedGear", "miscalibratedRobot")]
    public async Task AFaultyRobotIsFlaggedAndBecomesAnObstacle(string fault, string code)
    {
        await using var rig = new ArmRig();
        await rig.StartAsync();
        await rig.InjectAsync(fault, ArmRig.Middle);
        var result = await rig.RunAsync(ArmRig.Configure("a"));

        AssertSound(result);
        Assert.Equal((code, ArmRig.Middle), (Assert.Single(rig.Alarms).Code, rig.Alarms.Single().RobotId));
        Assert.Equal(ArmRig.Middle, Assert.Single(rig.Scene.Flagged).Id);
        var row = result.Robots.Single(fibre => fibre.Id == ArmRig.Middle);
        var isSeen = fault != "darkFibre";
        Assert.Equal((FibreStatus.Disabled, isSeen, isSeen), (row.Status, row.Role == TargetRole.Sky, row.MeasuredMm is not null));
    }

    [Fact]
    public async Task AFlagThatStaysUpKeepsTheLockUntilItsRobotIsDisabledAndAgainOnceItIsEnabled()
    {
        await using var rig = new ArmRig();
        await rig.StartAsync();
        await rig.InjectAsync("collision", ArmRig.Middle);
        var task = await rig.Rehearsal.SubmitAsync(ArmRig.Configure("a"));
        await rig.UntilLockedAsync();
        await rig.InjectAsync("stuckRobot", ArmRig.Middle);
        var injectedAt = rig.Rehearsal.Room.View.Newest.Frame.Sequence;
        await Eventually.Async(() => rig.Rehearsal.Room.View.Newest.Frame.Sequence > injectedAt + 4);
        Assert.Contains("Disable it", (await rig.Rehearsal.RunAsync(ArmTasks.ClearCollision.Body(new()))).Detail);

        await rig.Rehearsal.Room.Interlock.DisableAsync(ArmRig.Middle, "Its flag stays up.");
        await rig.FinishAsync<CollisionReport>(await rig.Rehearsal.SubmitAsync(ArmTasks.ClearCollision.Body(new())));
        AssertSound(await rig.FinishAsync<FieldResult>(task));

        await rig.Rehearsal.Room.Interlock.EnableAsync(ArmRig.Middle);
        await Eventually.Async(() => rig.Scene.Collision is not null);
    }

    [Fact]
    public async Task ARouteThatWasStoredForSegmentsIsPlannedAgainForOutlines()
    {
        var store = new MemoryStore();
        var segments = ArmRig.Desi with { Settings = JsonElement.Parse("""{"geometry": {"outlines": null}}""") };
        await using (var before = new ArmRig(segments, store))
            await before.Rehearsal.RunAsync(new { type = "prepareRoutes", fieldIds = (string[])["a"] });
        Assert.Contains(store.All<DocumentWritten>(), document => document.Name == "routes/a");

        await using var rig = new ArmRig(ArmRig.Desi, store);
        var result = await rig.RunAsync(ArmRig.Configure("a"));

        Assert.Equal(RouteSource.Planned, result.Route);
        Assert.NotNull(rig.Scene.Outlines);
        AssertSound(result);
    }

    [Fact]
    public async Task ARobotThatWasNeverHeardHoldsItsNeighboursStillUntilItsPoseIsDeclared()
    {
        await using var rig = new ArmRig();
        await rig.InjectAsync("silentRobot", ArmRig.Middle);
        var wary = await rig.RunAsync(ArmRig.Configure("a"));
        var declaration = new { type = "declarePose", robotId = ArmRig.Middle, anglesDeg = new Vec2(10, 170) };
        await rig.FinishAsync<JsonElement>(await rig.Rehearsal.SubmitAsync(declaration));
        var informed = await rig.RunAsync(ArmRig.Configure("a"));
        Assert.Equal(0, wary.Collisions);
        Assert.InRange(wary.Assigned, 15, ArmRig.Robots - 7);
        AssertSound(informed);
    }

    [Theory]
    [InlineData("lostFrames")]
    [InlineData("droppedLink")]
    public async Task AFaultOfTheWholeArrayHoldsTheTaskUntilItPasses(string fault)
    {
        await using var rig = new ArmRig();
        rig.Rehearsal.Store.Written += change =>
        {
            if (change is TaskChanged { Task.Detail: "Moving" } && !rig.Alarms.Any())
                rig.InjectAsync(fault, durationS: 60);
        };
        AssertSound(await rig.RunAsync(ArmRig.Configure("a")));
        Assert.Equal(fault, Assert.Single(rig.Alarms).Code);
    }

    [Fact]
    public async Task ACollisionLocksTheArrayAcrossARestartUntilAnOperatorClearsIt()
    {
        using var folder = new ScratchFolder();
        var store = new MemoryStore();
        await using (var before = new ArmRig(store: store, dataFolder: folder.Root))
        {
            await before.StartAsync();
            await Assert.ThrowsAsync<ConflictException>(() => before.Rehearsal.SubmitAsync(new { type = "clearCollision" }));
            await before.InjectAsync("collision", ArmRig.Middle);
            await before.Rehearsal.SubmitAsync(ArmRig.Configure("a"));
            await before.UntilLockedAsync();
        }

        await using var rig = new ArmRig(store: store, dataFolder: folder.Root);
        var task = await rig.Rehearsal.SubmitAsync(ArmRig.Configure("a"));
        var finishing = rig.FinishAsync<FieldResult>(task);
        await Eventually.Async(() => rig.Rehearsal.Room.Status.State == InstallationState.Faulted);
        Assert.Equal((TaskState.Queued, "collided"), (task.Info.State, Assert.Single(rig.Scene.Flagged).State));

        var evidence = await rig.FinishAsync<CollisionReport>(await rig.Rehearsal.SubmitAsync(new { type = "clearCollision" }));
        Assert.Equal((ArmRig.Middle, true), (Assert.Single(evidence.Robots).Id, evidence.Robots[0].Beta));
        Assert.True(((Joints)evidence.Robots[0].AnglesDeg.Value).TurnTo(new Joints(10, 170)) > 1);
        AssertSound(await finishing);
        Assert.Null(rig.Scene.Collision);
    }

    private static void AssertSound(FieldResult result)
    {
        Assert.InRange(result.Assigned, ArmRig.Robots - 5, ArmRig.Robots);
        Assert.Equal((result.Assigned, 0),
            (result.Robots.Count(fibre => fibre is { Status: FibreStatus.OnTarget, TrueErrorUm: <= 20 }), result.Collisions));
    }
}
