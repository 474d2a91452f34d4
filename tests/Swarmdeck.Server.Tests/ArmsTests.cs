using System.Net;
using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

[Slow]
public class ArmsTests
{
    [Fact]
    public async Task FiveHundredRobotsChangeFieldOverCanThroughACollisionAKillAndTheOperatorsClearing()
    {
        using var emulator = new Daemon(Tool.StartInfo("emulate-can", "--port", "0", "--time-scale", "15", "--fault", "collision:250"));
        using var server = await RunningServer.StartAsync();
        var gateways = JsonDocument.Parse(await emulator.LineWithAsync("gateways")).RootElement.GetProperty("can").GetProperty("gateways");
        await server.CreateAsync(new InstallationSpec
        {
            Id = "sdss",
            Kind = "arms",
            Driver = new DriverSpec { Type = "can" },
            Settings = WireJson.ToElement(new { can = new { gateways, replyTimeoutS = 20, settleS = 0.05, leadS = 10 } }),
        });
        var random = new Random(1);
        var rows = Enumerable.Range(1, 4000)
            .Select(id => $"T{id},{148.3 + 3.4 * random.NextDouble():F6},{28.5 + 3 * random.NextDouble():F6}\n");
        var field = await server.PostAsync<Field>("fields?name=Wide&ra=150&dec=30", new StringContent($"id,ra,dec\n{string.Concat(rows)}"));
        var task = await server.ConfigureAsync("sdss", field);
        await server.UntilAsync<Page<AttentionRequest>>("attention", open => open.Items is [{ Code: "collision", RobotId: "250" }]);

        await server.KillAndHostAsync();
        var locked = await server.UntilAsync<Installation>("installations/sdss", now => now.State == InstallationState.Faulted
            && now.Detail.Contains("robot 250"));
        Assert.Equal(TaskState.Queued, (await server.GetAsync<TaskInfo>($"tasks/{task.Id}")).State);
        var evidence = await server.GetAsync<CollisionReport>($"tasks/{task.Id}/files/collision.json");
        Assert.Equal(("250", evidence.Robots.Count), (evidence.FirstRobotId, locked.RobotCounts["collided"]));

        var cleared = await server.FinishAsync(await server.SubmitAsync("sdss", new { type = "clearCollision" }));
        Assert.Equal(evidence.Robots, cleared.Result.Value.As<CollisionReport>().Robots);
        var result = (await server.FinishAsync(task)).Result.Value.As<FieldResult>();
        Assert.InRange(result.Assigned, 490, 500);
        Assert.Equal((result.Assigned, 0, true), (result.OnTarget, result.Collisions, result.Simulated));
        Assert.Equal(HttpStatusCode.Conflict, (await server.TryPostAsync("installations/sdss/tasks", new { type = "clearCollision" }))
            .StatusCode);
    }

    [Fact]
    public async Task TheCanEmulatorPlaysTheCameraOfAnInstallationThatHasOne()
    {
        const string Layout = "id,x,y\n1,0,0\n2,22.4,0\n";
        using var folder = new ScratchFolder();
        using var server = await RunningServer.HostAsync();
        var start = Tool.StartInfo(
            "emulate-can", "--port", "0", "--time-scale", "30", "--layout", folder.Write("layout.csv", Layout),
            "--camera", "seen", "--server", $"{server.Address}");
        start.Environment["SWARMDECK_DRIVER_TOKEN"] = server.Token;
        using var emulator = new Daemon(start);
        var settings = JsonElement.Parse(await emulator.LineWithAsync("gateways"));

        await server.CreateAsync(
            new InstallationSpec { Id = "seen", Kind = "arms", Layout = Layout, Driver = new() { Type = "can" }, Settings = settings });

        var ready = await server.UntilAsync<Installation>("installations/seen", now => now.State == InstallationState.Ready);
        Assert.True(ready.TakesAdapter);
        Assert.StartsWith("Measures a fibre to", ready.Subsystems.Single(part => part.Name == "Camera").Detail);
        Assert.NotEmpty((await server.PostAsync<IssuedToken>("installations/seen/driver-token")).Token);
    }

    [Fact]
    public async Task ArmsBehindAnAdapterAreCorrectedByItsCameraAndRouteAroundASilentOne()
    {
        using var server = await RunningServer.HostAsync();
        await server.CreateAsync(
            new InstallationSpec { Id = "far", Kind = "arms", Preset = "paper-547", Driver = new DriverSpec { Type = DriverSpec.Remote } });
        var start = Tool.StartInfo("emulate", "far", "--server", $"{server.Address}");
        start.Environment["SWARMDECK_DRIVER_TOKEN"] = (await server.PostAsync<IssuedToken>("installations/far/driver-token")).Token;
        using var emulator = new Daemon(start);
        await server.UntilAsync<Installation>("installations/far?robots=false", now => now.State == InstallationState.Ready);
        await server.PostAsync("installations/far/faults", new Fault { Type = "silentRobot", RobotId = "1" });

        var field = await server.PostAsync<Field>("fields?name=Pair&ra=150&dec=30",
            new StringContent("id,ra,dec\nA,150.01,30.01\nB,150.12,30.09\n"));
        var result = (await server.FinishAsync(await server.ConfigureAsync("far", field))).Result.Value.As<FieldResult>();
        Assert.Equal((2, 0, FibreStatus.Disabled),
            (result.Robots.Count(fibre => fibre.TrueErrorUm <= 10), result.Collisions, result.Robots[0].Status));
    }
}
