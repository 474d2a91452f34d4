using System.Diagnostics;
using System.Net.Http.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

internal sealed class LimitBenchmark : IBenchmark
{
    public string Name => "limits";

    public string Summary => "[HEAP_MB] What a server with 1 GB of heap answers just under its limits and past them, and how soon.";

    public async Task RunAsync(string[] arguments)
    {
        var heapBytes = long.Parse(arguments.FirstOrDefault("1024"), provider: null) << 20;
        using var server = await RunningServer.StartAsync(null, flags =>
        {
            var start = Tool.StartInfo(flags);
            start.Environment["DOTNET_GCHeapHardLimit"] = $"{heapBytes:X}";
            return start;
        });
        await server.CreateAsync(SmallPlate.Spec(timeScale: 100));
        await server.CreateAsync(HeavyInputs.Floor("hall", 40, 20));
        await server.UploadSmallFieldAsync(1);

        Console.WriteLine("| Request | Answer | Seconds | Server's CPU, s | It says |\n| --- | --- | --- | --- | --- |");
        await TryAsync("A floor of 60 x 40 m, in millimetres", "installations", HeavyInputs.Floor("mm", 60_000, 40_000));
        await TryAsync(
            "A 2 km floor with 5 cm robots", "installation-previews", HeavyInputs.Floor("km", 2000, 2000, new { robotRadiusM = 0.05 }));
        await TryAsync("A gzip of 4 GB of blank lines", HeavyInputs.FieldPath, new ByteArrayContent(HeavyInputs.BlankLines(4000)));
        foreach (var targets in new[] { 500_000, 1_000_000, 1_500_000, 2_000_000, 2_000_001 })
        {
            var catalogue = new ByteArrayContent(HeavyInputs.Catalogue(targets));
            if (await TryAsync($"A field of {targets:N0} targets", HeavyInputs.FieldPath, catalogue) is not { } fieldId)
                continue;

            var clock = Stopwatch.StartNew();
            if (await TryAsync("Submitting it", "installations/small/tasks", new { type = "configureField", fieldId }) is not { } taskId)
                continue;

            var task = await server.UntilAsync<TaskInfo>($"tasks/{taskId}?waitS=60", now => now.Finished);
            Console.WriteLine($"| Configuring it | {task.State} | {clock.Elapsed.TotalSeconds:0.0} | | {task.Detail} |");
        }

        var requests = (await server.Client.ListAttentionAsync()).Items;
        Console.WriteLine($"\nControllers that restarted: {requests.Count(request => request.Code == "controllerError")}");

        async Task<string> TryAsync(string what, string path, object body)
        {
            var process = server.Daemon.Process;
            var before = process.TotalProcessorTime;
            var clock = Stopwatch.StartNew();
            using var answer = await server.TryPostAsync(path, body);
            var times = $"{clock.Elapsed.TotalSeconds:0.0} | {(process.TotalProcessorTime - before).TotalSeconds:0.0}";
            var problem = answer.IsSuccessStatusCode ? null : await answer.Content.ReadFromJsonAsync<Problem>();
            Console.WriteLine($"| {what} | {(int)answer.StatusCode} | {times} | {problem?.Detail} |");
            return answer.Headers.Location?.ToString().Split('/')[^1];
        }
    }
}
