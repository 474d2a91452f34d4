using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

[Slow]
public class RestartTests
{
    [Theory]
    [InlineData(Store.Sqlite)]
    [InlineData(Store.Postgres)]
    public async Task KilledMidMoveItFindsItsBugsAndFinishesEveryTaskUnlessItWasStopped(Store store)
    {
        using var server = await RunningServer.StartAsync(store);
        await server.CreateAsync(SmallPlate.Spec("moving", timeScale: 6));
        await server.CreateAsync(SmallPlate.Spec("stopped"));
        await server.PostAsync("installations/stopped/stop");
        Field[] fields = [await server.UploadSmallFieldAsync(1), await server.UploadSmallFieldAsync(2)];
        TaskInfo[] tasks = [await server.ConfigureAsync("moving", fields[0]), await server.ConfigureAsync("moving", fields[1])];
        var held = await server.ConfigureAsync("stopped", fields[0]);
        await server.UntilAsync<TaskInfo>($"tasks/{tasks[0].Id}", task => task.Progress > 0.25);

        await server.KillAndHostAsync();

        foreach (var task in tasks)
        {
            var result = (await server.FinishAsync(task)).Result.Value.As<FieldResult>();
            Assert.InRange(result.Assigned, 25, SmallPlate.Bugs);
            Assert.Equal((result.Assigned, 0),
                (result.Robots.Count(fibre => fibre is { Status: FibreStatus.OnTarget, TrueErrorUm: <= 4.5 }), result.Collisions));
        }

        Assert.Equal(2, (await server.GetAsync<Page<Field>>("fields")).Items.Count);
        Assert.Equal(InstallationState.Stopped, (await server.GetAsync<Installation>("installations/stopped")).State);
        Assert.Equal(TaskState.Queued, (await server.GetAsync<TaskInfo>($"tasks/{held.Id}")).State);
        Assert.Single((await server.GetAsync<Page<Calibration>>("installations/moving/calibrations?type=camera")).Items);
    }

    [Fact]
    public async Task AnEmulatorInItsOwnProcessIsDrivenAndItsSilenceHaltsTheWorkUntilItReturns()
    {
        using var server = await RunningServer.HostAsync();
        await server.CreateAsync(SmallPlate.Spec() with { Driver = new DriverSpec { Type = DriverSpec.Remote, TimeScale = 8 } });
        var start = Tool.StartInfo("emulate", "small", "--server", $"{server.Address}");
        start.Environment["SWARMDECK_DRIVER_TOKEN"] = "wrong";
        Assert.Contains("401", (await Shell.RunAsync(start)).Errors);

        start.Environment["SWARMDECK_DRIVER_TOKEN"] = (await server.PostAsync<IssuedToken>("installations/small/driver-token")).Token;
        using var emulator = new Daemon(start);
        var task = await server.ConfigureAsync("small", await server.UploadSmallFieldAsync(4));
        await server.UntilAsync<TaskInfo>($"tasks/{task.Id}", now => now.Progress > 0.1);

        await emulator.SignalAsync("STOP");
        await server.UntilAsync<Page<AttentionRequest>>("attention", open => open.Items.Any(request => request.Code == "droppedLink"));
        Assert.Equal(SmallPlate.Bugs, (await server.GetAsync<Installation>("installations/small")).RobotCounts["unmeasured"]);
        await emulator.SignalAsync("CONT");

        var result = (await server.FinishAsync(task)).Result.Value.As<FieldResult>();
        Assert.Equal((result.Assigned, 0, true), (result.OnTarget, result.Collisions, result.Simulated));
    }
}
