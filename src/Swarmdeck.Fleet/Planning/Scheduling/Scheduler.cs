using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>The scheduler of live fleets and of benchmarks.</summary>
internal sealed class Scheduler
{
    public const string Greedy = "greedy";
    public const string Best = "best";

    /// <summary>The most of the search that goes to doing without a vehicle, and the most that one such try may take.</summary>
    private const double FleetShare = 0.7, TryShare = 0.45;

    /// <summary>The annealing's first and last temperatures, as shares of the mean cost of a job.</summary>
    private const double Hot = 1, Cold = 0.01;

    private readonly Schedule schedule;
    private readonly DeliveryCriterion[] criteria;
    private readonly Random random;
    private readonly Inserter inserter;
    private readonly RuinAndRecreate move;
    private (int[][] Orders, Tally Total) best;

    private Scheduler(Schedule schedule, int seed)
    {
        this.schedule = schedule;
        criteria = schedule.Problem.Criteria;
        random = new Random(seed);
        inserter = new Inserter(schedule, random);
        move = new RuinAndRecreate(schedule, inserter, random);
        best = (schedule.Orders, schedule.Total());
    }

    public static IReadOnlyList<string> Methods { get; } = [Greedy, Best];

    public static string Method(string? name) => Spelling.Pick("method", name ?? Best, Methods, known => known);

    /// <param name="rounds">Rounds of search, where the budget has no time limit.</param>
    public static Schedule Solve(ScheduleProblem problem, string method, PlanningBudget budget, int rounds)
    {
        if (method == Greedy || problem.Jobs.Length == 0 || problem.Vehicles.Length == 0)
            return GreedyScheduler.Solve(problem, budget.Cancellation);

        // Beginning from the greedy schedule, the search can never do worse. Benchmarks are too large to spend time on that.
        var allowance = new Allowance(budget, rounds);
        var search = new Scheduler(problem.HardWindows ? new Schedule(problem) : GreedyScheduler.Solve(problem, budget.Cancellation),
            budget.Seed);
        search.Complete(problem.Orders ?? search.best.Orders);
        search.inserter.Blinks = true;
        if (problem.Criteria is [DeliveryCriterion.Vehicles, ..])
            search.ShrinkFleet(allowance);
        search.Anneal(allowance);
        return search.schedule;
    }

    /// <summary>
    /// Adds what is new to the orders in force, and prefers them on a tie, so that robots are not redirected for nothing.
    /// </summary>
    private void Complete(int[][] orders)
    {
        schedule.Load(orders);
        if (move.Recreate(int.MaxValue) && schedule.Tours.All(tour => tour.Feasible) && !best.Total.Beats(schedule.Total(), criteria))
            best = (schedule.Orders, schedule.Total());
        schedule.Load(best.Orders);
    }

    /// <summary>Empties a tour and tries to house its jobs. The more often a job is left out, the more it costs to leave it out.</summary>
    private void ShrinkFleet(Allowance allowance)
    {
        var hardness = Array.ConvertAll(schedule.Problem.Jobs, _ => 1.0);
        var absent = new List<int>();
        var vehicles = 0;
        var until = FleetShare;
        while (best.Total.Unserved == 0 && allowance.TryBeginRound(until))
        {
            if (absent.Count == 0)
            {
                var tours = schedule.Tours.Where(tour => tour.Stops.Length > 0).ToList();
                if (tours.Count < 2 || tours.Where(tour => tour.Vehicle.Aboard.Length == 0)
                    .MinBy(tour => tour.Stops.Length) is not { } smallest)
                {
                    break;
                }

                vehicles = tours.Count - 1;
                until = Math.Min(FleetShare, allowance.Progress + TryShare);
                absent.AddRange(smallest.Stops.Select(stop => stop >> 1).Distinct());
                schedule.Change(smallest, []);
                schedule.Commit();
            }

            var before = absent.Sum(job => hardness[job]);
            move.Ruin(random.Next(2) == 0 ? absent[random.Next(absent.Count)] : null);
            if (move.Recreate(vehicles, hardness, before))
            {
                schedule.Commit();
                absent = [.. move.Absent];
                Remember(schedule.Total());
            }
            else
            {
                schedule.Undo();
            }

            absent.ForEach(job => hardness[job]++);
        }

        schedule.Load(best.Orders);
    }

    private void Anneal(Allowance allowance)
    {
        var current = best.Total;
        var began = allowance.Progress;
        var scale = current[inserter.Measure] / schedule.Problem.Jobs.Length;
        while (allowance.TryBeginRound())
        {
            var temperature = scale * Hot * Math.Pow(Cold / Hot, (allowance.Progress - began) / (1 - began));
            var vehicles = criteria is [DeliveryCriterion.Vehicles, ..] && current.Unserved == 0 ? current.Vehicles : int.MaxValue;
            move.Ruin();
            if (move.Recreate(vehicles, mostAbsent: current.Unserved) && schedule.Total() is var total
                && total.Beats(current, criteria, -temperature * Math.Log(1 - random.NextDouble())))
            {
                schedule.Commit();
                Remember(current = total);
            }
            else
            {
                schedule.Undo();
            }
        }

        schedule.Load(best.Orders);
    }

    private void Remember(Tally total)
    {
        if (total.Beats(best.Total, criteria))
            best = (schedule.Orders, total);
    }
}
