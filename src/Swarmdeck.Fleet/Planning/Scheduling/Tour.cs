using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>A stop of a tour, with what an insertion check needs to know about everything before and after it.</summary>
internal struct Call
{
    public int Place;
    public double OpensS;
    public double ServiceS;
    public double BeginsS;

    /// <summary>The latest beginning that makes no punctual stop from here on late.</summary>
    public double LatestS;

    /// <summary>On leaving.</summary>
    public double Load;

    /// <summary>To the next call.</summary>
    public double LegM;

    /// <summary>The weight in <see cref="DeliveryCriterion.Waiting"/> of the deliveries from here on.</summary>
    public int WaitingWeight;
}

/// <summary>One vehicle's visit order, and the paper's task timing of it.</summary>
internal sealed class Tour
{
    private readonly ScheduleProblem problem;
    private readonly double[] processorFreeS;

    /// <summary>By job: when its processing ends.</summary>
    private readonly double[] processedS;

    public Tour(ScheduleProblem problem, int vehicle)
    {
        this.problem = problem;
        Index = vehicle;
        Vehicle = problem.Vehicles[vehicle];
        Distances = problem.DistancesOf(Vehicle);
        processorFreeS = new double[Vehicle.Processors];
        processedS = problem.Jobs.Any(job => job.ProcessingS > 0) ? new double[problem.Jobs.Length] : [];
        Set([.. Vehicle.Aboard.Select(Stop.Delivery)]);
    }

    public int Index { get; }

    public Vehicle Vehicle { get; }

    public double[][] Distances { get; }

    /// <summary>Replaced and never changed, so a reference to it is a snapshot.</summary>
    public int[] Stops { get; private set; } = [];

    public bool IsEmpty => Stops.Length == 0;

    /// <summary>The start, then each stop, then the end; there may be spare entries after those.</summary>
    public Call[] Calls { get; private set; } = [];

    public Score Score { get; private set; }

    /// <summary>Whether it keeps to capacity, battery and hard windows. What is aboard already is delivered regardless.</summary>
    public bool Feasible { get; private set; }

    /// <summary>Its stops with a job's pickup after so many of them, unless the job is aboard, and its delivery after so many.</summary>
    public int[] StopsWith(int job, int pickupAfter, int deliveryAfter)
    {
        ReadOnlySpan<int> stops = Stops;
        if (problem.Jobs[job].IsAboard)
            return [.. stops[..deliveryAfter], Stop.Delivery(job), .. stops[deliveryAfter..]];

        var between = stops[pickupAfter..deliveryAfter];
        return [.. stops[..pickupAfter], Stop.Pickup(job), .. between, Stop.Delivery(job), .. stops[deliveryAfter..]];
    }

