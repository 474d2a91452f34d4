using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Planning.Tours;

/// <summary>
/// The <c>best</c> method for still targets and the distance cost: ruin and recreate under annealing. Each step takes out a few targets
/// that lie near one another, and puts each back where it adds least.
/// </summary>
internal sealed class ClosedTourSearch(TourProblem problem, Allowance allowance)
{
    // The effort, which trades the length of the tour against the time to plan it.
    private const int Generations = 16;
    private const int StepsPerTarget = 50;
    private const int MostSteps = 10_000;
    private const int MostRuined = 30;

    /// <summary>One generation in this many goes on from the best tour.</summary>
    private const int PolishPeriod = 4;

    /// <summary>The last temperature, as a share of the first, which is a mean leg.</summary>
    private const double Cooling = 0.02;

    private readonly SplitMixRandom random = new(allowance.Seed);

    // The last row and column are the start, which is also the drop point.
    private readonly float[][] lengths = Lengths(problem);
    private readonly int home = problem.Targets.Count;

    public Route Run(List<double> costs)
    {
        var nearest = Array.ConvertAll(lengths, row => Enumerable.Range(0, home).OrderBy(target => row[target]).Take(MostRuined).ToArray());
        var best = Recreate([], random.Order(home));
        var least = LengthOf(best);
        var steps = Math.Min(MostSteps, StepsPerTarget * home);
        var ruined = new bool[home];
        for (var generation = 0; allowance.Allows(generation, Generations); generation++)
        {
            // Fresh starts escape a wrong overall shape, which no small ruin mends; the generations between them polish the best.
            var order = generation % PolishPeriod == PolishPeriod - 1 ? best : Recreate([], random.Order(home));
            var length = LengthOf(order);
            for (var step = 0; step < steps && !allowance.IsSpent(); step++)
            {
                var trial = RuinAndRecreate(order, nearest, ruined);
                var tried = LengthOf(trial);
                var temperature = least / home * Math.Pow(Cooling, (double)step / steps);
                if (tried < length - temperature * Math.Log(1 - random.Share()))
                {
                    order = trial;
                    length = tried;
                }

                if (length < least)
                {
                    best = order;
                    least = length;
                }
            }

            costs.Add(least);
        }

        var timesS = Enumerable.Range(1, home + 1).Select(leg => problem.HorizonS * leg / (home + 1));
        return new Route([.. best, Route.Drop], [.. timesS], least);
    }

    private static float[][] Lengths(TourProblem problem)
    {
        Vec3[] places = [.. problem.Targets.Select(target => target.Orbit.At(0)), problem.StartM];
        return Array.ConvertAll(places, from => Array.ConvertAll(places, to => (float)problem.CostOf(from.DistanceTo(to), 1)));
    }

    private double LengthOf(List<int> order)
    {
        var length = 0.0;
        var at = home;
        foreach (var target in order)
        {
            length += lengths[at][target];
            at = target;
        }

        return length + lengths[at][home];
    }

    /// <summary>A new order, with some targets near a random one taken out and put back.</summary>
    /// <param name="ruined">Room to work in.</param>
    private List<int> RuinAndRecreate(List<int> order, int[][] nearest, bool[] ruined)
    {
        var around = nearest[random.Below(home)];
        var taken = around[..(1 + random.Below(around.Length))];
        Array.Clear(ruined);
        foreach (var target in taken)
            ruined[target] = true;

        var shuffled = Array.ConvertAll(random.Order(taken.Length), at => taken[at]);
        return Recreate(order.FindAll(target => !ruined[target]), shuffled);
    }

    /// <summary>Puts each missing target into an order where it adds least.</summary>
    private List<int> Recreate(List<int> order, int[] missing)
    {
        foreach (var target in missing)
        {
            var row = lengths[target];
            var before = home;
            var least = float.PositiveInfinity;
            var place = 0;
            for (var at = 0; at <= order.Count; at++)
            {
                var after = at < order.Count ? order[at] : home;
                var added = row[before] + row[after] - lengths[before][after];
                if (added < least)
                {
                    least = added;
                    place = at;
                }

                before = after;
            }

            order.Insert(place, target);
        }

        return order;
    }
}
