using System.Runtime.CompilerServices;

namespace Swarmdeck.Supervision.Planning;

/// <summary>
/// Turns an order, in which each mention of a robot means its next job, into a schedule: every job starts as soon as it can. Any order
/// gives a safe schedule, and the order of an optimal schedule's starts gives an optimal one.
/// </summary>
internal sealed class Dispatcher(Shop shop)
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

    public static Dispatcher After(Shop shop, ReadOnlySpan<int> order, double targetS = 0)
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
            var job = nextJob[robot]++;
            var start = readyS[robot] > free[0] ? readyS[robot] : free[0];
            var end = start + holds[job];

            // Of the operators who are free by then, it takes the one who has idled least.
            var slot = 0;
            while (slot + 1 < free.Length && free[slot + 1] <= start)
                slot++;
            for (; slot + 1 < free.Length && free[slot + 1] < end; slot++)
                free[slot] = free[slot + 1];
            free[slot] = end;
            StartsS[job] = start;

            var ready = readyS[robot] = end + gaps[job];
            if (job + 1 < firstJob[robot + 1])
                continue;
            MakespanS = ready > MakespanS ? ready : MakespanS;
            if (ready > targetS && (LatenessS += ready - targetS) > latenessLimitS)
                return false;
        }

        return true;
    }
}
