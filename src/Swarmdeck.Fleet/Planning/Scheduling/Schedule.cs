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

    public Tally Total(Tour? except = null)
    {
        var total = default(Tally);
        foreach (var tour in Tours)
        {
            if (tour.Stops.Length > 0 && tour != except)
                total.Add(tour.Tally);
        }

        for (var job = 0; job < TourOf.Length; job++)
            total.Unserved += TourOf[job] is null ? weights[job] : 0;
        return total;
    }

    public bool Allows(int job, Tour tour) => Problem.Jobs[job] is var one && one.Carrier != Job.NoCarrier
        ? one.Carrier == tour.Index
        : one.Able?[tour.Index] != false;

    public void Change(Tour tour, int[] stops)
    {
        var known = false;
        foreach (var change in undo)
            known |= change.Tour == tour;
        if (!known)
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

    private void Put(Tour tour, int[] stops)
    {
        foreach (var stop in tour.Stops)
        {
            if (TourOf[stop >> 1] == tour)
                TourOf[stop >> 1] = null;
        }

        foreach (var stop in stops)
            TourOf[stop >> 1] = tour;
        tour.Set(stops);
    }
}
