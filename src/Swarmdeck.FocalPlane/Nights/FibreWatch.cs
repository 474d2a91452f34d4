using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>Follows the fibres that a change of field put on target, from then until their exposure is over.</summary>
internal sealed class FibreWatch(IPositioner positioner, FieldResult configured)
{
    private const string Left = "It left its target before the exposure was over.";

    private readonly int placed = configured.OnTarget;

    /// <summary>The fibre table as it stands. A fibre that has left its target has spoilt its spectrum, even if it comes back.</summary>
    public FieldResult Table { get; private set; } = configured;

    /// <summary>How many have stayed on target throughout, for the report: with a simulator, only those that are so in truth too.</summary>
    public int OnTarget => Table.Robots.Count(fibre => IsOnTarget(fibre) && !(fibre.TrueErrorUm > positioner.Spec.ToleranceUm));

    /// <summary>Whether any has left its target since the last look.</summary>
    /// <exception cref="FibresLostException">So many have left that the field must be placed again.</exception>
    public bool Look()
    {
        if (!Table.Robots.Where(HasJustLeft).Any())
            return false;

        Table = Table with { Robots = [.. Table.Robots.Select(Judged)] };
        var lost = placed - Table.OnTarget;
        if (lost > FieldYield.MostLostShare * placed)
            throw new FibresLostException($"{lost} of its {placed} fibres have left their targets.");
        return true;
    }

    /// <summary>What the exposure earns if it ends as things stand; null for a field that is of no programme.</summary>
    public ExposureCredit? CreditFor(Field field)
    {
        if (field.ProgrammeId is not { } programmeId)
            return null;

        var science = Table.Robots.Where(fibre => fibre is { TargetId: not null, Role: TargetRole.Science or null });
        var ids = science.ToLookup(IsOnTarget, fibre => fibre.TargetId!);
        var centre = new SkyPlace(field.RaDeg, field.DecDeg);
        return new(programmeId, field.Id, centre, field.RadiusDeg ?? 180, [.. ids[true]], [.. ids[false]]) { Tile = field.Tile };
    }

    private static bool IsOnTarget(FibreResult fibre) => fibre.Status == FibreStatus.OnTarget;

    private bool HasJustLeft(FibreResult fibre, int robot) => IsOnTarget(fibre) && positioner.HasLeftTarget(robot);

    private FibreResult Judged(FibreResult fibre, int robot) =>
        HasJustLeft(fibre, robot) ? fibre with { Status = FibreStatus.OffTarget, Reason = Left } : fibre;
}

internal sealed class FibresLostException(string message) : Exception(message);
