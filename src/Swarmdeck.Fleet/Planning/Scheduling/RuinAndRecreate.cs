using System.Runtime.InteropServices;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>
/// One move of the search, after Christiaens and Vanden Berghe 2020: cut strings of stops out of neighbouring tours, and put the jobs
/// back.
/// </summary>
internal sealed class RuinAndRecreate(Schedule schedule, Inserter inserter, Random random)
{
    private const int MeanStopsCut = 10;
    private const int LongestString = 10;
    private const int Neighbours = 200;

    private readonly Job[] jobs = schedule.Problem.Jobs;
    private readonly int[]?[] nearest = new int[]?[2 * schedule.Problem.Jobs.Length];
    private readonly bool[] cut = new bool[schedule.Problem.Jobs.Length];
    private readonly double[] keys = new double[schedule.Problem.Jobs.Length];
    private readonly List<Tour> ruined = [];

    /// <summary>The jobs that the last recreation left out.</summary>
    public List<int> Absent { get; } = [];

    /// <param name="near">The job to cut around; any, if null.</param>
    public void Ruin(int? near = null)
    {
        var tours = 0;
        var stops = 0;
        foreach (var tour in schedule.Tours)
        {
            tours = tours + Math.Sign(tour.Stops.Length);
            stops += tour.Stops.Length;
        }
        var longest = Math.Min(LongestString * random.Next(1, 3), (double)stops / Math.Max(1, tours));
        var strings = (int)(1 + random.NextDouble() * (4.0 * MeanStopsCut / (1 + longest) - 1));
        ruined.Clear();
        foreach (var stop in NearestTo(2 * (near ?? random.Next(jobs.Length)) + random.Next(2)))
        {
            if (ruined.Count >= strings)
                break;
            if (schedule.TourOf[stop >> 1] is { } tour && !ruined.Contains(tour) && Array.IndexOf(tour.Stops, stop) is >= 0 and var at)
                CutString(tour, at, (int)(1 + random.NextDouble() * Math.Min(tour.Stops.Length, longest)));
        }
    }

    /// <param name="mostVehicles">No more than these may have work.</param>
    /// <param name="hardness">By job; where given, the hardest often go first.</param>
    /// <param name="mostAbsent">Gives up once the hardness, or else the weight, of the jobs left out passes this.</param>
    /// <returns>Whether the schedule is fit to be judged.</returns>
    public bool Recreate(int mostVehicles, double[]? hardness = null, double mostAbsent = double.PositiveInfinity)
    {
        var waiting = new List<int>();
        for (var job = 0; job < jobs.Length; job++)
        {
            if (schedule.TourOf[job] is null)
                waiting.Add(job);
        }

        Sort(waiting, hardness);
        Absent.Clear();
        var used = schedule.Tours.Count(tour => tour.Stops.Length > 0);
        foreach (var job in waiting)
        {
            var aboard = jobs[job].Carrier != Job.NoCarrier;
            if (inserter.TryInsert(job, aboard || used < mostVehicles))
            {
                used += schedule.TourOf[job]!.Stops.Length == (aboard ? 1 : 2) ? 1 : 0;
                continue;
            }

            Absent.Add(job);
            if (aboard || (mostAbsent -= hardness?[job] ?? jobs[job].Weight) < 0)
                return false;
        }

        return schedule.ChangesAreFeasible;
    }

    private void CutString(Tour tour, int at, int length)
    {
        // Half of the strings spare a run of stops in their middle.
        var stops = tour.Stops;
        var spared = length > 1 && length < stops.Length && random.Next(2) == 0 ? random.Next(1, stops.Length - length + 1) : 0;
        var first = random.Next(Math.Max(0, at - length - spared + 1), Math.Min(at, stops.Length - length - spared) + 1);
        var gap = random.Next(1, Math.Max(1, length));
        var count = 0;
        for (var k = 0; k < length; k++)
            cut[stops[first + k + (k >= gap ? spared : 0)] >> 1] = true;

        var kept = new int[stops.Length];
        foreach (var stop in stops)
        {
            if (!cut[stop >> 1])
                kept[count++] = stop;
        }

        foreach (var stop in stops)
            cut[stop >> 1] = false;
        schedule.Change(tour, kept[..count]);
        ruined.Add(tour);
    }

    private void Sort(List<int> waiting, double[]? hardness)
    {
        var rule = random.Next(hardness is null ? 10 : 14);
        var depot = schedule.Problem.Distances[schedule.Problem.Vehicles[0].Start];
        var byPriority = random.Next(4) > 0;
        for (var k = 0; k < waiting.Count; k++)
        {
            var job = jobs[waiting[k]];
            var key = rule switch
            {
                < 4 => random.NextDouble(),
                4 => -job.Load,
                5 => -depot[job.Pickup.Place] - depot[job.Delivery.Place],
                6 => job.Pickup.ClosesS - job.Pickup.OpensS + job.Delivery.ClosesS - job.Delivery.OpensS,
                7 => job.Pickup.OpensS,
                8 => job.Delivery.ClosesS,
                9 => -job.Delivery.ClosesS,
                _ => -hardness![waiting[k]],
            };

            // Loads aboard have no other vehicle to go to, so they come first; then, mostly, higher priorities.
            keys[k] = Math.Clamp(key, -1e8, 1e8) + random.NextDouble() - 1e9 * (job.Carrier != Job.NoCarrier ? 10 : byPriority
                ? job.Priority
                : 0);
        }

        keys.AsSpan(0, waiting.Count).Sort(CollectionsMarshal.AsSpan(waiting));
    }

    private int[] NearestTo(int stop)
    {
        if (nearest[stop] is { } known)
            return known;
        var row = schedule.Problem.Distances[PlaceOf(stop)];
        var stops = Enumerable.Range(0, nearest.Length).ToArray();
        Array.Sort(Array.ConvertAll(stops, other => other == stop ? -1 : row[PlaceOf(other)]), stops);
        return nearest[stop] = stops[..Math.Min(Neighbours, stops.Length)];
    }

    private int PlaceOf(int stop) => ((stop & 1) == 0 ? jobs[stop >> 1].Pickup : jobs[stop >> 1].Delivery).Place;
}
