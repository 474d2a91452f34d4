using System.Net;
using System.Net.Http.Json;
using Microsoft.AspNetCore.SignalR.Client;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests.Running;

/// <summary>Starting two nodes is what costs, so these share one cluster, and each leaves it whole.</summary>
[Slow]
public sealed class ClusterTests(ClusterTests.Nodes nodes) : IClassFixture<ClusterTests.Nodes>
{
    [Fact]
    public async Task AnyNodeServesAnyScriptOrBrowser()
    {
        var cluster = await nodes.GetAsync();
        await cluster.A.CreateAsync(SmallPlate.Spec("anywhere"));
        var (holder, other) = await cluster.RolesAsync("anywhere");
        await using var hub = await other.ConnectAsync();
        var before = (await other.GetAsync<Page<LiveEvent>>("events?after=now")).Next;

        var task = await other.ConfigureAsync("anywhere", await other.UploadSmallFieldAsync(1));

        await hub.StreamAsync<LiveEvent>("Events", before).FirstAsync(change => change.SubjectId == task.Id && change.State == "succeeded");
        await other.AssertConfiguredAsync(task);
        var scene = await other.GetAsync<Scene>("installations/anywhere/scene");
        Assert.Equal(
            "onTarget", scene.StateOf(await hub.StreamAsync<Frame>("Frames", "anywhere").Skip(1).FirstAsync(), SmallPlate.Bugs / 2));
        await Eventually.Async(async () =>
            await holder.MetricAsync("placed_jobs_total") + await other.MetricAsync("placed_jobs_total"), jobs => jobs > 0);

        using var browser = new HttpClient(new HttpClientHandler { AllowAutoRedirect = false });
        await browser.GetAsync(holder.SignInLink);
        Assert.Equal(HttpStatusCode.OK,
            (await browser.PostAsync(new Uri(other.Address, "api/v1/installations/anywhere/stop"), null)).StatusCode);
        var entry = Assert.Single((await other.GetAsync<Page<AuditEntry>>("audit?installationId=anywhere")).Items, one =>
            one.Action.EndsWith("/stop", StringComparison.Ordinal));
        Assert.Equal("127.0.0.1", entry.Address);
        await other.PostAsync("tokens", new NewApiToken("of one installation", [new Grant(Role.Observer, "anywhere")]));

        Assert.Equal(HttpStatusCode.NoContent, (await other.Http.DeleteAsync("installations/anywhere")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await other.Http.GetAsync("installations/anywhere")).StatusCode);
    }

    [Fact]
    public async Task KilledMidMoveItsSimulatedRobotsAreWhereTheyWereAndTheOtherFinishes()
    {
        var cluster = await nodes.GetAsync();
        await cluster.A.CreateAsync(SmallPlate.Spec("killed", timeScale: 5));
        var (holder, other) = await cluster.RolesAsync("killed");
        var home = (await other.UntilStateAsync("killed", InstallationState.Ready)).Robots;
        var task = await other.ConfigureAsync("killed", await other.UploadSmallFieldAsync(2));
        await using var hub = await other.ConnectAsync();
        var frames = await hub.StreamAsChannelAsync<Frame>("Frames", "killed");
        await other.UntilAsync<TaskInfo>($"tasks/{task.Id}", now => now.Progress > 0.4);
        var last = (await holder.GetAsync<Installation>("installations/killed")).Robots;

        holder.Daemon.Kill();
        var killed = DateTime.UtcNow;

        // The same stream goes on, and its first frame with every robot measured shows none sent back home.
        var scene = await other.GetAsync<Scene>("installations/killed/scene");
        var found = await frames.ReadAllAsync().Where(frame => frame.Time > killed)
            .Select(frame => Enumerable.Range(0, SmallPlate.Bugs).Select(bug => scene.Unpack(frame, bug)).ToList())
            .FirstAsync(robots => robots.All(robot => robot.Values.ContainsKey("xMm")));
        Assert.True(MeanDistanceMm(found, last) < MeanDistanceMm(home, last) / 2,
            $"{MeanDistanceMm(found, last)} mm of {MeanDistanceMm(home, last)}");
        await other.AssertConfiguredAsync(task);
        Assert.Contains((await other.GetAsync<Page<AttentionRequest>>("attention?installationId=killed")).Items, request =>
            request.Code == "nodeLost");

        await holder.RestartAsync();
        await cluster.WholeAsync();
        await holder.Http.DeleteAsync("installations/killed");
    }

