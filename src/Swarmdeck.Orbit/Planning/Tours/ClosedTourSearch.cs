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
    private const int Generations = 16;
    private const int StepsPerTarget = 50;
    private const int MostSteps = 10_000;
    private const int MostRuined = 30;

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
            var order = generation % 4 == 3 ? best : Recreate([], random.Order(home));
            var length = LengthOf(order);
            for (var step = 0; step < steps && !allowance.IsSpent(); step++)
            {
                var taken = nearest[random.Below(home)][..(1 + random.Below(Math.Min(home, MostRuined)))];
                Array.Clear(ruined);
                Array.ForEach(taken, target => ruined[target] = true);
                var trial = Recreate(order.FindAll(target => !ruined[target]), Array.ConvertAll(random.Order(taken.Length), at => taken[at]));
                var tried = LengthOf(trial);
                var temperature = least / home * Math.Pow(0.02, (double)step / steps);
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
            length = length + lengths[at][target];
            at = target;
        }
        return length + lengths[at][home];
    }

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
