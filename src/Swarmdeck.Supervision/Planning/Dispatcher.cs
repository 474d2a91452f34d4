using System.Runtime.CompilerServices;

namespace Swarmdeck.Supervision.Planning;

/// <summary>
/// Turns an order, in which each mention of a robot means its next job, into a schedule: every job starts as soon as it can. Any order
/// gives a safe schedule, and the order of an optimal schedule's starts gives an optimal one.
/// </summary>
internal sealed class Dispatcher(JobShop shop)
{
    private readonly int[] nextJob = shop.FirstJob[..^1];
    private readonly double[] readyS = [.. shop.HeadS];

    /// <summary>When each operator is free, ascending.</summary>
    private readonly double[] freeS = new double[shop.Operators];

    public double[] StartsS { get; } = new double[shop.Jobs];

    /// <summary>The latest finish so far.</summary>
    public double MakespanS { get; private set; }

    /// <summary>The sum of the times by which robots have finished after the target.</summary>
    public double LatenessS { get; private set; }

    public static Dispatcher After(JobShop shop, ReadOnlySpan<int> order, double targetS = 0)
    {
        var dispatcher = new Dispatcher(shop);
        dispatcher.Run(order, targetS, double.PositiveInfinity);
        return dispatcher;
    }

    public void Resume(Dispatcher from)
    {
        from.nextJob.AsSpan().CopyTo(nextJob);
        from.readyS.AsSpan().CopyTo(readyS);
        from.freeS.AsSpan().CopyTo(freeS);
        MakespanS = from.MakespanS;
        LatenessS = from.LatenessS;
    }

    /// <summary>Gives out more jobs. False, and unfinished, once the lateness is past the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(ReadOnlySpan<int> order, double targetS, double latenessLimitS)
    {
        var free = freeS;
        var holds = shop.HoldS;
        var gaps = shop.GapS;
        var firstJob = shop.FirstJob;
        foreach (var robot in order)
        {
            var job = nextJob[robot];
            nextJob[robot] = job + 1;
            var start = readyS[robot] > free[0] ? readyS[robot] : free[0];
            var end = start + holds[job];
            TakeOperator(free, start, end);
            StartsS[job] = start;

            var ready = end + gaps[job];
            readyS[robot] = ready;
            var hasMoreJobs = job + 1 < firstJob[robot + 1];
            if (hasMoreJobs)
                continue;

            if (ready > MakespanS)
                MakespanS = ready;
            if (ready <= targetS)
                continue;
            LatenessS += ready - targetS;
            if (LatenessS > latenessLimitS)
                return false;
        }

        return true;
    }

    /// <summary>Of the operators who are free at the start, takes the one who has idled least, and keeps the times in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TakeOperator(double[] freeS, double startS, double endS)
    {
        var slot = 0;
        while (slot + 1 < freeS.Length && freeS[slot + 1] <= startS)
            slot++;
        while (slot + 1 < freeS.Length && freeS[slot + 1] < endS)
        {
            freeS[slot] = freeS[slot + 1];
            slot++;
        }
        freeS[slot] = endS;
    }
}