    [Fact]
    public async Task FrozenMidMoveItWakesToMoveNothingAndStoreNothing()
    {
        var cluster = await nodes.GetAsync();
        var spec = Checks.Remote("frozen");
        await cluster.A.CreateAsync(spec);
        var (holder, other) = await cluster.RolesAsync("frozen");
        using var adapter = new HeedlessAdapter(spec);
        var moves = 0;
        var frozen = new TaskCompletionSource();
        adapter.BeforeReply = async name =>
        {
            if (name != "move" || ++moves != 20)
                return;
            await holder.Daemon.SignalAsync("STOP");
            frozen.SetResult();
        };
        var oldLink = adapter.ServeAsync(holder);
        var task = await other.ConfigureAsync("frozen", await other.UploadSmallFieldAsync(3));
        await frozen.Task.WaitAsync(TimeSpan.FromMinutes(2));
        var sent = adapter.Commands.Count;
        var oldEpoch = adapter.Commands.Last().Epoch;

        // Its body has gone to the frozen node by the time that this one takes over, and must read it again.
        using var keyed = new HttpRequestMessage(HttpMethod.Post, "installations/frozen/tasks");
        keyed.Content = JsonContent.Create(new { type = "deploy" });
        keyed.Headers.Add("Idempotency-Key", "in-flight");
        Assert.Equal(HttpStatusCode.Accepted, (await other.Http.SendAsync(keyed)).StatusCode);

        _ = adapter.ServeAsync(other);
        await other.AssertConfiguredAsync(task);
        await other.UntilAsync<Installation>("installations/frozen", now => now.OpenTasks == 0);
        var quiet = (await other.GetAsync<Page<LiveEvent>>("events?after=now")).Next;
        await holder.Daemon.SignalAsync("CONT");
        await oldLink;
        await holder.Daemon.LineWithAsync("has lost its leases");
        await cluster.WholeAsync();

        Assert.All(adapter.Commands.Skip(sent), command => Assert.True(command.Epoch > oldEpoch, $"The woken node sent {command.Name}."));
        Assert.DoesNotContain((await holder.GetAsync<Page<LiveEvent>>($"events?installationId=frozen&after={quiet}")).Items,
            change => change.SubjectId == task.Id || change.Detail?.Contains("lease") == true);
        Assert.Same(other, (await cluster.RolesAsync("frozen")).Holder);
        await holder.Http.DeleteAsync("installations/frozen");
    }

    [Fact]
    public async Task WithoutTheDatabaseRobotsHaltAndAStopIsKeptForItsReturn()
    {
        var cluster = await nodes.GetAsync();
        var spec = Checks.Remote("cut");
        await cluster.A.CreateAsync(spec);
        var (holder, other) = await cluster.RolesAsync("cut");
        using var adapter = new HeedlessAdapter(spec);

        // Through the node that is not in control.
        _ = adapter.ServeAsync(other);
        await other.UntilStateAsync("cut", InstallationState.Ready);

        var waiting = await other.SubmitAsync("cut", new { type = "configureField", fieldId = (await other.UploadSmallFieldAsync(6)).Id });
        var token = await holder.PostAsync<ApiToken>("tokens", new NewApiToken("new", [new(Role.Operator)]));
        using var script = other.ScriptWith(token.Token);
        cluster.Wire.Cut();

        // By a token that was just made on another node, and with no database to say whose the task is.
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await script.PostAsync($"tasks/{waiting.Id}/cancel", null)).StatusCode);
        Assert.Equal(0, (await holder.GetAsync<Installation>("installations/cut")).OpenTasks);
        Assert.Contains("lease", (await other.UntilStateAsync("cut", InstallationState.Faulted)).Detail);
        var stopping = script.PostAsync("stop", null);
        await holder.UntilStateAsync("cut", InstallationState.Stopped);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await holder.Http.GetAsync("/healthz")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await holder.Http.GetAsync("/livez")).StatusCode);
        await Eventually.Async(() => holder.MetricAsync("database_up"), up => up == 0);
        Assert.Equal(["halt", "light"], adapter.Commands.TakeLast(2).Select(command => command.Name));

        cluster.Wire.Mend();
        await stopping;
        await cluster.WholeAsync();
        await other.UntilAsync<Page<LiveEvent>>(
            "events?installationId=cut", events => events.Items.Any(change => change.State == "stopped"));
        Assert.Same(holder, (await cluster.RolesAsync("cut")).Holder);
        await other.PostAsync("installations/cut/resume");
        await other.AssertConfiguredAsync(await other.ConfigureAsync("cut", await other.UploadSmallFieldAsync(4)));
        await other.Http.DeleteAsync("installations/cut");
    }

    [Fact]
    public async Task WithoutRedisControlStillPassesOnAndTheNodesFindEachOtherWhenItReturnsEmpty()
    {
        var cluster = await nodes.GetAsync();
        await cluster.A.CreateAsync(SmallPlate.Spec("alone"));
        var (holder, other) = await cluster.RolesAsync("alone");

        cluster.Redis.Kill();
        await holder.Daemon.SignalAsync("TERM");
        await holder.Daemon.Process.WaitForExitAsync();

        await other.AssertConfiguredAsync(await other.ConfigureAsync("alone", await other.UploadSmallFieldAsync(5)));
        await other.UntilAsync<SystemStatus>("system", status =>
            status.Services.Any(service => service is { Name: "Redis", Healthy: false }));
        await Eventually.Async(() => other.MetricAsync("redis_up"), up => up == 0);
        await other.UntilAsync<ProbeAnswer>("/healthz", answer => answer.Troubles?.Contains("redisLost") == true);
        Assert.DoesNotContain((await other.GetAsync<Page<AttentionRequest>>("attention?installationId=alone")).Items, request =>
            request.Code == "nodeLost");
        await cluster.StartRedisAsync();
        await holder.RestartAsync();
        await cluster.WholeAsync();
        await Eventually.Async(() => other.MetricAsync("redis_up"), up => up == 1);
        await other.Http.DeleteAsync("installations/alone");
    }

    private static double MeanDistanceMm(IReadOnlyList<Robot> some, IReadOnlyList<Robot> others) =>
        some.Zip(others, (one, other) => double.Hypot(one.Values["xMm"] - other.Values["xMm"], one.Values["yMm"] - other.Values["yMm"]))
            .Average();

    public sealed class Nodes : IAsyncDisposable
    {
        private readonly Lazy<Task<RunningCluster>> cluster = new(() => RunningCluster.StartAsync());

        public async ValueTask DisposeAsync()
        {
            if (cluster.IsValueCreated && cluster.Value.IsCompletedSuccessfully)
                (await cluster.Value).Dispose();
        }

        internal Task<RunningCluster> GetAsync() => cluster.Value;
    }
}