    /// <summary>Takes another order, and times it: forwards for when each stop begins, then backwards for how late each may.</summary>
    public void Set(int[] stops)
    {
        Stops = stops;
        if (Calls.Length < stops.Length + 2)
            Calls = new Call[2 * stops.Length + 8];

        TimeStart();
        TimeForwards();
        TimeBackwards();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TimeStart()
    {
        Array.Clear(processorFreeS);
        var load = 0.0;
        foreach (var job in Vehicle.Aboard)
        {
            load += problem.Jobs[job].Load;
            Process(job, fromS: 0);
        }
        Calls[0] = new Call { Place = Vehicle.Start, BeginsS = Vehicle.ReadyS, Load = load };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TimeForwards()
    {
        var stops = Stops;
        var calls = Calls;
        var jobs = problem.Jobs;
        var vehicle = Vehicle;
        var score = default(Score);
        var timeS = vehicle.ReadyS;
        var load = calls[0].Load;
        var keepsLimits = true;
        var fetches = false;
        for (var k = 1; k <= stops.Length; k++)
        {
            var jobIndex = Stop.JobOf(stops[k - 1]);
            var job = jobs[jobIndex];
            var delivers = Stop.IsDelivery(stops[k - 1]);
            var end = delivers ? job.Delivery : job.Pickup;
            var legM = Distances[calls[k - 1].Place][end.Place];
            calls[k - 1].LegM = legM;
            score.DistanceM += legM;

            var readyS = delivers && job.ProcessingS > 0 ? processedS[jobIndex] : end.OpensS;
            timeS = Math.Max(timeS + legM * vehicle.SecondsPerM, readyS);
            load += delivers ? -job.Load : job.Load;
            var late = timeS > end.ClosesS;
            keepsLimits &= !(late && problem.HardWindows) && (delivers || load <= vehicle.Capacity);

            // A stop that is late already can be no later.
            calls[k] = new Call { Place = end.Place, OpensS = end.OpensS, ServiceS = end.ServiceS, BeginsS = timeS, Load = load };
            calls[k].LatestS = late ? double.PositiveInfinity : end.ClosesS;
            timeS += end.ServiceS;
            if (delivers)
            {
                calls[k].WaitingWeight = job.WaitingWeight;
                score.AddDelivery(job, timeS, late);
                score.Disorder += job.LengthUnknown ? DisorderAround(k - 1) : 0;
            }
            else
            {
                fetches = true;
                Process(jobIndex, timeS);
            }
        }

        var backS = TimeWayHome(score, timeS);
        Feasible = keepsLimits && (!fetches || backS <= vehicle.BackByS);
    }

    /// <summary>Adds the last call and completes the score.</summary>
    /// <returns>When the vehicle is at its end.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TimeWayHome(Score score, double finishS)
    {
        ref var last = ref Calls[Stops.Length];
        last.LegM = Distances[last.Place][Vehicle.End];
        var backS = finishS + last.LegM * Vehicle.SecondsPerM;
        Calls[Stops.Length + 1] = new Call { Place = Vehicle.End, BeginsS = backS, LatestS = Vehicle.BackByS };
        if (!IsEmpty)
        {
            score.Vehicles = 1;
            score.FinishS = finishS;
            score.DistanceM += last.LegM;
        }
        Score = score;
        return backS;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TimeBackwards()
    {
        var calls = Calls;
        var secondsPerM = Vehicle.SecondsPerM;
        for (var k = Stops.Length; k > 0; k--)
        {
            ref var call = ref calls[k];
            ref var next = ref calls[k + 1];
            call.LatestS = Math.Min(call.LatestS, next.LatestS - call.LegM * secondsPerM - call.ServiceS);
            call.WaitingWeight += next.WaitingWeight;
        }
    }

    /// <summary>Gives a job to the processor with the shortest queue.</summary>
    private void Process(int job, double fromS)
    {
        var processingS = problem.Jobs[job].ProcessingS;
        if (processingS <= 0)
            return;

        var shortest = 0;
        for (var processor = 1; processor < processorFreeS.Length; processor++)
        {
            if (processorFreeS[processor] < processorFreeS[shortest])
                shortest = processor;
        }
        processedS[job] = Math.Max(fromS, processorFreeS[shortest]) + processingS;
        processorFreeS[shortest] = processedS[job];
    }

    /// <summary>
    /// A job of unknown length goes behind higher priorities and the known lengths of its own, and ahead of lower priorities. This
    /// counts the deliveries that are on the wrong side of the one at a position.
    /// </summary>
    private int DisorderAround(int position)
    {
        var priority = problem.Jobs[Stop.JobOf(Stops[position])].Priority;
        var count = 0;
        for (var k = 0; k < Stops.Length; k++)
        {
            var other = problem.Jobs[Stop.JobOf(Stops[k])];
            var belongsAhead = other.Priority > priority || (other.Priority == priority && !other.LengthUnknown);
            var belongsBehind = other.Priority < priority;
            if (Stop.IsDelivery(Stops[k]) && (k > position ? belongsAhead : belongsBehind))
                count++;
        }
        return count;
    }
}
