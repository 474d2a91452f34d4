using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>Tells a person of a field that came out so badly that its exposure may not be worth taking.</summary>
public static class FieldYield
{
    [AlarmCode("A field placed under 90% of its assigned fibres, or lost a tenth of its robots.")]
    private const string PoorFieldCode = "poorField";

    /// <summary>A field may miss this share of its targets, and lose this share of its robots, before a person is called.</summary>
    internal const double MostLostShare = 0.1;

    public static bool IsPoor(this FieldResult result) => result.Assigned - result.OnTarget > MostLostShare * result.Assigned;

    /// <param name="robotsLost">Those that control has taken out of service since the field before.</param>
    /// <returns>Null for a field that came out well enough.</returns>
    internal static Alarm? AlarmOf(FieldResult result, string fieldName, int robotsLost)
    {
        var lostMany = robotsLost >= MostLostShare * result.Robots.Count;
        if (!result.IsPoor() && !lostMany)
            return null;

        var message = $"{fieldName} has {result.OnTarget} of its {result.Assigned} fibres on target.";
        if (lostMany)
            message += $" {robotsLost} of the {result.Robots.Count} robots went out of service on the way.";
        if (result.Budget is { BrokenBy: not null } budget)
            message += $" {BudgetWatch.Explain(budget)}";
        return new Alarm(Severity.Critical, PoorFieldCode, message,
            "The fibre table gives the reason for each fibre. Mend the cause and configure the field again.");
    }
}
