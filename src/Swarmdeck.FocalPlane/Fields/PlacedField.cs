using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields.Sky;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>A field's targets on the plate, for one moment or, with no time, by plain gnomonic projection.</summary>
/// <param name="Spec">The instrument, in the weather that the places were computed for.</param>
public sealed record PlacedField(Field Field, FocalPlaneSpec Spec, PlateProjection Projection)
{
    /// <summary>Null for a plain gnomonic projection.</summary>
    public Exposure? Exposure { get; private init; }

    /// <summary>The length of the exposure; 0 if it is not known.</summary>
    public double ExposureS { get; private init; }

    /// <summary>The moment that the places hold for: the exposure's middle, which halves the drift.</summary>
    public DateTime? Time => Exposure?.Middle;

    public SkyConditions? Sky { get; private init; }

    /// <summary>Where east is on the plate, from +x towards +y.</summary>
    public double EastDeg => Field.PositionAngleDeg + Spec.Telescope.Optics.RotationDeg;

    /// <summary>Those that may have a fibre: the field's own, then any places on blank sky that were generated for its quota.</summary>
    public IReadOnlyList<PlateTarget> Targets { get; private init; } = [];

    /// <summary>The field's targets that may not.</summary>
    public IReadOnlyList<LeftOutTarget> RuledOut { get; private init; } = [];

    public required BlankSky BlankSky { get; init; }

    /// <summary>The field's series of exposures, if it has one, at the one that this placing is for.</summary>
    public ExposureSeries? Series { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <param name="time">When the exposure begins.</param>
    public static PlacedField Of(Field field, FocalPlaneSpec spec, DateTime? time, double exposureS = 0)
    {
        var exposure = time is { } start ? new Exposure(field.RaDeg, field.DecDeg, start, exposureS) : null;
        var verdict = exposure is null ? null : ObservingCheck.Of(exposure, spec.Telescope, spec.PlateRadiusMm, spec.ToleranceUm);
        var projection = PlateProjection.Of(field, exposure?.Middle, spec.Telescope);
        var all = projection.Project([.. (field.Targets ?? []).Select(target => AtItsWavelength(target, spec))]);
        var blankSky = new BlankSky(all, field, spec);
        var eligibility = new Eligibility(all, field, spec);

        List<PlateTarget> targets = [.. eligibility.Eligible];
        List<string> warnings = [.. verdict?.Warnings ?? [], .. eligibility.Warnings];
        if (time is null && field.Time is { } own)
            warnings.Add($"The field's file was made for {own:s}Z, but with no time given it is projected without refraction.");
        if (SkyPlaces.AreNeeded(all, field, spec))
        {
            targets.AddRange(projection.Project(SkyPlaces.Generate(field, spec)).Select(place => place with { IsGenerated = true }));
            if (blankSky.Caveat is { } caveat)
                warnings.Add(caveat);
        }

        return new PlacedField(field, spec, projection)
        {
            Exposure = exposure,
            ExposureS = exposureS,
            Sky = verdict?.Sky,
            Targets = targets,
            RuledOut = eligibility.RuledOut,
            BlankSky = blankSky,
            Warnings = warnings,
        };
    }

    /// <summary>Where an id is repeated, the first target has it.</summary>
    public Dictionary<string, PlateTarget> TargetsById() =>
        Targets.DistinctBy(target => target.Target.Id).ToDictionary(target => target.Target.Id);

    /// <summary>What a fibre without a target sees, if that is blank sky.</summary>
    public Target? SkyAt(Vec2 placeMm)
    {
        if (!BlankSky.Holds(placeMm))
            return null;
        var (raDeg, decDeg) = Projection.ToSky(placeMm);
        return new Target("sky", raDeg, decDeg) { Role = TargetRole.Sky };
    }

    /// <summary>Its own warnings and then those of an assignment, each once.</summary>
    public IReadOnlyList<string> WarningsWith(IEnumerable<string> others) => [.. Warnings.Union(others)];

    private static Target AtItsWavelength(Target target, FocalPlaneSpec spec) =>
        target.WavelengthUm is null && spec.SpectrographOf(target) is { } other
            ? target with { WavelengthUm = other.WavelengthUm }
            : target;
}
