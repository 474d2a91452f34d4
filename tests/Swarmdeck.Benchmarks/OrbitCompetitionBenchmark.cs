using System.Globalization;
using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;
using Swarmdeck.Orbit.Planning.Campaigns;
using Swarmdeck.Orbit.Tests;

namespace Swarmdeck.Benchmarks;

/// <summary>Campaigns against a published solution to GTOC9, and their legs against numerical propagation.</summary>
internal sealed class OrbitCompetitionBenchmark : IBenchmark
{
    public string Name => "orbit-gtoc9";

    public string Summary => "missions FOLDER [SEED] | split FOLDER [SEED] [MAX_DELTA_V] | flown FOLDER_OR_ELEMENTS: campaigns on GTOC9.";

    private static double CpuS => Environment.CpuUsage.TotalTime.TotalSeconds;

    public Task RunAsync(string[] arguments)
    {
        var budget = new PlanningBudget(int.Parse(arguments.ElementAtOrDefault(2) ?? "1", CultureInfo.InvariantCulture));
        switch (arguments[0])
        {
            case "missions":
                Missions(arguments[1], budget);
                break;
            case "split":
                Split(arguments[1], budget, arguments is [_, _, _, var most] ? double.Parse(most, CultureInfo.InvariantCulture) : null);
                break;
            default:
                Flown(arguments[1]);
                break;
        }

        return Task.CompletedTask;
    }

    private static void Missions(string folder, PlanningBudget budget)
    {
        Console.WriteLine("| Mission | Ours | Within 30 days each | The peer's order, priced by us | The peer's estimate | CPU s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        var totals = new double[4];
        foreach (var (index, (catalogue, options, peerMPerS, peerOrder)) in Gtoc9.Missions(folder).Index())
        {
            var beganS = CpuS;
            var ours = Cost(options);
            var tookS = CpuS - beganS;
            double[] costs = [ours, Cost(options with { MaxGapDays = 30 }), Cost(options with { Order = peerOrder }), peerMPerS];
            totals = [.. totals.Zip(costs, (total, cost) => total + cost)];
            Console.WriteLine($"| {index} | {Cells(costs)} | {tookS:0.0} |");

            double Cost(CampaignOptions limits)
            {
                var itinerary = new CampaignPlanner(catalogue, limits).Plan(budget);
                return itinerary.Visits.Count == options.Capacity ? itinerary.DeltaVMPerS : double.NaN;
            }
        }

        Console.WriteLine($"| All | {Cells(totals)} | |");

        static string Cells(double[] costs) => string.Join(" | ", costs.Select(cost => $"{cost:0.0}"));
    }

    private static void Split(string folder, PlanningBudget budget, double? maxDeltaVMPerS)
    {
        var itinerary = new CampaignPlanner(Gtoc9.Debris(folder), Gtoc9.Rules with { MaxDeltaVMPerS = maxDeltaVMPerS }).Plan(budget);
        foreach (var mission in itinerary.Missions)
            Console.WriteLine($"{mission.Objects} objects, {mission.DeltaVMPerS:0} m/s, {mission.PropellantKg:0} kg of propellant");
        Console.WriteLine($"{itinerary.Visits.Count} objects in {itinerary.Missions.Count} missions for {itinerary.DeltaVMPerS:0} m/s, "
            + $"in {CpuS:0} CPU s.");
    }

    /// <summary>
    /// The legs of the ten missions, or of ten objects from a file of elements. Drag is taken out, as the flight has none.
    /// </summary>
    private static void Flown(string path)
    {
        var problems = Directory.Exists(path)
            ? Gtoc9.Missions(path).ConvertAll(mission => (mission.Catalogue, mission.Options))
            : [(ElementFile.Read(File.ReadAllText(path)), new CampaignOptions())];
        var legs = problems.SelectMany(problem => LegsOf(problem.Catalogue, problem.Options)).ToList();
        var shares = legs.ConvertAll(leg => leg.Flown.DeltaVMPerS / leg.EstimateMPerS - 1);
        var estimateMPerS = legs.Sum(leg => leg.EstimateMPerS);
        var flownMPerS = legs.Sum(leg => leg.Flown.DeltaVMPerS);
        Console.WriteLine($"{legs.Count} legs: estimated {estimateMPerS:0} m/s, "
            + $"flown {flownMPerS:0} ({flownMPerS / estimateMPerS - 1:+0.0%;-0.0%}).");
        Console.WriteLine($"Flown over estimated, by leg: least {shares.Min():P1}, 5th percentile {shares.Percentile(5):P1}, "
            + $"median {shares.Median():P1}, 95th {shares.Percentile(95):P1}, most {shares.Max():P1}.");
        Console.WriteLine($"The most that a leg is over: {legs.Max(leg => leg.Flown.DeltaVMPerS - leg.EstimateMPerS):0.0} m/s. "
            + $"The largest miss of a target's orbit: {legs.Max(leg => leg.Flown.MissMPerS):0.000} m/s.");
    }

    private static IEnumerable<(double EstimateMPerS, FlownCost Flown)> LegsOf(ElementCatalogue catalogue, CampaignOptions options)
    {
        var dragless = catalogue with { Objects = [.. catalogue.Objects.Select(set => set with { Bstar = 0 })] };
        var planner = new CampaignPlanner(dragless, options);
        var (calls, visits, drifts) = planner.Search(new Allowance(new PlanningBudget())).Drafts[0];
        for (var at = 1; at < calls.Length; at++)
        {
            var flown = FlownLegs.Fly(
                planner.Candidates[calls[at - 1].Target], planner.Candidates[calls[at].Target], drifts[at - 1],
                (visits[at - 1].Departure - planner.Start).TotalSeconds, (visits[at].Arrival - planner.Start).TotalSeconds);
            yield return (visits[at].Leg.DepartureMPerS + visits[at].Leg.ArrivalMPerS, flown);
        }
    }
}
