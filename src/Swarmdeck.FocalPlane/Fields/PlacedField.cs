using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>A field's targets on the plate, for one moment or, with no time, by plain gnomonic projection.</summary>
public sealed record PlacedField(Field Field, DateTime? Time, IReadOnlyList<PlateTarget> Targets, IReadOnlyList<string> Warnings)
{
    /// <param name="time">When the exposure begins. Places are computed for its middle, which halves the drift.</param>
    public static PlacedField Of(Field field, FocalPlaneSpec spec, DateTime? time, double exposureS = 0)
    {
        var targets = field.Targets ?? [];
        if (time is not { } start)
            return new PlacedField(field, null, ProjectionOf(field, null, spec.Telescope).Project(targets), []);

        var middle = start.AddSeconds(exposureS / 2);
        var placed = ProjectionOf(field, middle, spec.Telescope).Project(targets);
        var warnings = ObservingCheck.Warnings(
            field.RaDeg, field.DecDeg, start, exposureS, spec.Telescope, spec.PlateRadiusMm, spec.ToleranceUm);
        return new PlacedField(field, middle, placed, [.. warnings]);
    }

    public static PlateProjection ProjectionOf(Field field, DateTime? time, Telescope telescope) => time is { } moment
        ? PlateProjection.Observed(field.RaDeg, field.DecDeg, moment, telescope)
        : PlateProjection.Gnomonic(field.RaDeg, field.DecDeg, telescope.Optics);

    /// <summary>Where an id is repeated, the first target has it.</summary>
    public Dictionary<string, PlateTarget> TargetsById() =>
        Targets.DistinctBy(target => target.Target.Id).ToDictionary(target => target.Target.Id);
}
