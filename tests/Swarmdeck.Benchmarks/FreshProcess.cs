using System.Diagnostics;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

/// <summary>What a fresh process returned, with its wall time from start to exit, its CPU time and its peak memory.</summary>
internal sealed record FreshRun<T>(T Result, double WallS, double CpuS, double PeakMb);

/// <summary>
/// Runs one job of a benchmark in a process of its own, so that start-up and compilation count as they do on the command line.
/// </summary>
internal static class FreshProcess
{
    public const string Flag = "--fresh";

    public static async Task<FreshRun<T>> RunAsync<T>(IBenchmark benchmark, params string[] arguments)
    {
        var watch = Stopwatch.StartNew();
        var run = await Shell.RunAsync("dotnet", [typeof(FreshProcess).Assembly.Location, benchmark.Name, Flag, .. arguments]);
        var wallS = watch.Elapsed.TotalSeconds;
        return run.ExitCode == 0
            ? JsonSerializer.Deserialize<FreshRun<T>>(run.Output, WireJson.Options) with { WallS = wallS }
            : throw new InvalidOperationException(run.Errors);
    }

    /// <summary>Called in the fresh process, to hand its result back.</summary>
    public static void Return<T>(T result)
    {
        using var self = Process.GetCurrentProcess();
        var run = new FreshRun<T>(result, 0, self.TotalProcessorTime.TotalSeconds, self.PeakWorkingSet64 / 1e6);
        Console.WriteLine(JsonSerializer.Serialize(run, WireJson.Options));
    }

    public static double Median(this IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);
}
