using Swarmdeck.Core.Planning;

namespace Swarmdeck.Supervision.Planning;

/// <summary><c>best</c>: dispatch by most remaining work, then anneal that order.</summary>
/// <param name="effort">The share of the usual work to do where there is no time limit.</param>
internal sealed class AnnealingScheduler(double effort = 1) : IScheduler
{
    public string Name => "best";

    /// <summary>All the trials of re-planning together get the work of one thorough schedule.</summary>
    public IScheduler Hasty => new AnnealingScheduler(effort / Replanner.MostTrials);

    /// <summary>Each robot alone, and then the paper's set, if that is more than one.</summary>
    public IEnumerable<Claim[]> Detours(Claim[] involved, int operators)
    {
        foreach (var claim in involved)
            yield return [claim];
        if (involved.Length > operators + 1)
            yield return involved[..^operators];
    }

    public int[] Order(JobShop shop, Allowance allowance) =>
        new OrderAnnealer(shop, MostRemainingFirst(shop), effort, allowance.Seed).Run(allowance);

    /// <summary>Whenever an operator is free, the waiting robot with the longest way still to go gets them.</summary>
    private static int[] MostRemainingFirst(JobShop shop)
    {
        var remainingS = shop.RemainingS();
        var nextJob = shop.FirstJob[..^1];
        var withJobs = Enumerable.Range(0, shop.Robots).Where(robot => nextJob[robot] < shop.FirstJob[robot + 1]);

        // Robots on their way to a job by when they get there, robots at one by their work left, and operators by when they are free.
        var coming = new PriorityQueue<int, double>();
        coming.EnqueueRange(withJobs.Select(robot => (robot, shop.HeadS[robot])));
        var waiting = new PriorityQueue<int, double>();
        var operators = new PriorityQueue<int, double>(Enumerable.Range(0, shop.Operators).Select(person => (person, 0.0)));

        var order = new int[shop.Jobs];
        var nowS = 0.0;
        for (var place = 0; place < order.Length; place++)
        {
            operators.TryDequeue(out var person, out var freeS);
            nowS = Math.Max(nowS, freeS);
            while (coming.TryPeek(out var arrived, out var readyS) && (readyS <= nowS || waiting.Count == 0))
            {
                nowS = Math.Max(nowS, readyS);
                waiting.Enqueue(coming.Dequeue(), -remainingS[nextJob[arrived]]);
            }

            var robot = waiting.Dequeue();
            var job = nextJob[robot];
            order[place] = robot;
            nextJob[robot]++;
            operators.Enqueue(person, nowS + shop.HoldS[job]);
            if (nextJob[robot] < shop.FirstJob[robot + 1])
                coming.Enqueue(robot, nowS + shop.HoldS[job] + shop.GapS[job]);
        }
        return order;
    }
}
