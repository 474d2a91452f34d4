using System.Diagnostics;
using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>Like the tests of the cluster, these need SWARMDECK_TEST_POSTGRES, and redis-server on the PATH.</summary>
internal sealed class TakeoverBenchmark : IBenchmark
{
    public string Name => "takeover";

    public string Summary => "[ROUNDS] Seconds from SIGKILL, SIGSTOP or SIGTERM of the controlling node until the other is at work.";

    public async Task RunAsync(string[] arguments)
    {
        using var cluster = await RunningCluster.StartAsync();
        await cluster.A.CreateAsync(SmallPlate.Spec() with { Driver = new DriverSpec { Type = DriverSpec.Remote } });
        var start = Tool.StartInfo("emulate", "small", "--server", $"{cluster.A.Address},{cluster.B.Address}");
        start.Environment["SWARMDECK_DRIVER_TOKEN"] = cluster.A.Token;
        using var emulator = new Daemon(start);

        Console.WriteLine("37 Starbugs at true speed, behind an adapter in its own process\n\n| Signal | Adapter connected, s | Measured, s | Moving again, s |");
        Console.WriteLine("| --- | --- | --- | --- |");
        var rounds = arguments is [var text] ? int.Parse(text, CultureInfo.InvariantCulture) : 2;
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
            Console.WriteLine($"| SIG{signal} | {connected.TotalSeconds:0.0} | {SecondsTo("busy"):0.0} | {SecondsTo("running"):0.0} |");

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
