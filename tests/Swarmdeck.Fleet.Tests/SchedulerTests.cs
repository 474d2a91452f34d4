using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Scheduling;

namespace Swarmdeck.Fleet.Tests;

public class SchedulerTests
{
    private const double Never = double.PositiveInfinity;

    private static readonly DeliveryCriterion[] Usual = [.. new FleetSettings().Criteria];

    [Theory]
    [InlineData("greedy")]
    [InlineData("best")]
    public void AHigherPriorityKeepsItsDeadlineAtTheCostOfALower(string method) =>
        Assert.Equal([2, 3, 0, 1], Solve(method, Usual, 1, Trip(-1, -10, 11), Trip(1, 10, 12) with { Priority = 1 }).Orders[0]);

    [Theory]
    [InlineData("greedy")]
    [InlineData("best")]
    public void AJobOfUnknownLengthGoesBehindItsEqualsAndAheadOfItsInferiors(string method)
    {
        var schedule = Solve(method, Usual, 1, Trip(1, 2) with { Priority = 1, LengthUnknown = true },
            Trip(8, 9) with { Priority = 1 }, Trip(0, 1));
        Assert.Equal([3, 1, 5], schedule.Orders[0].Where(stop => stop % 2 == 1));
    }

    [Theory]
    [InlineData("greedy")]
    [InlineData("best")]
    public void TheOrderOfTheCriteriaDecides(string method)
    {
        Job[] opposite = [Trip(1, 10), Trip(-1, -10)];
        Assert.Equal(2, Solve(method, [DeliveryCriterion.Finish, DeliveryCriterion.Distance], 2, opposite).Total().Vehicles);
        Assert.Equal(1, Solve(method, [DeliveryCriterion.Vehicles, DeliveryCriterion.Finish], 2, opposite).Total().Vehicles);
    }

    [Fact]
    public void BestIsSoundAndNeverWorseThanGreedy()
    {
        var wins = 0;
        for (var seed = 0; seed < 25; seed++)
        {
            var problem = RandomProblem(new Random(seed));
            var greedy = Scheduler.Solve(problem, "greedy", new(seed), 0);
            var best = Scheduler.Solve(problem, "best", new(seed), 200);
            Assert.False(greedy.Total().Beats(best.Total(), problem.Criteria));
            wins += best.Total().Beats(greedy.Total(), problem.Criteria) ? 1 : 0;
            Assert.All(best.Tours, tour => Assert.True(tour.Feasible));
            Assert.All(Enumerable.Range(0, problem.Jobs.Length).Where(job => best.TourOf[job] is not null), job =>
            {
                Assert.True(problem.Jobs[job].MayGoTo(best.TourOf[job].Index));
                Assert.Equal(job == 0 ? [1] : [2 * job, 2 * job + 1],
                    best.Orders.SelectMany(order => order).Where(stop => stop / 2 == job));
            });
            Assert.NotNull(best.TourOf[0]);
        }

        Assert.InRange(wins, 20, 25);
    }

    /// <summary>Places are the whole numbers from -10 to 10 on a line.</summary>
    private static Job Trip(int from, int to, double deadlineS = Never) =>
        new(new(from + 10, 0, Never, 0), new(to + 10, 0, deadlineS, 0), 1);

    private static Schedule Solve(string method, DeliveryCriterion[] criteria, int vehicles, params Job[] jobs)
    {
        double[][] line = [.. Enumerable.Range(0, 21)
            .Select(from => Enumerable.Range(0, 21).Select(to => (double)Math.Abs(from - to)).ToArray())];
        var problem = new ScheduleProblem(jobs, [.. Enumerable.Repeat(new Vehicle(10, 10, 0, Never, 1), vehicles)], line, criteria);
        return Scheduler.Solve(problem, method, new PlanningBudget(), 100);
    }

    private static ScheduleProblem RandomProblem(Random random)
    {
        var points = Enumerable.Range(0, 30).Select(_ => new Vec2(random.Next(50), random.Next(50))).ToArray();
        var vehicles = Enumerable.Range(0, random.Next(1, 5))
            .Select(k => new Vehicle(k, 29, 0, random.Next(300, 900), 3) { Processors = random.Next(1, 4), Aboard = k == 0 ? [0] : [] })
            .ToArray();
        var jobs = Enumerable.Range(0, 20)
            .Select(k => new Job(new(random.Next(30), random.Next(60), Never, 3), new(random.Next(30), 0, random.Next(60, 400), 3), 1)
            {
                Priority = k % 4,
                ProcessingS = random.Next(2) * random.Next(60),
                LengthUnknown = random.Next(15) == 0,
                Carrier = k == 0 ? 0 : Job.NoCarrier,
                Able = Array.ConvertAll(vehicles, _ => random.Next(6) > 0),
            });
        return new([.. jobs], vehicles, [.. points.Select(from => Array.ConvertAll(points, from.DistanceTo))], Usual);
    }
}
