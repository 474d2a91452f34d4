using System.Runtime.InteropServices;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>
/// One move of the search, after Christiaens and Vanden Berghe 2020: cut strings of stops out of neighbouring tours, and put the jobs
/// back one by one, in an order chosen at random.
/// </summary>
internal sealed class RuinAndRecreate(Schedule schedule, Inserter inserter, Random random)
{
    // The size of a ruin. A larger one can leave a deeper rut, and takes longer to mend. Half of the ruins allow strings twice as long.
    private const int MeanStopsCut = 10;
    private const int LongestString = 10;

    /// <summary>How many of the stops nearest to its centre a ruin looks through for tours to cut.</summary>
    private const int Neighbours = 200;

    // A job's sort key is its rank times the second of these, plus its ordering's key kept within the first.
    private const double LargestKey = 1e8;
    private const double KeyPerRank = 1e9;

    /// <summary>Above every priority: a load aboard has no other vehicle to go to, so it is placed first.</summary>
    private const int AboardRank = 10;

    /// <summary>One is drawn for each recreation. Those that are listed more often are likelier.</summary>
    private static readonly Ordering[] Orderings =
    [
        .. Enumerable.Repeat(Ordering.Random, 4),
        Ordering.Heaviest,
        Ordering.Furthest,
        Ordering.Tightest,
        Ordering.SoonestOpen,
        Ordering.SoonestDue,
        Ordering.LatestDue,
    ];

    private static readonly Ordering[] OrderingsWithHardness = [.. Orderings, .. Enumerable.Repeat(Ordering.Hardest, 4)];

    private readonly Job[] jobs = schedule.Problem.Jobs;
    private readonly int[]?[] nearestByStop = new int[]?[2 * schedule.Problem.Jobs.Length];
    private readonly bool[] isCut = new bool[schedule.Problem.Jobs.Length];
    private readonly double[] sortKeys = new double[schedule.Problem.Jobs.Length];
    private readonly List<Tour> ruined = [];

    private enum Ordering
    {
        Random,
        Heaviest,
        Furthest,
        Tightest,
        SoonestOpen,
        SoonestDue,
        LatestDue,
        Hardest,
    }

    /// <summary>The jobs that the last recreation left out.</summary>
    public List<int> Absent { get; } = [];

    /// <param name="near">The job to cut around; any, if null.</param>
    public void Ruin(int? near = null)
    {
        // A string is on average (1 + longest) / 2 stops long, so this many strings cut about the mean.
        var longest = Math.Min(LongestString * random.Next(1, 3), MeanTourLength());
        var mostStrings = 4.0 * MeanStopsCut / (1 + longest) - 1;
        var strings = (int)(1 + random.NextDouble() * mostStrings);

        var centreJob = near ?? random.Next(jobs.Length);
        var centre = random.Next(2) == 0 ? Stop.Pickup(centreJob) : Stop.Delivery(centreJob);
        ruined.Clear();
        foreach (var stop in NearestTo(centre))
        {
            if (ruined.Count >= strings)
                break;
            if (schedule.TourOf[Stop.JobOf(stop)] is not { } tour || ruined.Contains(tour))
                continue;

            // The pickup of a load that is aboard is in no tour.
            var position = Array.IndexOf(tour.Stops, stop);
            if (position >= 0)
                CutString(tour, position, length: (int)(1 + random.NextDouble() * Math.Min(tour.Stops.Length, longest)));
        }
    }

    /// <param name="mostVehicles">No more than these may have work.</param>
    /// <param name="hardness">By job; where given, the hardest often go first.</param>
    /// <param name="mostAbsent">Gives up once the hardness, or else the weight, of the jobs left out passes this.</param>
    /// <returns>Whether the schedule is fit to be judged.</returns>
    public bool Recreate(int mostVehicles, double[]? hardness = null, double mostAbsent = double.PositiveInfinity)
    {
        var waiting = schedule.UnservedJobs();
        Sort(waiting, hardness);
        Absent.Clear();

        var vehicles = schedule.Tours.Count(tour => !tour.IsEmpty);
        foreach (var job in waiting)
        {
            var isAboard = jobs[job].IsAboard;
            if (inserter.TryInsert(job, mayOpen: isAboard || vehicles < mostVehicles))
            {
                var ownStops = isAboard ? 1 : 2;
                if (schedule.TourOf[job]!.Stops.Length == ownStops)
                    vehicles++;
                continue;
            }

            Absent.Add(job);
            mostAbsent -= hardness?[job] ?? jobs[job].Weight;
            if (isAboard || mostAbsent < 0)
                return false;
        }
        return schedule.ChangesAreFeasible;
    }

