using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>
/// The scheduler of live fleets and of benchmarks. <c>best</c> completes the orders in force, does without as many vehicles as it can
/// where those count most, and then anneals; every move is a <see cref="RuinAndRecreate"/>.
/// </summary>
internal sealed class Scheduler
{
    public const string Greedy = "greedy";
    public const string Best = "best";

    // The most of the search that goes to doing without vehicles, and the most that doing without one of them may take.
    private const double ShrinkingShare = 0.7;
    private const double OneVehicleShare = 0.45;

    // The annealing's first and last temperatures, as shares of the mean cost of a job.
    private const double Hot = 1;
    private const double Cold = 0.01;

    private readonly Schedule schedule;
    private readonly DeliveryCriterion[] criteria;
    private readonly Random random;
    private readonly Inserter inserter;
    private readonly RuinAndRecreate move;
    private (int[][] Orders, Score Total) best;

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

    private bool VehiclesCountMost => criteria is [DeliveryCriterion.Vehicles, ..];

    public static string Method(string? name) => Spelling.Pick("method", name ?? Best, Methods, known => known);

    /// <param name="rounds">Rounds of search, where the budget has no time limit.</param>
    public static Schedule Solve(ScheduleProblem problem, string method, PlanningBudget budget, int rounds)
    {
        if (method == Greedy || problem.Jobs.Length == 0 || problem.Vehicles.Length == 0)
            return GreedyScheduler.Solve(problem, budget.Cancellation);

        // Beginning from the greedy schedule, the search can never do worse. Benchmarks are too large to spend time on that.
        var allowance = new Allowance(budget, rounds);
        var first = problem.HardWindows ? new Schedule(problem) : GreedyScheduler.Solve(problem, budget.Cancellation);
        var search = new Scheduler(first, budget.Seed);
        search.Complete(problem.Orders ?? search.best.Orders);

        search.inserter.Blinks = true;
        if (search.VehiclesCountMost)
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
        var isSound = move.Recreate(mostVehicles: int.MaxValue) && schedule.Tours.All(tour => tour.Feasible);
        if (isSound && !best.Total.Beats(schedule.Total(), criteria))
            best = (schedule.Orders, schedule.Total());
        schedule.Load(best.Orders);
    }

    /// <summary>Empties a tour and tries to house its jobs. The more often a job is left out, the more it costs to leave it out.</summary>
    private void ShrinkFleet(Allowance allowance)
    {
        var hardness = Array.ConvertAll(schedule.Problem.Jobs, _ => 1.0);
        var absent = new List<int>();
        var vehicles = 0;
        var untilShare = ShrinkingShare;
        while (best.Total.Unserved == 0 && allowance.TryBeginRound(untilShare))
        {
            if (absent.Count == 0)
            {
                if (!TryEmptySmallestTour(absent))
                    break;
                vehicles = schedule.Total().Vehicles;
                untilShare = Math.Min(ShrinkingShare, allowance.Progress + OneVehicleShare);
            }

            // Half of the ruins are around a job that needs the room.
            var hardnessBefore = absent.Sum(job => hardness[job]);
            move.Ruin(near: random.Next(2) == 0 ? absent[random.Next(absent.Count)] : null);
            if (move.Recreate(vehicles, hardness, hardnessBefore))
            {
                Accept(schedule.Total());
                absent = [.. move.Absent];
            }
            else
            {
                schedule.Undo();
            }

            foreach (var job in absent)
                hardness[job]++;
        }
        schedule.Load(best.Orders);
    }

    /// <param name="absent">Gets its jobs.</param>
    private bool TryEmptySmallestTour(List<int> absent)
    {
        var used = schedule.Tours.Where(tour => !tour.IsEmpty).ToList();
        var smallest = used.Where(tour => tour.Vehicle.Aboard.Length == 0).MinBy(tour => tour.Stops.Length);
        if (used.Count < 2 || smallest is null)
            return false;

        absent.AddRange(smallest.Stops.Select(Stop.JobOf).Distinct());
        schedule.Change(smallest, []);
        schedule.Commit();
        return true;
    }

    private void Anneal(Allowance allowance)
    {
        var current = best.Total;
        var began = allowance.Progress;
        var meanJobCost = current[inserter.Measure] / schedule.Problem.Jobs.Length;
        while (allowance.TryBeginRound())
        {
            var cooled = (allowance.Progress - began) / (1 - began);
            var temperature = meanJobCost * Hot * Math.Pow(Cold / Hot, cooled);
            var mostVehicles = VehiclesCountMost && current.Unserved == 0 ? current.Vehicles : int.MaxValue;
            move.Ruin();
            if (move.Recreate(mostVehicles, mostAbsent: current.Unserved) && PassesMetropolis(current, temperature, out var total))
            {
                Accept(total);
                current = total;
            }
            else
            {
                schedule.Undo();
            }
        }
        schedule.Load(best.Orders);
    }

    /// <summary>A schedule that is worse by d passes with the probability exp(-d / T), which is when d is below -T ln(u).</summary>
    private bool PassesMetropolis(in Score current, double temperature, out Score total)
    {
        total = schedule.Total();
        var tolerance = -temperature * Math.Log(1 - random.NextDouble());
        return total.Beats(current, criteria, tolerance);
    }

    private void Accept(in Score total)
    {
        schedule.Commit();
        if (total.Beats(best.Total, criteria))
            best = (schedule.Orders, total);
    }
}
