using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;
using Swarmdeck.Orbit.Planning.Tours;

namespace Swarmdeck.Orbit.Tests;

public sealed class TourTests
{
    [Theory]
    [InlineData(1, 5, 0)]
    [InlineData(4, 2, 2)]
    [InlineData(5, 5, 0)]
    [InlineData(5, 3, 1)]
    [InlineData(6, 5, 0)]
    public void BestMatchesExhaustiveSearch(int targets, int capacity, int aboard)
    {
        var problem = Tours.Generated(targets, seed: targets) with { Capacity = capacity, Aboard = aboard };
        Assert.Equal(Tours.Exhaustive(problem), Solve(problem, "best").Cost.Value, 1e-3);
    }

    [Fact]
    public void NoShiftOfAPickupTimeLowersTheCost()
    {
        var problem = Tours.Generated(15, seed: 3);
        var tour = Solve(problem, "best");
        for (var at = 0; at < tour.Stops.Count - 1; at++)
        {
            foreach (var shiftS in (double[])[-60, -5, 5, 60])
            {
                Assert.True(CostOf(problem, [.. tour.Stops.Select((stop, i) => i == at
                    ? stop with { TimeS = stop.TimeS + shiftS }
                    : stop)]) > tour.Cost - 1e-3);
            }
        }
    }

    [Fact]
    public void BestIsATenthCheaperThanGeneticAtFifteenTargets()
    {
        var problem = Tours.Generated(15, seed: 1);
        Assert.True(Solve(problem, "best").Cost < 0.9 * Solve(problem, "genetic").Cost);
    }

    [Fact]
    public void BestAlsoWinsWhereTargetsGoRoundManyTimes()
    {
        var problem = Tours.Generated(10, seed: 1) with { HorizonS = OrbitSettings.LongestHorizonS };
        Assert.True(Solve(problem, "best").Cost < Solve(problem, "genetic").Cost);
    }

    [Theory]
    [InlineData("BruteForce")]
    [InlineData("MinimumDistance")]
    [InlineData("Mixed")]
    public void EachTimingImprovesOverTheGenerations(string timing)
    {
        var genetic = new OrbitGeneticSettings { Timing = Enum.Parse<OrbitGeneticTiming>(timing) };
        var tour = Solve(Tours.Generated(10, seed: 2) with { Capacity = 10, Genetic = genetic }, "genetic");
        Assert.True(tour.CostByGeneration[^1] < 0.95 * tour.CostByGeneration[0]);
        Assert.Equal(tour.CostByGeneration.OrderDescending(), tour.CostByGeneration);
        Assert.Equal(tour.CostByGeneration[^1], tour.Cost.Value, 1e-2);
    }

    [Theory]
    [InlineData("genetic")]
    [InlineData("best")]
    public void ASlowCollectorTakesWhatItCanAndNamesTheRest(string method)
    {
        var problem = Tours.Generated(9, seed: 4) with { MaxSpeedMPerS = 25, Aboard = 2 };
        var tour = TourPlanner.Plan(problem, method, new PlanningBudget());
        var verdict = TourVerifier.Verify(problem, tour);
        Assert.Empty(verdict.Faults);
        Assert.InRange(tour.Left.Count, 1, 8);
        Assert.Equal(verdict.NotArrived.Order(), tour.Left.Order());
    }

    [Fact]
    public void TheVerifierNamesEachBrokenRule()
    {
        var problem = Tours.Generated(3, seed: 1) with { Capacity = 2, MaxSpeedMPerS = 300 };
        Assert.Contains("room for 2", Fault(new(1000, "T1"), new(2000, "T2"), new(3000, "T3"), new(4000)));
        Assert.Contains("already taken", Fault(new(1000, "T1"), new(2000, "T1"), new(3000)));
        Assert.Contains("over the limit", Fault(new(11, "T1"), new(3000)));
        Assert.Contains("at least 10 s", Fault(new(1000, "T1"), new(900)));
        Assert.Contains("after the horizon", Fault(new(1000, "T1"), new(20_000)));
        Assert.Contains("does not end at the drop point", Fault(new Stop(1000, "T1")));

        string Fault(params Stop[] stops) => Assert.Single(TourVerifier.Verify(problem, new Tour(stops)).Faults);
    }

    [Theory, Slow]
    [InlineData("eil51")]
    [InlineData("berlin52")]
    [InlineData("st70")]
    [InlineData("eil76")]
    [InlineData("kroA100")]
    public void BestIsWithinOnePercentOfTheTsplibOptimum(string name)
    {
        using var optima = JsonDocument.Parse(File.ReadAllText(Checkout.Shared("data/orbit/tsplib/optima.json")));
        var optimum = optima.RootElement.GetProperty(name).GetProperty("published_optimum").GetDouble();
        var problem = TsplibFormat.Parse(File.ReadAllText(Checkout.Shared($"data/orbit/tsplib/{name}.tsp")));
        Assert.InRange(Solve(problem, "best").Cost.Value, optimum, 1.01 * optimum);
    }

    [Fact]
    public void ADamagedTsplibFileFailsCleanly() => Mutations.FailOnlyWith<InputException>(
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3.5 0\n3 0 4\nEOF\n"u8.ToArray(), 200,
        file => Solve(TsplibFormat.Parse(new StreamReader(file).ReadToEnd()), "genetic"));

    private static Tour Solve(TourProblem problem, string method)
    {
        var tour = TourPlanner.Plan(problem, method, new PlanningBudget());
        Assert.True(TourVerifier.Verify(problem, tour) is { Safe: true, Complete: true });
        return tour;
    }

    private static double CostOf(TourProblem problem, List<Stop> stops)
    {
        List<(double TimeS, Vec3 AtM)> points =
        [
            (0, problem.StartM),
            .. stops.Select(stop =>
                (stop.TimeS, problem.Targets.FirstOrDefault(one => one.Id == stop.TargetId)?.Orbit.At(stop.TimeS) ?? problem.DropM)),
        ];
        return points.Zip(points.Skip(1), (from, to) => from.AtM.DistanceTo(to.AtM) / Math.Abs(to.TimeS - from.TimeS)).Sum();
    }
}
