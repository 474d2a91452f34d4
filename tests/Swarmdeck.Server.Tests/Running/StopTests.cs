using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Net.NetworkInformation;
using Microsoft.Extensions.DependencyInjection;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Tests.People;
using Swarmdeck.Storage.Stores;
using static System.Net.HttpStatusCode;

namespace Swarmdeck.Server.Tests.Running;

/// <summary>Whatever is in the way is held there until the Stop has been answered, so none of these needs a clock.</summary>
public class StopTests
{
    [Fact, Slow]
    public async Task WithAFrozenDatabaseEveryValidCredentialHaltsNoRevokedOneDoesAndTheHaltsOutliveTheServer()
    {
        var (wire, database) = Wire.ToPostgres(await TestDatabase.NewPostgresAsync());
        using var cable = wire;
        using var server = await RunningServer.HostAsync(database);
        foreach (var id in new[] { "moving", "second", "third" })
            await server.CreateAsync(Checks.Remote(id) with { Driver = new() { Type = DriverSpec.Remote, TimeScale = 3 } });
        var task = await server.ConfigureAsync("moving", await server.UploadSmallFieldAsync(1));
        using var browser = new HttpClient { BaseAddress = server.Http.BaseAddress };
        await server.PostAsync("people", new NewPerson("night", Facility.Password, [new(Role.Operator, "second")]));
        await browser.CallAsync("POST", "session", new SignInRequest(null, "night", Facility.Password));
        using var script = await server.ScriptAsync(new Grant(Role.Operator, "moving"));

        // From here on, the server has seen neither the token nor the cookie.
        await server.RehostAsync();
        using var adapter = new HeedlessAdapter(Checks.Remote("moving"));
        var moving = new TaskCompletionSource();
        adapter.BeforeReply = name => Task.FromResult(name == "move" && moving.TrySetResult());
        var dismissed = await server.PostAsync<ApiToken>("tokens", new NewApiToken("dismissed", [new Grant(Role.Operator)]));
        using var stranger = server.ScriptWith(dismissed.Token);
        Assert.Equal(OK, await stranger.StatusAsync("GET", "installations"));
        await server.Http.DeleteAsync($"tokens/{dismissed.Id}");
        _ = adapter.ServeAsync(server);
        await moving.Task;
        wire.Freeze();

        Assert.Equal(Unauthorized, await stranger.StatusAsync("POST", "installations/third/stop"));
        Assert.Equal(Forbidden, await script.StatusAsync("POST", "installations/third/stop"));
        var answer = await script.PostAsync("installations/moving/stop", null);
        Assert.Equal(ServiceUnavailable, answer.StatusCode);
        Assert.StartsWith("The robots are halted", (await answer.Content.ReadFromJsonAsync<Problem>()).Detail);
        await Eventually.Async(() => adapter.Commands.SkipWhile(one => one.Name != "move").Any(one => one.Name == "halt"));
        Assert.Equal(ServiceUnavailable, await script.StatusAsync("POST", $"tasks/{task.Id}/cancel"));
        Assert.StartsWith("second: ", (await (await browser.PostAsync("stop", null)).Content.ReadFromJsonAsync<Problem>()).Detail);
        await AssertHaltedAsync();

        // What the frozen server was sent is lost with its connections.
        wire.Cut();
        await server.RehostAsync(meanwhile: () => Task.Run(wire.Mend));
        await AssertHaltedAsync();
        await server.UntilAsync<TaskInfo>($"tasks/{task.Id}", now => now.State == TaskState.Cancelled);
        await Eventually.Async(() => Directory.GetFiles(Path.Combine(server.DataFolder, "halts")).Length == 0);

        async Task AssertHaltedAsync() => Assert.Equal(
            [("moving", true, 0), ("second", true, 0), ("third", false, 0)],
            (await server.Client.ListInstallationsAsync()).Items
                .Select(one => (one.Id, one.State == InstallationState.Stopped, one.OpenTasks)));
    }

    [Fact]
    public async Task NothingRunsBeforeThePortIsOpenAndNeitherASlowBuildNorEndlessChecksHoldUpAStop()
    {
        var kind = new StubbornKind();
        using var server = await RunningServer.HostAsync();
        var runs = new ConcurrentDictionary<string, (bool PortOpen, bool Stopped)>();
        kind.Running = room => runs[room.Spec.Id] = (IsListening(server), room.Interlock.Switches.Stopped);
        server.Adjust = settings => settings with { Kinds = [kind] };
        foreach (var id in new[] { "slow", "quick", "swift" })
            await server.Services.GetRequiredService<InstallationStore>().AddAsync(kind.DemoInstallation with { Id = id });
        await server.RehostAsync();

        await Eventually.Async(() => runs.Count == 2);
        Assert.Equal(InstallationState.Stopped, (await server.Client.StopInstallationAsync("slow")).State);

        using var patience = new CancellationTokenSource();
        var crowd = Enumerable.Range(0, 32)
            .Select(_ => server.Http.PostAsJsonAsync("installations/quick/tasks", new { type = "ponder" }, patience.Token))
            .ToList();
        await Eventually.Async(() => kind.Checks.Count == 2);
        Assert.DoesNotContain(true, kind.Checks.Values);
        Assert.All((await server.Client.StopAllAsync()).Items, one => Assert.Equal(InstallationState.Stopped, one.State));

        await patience.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(crowd));
        await Eventually.Async(() => kind.Checks.IsEmpty);

        // A question about the slow one waits for its robots, and it begins stopped.
        var asking = server.Client.GetInstallationAsync("slow");
        kind.MayBeBuilt.SetResult();
        Assert.Single((await asking).Robots);
        await Eventually.Async(() => runs.Count == 3);
        Assert.Equal([(true, false), (true, true), (true, false)], runs.OrderBy(run => run.Key).Select(run => run.Value));
    }

    private static bool IsListening(RunningServer server) =>
        IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Any(point => point.Port == server.Address.Port);
}
