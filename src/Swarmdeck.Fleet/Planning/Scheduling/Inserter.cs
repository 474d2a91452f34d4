using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>
/// Finds a job's cheapest placement that makes no other job late. Each pair of positions is checked in constant time, from the tour's
/// earliest and latest times. Queues for processors are not in those, so where there are any, a new best is confirmed by timing it.
/// </summary>
internal sealed class Inserter
{
    /// <summary>The share of placements passed over at random, which varies the search more cheaply than noise on costs.</summary>
    private const double BlinkRate = 0.01;

    private readonly Schedule schedule;
    private readonly ScheduleProblem problem;
    private readonly Random random;

    /// <summary>By vehicle: its distances transposed, so that those to one place lie in one row.</summary>
    private readonly double[][][] distancesTo;

    /// <summary>By vehicle: a spare tour in which to time a placement.</summary>
    private readonly Tour?[] trials;

    private readonly bool hasProcessing;
    private readonly bool vehiclesAreAlike;
    private readonly bool sparesVehicles;

    // The search in hand: its job, that job's rows of one table of distances, and its best placement so far.
    private int jobIndex;
    private Job job = null!;
    private double deliverByS;
    private double[][]? table;
    private double[] toPickupM = [];
    private double[] fromPickupM = [];
    private double[] toDeliveryM = [];
    private double[] fromDeliveryM = [];
    private Placement best;

    public Inserter(Schedule schedule, Random random)
    {
        this.schedule = schedule;
        this.random = random;
        problem = schedule.Problem;
        var transposed = schedule.Tours.Select(tour => tour.Distances).Distinct().ToDictionary(rows => rows, Transpose);
        distancesTo = Array.ConvertAll(schedule.Tours, tour => transposed[tour.Distances]);
        trials = new Tour?[problem.Vehicles.Length];
        hasProcessing = problem.Jobs.Any(one => one.ProcessingS > 0 || one.LengthUnknown);
        vehiclesAreAlike = problem.Vehicles.Distinct().Count() == 1 && problem.Jobs.All(one => one.Able is null);
        sparesVehicles = problem.Criteria.TakeWhile(Score.IsCount).Contains(DeliveryCriterion.Vehicles);
        Measure = problem.Criteria.FirstOrDefault(criterion => !Score.IsCount(criterion), DeliveryCriterion.Distance);
    }

    /// <summary>The first criterion that is no count, by which placements are priced.</summary>
    public DeliveryCriterion Measure { get; }

    /// <summary>Whether it passes over some placements at random.</summary>
    public bool Blinks { get; set; }

    /// <summary>Puts a job in on time if it can, or else late where that is allowed.</summary>
    /// <param name="mayOpen">Whether a vehicle without work may be given it.</param>
    /// <param name="only">The one tour to try.</param>
    public bool TryInsert(int index, bool mayOpen, Tour? only = null)
    {
        Begin(index);
        SearchTours(mayOpen, only);
        if (best.Tour is null && !problem.HardWindows && double.IsFinite(deliverByS))
        {
            deliverByS = double.PositiveInfinity;
            SearchTours(mayOpen, only);
        }
        if (best.Tour is not { } tour)
            return false;

        schedule.Change(tour, tour.StopsWith(index, best.PickupAfter, best.DeliveryAfter));
        return true;
    }

    private static double[][] Transpose(double[][] rows) => [.. rows.Select((_, to) => Array.ConvertAll(rows, row => row[to]))];

    private void Begin(int index)
    {
        jobIndex = index;
        job = problem.Jobs[index];
        deliverByS = job.Delivery.ClosesS;
        table = null;
        best = new Placement(Tour: null, 0, 0, Cost: double.PositiveInfinity);
    }

    private void TakeRowsOf(Tour tour)
    {
        table = tour.Distances;
        toPickupM = distancesTo[tour.Index][job.Pickup.Place];
        fromPickupM = table[job.Pickup.Place];
        toDeliveryM = distancesTo[tour.Index][job.Delivery.Place];
        fromDeliveryM = table[job.Delivery.Place];
    }

    private void SearchTours(bool mayOpen, Tour? only)
    {
        foreach (var tour in schedule.Tours)
        {
            if (!tour.IsEmpty && MayTry(tour, only))
                ScanPickups(tour);
        }
        if (!mayOpen || (sparesVehicles && best.Tour is not null))
            return;

        foreach (var tour in schedule.Tours)
        {
            if (!tour.IsEmpty || !MayTry(tour, only))
                continue;
            ScanPickups(tour);
            if (vehiclesAreAlike)
                return;
        }
    }

    private bool MayTry(Tour tour, Tour? only) => (only is null || only == tour) && job.MayGoTo(tour.Index);

