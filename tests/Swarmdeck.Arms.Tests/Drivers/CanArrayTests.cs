using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Tests.Control;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Tests.Drivers;

/// <summary>The whole control loop over CAN, on gateways with two buses.</summary>
public class CanArrayTests
{
    [Fact]
    public async Task ACameraBesideTheBusCorrectsTheFibresAndItsLossHoldsTheNextField()
    {
        await using var bench = Bench(metrology: "spots");
        await bench.ConnectCameraAsync();

        var result = await bench.RunAsync<FieldResult>(ArmRig.Configure("a"));

        Assert.InRange(result.MeanPrecisionMoves, 0.5, 4);
        Assert.Equal((result.Assigned, 0), (result.Robots.Count(fibre => fibre.TrueErrorUm <= 20), result.Collisions));
        Assert.Contains("assumed to be where the drawing has them", Assert.Single(result.Warnings));

        await bench.DisconnectCameraAsync();
        await bench.Rehearsal.SubmitAsync(FibreTasks.Park.Body(new()));
        await Eventually.Async(() => bench.Rehearsal.Store.ActiveCauses().Contains(new Cause("lostFrames")));
    }

    [Fact]
    public async Task ARobotThatWasMovedByHandIsPlannedFromWhereItIs()
    {
        await using var bench = Bench();
        await bench.RunAsync<FieldResult>(FibreTasks.Park.Body(new()));
        bench.Emulator.TurnByHand("1", new Joints(200, 175));

        var result = await bench.RunAsync<FieldResult>(ArmRig.Configure("a"));

        var file = bench.Rehearsal.Store.All<TaskFileWritten>().Last(written => written.Name == "plan.json");
        Assert.Equal(200, System.Text.Json.JsonElement.Parse(file.Content).As<Plan>().Tracks[0].Points[0][1], 1e-4);
        Assert.Equal((0, result.Assigned), (result.Replans, result.OnTarget));
        await Assert.ThrowsAsync<ConflictException>(() => bench.Rehearsal.SubmitAsync(ArmTasks.CalibrateArms.Body(new())));
    }

    [Fact]
    public async Task ARobotThatIsMovedByHandAfterThePlanIsMadeIsNotStarted()
    {
        await using var bench = Bench();
        bench.Rehearsal.Store.Written += change =>
        {
            if (change is TaskFileWritten { Name: "plan.json" })
                bench.Emulator.TurnByHand("1", new Joints(200, 175));
        };

        Assert.Equal(1, (await bench.RunAsync<FieldResult>(ArmRig.Configure("a"))).Replans);
    }

    [Fact]
    public async Task TheFirstToReportIsNamedAndTheArrayIsClearedPastItOnceItIsDisabled()
    {
        await using var bench = Bench();
        bench.Emulator.Inject("collision:37");
        var configuring = bench.RunAsync<FieldResult>(ArmRig.Configure("a"));
        await Eventually.Async(() => bench.Rehearsal.Store.ActiveCauses().Count > 0);
        Assert.Equal([new Cause("collision", "37")], bench.Rehearsal.Store.ActiveCauses());
        Assert.Equal("37", bench.Rehearsal.Room.View.Newest.Scene.Details.As<ArmScene>().Flagged[0].Id);

        bench.Emulator.Inject("stuckRobot:37");
        await bench.Rehearsal.Room.Interlock.DisableAsync("37", "It is damaged.");
        await Eventually.Async(() => bench.Rehearsal.Room.Status.State == InstallationState.Faulted);
        var evidence = await bench.RunAsync<CollisionReport>(ArmTasks.ClearCollision.Body(new()));

        Assert.Equal(("37", "37"), (evidence.FirstRobotId, evidence.Robots[0].Id));
        Assert.InRange(evidence.Robots.Count, 2, 15);
        Assert.InRange((await configuring).OnTarget, ArmRig.Robots - 5, ArmRig.Robots - 1);
    }

    private static CanBench Bench(string metrology = null)
    {
        var bench = new CanBench(new() { Layout = ArmRig.Spec.Layout, Gateways = 1, Buses = 2, Metrology = metrology });
        bench.Rehearsal.Store.Add(GeneratedSky.Field("a", "a", 150, 30, new ArmInstrument(bench.Spec).Spec, 5 * ArmRig.Robots, 0, 1));
        return bench;
    }
}
