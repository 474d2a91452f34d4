using System.Diagnostics;
using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Planning.Campaigns;

namespace Swarmdeck.Benchmarks;

internal sealed class OrbitCampaignBenchmark : IBenchmark
{
    public string Name => "orbit-campaign";

    public string Summary => "ELEMENTS [STARTS]: ten objects in a year, from a free start and from some fixed ones, against greedy.";

    public Task RunAsync(string[] arguments)
    {
        var catalogue = ElementFile.Read(File.ReadAllText(arguments[0]));
        var usable = new CampaignPlanner(catalogue, new CampaignOptions()).Candidates;
        var starts = arguments is [_, var given] ? int.Parse(given, CultureInfo.InvariantCulture) : 5;
        Console.WriteLine("| First | Best (m/s) | Greedy (m/s) | Saved | Close passes | Time (s) |\n| --- | --- | --- | --- | --- | --- |");
        foreach (var first in Enumerable.Range(0, starts).Select(index => usable[index * usable.Count / starts].Set.NoradId).Prepend(null))
        {
            var watch = Stopwatch.StartNew();
            var made = new CampaignPlanner(catalogue, new CampaignOptions { FirstId = first }).Plan(new PlanningBudget());
            Console.WriteLine($"| {first ?? "free"} | {made.DeltaVMPerS:0} "
                + $"| {made.GreedyDeltaVMPerS:0} | {1 - made.DeltaVMPerS / made.GreedyDeltaVMPerS:P0} "
                + $"| {made.Visits.Sum(visit => visit.Leg?.ClosePasses.Count)} | {watch.Elapsed.TotalSeconds:0.0} |");
        }

        return Task.CompletedTask;
    }
}