    private double MeanTourLength()
    {
        var tours = 0;
        var stops = 0;
        foreach (var tour in schedule.Tours)
        {
            tours += tour.IsEmpty ? 0 : 1;
            stops += tour.Stops.Length;
        }
        return (double)stops / Math.Max(1, tours);
    }

    /// <summary>Takes out the jobs of a string of stops that spans a position. Half of the strings spare a run in their middle.</summary>
    private void CutString(Tour tour, int position, int length)
    {
        var stops = tour.Stops;
        var sparesSome = length > 1 && length < stops.Length && random.Next(2) == 0;
        var spared = sparesSome ? random.Next(1, stops.Length - length + 1) : 0;
        var span = length + spared;
        var first = random.Next(Math.Max(0, position - span + 1), Math.Min(position, stops.Length - span) + 1);
        var beforeSpared = random.Next(1, Math.Max(1, length));
        for (var k = 0; k < length; k++)
        {
            var offset = k < beforeSpared ? k : k + spared;
            isCut[Stop.JobOf(stops[first + offset])] = true;
        }

        var kept = new int[stops.Length];
        var count = 0;
        foreach (var stop in stops)
        {
            if (!isCut[Stop.JobOf(stop)])
                kept[count++] = stop;
        }
        foreach (var stop in stops)
            isCut[Stop.JobOf(stop)] = false;

        schedule.Change(tour, kept[..count]);
        ruined.Add(tour);
    }

    private void Sort(List<int> waiting, double[]? hardness)
    {
        var orderings = hardness is null ? Orderings : OrderingsWithHardness;
        var ordering = orderings[random.Next(orderings.Length)];

        // Three times in four, higher priorities go first whatever the ordering.
        var byPriority = random.Next(4) > 0;
        for (var k = 0; k < waiting.Count; k++)
        {
            var job = jobs[waiting[k]];
            var key = ordering == Ordering.Hardest ? -hardness![waiting[k]] : KeyOf(job, ordering);
            var priority = byPriority ? job.Priority : 0;
            var rank = job.IsAboard ? AboardRank : priority;
            var tieBreak = random.NextDouble();
            sortKeys[k] = Math.Clamp(key, -LargestKey, LargestKey) + tieBreak - KeyPerRank * rank;
        }
        sortKeys.AsSpan(0, waiting.Count).Sort(CollectionsMarshal.AsSpan(waiting));
    }

    /// <summary>Lower goes first.</summary>
    private double KeyOf(Job job, Ordering ordering)
    {
        var fromDepotM = schedule.Problem.Distances[schedule.Problem.Vehicles[0].Start];
        return ordering switch
        {
            Ordering.Heaviest => -job.Load,
            Ordering.Furthest => -fromDepotM[job.Pickup.Place] - fromDepotM[job.Delivery.Place],
            Ordering.Tightest => job.Pickup.ClosesS - job.Pickup.OpensS + job.Delivery.ClosesS - job.Delivery.OpensS,
            Ordering.SoonestOpen => job.Pickup.OpensS,
            Ordering.SoonestDue => job.Delivery.ClosesS,
            Ordering.LatestDue => -job.Delivery.ClosesS,
            _ => random.NextDouble(),
        };
    }

    /// <summary>The stop itself, then its neighbours by distance.</summary>
    private int[] NearestTo(int stop) => nearestByStop[stop] ??= FindNearest(stop);

    private int[] FindNearest(int stop)
    {
        var fromStopM = schedule.Problem.Distances[PlaceOf(stop)];
        var stops = Enumerable.Range(0, nearestByStop.Length).ToArray();
        var distancesM = Array.ConvertAll(stops, other => other == stop ? -1 : fromStopM[PlaceOf(other)]);
        Array.Sort(distancesM, stops);
        return stops[..Math.Min(Neighbours, stops.Length)];
    }

    private int PlaceOf(int stop)
    {
        var job = jobs[Stop.JobOf(stop)];
        return Stop.IsDelivery(stop) ? job.Delivery.Place : job.Pickup.Place;
    }
}
