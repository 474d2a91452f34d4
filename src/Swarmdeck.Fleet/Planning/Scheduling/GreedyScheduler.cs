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

        // What is aboard keeps the order that it has.
        foreach (var tour in problem.Orders is null ? [] : schedule.Tours)
            schedule.Change(tour, [.. problem.Orders![tour.Index].Where(stop => problem.Jobs[stop >> 1].Carrier == tour.Index)]);

        var waiting = Enumerable.Range(0, problem.Jobs.Length).Where(job => schedule.TourOf[job] is null);
        foreach (var job in waiting.OrderBy(job => problem.Jobs[job].Delivery.ClosesS).ThenByDescending(job => problem.Jobs[job].Priority))
        {
            cancellation.ThrowIfCancellationRequested();
            (Tour Tour, int[] Stops, Tally Total)? best = null;
            foreach (var tour in schedule.Tours.Where(tour => schedule.Allows(job, tour)))
            {
                var stops = tour.Stops;
                var others = schedule.Total(except: tour);
                foreach (var placement in Placements(tour, problem.Jobs[job].Load, job))
                {
                    tour.Set(placement);
                    var total = others;
                    total.Add(tour.Tally);
                    if (tour.Feasible && (best is null || total.Beats(best.Value.Total, problem.Criteria)))
                        best = (tour, placement, total);
                }

                tour.Set(stops);
            }

            if (best is { } chosen)
                schedule.Change(chosen.Tour, chosen.Stops);
        }

        schedule.Commit();
        return schedule;
    }

    /// <summary>Every way to put the pickup and then the delivery into a visit order without overloading the vehicle.</summary>
    private static List<int[]> Placements(Tour tour, double load, int job)
    {
        var placements = new List<int[]>();
        for (var pickup = 0; pickup <= tour.Stops.Length; pickup++)
        {
            for (var delivery = pickup; delivery <= tour.Stops.Length
                && tour.Calls[delivery].Load + load <= tour.Vehicle.Capacity; delivery++)
            {
                placements.Add(Tour.With(tour.Stops, job, pickup, delivery, aboard: false));
            }
        }

        return placements;
    }
}
