using System.Diagnostics;

namespace Swarmdeck.Core.Planning;

/// <summary>A planning budget that is being spent.</summary>
/// <param name="untimedRounds">For <see cref="TryBeginRound"/>: the work to do where the budget has no time limit.</param>
public sealed class Allowance(PlanningBudget budget, int untimedRounds = 0)
{
    private readonly long began = Stopwatch.GetTimestamp();
    private int roundsBegun;

    public int Seed => budget.Seed;

    /// <summary>Without a time limit, the work done is fixed and the result repeats.</summary>
    public bool IsTimed => budget.TimeLimit is not null;

    /// <summary>The share of the time limit that has gone: 1 or more once it is spent, and always 0 without one.</summary>
    public double SpentShare => budget.TimeLimit switch
    {
        null => 0,
        { Ticks: <= 0 } => 1,
        { } limit => Stopwatch.GetElapsedTime(began) / limit,
    };

    /// <summary>How far an anytime search has got, from 0 to 1: by the time limit if there is one, and otherwise by its rounds.</summary>
    public double Progress
    {
        get
        {
            if (IsTimed)
                return SpentShare;
            return untimedRounds > 0 ? (double)roundsBegun / untimedRounds : 1;
        }
    }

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

    /// <summary>Whether to begin another round: the first, then until the time limit or, with none, up to the usual number.</summary>
    public bool Allows(int round, int usualRounds) => round == 0 || (!IsSpent() && (IsTimed || round < usualRounds));

    /// <summary>Counts a round of an anytime search, unless its <see cref="Progress"/> has reached the given share.</summary>
    public bool TryBeginRound(double untilShare = 1)
    {
        ThrowIfCancelled();
        if (Progress >= untilShare)
            return false;
        roundsBegun++;
        return true;
    }

    /// <summary>Runs two searches side by side.</summary>
    public void OnTwoCores(Action first, Action second) =>
        Parallel.Invoke(new ParallelOptions { CancellationToken = budget.Cancellation }, first, second);
}
