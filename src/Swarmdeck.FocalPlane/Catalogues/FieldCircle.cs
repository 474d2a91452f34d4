using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>The part of the sky within some angle of a centre.</summary>
internal sealed class FieldCircle(double raDeg, double decDeg, double radiusDeg)
{
    /// <summary>Keeps a target that is exactly on the edge.</summary>
    private const double CosineRounding = 1e-15;

    private readonly SkyVector centre = SkyVector.Towards(raDeg, decDeg);
    private readonly double leastCosine = double.CosPi(radiusDeg / 180) - CosineRounding;

    public double RaDeg { get; } = raDeg is >= 0 and < 360 ? raDeg : SkyVector.Wrap(raDeg);

    public double DecDeg => decDeg;

    public double RadiusDeg => radiusDeg;

    /// <summary>The circle about the options' centre, else about the file's own; null if there is neither.</summary>
    public static FieldCircle? Of(CatalogueOptions options, (double RaDeg, double DecDeg)? own = null)
    {
        var radiusDeg = options.RadiusDeg ?? CatalogueOptions.UsualRadiusDeg;
        if (options is { Ra: { } raDeg, Dec: { } decDeg })
            return new(raDeg, decDeg, radiusDeg);
        return own is { } centre ? new(centre.RaDeg, centre.DecDeg, radiusDeg) : null;
    }

    // The test on declination spares most of a large catalogue the trigonometry.
    public bool Holds(double targetRaDeg, double targetDecDeg) =>
        Math.Abs(targetDecDeg - decDeg) <= radiusDeg && SkyVector.Towards(targetRaDeg, targetDecDeg).Dot(centre) >= leastCosine;
}
