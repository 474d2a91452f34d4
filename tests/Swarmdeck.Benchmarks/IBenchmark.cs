namespace Swarmdeck.Benchmarks;

/// <summary>One measurement, run by name, that prints its table for docs/performance.md.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Summary { get; }

    Task RunAsync(string[] arguments);
}
