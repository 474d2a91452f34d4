using System.Diagnostics;
using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>Like the tests of the cluster, these need SWARMDECK_TEST_POSTGRES, and redis-server on the PATH.</summary>
internal sealed class TakeoverBenchmark : IBenchmark
{
    public string Name => "takeover";

    public string Summary => "[ROUNDS] [PRESET] Seconds from SIGKILL, SIGSTOP or SIGTERM of a node until the other moves its robots.";

    public async Task RunAsync(string[] arguments)
    {
        using var cluster = await RunningCluster.StartAsync();
        var spec = arguments is [_, var preset] ? SmallPlate.Spec() with { Layout = null, Preset = preset } : SmallPlate.Spec();
        var bugs = (await cluster.A.CreateAsync(spec with { Driver = new DriverSpec { Type = DriverSpec.Remote } })).Robots.Count;
        var start = Tool.StartInfo("emulate", "small", "--server", $"{cluster.A.Address},{cluster.B.Address}");
        start.Environment["SWARMDECK_DRIVER_TOKEN"] = cluster.A.Token;
        using var emulator = new Daemon(start);

        Console.WriteLine($"{bugs} Starbugs at true speed, behind an adapter in its own process\n");
        Console.WriteLine("| Signal | In control, s | Adapter connected, s | Measured, s | Moving again, s | After taking control, s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        var rounds = arguments is [var text, ..] ? int.Parse(text, CultureInfo.InvariantCulture) : 2;
        foreach (var (seed, signal) in Enumerable.Repeat<string[]>(["KILL", "STOP", "TERM"], rounds).SelectMany(all => all).Index())
        {
            var (holder, other) = await cluster.RolesAsync("small");
            var task = await other.ConfigureAsync("small", await other.UploadSmallFieldAsync(seed));
            await other.UntilAsync<TaskInfo>($"tasks/{task.Id}", now => now is { State: TaskState.Running, Progress: > 0.05 });
            var cursor = (await other.GetAsync<Page<LiveEvent>>("events?after=now")).Next;

            var clock = Stopwatch.StartNew();
            var signalled = DateTime.UtcNow;
            await holder.Daemon.SignalAsync(signal);

            await other.UntilAsync<Page<LiveEvent>>($"events?after={cursor}", page =>
                page.Items.Any(one => one is { Type: "task", State: "queued" }));
            await other.UntilAsync<Installation>("installations/small?robots=false", now => now.Simulated);
            var connected = clock.Elapsed;
            var events = (await other.UntilAsync<Page<LiveEvent>>($"events?after={cursor}", page =>
                page.Items.Any(one => one.State == "running"))).Items;
            double SecondsTo(string state) => (events.First(one => one.State == state).Time - signalled).TotalSeconds;

            // An epoch is the time at which its lease was taken.
            var epoch = (await other.Client.GetSystemAsync()).Installations[0].Epoch.Value;
            var controlS = (DateTime.UnixEpoch.AddMilliseconds(epoch) - signalled).TotalSeconds;
            double[] seconds = [controlS, connected.TotalSeconds, SecondsTo("busy"), SecondsTo("running"), SecondsTo("running") - controlS];
            Console.WriteLine($"| SIG{signal} | {string.Join(" | ", seconds.Select(one => $"{one:0.0}"))} |");

            await (signal == "STOP" ? holder.Daemon.SignalAsync("CONT") : holder.RestartAsync());
            var result = (await other.FinishAsync(task)).Result.Value.As<FieldResult>();
            Assert.Equal((result.Assigned, 0), (result.OnTarget, result.Collisions));
            await cluster.WholeAsync();
        }
    }
}

internal sealed class KillBenchmark : IBenchmark
{
    public string Name => "kills";

    public string Summary =>
        "cluster|single KILLS [SEED] What is lost or run twice when servers are killed at random under a stream of tasks.";

    public async Task RunAsync(string[] arguments)
    {
        var numbers = arguments.Skip(1).Select(text => int.Parse(text, CultureInfo.InvariantCulture)).ToList();
        using var cluster = arguments is ["single", ..] ? null : await RunningCluster.StartAsync(KillTrial.Flags);
        using var single = cluster is null ? await RunningServer.StartAsync(Store.Sqlite, KillTrial.Flags) : null;
        var trial = new KillTrial(cluster is null ? [single] : [cluster.A, cluster.B], seed: numbers is [_, var seed] ? seed : 1);
        Console.WriteLine(await trial.RunAsync(numbers is [var kills, ..] ? kills : 50));
    }
}
