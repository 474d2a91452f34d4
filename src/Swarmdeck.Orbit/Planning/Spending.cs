using Swarmdeck.Core.Planning;

namespace Swarmdeck.Orbit.Planning;

/// <summary>How the searches here spend a budget.</summary>
internal static class Spending
{
    public static bool IsSpent(this Allowance allowance)
    {
        allowance.ThrowIfCancelled();
        return allowance.SpentShare >= 1;
    }

    /// <summary>
    /// Whether to begin another round: always the first, then until the time limit or, with none, up to the usual number.
    /// </summary>
    public static bool Allows(this Allowance allowance, int round, int usualRounds) =>
        round == 0 || (!allowance.IsSpent() && (allowance.IsTimed || round < usualRounds));
}
