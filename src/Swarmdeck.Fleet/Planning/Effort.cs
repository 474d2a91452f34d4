using Swarmdeck.Core.Planning;

namespace Swarmdeck.Fleet.Planning;

/// <summary>
/// How much of an anytime search is spent: by the budget's time where it has one, and otherwise by rounds, which repeats exactly.
/// </summary>
internal sealed class Effort(PlanningBudget budget, int rounds)
{
    private readonly Allowance allowance = new(budget);
    private int done;

    /// <summary>From 0, and 1 or more once it is all spent.</summary>
    public double Spent => allowance.IsTimed ? allowance.SpentShare : rounds > 0 ? (double)done / rounds : 1;

    /// <summary>Counts a round, if there is room for one before the given share is spent.</summary>
    public bool Allows(double share = 1)
    {
        allowance.ThrowIfCancelled();
        if (Spent >= share)
            return false;
        done++;
        return true;
    }
}
