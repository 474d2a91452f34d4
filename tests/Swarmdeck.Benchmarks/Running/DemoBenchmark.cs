using System.Globalization;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

internal sealed class DemoBenchmark : IBenchmark
{
    public string Name => "demo";

    public string Summary => "[MINUTES]: the share of a core that the demo takes with no viewer, minute by minute from its start.";

    public async Task RunAsync(string[] arguments)
    {
        var minutes = arguments is [var given] ? int.Parse(given, CultureInfo.InvariantCulture) : 30;
        using var server = await RunningServer.StartAsync(Store.Sqlite, "--demo");
        var process = server.Daemon.Process;
        var before = TimeSpan.Zero;
        for (var minute = 1; minute <= minutes; minute++)
        {
            await Task.Delay(TimeSpan.FromMinutes(1));
            var used = process.TotalProcessorTime;
            Console.WriteLine($"Minute {minute}: {(used - before).TotalMinutes:0.0%}; since the start {used.TotalMinutes / minute:0.0%}");
            before = used;
        }
    }
}
