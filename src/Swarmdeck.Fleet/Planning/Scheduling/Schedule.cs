using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>Every vehicle's tour. A change can be undone, back to the last commit.</summary>
internal sealed class Schedule
{
    private readonly List<(Tour Tour, int[] Stops)> undo = [];
    private readonly double[] weights;

    public Schedule(ScheduleProblem problem)
    {
        Problem = problem;
        TourOf = new Tour?[problem.Jobs.Length];
        weights = Array.ConvertAll(problem.Jobs, job => job.Weight);
        Tours = [.. problem.Vehicles.Select((_, vehicle) => new Tour(problem, vehicle))];
        Load(Orders);
    }

    public ScheduleProblem Problem { get; }

    public Tour[] Tours { get; }

    /// <summary>By job; null for one that is unserved.</summary>
    public Tour?[] TourOf { get; }

    public int[][] Orders => Array.ConvertAll(Tours, tour => tour.Stops);

    /// <summary>Taking a stop out can reorder the processors' queues, and so spoil a tour.</summary>
    public bool ChangesAreFeasible => undo.TrueForAll(change => change.Tour.Feasible);

    public Score Total(Tour? except = null)
    {
        var total = default(Score);
        foreach (var tour in Tours)
        {
            if (!tour.IsEmpty && tour != except)
                total.Add(tour.Score);
        }

        for (var job = 0; job < TourOf.Length; job++)
            total.Unserved += TourOf[job] is null ? weights[job] : 0;
        return total;
    }

    public List<int> UnservedJobs()
    {
        var jobs = new List<int>();
        for (var job = 0; job < TourOf.Length; job++)
        {
            if (TourOf[job] is null)
                jobs.Add(job);
        }
        return jobs;
    }

    public void Change(Tour tour, int[] stops)
    {
        if (!HasChanged(tour))
            undo.Add((tour, tour.Stops));
        Put(tour, stops);
    }

    public void Commit() => undo.Clear();

    public void Undo()
    {
        foreach (var (tour, stops) in undo)
            Put(tour, stops);
        Commit();
    }

    public void Load(int[][] orders)
    {
        foreach (var tour in Tours)
            Put(tour, orders[tour.Index]);
        Commit();
    }

    private bool HasChanged(Tour tour)
    {
        foreach (var change in undo)
        {
            if (change.Tour == tour)
                return true;
        }
        return false;
    }

    private void Put(Tour tour, int[] stops)
    {
        foreach (var stop in tour.Stops)
        {
            if (TourOf[Stop.JobOf(stop)] == tour)
                TourOf[Stop.JobOf(stop)] = null;
        }

        foreach (var stop in stops)
            TourOf[Stop.JobOf(stop)] = tour;
        tour.Set(stops);
    }
}
