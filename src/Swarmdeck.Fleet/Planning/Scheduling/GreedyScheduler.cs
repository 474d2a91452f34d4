using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>
/// Zanlongo 2018, algorithm 5: by ascending deadline, each job takes the best of all its placements, and is never moved again.
/// </summary>
internal static class GreedyScheduler
{
    public static Schedule Solve(ScheduleProblem problem, CancellationToken cancellation)
    {
        var schedule = new Schedule(problem);
        var jobs = problem.Jobs;
        if (problem.Orders is { } orders)
        {
            // What is aboard keeps the order that it has.
            foreach (var tour in schedule.Tours)
                schedule.Change(tour, Array.FindAll(orders[tour.Index], stop => jobs[Stop.JobOf(stop)].Carrier == tour.Index));
        }

        foreach (var job in schedule.UnservedJobs().OrderBy(job => jobs[job].Delivery.ClosesS).ThenByDescending(job => jobs[job].Priority))
        {
            cancellation.ThrowIfCancellationRequested();
            Place(schedule, job);
        }
        schedule.Commit();
        return schedule;
    }

    private static void Place(Schedule schedule, int index)
    {
        var job = schedule.Problem.Jobs[index];
        (Tour Tour, int[] Stops, Score Total)? best = null;
        foreach (var tour in schedule.Tours.Where(tour => job.MayGoTo(tour.Index)))
        {
            var before = tour.Stops;
            var others = schedule.Total(except: tour);
            foreach (var stops in Placements(tour, index, job.Load))
            {
                tour.Set(stops);
                var total = others;
                total.Add(tour.Score);
                if (tour.Feasible && (best is null || total.Beats(best.Value.Total, schedule.Problem.Criteria)))
                    best = (tour, stops, total);
            }
            tour.Set(before);
        }

        if (best is { } chosen)
            schedule.Change(chosen.Tour, chosen.Stops);
    }

    /// <summary>Every way to put the pickup and then the delivery into a visit order without overloading the vehicle.</summary>
    private static List<int[]> Placements(Tour tour, int job, double load)
    {
        var placements = new List<int[]>();
        for (var pickupAfter = 0; pickupAfter <= tour.Stops.Length; pickupAfter++)
        {
            for (var deliveryAfter = pickupAfter; deliveryAfter <= tour.Stops.Length; deliveryAfter++)
            {
                if (tour.Calls[deliveryAfter].Load + load > tour.Vehicle.Capacity)
                    break;
                placements.Add(tour.StopsWith(job, pickupAfter, deliveryAfter));
            }
        }
        return placements;
    }
}
