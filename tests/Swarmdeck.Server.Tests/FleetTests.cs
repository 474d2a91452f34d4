using System.Net;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

public class FleetTests
{
    [Fact, Slow]
    public async Task KilledWithLoadsAboardAFleetDeliversThemAllAndKeepsItsClosedLane()
    {
        using var server = await RunningServer.StartAsync();
        await server.CreateAsync(new InstallationSpec { Id = "hall", Kind = "fleet", Driver = new DriverSpec { TimeScale = 30 } });
        await server.FinishAsync(await server.SubmitAsync("hall", new { type = "closeLane", lane = "B2-east" }));
        var request = new { type = "delivery", pickup = "A1", delivery = "C4", processingS = 90 };
        Assert.NotNull((await server.PostAsync<DeliveryResult>("installations/hall/preview", request)).DeliveryAt);
        Assert.Equal(HttpStatusCode.BadRequest,
            (await server.TryPostAsync("installations/hall/tasks", request with { pickup = "nowhere" })).StatusCode);
        var table = await server.SubmitAsync("hall", new { type = "deliveries", csv = "pickup,delivery\nC1,A4\nB3,A1\nA3,C2\nB4,B1\n" });
        var single = await server.SubmitAsync("hall", request);
        var carrier = ResultOf(
            await server.UntilAsync<TaskInfo>($"tasks/{single.Id}", task => ResultOf(task)?.Stage >= DeliveryStage.Aboard)).RobotId;

        await server.KillAndHostAsync();

        Assert.Equal($"Delivered by {carrier}", (await server.FinishAsync(single)).Detail);
        Assert.Equal("4 of 4 delivered", (await server.FinishAsync(table)).Detail);
        Assert.Contains(new Subsystem("Simulator", true, "0 collisions in truth"),
            (await server.GetAsync<Installation>("installations/hall")).Subsystems);
        await server.UntilAsync<Scene>("installations/hall/scene", scene =>
            scene.Details.As<FleetScene>().Map.Lanes.Any(lane => lane is { Id: "B2-east", Closed: true }));
    }

    [Fact]
    public async Task TheCommandLinePlansVerifiesAndInspectsTheExamples()
    {
        using var folder = new ScratchFolder();
        var problem = folder.Write("tiny.txt", "2 10 1\n0 0 0 0 0 100 0 0 0\n1 3 4 5 0 50 1 0 2\n2 6 8 -5 0 50 1 1 0\n");
        Assert.Equal(0, (await Tool.RunAsync("plan", problem, "--time-limit", "0", "--out", folder.PathOf("plan.json"))).ExitCode);
        Assert.Equal(1, (await Tool.RunAsync("verify", problem, folder.Write("reversed.json", """{"routes": [[2, 1]]}"""))).ExitCode);
        Assert.Contains("geoJsonSite",
            (await Tool.RunAsync("inspect", Path.Combine(Checkout.Root, "examples", "fleet-site.geojson"))).Output);
    }

    private static DeliveryResult ResultOf(TaskInfo task) => task.Result?.As<DeliveryResult>();
}
