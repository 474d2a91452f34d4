using System.Diagnostics;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Programmes.Simulation;
using Swarmdeck.Programmes.Tests;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

/// <summary>Runs the <c>tile</c> command itself, and counts what its output gives.</summary>
internal sealed class TilingBenchmark : IBenchmark
{
    /// <summary>As many as the Taipan survey planned for, with clusters among them.</summary>
    private const double TargetsPerSquareDegree = 50;

    public string Name => "tiling";

    public string Summary => "Tiles COUNT generated targets, or a FILE, to 95% on taipan-159; further arguments go to the command.";

    public async Task RunAsync(string[] arguments)
    {
        using var scratch = new ScratchFolder();
        var catalogue = arguments[0];
        if (int.TryParse(catalogue, out var count))
        {
            var sideDeg = Math.Sqrt(count / TargetsPerSquareDegree);
            catalogue = scratch.PathOf("sky.csv");
            await using var file = File.Create(catalogue);
            await LedgerTrial.CatalogueOf(new GeneratedSurvey(0, -30, 1.6 * sideDeg, 0.75 * sideDeg).Targets(count, seed: 1))
                .CopyToAsync(file);
        }

        var output = scratch.PathOf("tiles.json");
        var watch = Stopwatch.StartNew();
        using var run = new Daemon(Tool.StartInfo(["tile", catalogue, "--preset", "taipan-159", "--out", output, .. arguments[1..]]));
        var used = (CpuS: 0.0, PeakMb: 0.0);
        for (; !run.Process.HasExited; await Task.Delay(100))
            used = UsedBy(run.Process) ?? used;

        var wallS = watch.Elapsed.TotalSeconds;
        using var tiles = JsonDocument.Parse(await File.ReadAllBytesAsync(output));
        var fields = tiles.RootElement.GetProperty("fields").EnumerateArray().ToList();
        var robots = fields.SelectMany(field => field.GetProperty("problem").GetProperty("robots").EnumerateArray());
        var given = robots.Select(robot => robot.TryGetProperty("targetId", out var id) ? id.GetString() : null).OfType<string>()
            .Distinct();
        Console.WriteLine("| Catalogue | Exit | Fields | Targets with a fibre | Wall, s | CPU, s | Peak memory, MB |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        Console.WriteLine(
            $"| {Path.GetFileName(arguments[0])} | {run.Process.ExitCode} | {fields.Count} | {given.Count()} "
            + $"| {wallS:0.0} | {used.CpuS:0.0} | {used.PeakMb:0} |");
    }

    private static (double CpuS, double PeakMb)? UsedBy(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64 > 0 ? (process.TotalProcessorTime.TotalSeconds, process.PeakWorkingSet64 / 1e6) : null;
        }
        catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            // It has just exited.
            return null;
        }
    }
}

internal sealed class ClusterTilingBenchmark : IBenchmark
{
    public string Name => "tiling-cluster";

    public string Summary => "Tiles 20,000 generated targets, or COUNT, on two nodes; with `kill`, the other node dies meanwhile.";

    public async Task RunAsync(string[] arguments)
    {
        using var cluster = await RunningCluster.StartAsync();
        await cluster.A.CreateAsync(new InstallationSpec { Id = "taipan", Kind = "starbugs" });
        var (holder, other) = await cluster.RolesAsync("taipan");
        var targets = new GeneratedSurvey(0, -30, 32, 15).Targets((int)arguments.NumberAt(0, 20_000), seed: 1);
        var programme = await holder.Client.CreateProgrammeAsync(LedgerTrial.CatalogueOf(targets), new());

        var watch = Stopwatch.StartNew();
        var task = await holder.Client.SubmitTaskAsync("taipan", FibreTasks.Tile, new() { ProgrammeId = programme.Id });
        var otherJobs = 0.0;
        for (var isKilled = false; !task.Finished; task = await holder.GetAsync<TaskInfo>($"tasks/{task.Id}?waitS=1"))
        {
            otherJobs = isKilled ? otherJobs : await other.MetricAsync("placed_jobs_total");
            if (arguments.Contains("kill") && otherJobs > 0 && !isKilled)
            {
                other.Daemon.Process.Kill();
                isKilled = true;
            }
        }

        Console.WriteLine($"{task.State} in {watch.Elapsed.TotalSeconds:0} s: {task.Detail}");
        Console.WriteLine($"Jobs done by the holder: {await holder.MetricAsync("placed_jobs_total")}; by the other node: {otherJobs}");
    }
}

/// <summary>A real server with a large programme, asked as a scheduler asks it.</summary>
internal sealed class NextFieldBenchmark : IBenchmark
{
    private static readonly DateTime Evening = new(2027, 5, 1, 10, 0, 0, DateTimeKind.Utc);

    public string Name => "next-field";

    public string Summary => "Stores 5 million targets, or COUNT, on sqlite or postgres, wide or deep, and times what is asked of them.";

