using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>Sorts out the targets that may have no fibre wherever they lie, for their magnitude.</summary>
internal sealed class Eligibility
{
    private readonly Dictionary<TargetRole, MagnitudeLimit> limits;
    private readonly List<string> fibreTypes;

    public Eligibility(IReadOnlyList<PlateTarget> targets, Field field, FocalPlaneSpec spec)
    {
        limits = (field.MagLimits ?? []).ToDictionary(limit => limit.Role);
        fibreTypes = [.. spec.FibreTypes];
        foreach (var placed in targets.Where(placed => placed.Target.Bystander != true))
        {
            if (ByMagnitude(placed.Target) is { } refusal)
                RuledOut.Add(refusal);
            else
                Eligible.Add(placed);
        }
    }

    public List<PlateTarget> Eligible { get; } = [];

    public List<LeftOutTarget> RuledOut { get; } = [];

    public IEnumerable<string> Warnings
    {
        get
        {
            var strange = Eligible.Select(placed => placed.Target.FibreType).OfType<string>().Where(type => IndexOf(type) < 0).ToList();
            if (strange.Count > 0)
            {
                yield return $"{strange.Count} targets name a fibre type that this instrument lacks, such as {Notes.Quote(strange[0])}, "
                    + "and may take any fibre.";
            }

            if (Eligible.Count(placed => placed.Target.Mag is null && limits.ContainsKey(placed.Target.Role)) is var unknown and > 0)
                yield return $"{unknown} targets have no magnitude, so the limits for their role cannot be applied to them.";
        }
    }

    private int IndexOf(string fibreType) => fibreTypes.FindIndex(known => known.Equals(fibreType, StringComparison.OrdinalIgnoreCase));

    private LeftOutTarget? ByMagnitude(Target target) => limits.GetValueOrDefault(target.Role) switch
    {
        { Min: { } min } when target.Mag < min => Refuse(target, $"brighter than the limit of {min}"),
        { Max: { } max } when target.Mag > max => Refuse(target, $"fainter than the limit of {max}"),
        _ => null,
    };

    private static LeftOutTarget Refuse(Target target, string why) =>
        new(target.Id, LeftOutReason.Magnitude, $"At magnitude {target.Mag:0.##} it is {why}.");
}
