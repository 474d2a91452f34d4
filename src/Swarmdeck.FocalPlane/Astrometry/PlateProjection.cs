using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>Carries targets from the sky to the plate of a telescope that points at one field centre, and back.</summary>
public sealed class PlateProjection
{
    // North on the plate is the way to the image of a point this far ICRS-north of the centre.
    private const double NorthStepRad = 60 / SkyVector.ArcsecPerRadian;

    // More than the mantissa of a double has bits.
    private const int Halvings = 64;

    private readonly TelescopeOptics optics;
    private readonly ObservedSky? sky;
    private readonly SkyVector axis;
    private readonly SkyVector east;
    private readonly SkyVector north;
    private readonly double focalLengthMm;
    private readonly double widestTangent;

    /// <summary>
    /// Of the image on the plate. A position angle of 90° brings east, which was +x, to +y, so it adds to the optics' own.
    /// </summary>
    private readonly double turnDeg;

    private PlateProjection(double raDeg, double decDeg, double positionAngleDeg, TelescopeOptics optics, ObservedSky? sky)
    {
        Require.InRange(raDeg, -360, 360, "ra");
        Require.InRange(decDeg, -90, 90, "dec");
        var centre = SkyVector.Towards(raDeg, decDeg);
        this.optics = optics;
        this.sky = sky;
        axis = Observe(centre, optics.GuideWavelengthUm);
        var northOfCentre = (centre + SkyVector.NorthAt(raDeg, decDeg) * NorthStepRad).Unit;
        north = Observe(northOfCentre, optics.GuideWavelengthUm).Across(axis).Unit;
        east = north.Cross(axis);
        focalLengthMm = SkyVector.ArcsecPerRadian / optics.PlateScaleArcsecPerMm;
        widestTangent = WidestTangent(optics);
        turnDeg = optics.RotationDeg + Require.InRange(positionAngleDeg, -360, 360, "positionAngleDeg");
    }

    /// <summary>Catalogue places as they stand, through the optics: no proper motion, aberration or air.</summary>
    public static PlateProjection Gnomonic(double raDeg, double decDeg, TelescopeOptics optics, double positionAngleDeg = 0)
    {
        DeclaredLimits.Check(optics, "optics");
        return new PlateProjection(raDeg, decDeg, positionAngleDeg, optics, null);
    }

    /// <summary>Observed places for a moment, the site and the weather, through the optics.</summary>
    public static PlateProjection Observed(double raDeg, double decDeg, DateTime timeUtc, Telescope telescope, double positionAngleDeg = 0)
    {
        telescope.Validate();
        return new PlateProjection(raDeg, decDeg, positionAngleDeg, telescope.Optics, new ObservedSky(timeUtc, telescope));
    }

    /// <summary>Observed places for a moment or, with none, plain gnomonic ones.</summary>
    public static PlateProjection Of(Field field, DateTime? timeUtc, Telescope telescope) => timeUtc is { } moment
        ? Observed(field.RaDeg, field.DecDeg, moment, telescope, field.PositionAngleDeg)
        : Gnomonic(field.RaDeg, field.DecDeg, telescope.Optics, field.PositionAngleDeg);

    /// <summary>In millimetres, on the plate or off it; null for a target so far from the centre that it has no image.</summary>
    public Vec2? ToPlate(Target target)
    {
        var direction = Observe(sky?.PlaceOf(target) ?? SkyVector.Towards(target.RaDeg, target.DecDeg), target.WavelengthUm);
        var depth = direction.Dot(axis);
        var standard = new Vec2(direction.Dot(east), direction.Dot(north)) / depth;
        return depth > 0 && standard.Length < widestTangent
            ? (standard * (focalLengthMm * Stretch(standard.Length))).Rotated(turnDeg)
            : null;
    }

    /// <summary>Every target that has an image, in the order given.</summary>
    public IReadOnlyList<PlateTarget> Project(IEnumerable<Target> targets)
    {
        var projected = new List<PlateTarget>();
        foreach (var target in targets)
        {
            if (ToPlate(target) is { } positionMm)
                projected.Add(new PlateTarget(target, positionMm));
        }

        return projected;
    }

    /// <summary>The ICRS direction whose light lands at a place on the plate.</summary>
    public (double RaDeg, double DecDeg) ToSky(Vec2 positionMm)
    {
        var distorted = positionMm.Rotated(-turnDeg) / focalLengthMm;

        // The radius rises steadily up to the widest tangent, so halving cannot fail, whatever the distortion.
        var low = 0.0;
        var high = widestTangent;
        for (var round = 0; round < Halvings; round++)
        {
            var middle = (low + high) / 2;
            if (middle * Stretch(middle) < distorted.Length)
                low = middle;
            else
                high = middle;
        }

        var standard = distorted / Stretch(low);
        var direction = (axis + east * standard.X + north * standard.Y).Unit;
        return (sky?.ToIcrs(direction) ?? direction).Angles;
    }

    // Past the first zero of the radius' slope, 1 + 3 d3 t² + 5 d5 t⁴, distant targets would fold back onto the plate.
    private static double WidestTangent(TelescopeOptics optics)
    {
        const double Limit = 100;
        var b = 3 * optics.Distortion3;
        var a = 5 * optics.Distortion5;
        var denominator = Math.Sqrt(b * b - 4 * a) - b;
        return denominator > 0 ? Math.Min(Math.Sqrt(2 / denominator), Limit) : Limit;
    }

    private double Stretch(double tangent) => 1 + (optics.Distortion3 + optics.Distortion5 * tangent * tangent) * tangent * tangent;

    private SkyVector Observe(SkyVector icrs, double? wavelengthUm) => sky?.Observe(icrs, wavelengthUm) ?? icrs;
}