    public async Task RunAsync(string[] arguments)
    {
        var count = arguments.Select(one => int.TryParse(one, out var number) ? number : 0).FirstOrDefault(number => number > 0, 5_000_000);
        var sky = arguments.Contains("deep") ? new GeneratedSurvey(170, -30, 20, 15) : new GeneratedSurvey(180, -25, 360, 130);
        using var server = await RunningServer.StartAsync(arguments.Contains("postgres") ? Store.Postgres : Store.Sqlite);
        using var http = new HttpClient { BaseAddress = server.Address, Timeout = TimeSpan.FromMinutes(15) };
        http.DefaultRequestHeaders.Authorization = new("Bearer", server.Token);
        var client = new SwarmdeckClient(http);
        await server.CreateAsync(new InstallationSpec { Id = "taipan", Kind = "starbugs" });
        var catalogue = LedgerTrial.CatalogueOf(sky.Targets(count, seed: 1));

        Console.WriteLine("| Request | Wall, s | Server's CPU, s | Its peak memory so far, MB |");
        Console.WriteLine("| --- | --- | --- | --- |");
        var id = (await TimeAsync($"Upload {count:N0} targets", () => client.CreateProgrammeAsync(catalogue, new()))).Id;
        await server.RestartAsync();
        await server.UntilAsync<Installation>("installations/taipan", one => one.State == InstallationState.Ready);
        var next = await TimeAsync(
            "Rank the next fields, just after a restart", () => client.RankNextFieldsAsync("taipan", id, new() { Time = Evening }));
        await TimeAsync("Rank them again", () => client.RankNextFieldsAsync("taipan", id, new() { Time = Evening.AddHours(3) }));
        await TimeAsync("From submitting `observe` until it slews", SlewAsync);
        await TimeAsync("Make a ranked field",
            () => client.MakeProgrammeFieldAsync("taipan", id, new() { RaDeg = next.Items[0].RaDeg, DecDeg = next.Items[0].DecDeg }));
        await TimeAsync("Tonight's fields", () => client.ListTonightsFieldsAsync("taipan", id, new() { Time = Evening }));
        await TimeAsync("Forecast", () => client.ForecastProgrammeAsync("taipan", id, new() { Time = Evening }));
        await TimeAsync("The whole map", () => client.GetProgrammeMapAsync(id));
        await TimeAsync("One target's history", () => client.GetProgrammeTargetAsync(id, "G77"));

        async Task<TaskInfo> SlewAsync()
        {
            var task = await client.SubmitTaskAsync(
                "taipan", FibreTasks.Observe, new() { ProgrammeId = id, ExposureS = 900, StartTime = Evening });
            await server.UntilAsync<TaskInfo>(
                $"tasks/{task.Id}", now => now.Detail?.StartsWith("Slewing", StringComparison.Ordinal) == true);
            return await client.CancelTaskAsync(task.Id);
        }

        async Task<T> TimeAsync<T>(string what, Func<Task<T>> ask)
        {
            var process = server.Daemon.Process;
            process.Refresh();
            var cpuBefore = process.TotalProcessorTime;
            var watch = Stopwatch.StartNew();
            var answer = await ask();
            process.Refresh();
            var cpuS = (process.TotalProcessorTime - cpuBefore).TotalSeconds;
            Console.WriteLine($"| {what} | {watch.Elapsed.TotalSeconds:0.0} | {cpuS:0.0} | {process.PeakWorkingSet64 / 1e6:0} |");
            return answer;
        }
    }
}

/// <summary>Both methods of <c>simulate programme-season</c> through the same weather, with astropy's word on the limits.</summary>
internal sealed class SeasonBenchmark : IBenchmark
{
    public string Name => "season";

    public string Summary => "Runs programme-season by both methods for each SEED, and checks every exposure with astropy.";

    public async Task RunAsync(string[] arguments)
    {
        using var scratch = new ScratchFolder();
        Console.WriteLine(
            "| Seed | Method | Fields | Completed | By priority | Least margins of altitude, Sun and Moon, by astropy, in degrees |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        foreach (var (seed, method) in arguments.DefaultIfEmpty("1").SelectMany(seed => new[] { (seed, "highestTile"), (seed, "best") }))
        {
            var run = await Tool.RunAsync("simulate", "programme-season", "--method", method, "--seed", seed);
            var result = JsonDocument.Parse(run.Output).RootElement;
            var metrics = result.GetProperty("metrics").As<Dictionary<string, double>>();
            var log = scratch.Write("season.json", result.GetProperty("details").GetRawText());
            var check = await Shell.RunAsync("/usr/bin/python3", "-c", SeasonCheck.Script, log);
            var margins = (check.ExitCode == 0 ? check.Output : check.Errors).Trim();
            Console.WriteLine(
                $"| {seed} | {method} | {metrics["fields"]} | {metrics["completed"]} | {metrics["weightedCompleted"]} | {margins} |");
        }
    }
}

internal sealed class LedgerKillBenchmark : IBenchmark
{
    public string Name => "ledger-kills";

    public string Summary => "Kills a night of a programme 20 times, or KILLS, on sqlite, postgres or a cluster, and checks its ledger.";

    public async Task RunAsync(string[] arguments)
    {
        var where = arguments.ElementAtOrDefault(0) ?? "sqlite";
        var kills = int.Parse(arguments.ElementAtOrDefault(1) ?? "20", null);
        using var cluster = where == "cluster" ? await RunningCluster.StartAsync() : null;
        using var lone = cluster is null ? await RunningServer.StartAsync(Enum.Parse<Store>(where, ignoreCase: true)) : null;
        var tally = await new LedgerTrial(cluster is null ? [lone] : [cluster.A, cluster.B], seed: 1).RunAsync(kills);
        Console.WriteLine($"{where}, {kills} kills: {tally}");
    }
}
