using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Model;

/// <summary>Which types of science fibre each robot carries, and where. Types are told apart whatever their case.</summary>
/// <remarks>
/// SDSS-V's robots have two fibres side by side, of which the installation's usual one goes on any target that names none. On any other
/// instrument a type is only a name, and such a target may take any robot.
/// </remarks>
internal sealed class ScienceFibres
{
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
    }

    public IReadOnlyList<string> Types { get; }

    /// <summary>Null except for SDSS-V, as is <see cref="Other"/>.</summary>
    public string? Usual { get; }

    public string? Other { get; }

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

    /// <summary>The same for SDSS-V's other fibre, or its empty place. By design it is the usual one's mirror image.</summary>
    public Vec2 ToOtherMm(int robot)
    {
        var usualMm = arms[robot].FibreMm;
        return layout.OtherFibresMm.GetValueOrDefault(layout.Robots[robot].Id, new Vec2(usualMm.X, -usualMm.Y)) - usualMm;
    }
}
