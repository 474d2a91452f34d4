using System.Net;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests.Running;

/// <summary>What a single node does when something fails.</summary>
[Slow]
public class FailureTests
{
    [Fact]
    public async Task KillsAtRandomMomentsLoseNoConfirmedTaskAndRunNoneTwice()
    {
        using var server = await RunningServer.StartAsync(Store.Sqlite, KillTrial.Flags);

        var tally = await new KillTrial([server], seed: 1).RunAsync(kills: 3);

        Assert.True(tally is { Confirmed: > 0, Lost: 0, StoredTwice: 0, RunTwice: 0, Collisions: 0 }, $"{tally}");
    }

    [Fact]
    public async Task WithoutItsDatabaseItFinishesTheMoveInHandAndBeginsNoOtherUntilThatIsStored()
    {
        var (wire, database) = Wire.ToPostgres(await TestDatabase.NewPostgresAsync());
        using var cable = wire;
        using var server = await RunningServer.HostAsync(database);
        await server.CreateAsync(SmallPlate.Spec(timeScale: 8));
        var field = await server.UploadSmallFieldAsync(1);
        TaskInfo[] tasks = [await server.ConfigureAsync("small", field), await server.SubmitAsync("small", new { type = "retract" })];
        await server.UntilAsync<TaskInfo>($"tasks/{tasks[0].Id}", task => task.Progress > 0);

        wire.Cut();
        await server.UntilAsync<Installation>("installations/small", now => now.OpenTasks < 2);
        Assert.Equal(HttpStatusCode.ServiceUnavailable,
            (await server.TryPostAsync("installations/small/tasks", new { type = "deploy" })).StatusCode);
        Assert.Equal(1, (await server.GetAsync<Installation>("installations/small")).OpenTasks);
        wire.Mend();

        await server.UntilAsync<SystemStatus>("system", status =>
            status.Services[0].Healthy && status.Installations[0].Installation.OpenTasks == 0);
        await server.AssertConfiguredAsync(tasks[0]);
        Assert.Equal(TaskState.Succeeded, (await server.FinishAsync(tasks[1])).State);

        using var elsewhere = new ScratchFolder();
        var second = await Tool.RunAsync("serve", "--urls", "http://127.0.0.1:0", "--data", elsewhere.Root, "--database", database);
        Assert.True(second.ExitCode == 2 && second.Errors.Contains("start every server with --cluster"), second.Errors);
    }

    [Fact]
    public async Task WithoutItsDatabaseAStopAndACancelThatCarryKeysStillTakeEffect()
    {
        var (wire, database) = Wire.ToPostgres(await TestDatabase.NewPostgresAsync());
        using var cable = wire;
        using var server = await RunningServer.HostAsync(database);
        await server.CreateAsync(SmallPlate.Spec(timeScale: 1));
        var task = await server.ConfigureAsync("small", await server.UploadSmallFieldAsync(1));
        server.Http.DefaultRequestHeaders.Add("Idempotency-Key", "halt-1");

        wire.Cut();
        var stopping = server.TryPostAsync("installations/small/stop");
        await server.UntilStateAsync("small", InstallationState.Stopped);
        var cancelling = server.TryPostAsync($"tasks/{task.Id}/cancel");
        await server.UntilAsync<Installation>("installations/small", now => now.OpenTasks == 0);

        wire.Mend();
        await Task.WhenAll(stopping, cancelling);
        Assert.Equal(TaskState.Cancelled, (await server.FinishAsync(task)).State);
        await server.PostAsync("installations/small/resume");
        await server.PostAsync("installations/small/stop");
        Assert.Equal(InstallationState.Stopped, (await server.GetAsync<Installation>("installations/small")).State);
    }

    [Fact]
    public async Task OnAFullDiskNothingIsConfirmedStopStillWorksAndAllGoesOnOnceThereIsRoom()
    {
        using var server = await FullDisk.StartServerAsync();
        await server.CreateAsync(SmallPlate.Spec());
        var field = await server.UploadSmallFieldAsync(1);
        await server.UntilStateAsync("small", InstallationState.Ready);

        await using var receiver = await PageReceiver.StartAsync();
        await server.Client.CreateWebhookAsync(receiver.Hook("pager"));
        using var script = await server.ScriptAsync(new Grant(Role.Operator));
        await server.FillDiskAsync();
        Assert.Equal(HttpStatusCode.ServiceUnavailable,
            (await server.TryPostAsync("installations/small/tasks", new { type = "park" })).StatusCode);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await script.PostAsync("installations/small/stop", null)).StatusCode);
        await server.UntilStateAsync("small", InstallationState.Stopped);
        await receiver.FirstAsync("pager", page => page.Code == "storeUnwritable");
        Assert.False((await server.GetAsync<SystemStatus>("system")).Services[0].Healthy);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await script.GetAsync("/healthz")).StatusCode);
        Assert.Equal(0, await server.MetricAsync("database_up"));
        await server.EmptyDiskAsync();

        await server.PostAsync("installations/small/resume");
        await server.AssertConfiguredAsync(await server.ConfigureAsync("small", field));
        Assert.Single((await server.GetAsync<Page<TaskInfo>>("tasks")).Items);
    }

    [Fact]
    public async Task OneInstallationsDeadLinkStopsNoOtherAndSigtermHaltsTheRobotsBeforeItLetsGo()
    {
        using var server = await RunningServer.StartAsync();
        await server.CreateAsync(Checks.Remote("unplugged"));
        await server.CreateAsync(Checks.Remote("moving"));
        using var adapter = new HeedlessAdapter(Checks.Remote("moving"));
        var link = adapter.ServeAsync(server);
        var field = await server.UploadSmallFieldAsync(1);
        var waiting = await server.ConfigureAsync("unplugged", field);
        var task = await server.ConfigureAsync("moving", field);
        await server.UntilAsync<TaskInfo>($"tasks/{task.Id}", now => now.Progress > 0.1);

        await server.Daemon.SignalAsync("TERM");
        await link;
        await server.Daemon.Process.WaitForExitAsync();

        Assert.Equal(0, server.Daemon.Process.ExitCode);
        Assert.Equal(["halt", "light"], adapter.Commands.TakeLast(2).Select(command => command.Name));
        await server.KillAndHostAsync();
        _ = adapter.ServeAsync(server);
        await server.AssertConfiguredAsync(task);
        Assert.Equal(TaskState.Queued, (await server.GetAsync<TaskInfo>($"tasks/{waiting.Id}")).State);
        Assert.True(adapter.Commands.Last().Epoch > adapter.Commands.First().Epoch);
    }
}