    /// <summary>Tries the pickup after each call of a tour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScanPickups(Tour tour)
    {
        if (table != tour.Distances)
            TakeRowsOf(tour);

        var calls = tour.Calls;
        var pickup = job.Pickup;
        if (job.IsAboard)
        {
            // It has its pickup, as it were, at the vehicle's start, and is in the tour's load already.
            var start = new Departure(0, calls[0].BeginsS, AddedM: 0, calls[0].LegM, toDeliveryM[calls[0].Place]);
            ScanDeliveries(tour, start, mostLoad: double.PositiveInfinity);
            return;
        }

        var count = tour.Stops.Length;
        var secondsPerM = tour.Vehicle.SecondsPerM;
        var mostLoad = tour.Vehicle.Capacity - job.Load;
        for (var after = 0; after <= count && calls[after].BeginsS <= pickup.ClosesS; after++)
        {
            ref var before = ref calls[after];
            ref var next = ref calls[after + 1];
            if (before.Load > mostLoad || next.LatestS < pickup.OpensS)
                continue;

            // An empty tour is not driven, so it has no leg for the detour to replace.
            var inM = toPickupM[before.Place];
            var outM = fromPickupM[next.Place];
            var addedM = inM + outM - (count > 0 ? before.LegM : 0);
            var beginsS = Math.Max(pickup.OpensS, before.BeginsS + before.ServiceS + inM * secondsPerM);
            var costsTooMuch = Measure == DeliveryCriterion.Distance && addedM >= best.Cost;
            if (beginsS > pickup.ClosesS || costsTooMuch)
                continue;

            ScanDeliveries(tour, new Departure(after, beginsS + pickup.ServiceS, addedM, outM, fromPickupM[job.Delivery.Place]), mostLoad);
        }
    }

    /// <summary>Tries the delivery right after a pickup, then after each later call, for as long as those can bear the delay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ScanDeliveries(Tour tour, Departure pickup, double mostLoad)
    {
        var calls = tour.Calls;
        var secondsPerM = tour.Vehicle.SecondsPerM;
        var opensS = Math.Max(job.Delivery.OpensS, pickup.LeavesS + job.ProcessingS);

        // Of the stop that the delivery would follow.
        var leavesS = pickup.LeavesS;
        var toNextM = pickup.ToNextM;
        var inM = pickup.ToDeliveryM;

        // What the pickup adds to the waiting of the deliveries that have been passed.
        var addedWaitingS = 0.0;
        for (var after = pickup.After; leavesS <= deliverByS; after++)
        {
            ref var next = ref calls[after + 1];
            var beginsS = Math.Max(opensS, leavesS + inM * secondsPerM);
            var outM = fromDeliveryM[next.Place];
            var nextBeginsS = beginsS + job.Delivery.ServiceS + outM * secondsPerM;
            if (beginsS <= deliverByS && nextBeginsS <= next.LatestS)
            {
                var delayS = Math.Max(0, nextBeginsS - next.BeginsS);
                var cost = Measure switch
                {
                    DeliveryCriterion.Distance => pickup.AddedM + inM + outM - toNextM,
                    DeliveryCriterion.Waiting => beginsS * job.WaitingWeight + addedWaitingS + delayS * next.WaitingWeight,

                    // An assumption: twice the delay, so that a small detour can beat a tour that finishes a little sooner.
                    _ => tour.Score.FinishS + 2 * delayS,
                };
                if (cost < best.Cost)
                    Consider(new Placement(tour, pickup.After, after, cost));
            }

            var reachedS = Math.Max(next.OpensS, leavesS + toNextM * secondsPerM);
            if (after == tour.Stops.Length || reachedS > next.LatestS || next.Load > mostLoad)
                return;

            reachedS = Math.Max(reachedS, next.BeginsS);
            addedWaitingS += (reachedS - next.BeginsS) * (next.WaitingWeight - calls[after + 2].WaitingWeight);
            leavesS = reachedS + next.ServiceS;
            toNextM = next.LegM;
            inM = toDeliveryM[next.Place];
        }
    }

    private void Consider(Placement placement)
    {
        if (Blinks && random.NextDouble() < BlinkRate)
            return;
        if (!hasProcessing || HoldsWhenTimed(placement, placement.Tour!))
            best = placement;
    }

    private bool HoldsWhenTimed(Placement placement, Tour tour)
    {
        var trial = trials[tour.Index] ?? new Tour(problem, tour.Index);
        trials[tour.Index] = trial;
        trial.Set(tour.StopsWith(jobIndex, placement.PickupAfter, placement.DeliveryAfter));

        var ownMisses = deliverByS > job.Delivery.ClosesS ? 1 : 0;
        return trial.Feasible && trial.Score.Missed <= tour.Score.Missed + ownMisses && trial.Score.Disorder <= tour.Score.Disorder;
    }

    /// <summary>How the vehicle leaves the job's pickup.</summary>
    /// <param name="After">How many stops come before the pickup.</param>
    /// <param name="AddedM">The detour to it.</param>
    private readonly record struct Departure(int After, double LeavesS, double AddedM, double ToNextM, double ToDeliveryM);

    private readonly record struct Placement(Tour? Tour, int PickupAfter, int DeliveryAfter, double Cost);
}
