using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Model;

/// <summary>Which types of science fibre each robot carries, and where. Types are told apart whatever their case.</summary>
/// <remarks>
/// SDSS-V's robots have two fibres side by side, of which the installation's usual one goes on any target that names none. On any other
/// instrument a type is only a name, and such a target may take any robot.
/// </remarks>
internal sealed record ScienceFibres
{
    /// <summary>The name by which a robot's only science fibre is lit.</summary>
    private const string OnlyType = "science";

    /// <summary>A table in which no two robots differ by this much was filled from the drawing.</summary>
    private const double AlikeMm = 0.001;

    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    private readonly ArmLayout layout;
    private readonly IReadOnlyList<Arm> arms;
    private readonly HashSet<string> known;

    /// <param name="arms">The layout's, with their usual fibres.</param>
    public ScienceFibres(ArmLayout layout, IReadOnlyList<Arm> arms, SdssScienceFibre usual)
    {
        this.layout = layout;
        this.arms = arms;
        var named = layout.FibreTypes.Values.SelectMany(types => types).ToHashSet(AnyCase);
        if (layout.Geometry == SdssPlate.Geometry && (named.Count == 0 || named.Overlaps([SdssPlate.Boss, SdssPlate.Apogee])))
        {
            Usual = usual == SdssScienceFibre.Boss ? SdssPlate.Boss : SdssPlate.Apogee;
            Other = usual == SdssScienceFibre.Boss ? SdssPlate.Apogee : SdssPlate.Boss;
        }

        Types = [.. new[] { Usual, Other }.OfType<string>().Union(named, AnyCase)];
        known = new HashSet<string>(Types, AnyCase);

        var besideMm = arms.Select(arm => arm.FibreMm - arm.MetrologyMm).ToList();
        var areUnseen = besideMm.Exists(offsetMm => offsetMm.Length > AlikeMm);
        Unseen = areUnseen ? [.. new[] { Usual ?? OnlyType, Other }.OfType<string>()] : [];
        AreAsDrawn = areUnseen && besideMm.TrueForAll(offsetMm => offsetMm.DistanceTo(besideMm[0]) < AlikeMm);
    }

    public IReadOnlyList<string> Types { get; }

    /// <summary>Null except for SDSS-V, as is <see cref="Other"/>.</summary>
    public string? Usual { get; }

    public string? Other { get; }

    /// <summary>The types that lie beside the light that the camera follows, the usual one first; none where that is the fibre.</summary>
    public IReadOnlyList<string> Unseen { get; }

    /// <summary>The layout has the unseen fibres where the drawing has them, and not where they were built.</summary>
    public bool AreAsDrawn { get; }

    /// <summary>By robot: its <see cref="ToOtherMm"/> as a sweep has measured it, if one has.</summary>
    public IReadOnlyList<Vec2?> MeasuredToOtherMm { get; init; } = [];

    /// <summary>The type that a target needs, from the one that it names; null if any will do.</summary>
    public string? Needed(string? named) => named is not null && known.Contains(named) ? named : Usual;

    /// <summary>From a robot's usual fibre to the one that a target needs, with x along the beta arm; null if it has no such.</summary>
    public Vec2? AsideMm(int robot, string? named)
    {
        if (Needed(named) is not { } type)
            return default(Vec2);

        var carried = layout.FibreTypes.GetValueOrDefault(layout.Robots[robot].Id);
        var isSdss = AnyCase.Equals(type, Usual) || AnyCase.Equals(type, Other);
        if (!(carried?.Contains(type, AnyCase) ?? isSdss))
            return null;
        return AnyCase.Equals(type, Other) ? ToOtherMm(robot) : default;
    }

    /// <summary>The same for one of the <see cref="Unseen"/> types.</summary>
    public Vec2? AsideOfUnseenMm(int robot, string type) => type == OnlyType ? default(Vec2) : AsideMm(robot, type);

    /// <summary>The same for SDSS-V's other fibre, or its empty place. By design it is the usual one's mirror image.</summary>
    public Vec2 ToOtherMm(int robot)
    {
        if (MeasuredToOtherMm.ElementAtOrDefault(robot) is { } measuredMm)
            return measuredMm;

        var usualMm = arms[robot].FibreMm;
        return layout.OtherFibresMm.GetValueOrDefault(layout.Robots[robot].Id, new Vec2(usualMm.X, -usualMm.Y)) - usualMm;
    }
}
