using System.Diagnostics;

namespace Swarmdeck.Core.Planning;

/// <summary>A planning budget that is being spent.</summary>
public sealed class Allowance(PlanningBudget budget)
{
    private readonly long began = Stopwatch.GetTimestamp();

    public int Seed => budget.Seed;

    /// <summary>Without a time limit, the work done is fixed and the result repeats.</summary>
    public bool IsTimed => budget.TimeLimit is not null;

    /// <summary>The share of the time limit that has gone: 1 or more once it is spent, and always 0 without one.</summary>
    public double SpentShare =>
        budget.TimeLimit is not { } limit ? 0 : limit <= TimeSpan.Zero ? 1 : Stopwatch.GetElapsedTime(began) / limit;

    /// <summary>A limit of zero asks for the first complete result however long that takes, and so is never overdue.</summary>
    public bool IsOverdue => budget.TimeLimit > TimeSpan.Zero && SpentShare >= 1;

    /// <summary>The budget for a further step.</summary>
    public PlanningBudget Remainder => budget with { TimeLimit = budget.TimeLimit * Math.Max(0, 1 - SpentShare) };

    public void ThrowIfCancelled() => budget.Cancellation.ThrowIfCancellationRequested();

    /// <summary>Whether the time limit has gone. It throws if planning was abandoned, so a search needs no other check.</summary>
    public bool IsSpent()
    {
        ThrowIfCancelled();
        return SpentShare >= 1;
    }

    /// <summary>Whether to begin another round: always the first, then until the time limit or, with none, up to the usual number.</summary>
    public bool Allows(int round, int usualRounds) => round == 0 || (!IsSpent() && (IsTimed || round < usualRounds));

    /// <summary>Runs two searches side by side.</summary>
    public void OnTwoCores(Action first, Action second) =>
        Parallel.Invoke(new ParallelOptions { CancellationToken = budget.Cancellation }, first, second);
}
