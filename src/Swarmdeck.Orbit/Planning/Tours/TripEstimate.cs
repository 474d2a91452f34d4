using System.Runtime.CompilerServices;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Planning.Tours;

/// <summary>
/// A stand-in for the cost that needs only table look-ups. With the best times, legs of length d cost (sum of sqrt d)^2 / horizon, so the
/// sum of roots ranks tours. Each target is taken where it will be if the pickups are evenly spaced.
/// </summary>
internal sealed class TripEstimate
{
    /// <summary>Each table holds every pair of targets, so neighbouring ranks share one where there would be more than this.</summary>
    private const int MostSlots = 24;

    private readonly TourProblem problem;
    private readonly int count;

    // By the pickup's rank in the order: the root of the way from one target to the next, and between a target and the drop point.
    private readonly float[][] between;
    private readonly float[][] toDrop;
    private readonly float[] fromStart;
    private readonly float startToDrop;

    // For the order last split: the sum before a trip that begins at each rank, and where the best trip that ends at each rank began.
    private readonly float[] opening;
    private readonly int[] tripBegins;

    public TripEstimate(TourProblem problem)
    {
        this.problem = problem;
        count = problem.Targets.Count;
        between = new float[count][];
        toDrop = new float[count][];
        opening = new float[count];
        tripBegins = new int[count];
        var legS = problem.HorizonS / Route.WithDrops(problem, Enumerable.Range(0, count)).Length;
        var stride = (count + MostSlots - 1) / MostSlots;
        for (var rank = 0; rank < count; rank++)
        {
            if (rank % stride != 0)
            {
                between[rank] = between[rank - 1];
                toDrop[rank] = toDrop[rank - 1];
                continue;
            }

            var middle = rank + stride / 2;
            var dropsBefore = (middle + problem.Aboard) / problem.Capacity;
            var timeS = legS * (middle + 1 + dropsBefore);
            var before = Places(timeS - legS);
            var now = Places(timeS);
            toDrop[rank] = Array.ConvertAll(now, place => Root(place, problem.DropM));
            between[rank] = new float[count * count];
            for (var pair = 0; pair < count * count; pair++)
                between[rank][pair] = Root(before[pair / count], now[pair % count]);
        }

        fromStart = Array.ConvertAll(Places(legS), place => Root(problem.StartM, place));
        startToDrop = Root(problem.StartM, problem.DropM);
    }

    /// <summary>One leg, to a target that is picked up at this rank or to the drop after it. Null stands for the start.</summary>
    public float Leg(int? from, int to, int rank) => (from, to) switch
    {
        (null, Route.Drop) => startToDrop,
        (null, _) => fromStart[to],
        (Route.Drop, _) => toDrop[rank][to],
        ({ } last, Route.Drop) => toDrop[rank - 1][last],
        ({ } last, _) => between[rank][last * count + to],
    };

    /// <summary>The least sum for an order over all ways to cut it into trips, as a shortest path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Split(int[] order)
    {
        var capacity = problem.Capacity;
        var room = problem.Capacity - problem.Aboard;
        var direct = fromStart[order[0]];
        var closed = problem.Aboard > 0 ? startToDrop : float.PositiveInfinity;
        var along = 0f;
        for (var rank = 0; rank < count; rank++)
        {
            along += rank > 0 ? between[rank][order[rank - 1] * count + order[rank]] : 0;
            var drop = toDrop[rank][order[rank]];
            opening[rank] = closed + drop - along;

            // A trip that begins at -1 is the one under way at the start.
            var least = rank < room ? direct : float.PositiveInfinity;
            var begin = -1;
            for (var first = Math.Max(0, rank - capacity + 1); first <= rank; first++)
            {
                if (opening[first] < least)
                {
                    least = opening[first];
                    begin = first;
                }
            }

            closed = least + along + drop;
            tripBegins[rank] = begin;
        }

        return closed;
    }

    /// <summary>The stops of the cheapest cut of an order.</summary>
    public int[] StopsOf(int[] order)
    {
        Split(order);
        var stops = new List<int>(order);
        var end = count;
        while (end > 0)
        {
            stops.Insert(end, Route.Drop);
            end = tripBegins[end - 1];
        }

        // A first trip that begins at 0, and not at -1, follows a drop of the cargo that was aboard.
        return end == 0 ? [Route.Drop, .. stops] : [.. stops];
    }

    private static float Root(Vec3 a, Vec3 b) => MathF.Sqrt((float)a.DistanceTo(b));

    private Vec3[] Places(double timeS) => [.. problem.Targets.Select(target => target.Orbit.At(timeS))];
}
