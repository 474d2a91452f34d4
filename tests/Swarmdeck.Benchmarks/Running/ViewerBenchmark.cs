using System.Diagnostics;
using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Swarmdeck.Contracts;
using Swarmdeck.Server;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Starbugs;
using Swarmdeck.Storage.Stores;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>
/// The real server in a process of its own, with a <see cref="SwarmKind"/> to watch and 159 Starbugs changing fields at true speed.
/// </summary>
internal sealed class ViewerBenchmark : IBenchmark
{
    private const int Fields = 12;
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(8);

    private readonly int[] agesMs = new int[10_000];

    public string Name => "viewers";

    public string Summary => "[SECONDS] [VIEWERS] Frame age for many viewers of 5,000 robots, ticks missed beside them, and memory.";

    public async Task RunAsync(string[] arguments)
    {
        if (arguments is ["serve", "--urls", var url, "--data", var data])
        {
            await ServeAsync(url, data);
            return;
        }

        var seconds = Number(arguments, 0, 60);
        var count = Number(arguments, 1, 200);
        using var server = await RunningServer.StartAsync(null, flags =>
            new ProcessStartInfo("dotnet", [typeof(ViewerBenchmark).Assembly.Location, Name, .. flags]));
        using var over = new CancellationTokenSource();
        var working = KeepBusyAsync(server, over.Token);
        await server.UntilAsync<Page<TaskInfo>>("tasks?state=running", page => page.Items.Count > 0);

        // Half of them stream, and half ask for each frame as the dashboard does.
        var viewers = Enumerable.Range(0, count).Select(n => new Viewer(server, pulls: n % 2 == 0, Note)).ToList();
        var watching = new List<Task> { StallAsync(server, over.Token) };
        foreach (var viewer in viewers)
        {
            await viewer.ConnectAsync();
            watching.Add(Task.Run(() => viewer.WatchAsync(over.Token)));
        }

        await Task.Delay(WarmUp);
        await MeasureAsync(server, seconds, count);
        await over.CancelAsync();
        await Task.WhenAll([.. watching, working]);
        viewers.ForEach(viewer => viewer.Dispose());
    }

    private static int Number(string[] arguments, int position, int usual) =>
        arguments.Length > position ? int.Parse(arguments[position], CultureInfo.InvariantCulture) : usual;

    private static async Task ServeAsync(string url, string data)
    {
        var swarm = new SwarmKind();
        var starbugs = new StarbugsKind();
        var token = Environment.GetEnvironmentVariable("SWARMDECK_ADMIN_TOKEN");
        await using var app = await SwarmdeckServer.CreateAsync(
            new() { Urls = url, DataFolder = data, AdminToken = token, Kinds = [.. KnownKinds.All, swarm] }, default);
        await app.StartAsync();
        var installations = app.Services.GetRequiredService<Installations>();
        foreach (var spec in new[] { swarm.DemoInstallation, starbugs.DemoInstallation with { Id = "starbugs", Driver = new DriverSpec() } })
        {
            await installations.AddAsync(spec);
            await installations.AdoptAsync(spec.Id);
        }

        for (var round = 0; round < Fields; round++)
            await app.Services.GetRequiredService<FieldStore>().AddAsync(starbugs.DemoRound(round).Fields[0] with { Id = $"{round}" });
        Console.WriteLine($"{app.Urls.First()}/sign-in?token={app.Services.GetRequiredService<AdminTokens>().LinkToken}");
        await app.WaitForShutdownAsync();
    }

    private static async Task KeepBusyAsync(RunningServer server, CancellationToken over)
    {
        for (var round = 0; !over.IsCancellationRequested; round++)
        {
            var task = await server.SubmitAsync("starbugs", new { type = "configureField", fieldId = $"{round % Fields}" });
            while (!over.IsCancellationRequested && !task.Finished)
                task = await server.GetAsync<TaskInfo>($"tasks/{task.Id}?waitS=2");
        }
    }

    /// <summary>There is always one: when the server gives up on it, another comes.</summary>
    private static async Task StallAsync(RunningServer server, CancellationToken over)
    {
        while (!over.IsCancellationRequested)
        {
            using var stalled = new Viewer(server, pulls: false, _ => { });
            await stalled.ConnectAsync();
            await stalled.StallAsync(over).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task<LoopTiming> LoopAsync(RunningServer server) =>
        (await server.GetAsync<SystemStatus>("system")).Installations.Single(health => health.Installation.Id == "starbugs").Loop;

    private void Note(TimeSpan age) =>
        Interlocked.Increment(ref agesMs[Math.Clamp((int)Math.Ceiling(age.TotalMilliseconds), 0, agesMs.Length - 1)]);

    private async Task MeasureAsync(RunningServer server, int seconds, int viewers)
    {
        var process = server.Daemon.Process;
        var before = await LoopAsync(server);
        var memoryMb = new List<double>();
        var serverCpu = process.TotalProcessorTime;
        var ownCpu = Environment.CpuUsage.TotalTime;
        var clock = Stopwatch.StartNew();
        Array.Clear(agesMs);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        while (await timer.WaitForNextTickAsync() && clock.Elapsed.TotalSeconds < seconds + 0.5)
        {
            process.Refresh();
            memoryMb.Add(process.WorkingSet64 / 1048576.0);
            if (memoryMb.Count % 120 == 0)
                Console.WriteLine($"Minute {memoryMb.Count / 60}: {memoryMb[^120..].Average():0} MB resident on average, {memoryMb[^120..].Max():0} MB at most");
        }

        var ages = agesMs.ToArray();
        var elapsed = clock.Elapsed;
        var after = await LoopAsync(server);
        var frames = ages.Sum();
        int Percentile(double share) => Enumerable.Range(0, ages.Length).First(ms => ages.Take(ms + 1).Sum() >= share * frames);
        Console.WriteLine($"{viewers} viewers and a stalled one for {elapsed.TotalSeconds:0} s: {frames / elapsed.TotalSeconds / viewers:0.00} frames a second each");
        Console.WriteLine($"Frame age at its last byte: median {Percentile(0.5)} ms, p99 {Percentile(0.99)} ms, worst {Percentile(1)} ms");
        Console.WriteLine($"Starbugs: {after.MissedTicks - before.MissedTicks} of {after.Ticks - before.Ticks} ticks missed; worst of the last 240: {after.WorstMs:0} ms");
        Console.WriteLine($"Server: {(process.TotalProcessorTime - serverCpu) / elapsed:0.00} cores and {memoryMb[^1]:0} MB. "
            + $"Viewers: {(Environment.CpuUsage.TotalTime - ownCpu) / elapsed:0.00} cores");
    }
}
