using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>
/// Finds a job's cheapest place that makes no other job late. Each pair of positions is checked in constant time, from the tour's
/// earliest and latest times. Queues for processors are not in those, so where there are any, a new best is confirmed by timing it.
/// </summary>
internal sealed class Inserter
{
    /// <summary>The share of places passed over at random, which varies the search more cheaply than noise on costs.</summary>
    private const double BlinkRate = 0.01;

    private readonly Schedule schedule;
    private readonly ScheduleProblem problem;
    private readonly Random random;
    private readonly double[][] inbound;
    private readonly Tour?[] trials;
    private readonly bool confirms;
    private readonly bool alike;
    private readonly bool sparesVehicles;
    private Place best;

    public Inserter(Schedule schedule, Random random)
    {
        this.schedule = schedule;
        problem = schedule.Problem;
        this.random = random;
        inbound = [.. problem.Distances.Select((_, to) => Array.ConvertAll(problem.Distances, row => row[to]))];
        trials = new Tour?[problem.Vehicles.Length];
        confirms = problem.Jobs.Any(job => job.ProcessingS > 0 || job.LengthUnknown);
        alike = problem.Vehicles.Distinct().Count() == 1 && problem.Jobs.All(job => job.Able is null);
        sparesVehicles = problem.Criteria.TakeWhile(Tally.IsCount).Contains(DeliveryCriterion.Vehicles);
        Measure = problem.Criteria.FirstOrDefault(criterion => !Tally.IsCount(criterion), DeliveryCriterion.Distance);
    }

    /// <summary>The first criterion that is no count, by which places are priced.</summary>
    public DeliveryCriterion Measure { get; }

    public bool Blinks { get; set; }

    /// <summary>Puts a job in on time if it can, or else late where that is allowed.</summary>
    /// <param name="mayOpen">Whether a vehicle without work may be given it.</param>
    /// <param name="only">The one tour to try.</param>
    public bool TryInsert(int job, bool mayOpen, Tour? only = null)
    {
        var closesS = problem.Jobs[job].Delivery.ClosesS;
        best = new Place(null, 0, 0, double.PositiveInfinity);
        Search(job, closesS, mayOpen, only);
        if (best.Tour is null && !problem.HardWindows && double.IsFinite(closesS))
            Search(job, double.PositiveInfinity, mayOpen, only);
        if (best.Tour is { } tour)
        {
            schedule.Change(tour, Tour.With(tour.Stops, job, best.PickupAfter, best.DeliveryAfter,
                problem.Jobs[job].Carrier != Job.NoCarrier));
        }

        return best.Tour is not null;
    }

    private void Search(int job, double closesS, bool mayOpen, Tour? only)
    {
        foreach (var tour in schedule.Tours)
        {
            if (tour.Stops.Length > 0 && (only ?? tour) == tour && schedule.Allows(job, tour))
                Scan(tour, job, closesS);
        }

        if (!mayOpen || (sparesVehicles && best.Tour is not null))
            return;
        foreach (var tour in schedule.Tours)
        {
            if (tour.Stops.Length > 0 || (only ?? tour) != tour || !schedule.Allows(job, tour))
                continue;
            Scan(tour, job, closesS);
            if (alike)
                return;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(Tour tour, int index, double closesS)
    {
        var job = problem.Jobs[index];
        var calls = tour.Calls;
        var count = tour.Stops.Length;
        var pace = tour.Vehicle.SecondsPerM;
        var pickup = job.Pickup;
        var delivery = job.Delivery;
        var aboard = job.Carrier != Job.NoCarrier;
        var toPickup = inbound[pickup.Place];
        var fromPickup = problem.Distances[pickup.Place];
        var toDelivery = inbound[delivery.Place];
        var fromDelivery = problem.Distances[delivery.Place];
        var mostLoad = aboard ? double.PositiveInfinity : tour.Vehicle.Capacity - job.Load;
        var byDistance = Measure == DeliveryCriterion.Distance;

        // A job that is aboard has its pickup, as it were, at the vehicle's start.
        for (var i = 0; i <= (aboard ? 0 : count) && calls[i].BeginsS <= pickup.ClosesS; i++)
        {
            if (calls[i].Load > mostLoad || (!aboard && calls[i + 1].LatestS < pickup.OpensS))
                continue;
            var leavesS = calls[i].BeginsS + calls[i].ServiceS;
            var addedM = 0.0;
            var aheadM = calls[i].LegM;
            var directM = toDelivery[calls[i].Place];
            if (!aboard)
            {
                var beginsS = Math.Max(pickup.OpensS, leavesS + toPickup[calls[i].Place] * pace);
                leavesS = beginsS + pickup.ServiceS;
                aheadM = fromPickup[calls[i + 1].Place];
                directM = fromPickup[delivery.Place];
                addedM = toPickup[calls[i].Place] + aheadM - (count > 0 ? calls[i].LegM : 0);
                if (beginsS > pickup.ClosesS || (byDistance && addedM >= best.Cost))
                    continue;
            }

            var opensS = Math.Max(delivery.OpensS, leavesS + job.ProcessingS);
            var pushedS = 0.0;
            for (var j = i; leavesS <= closesS; j++)
            {
                ref var after = ref calls[j + 1];
                var beginsS = Math.Max(opensS, leavesS + directM * pace);
                var onwardM = fromDelivery[after.Place];
                var nextS = beginsS + delivery.ServiceS + onwardM * pace;
                if (beginsS <= closesS && nextS <= after.LatestS)
                {
                    var pushS = Math.Max(0, nextS - after.BeginsS);
                    var cost = byDistance ? addedM + directM + onwardM - aheadM
                        : Measure == DeliveryCriterion.Waiting ? beginsS * (job.Priority + 1) + pushedS + pushS * after.Waiters
                        : tour.Tally.FinishS + 2 * pushS;
                    if (cost < best.Cost)
                        Consider(new Place(tour, i, j, cost), index, closesS);
                }

                var reachedS = Math.Max(after.OpensS, leavesS + aheadM * pace);
                if (j == count || reachedS > after.LatestS || after.Load > mostLoad)
                    break;
                reachedS = Math.Max(reachedS, after.BeginsS);
                pushedS += (reachedS - after.BeginsS) * (after.Waiters - calls[j + 2].Waiters);
                leavesS = reachedS + after.ServiceS;
                aheadM = after.LegM;
                directM = toDelivery[after.Place];
            }
        }
    }

    private void Consider(Place place, int job, double closesS)
    {
        if (Blinks && random.NextDouble() < BlinkRate)
            return;
        if (confirms)
        {
            var tour = place.Tour!;
            var aboard = problem.Jobs[job].Carrier != Job.NoCarrier;
            var trial = trials[tour.Index] ??= new Tour(problem, tour.Index);
            trial.Set(Tour.With(tour.Stops, job, place.PickupAfter, place.DeliveryAfter, aboard));
            var mayMiss = closesS > problem.Jobs[job].Delivery.ClosesS ? 1 : 0;
            if (!trial.Feasible || trial.Tally.Missed > tour.Tally.Missed + mayMiss || trial.Tally.Disorder > tour.Tally.Disorder)
                return;
        }

        best = place;
    }

    private readonly record struct Place(Tour? Tour, int PickupAfter, int DeliveryAfter, double Cost);
}
