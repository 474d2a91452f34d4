using Swarmdeck.Contracts;
using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes;

/// <summary>What all the fields of one catalogue have in common.</summary>
public sealed record FieldRecipe
{
    /// <summary>
    /// A field takes in sources to this far beyond its plate: a little more than blank sky must keep inside the edge of what is known.
    /// </summary>
    private const double MarginDeg = 0.2;

    public FibreQuotas? Quotas { get; init; }

    public IReadOnlyList<MagnitudeLimit>? MagLimits { get; init; }

    /// <summary>Null if any will do.</summary>
    public double? PositionAngleDeg { get; init; }

    public double? CoverageDeg { get; init; }

    public IReadOnlyList<string>? KeptColumns { get; init; }

    public static FieldRecipe Of(Programme programme) => new()
    {
        Quotas = programme.Quotas,
        MagLimits = programme.MagLimits,
        PositionAngleDeg = programme.PositionAngleDeg,
        CoverageDeg = programme.CoverageDeg,
        KeptColumns = programme.KeptColumns,
    };

    internal static double RadiusDeg(PlateRules rules) => rules.RadiusDeg + MarginDeg;

    /// <param name="targets">All that are within <see cref="RadiusDeg"/> and matter.</param>
    internal Field FieldAt(Aim aim, PlateRules rules, IReadOnlyList<Target> targets) => new()
    {
        Id = "tile",
        Name = $"RA {aim.RaDeg:0.##}, Dec {aim.DecDeg:0.##}",
        RaDeg = aim.RaDeg,
        DecDeg = aim.DecDeg,
        PositionAngleDeg = aim.PositionAngleDeg,
        RadiusDeg = RadiusDeg(rules),
        CoverageDeg = CoverageDeg,
        Quotas = Quotas,
        MagLimits = MagLimits,
        KeptColumns = KeptColumns,
        Targets = targets,
        TargetCount = targets.Count,
    };
}
