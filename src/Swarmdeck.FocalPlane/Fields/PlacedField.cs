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
            return new PlacedField(field, null, PlateProjection.Gnomonic(field.RaDeg, field.DecDeg, spec.Telescope.Optics).Project(targets), []);

        var middle = start.AddSeconds(exposureS / 2);
        return new PlacedField(
            field,
            middle,
            PlateProjection.Observed(field.RaDeg, field.DecDeg, middle, spec.Telescope).Project(targets),
            [.. ObservingCheck.Warnings(field.RaDeg, field.DecDeg, start, exposureS, spec.Telescope, spec.PlateRadiusMm, spec.ToleranceUm)]);
    }
}
