using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>A stop of a tour, with what an insertion check needs to know about everything before and after it.</summary>
internal struct Call
{
    public int Stop;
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
    public int Waiters;
}

/// <summary>One vehicle's visit order, and the paper's task timing of it.</summary>
internal sealed class Tour
{
    private readonly ScheduleProblem problem;
    private readonly double[] processorFreeS;
    private readonly double[] processedS;

    public Tour(ScheduleProblem problem, int vehicle)
    {
        this.problem = problem;
        Index = vehicle;
        Vehicle = problem.Vehicles[vehicle];
        processorFreeS = new double[Vehicle.Processors];
        processedS = problem.Jobs.Any(job => job.ProcessingS > 0) ? new double[problem.Jobs.Length] : [];
        Set([.. Vehicle.Aboard.Select(job => 2 * job + 1)]);
    }

    public int Index { get; }

    public Vehicle Vehicle { get; }

    /// <summary>Replaced and never changed, so a reference to it is a snapshot.</summary>
    public int[] Stops { get; private set; } = [];

    /// <summary>The start, then each stop, then the end; there may be spare entries after those.</summary>
    public Call[] Calls { get; private set; } = [];

    public Tally Tally { get; private set; }

    /// <summary>Whether it keeps to capacity, battery and hard windows. What is aboard already is delivered regardless.</summary>
    public bool Feasible { get; private set; }

    /// <summary>
    /// The stops with a job's pickup after <paramref name="pickupAfter"/> of them, and its delivery after
    /// <paramref name="deliveryAfter"/>.
    /// </summary>
    public static int[] With(ReadOnlySpan<int> stops, int job, int pickupAfter, int deliveryAfter, bool aboard) => aboard
        ? [.. stops[..deliveryAfter], 2 * job + 1, .. stops[deliveryAfter..]]
        : [.. stops[..pickupAfter], 2 * job, .. stops[pickupAfter..deliveryAfter], 2 * job + 1, .. stops[deliveryAfter..]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int[] stops)
    {
        Stops = stops;
        if (Calls.Length < stops.Length + 2)
            Calls = new Call[2 * stops.Length + 8];

        var calls = Calls;
        var jobs = problem.Jobs;
        var vehicle = Vehicle;
        var tally = default(Tally);
        var timeS = vehicle.ReadyS;
        var load = 0.0;
        var sound = true;
        var fetches = false;
        Array.Clear(processorFreeS);
        foreach (var job in vehicle.Aboard)
        {
            load += jobs[job].Load;
            Process(job, 0);
        }

        calls[0] = new Call { Place = vehicle.Start, BeginsS = timeS, Load = load };
        for (var k = 1; k <= stops.Length; k++)
        {
            var stop = stops[k - 1];
            var job = jobs[stops[k - 1] >> 1];
            var delivers = (stop & 1) == 1;
            var end = delivers ? job.Delivery : job.Pickup;
            var legM = calls[k - 1].LegM = problem.Distances[calls[k - 1].Place][end.Place];
            timeS = Math.Max(timeS + legM * vehicle.SecondsPerM, delivers && job.ProcessingS > 0 ? processedS[stop >> 1] : end.OpensS);
            load += delivers ? -job.Load : job.Load;
            var late = timeS > end.ClosesS;
            calls[k] = new Call { Stop = stop, Place = end.Place, OpensS = end.OpensS, ServiceS = end.ServiceS, BeginsS = timeS, Load = load };
            calls[k].LatestS = late ? double.PositiveInfinity : end.ClosesS;
            sound &= !(late && problem.HardWindows) && (delivers || load <= vehicle.Capacity);
            timeS += end.ServiceS;
            tally.DistanceM += legM;
            if (!delivers)
            {
                fetches = true;
                Process(stop >> 1, timeS);
                continue;
            }

            calls[k].Waiters = job.Priority + 1;
            tally.WaitingS += timeS * calls[k].Waiters;
            tally.Disorder += job.LengthUnknown ? DisorderAround(k - 1) : 0;
            if (late)
            {
                tally.Missed++;
                tally.MissedWeight += job.Weight;
            }
        }

        var homeM = calls[stops.Length].LegM = problem.Distances[calls[stops.Length].Place][vehicle.End];
        var backS = timeS + homeM * vehicle.SecondsPerM;
        calls[stops.Length + 1] = new Call { Place = vehicle.End, BeginsS = backS, LatestS = vehicle.BackByS };
        for (var k = stops.Length; k > 0; k--)
        {
            calls[k].LatestS = Math.Min(calls[k].LatestS, calls[k + 1].LatestS - calls[k].LegM * vehicle.SecondsPerM - calls[k].ServiceS);
            calls[k].Waiters += calls[k + 1].Waiters;
        }

        if (stops.Length > 0)
        {
            tally.Vehicles = 1;
            tally.FinishS = timeS;
            tally.DistanceM += homeM;
        }
        Tally = tally;
        Feasible = sound && (!fetches || backS <= vehicle.BackByS);
    }

    /// <summary>Gives a job to the processor with the shortest queue.</summary>
    private void Process(int job, double fromS)
    {
        if (problem.Jobs[job].ProcessingS <= 0)
            return;
        var shortest = 0;
        for (var processor = 1; processor < processorFreeS.Length; processor++)
            shortest = processorFreeS[processor] < processorFreeS[shortest] ? processor : shortest;
        processedS[job] = processorFreeS[shortest] = Math.Max(fromS, processorFreeS[shortest]) + problem.Jobs[job].ProcessingS;
    }

    /// <summary>
    /// A job of unknown length goes behind higher priorities and the known lengths of its own, and ahead of lower priorities.
    /// </summary>
    private int DisorderAround(int position)
    {
        var priority = problem.Jobs[Stops[position] >> 1].Priority;
        var count = 0;
        for (var k = 0; k < Stops.Length; k++)
        {
            var other = problem.Jobs[Stops[k] >> 1];
            var belongsAhead = other.Priority > priority || (other.Priority == priority && !other.LengthUnknown);
            if ((Stops[k] & 1) == 1 && (k > position ? belongsAhead : other.Priority < priority))
                count++;
        }

        return count;
    }
}
