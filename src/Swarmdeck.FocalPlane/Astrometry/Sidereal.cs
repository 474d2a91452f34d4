namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>The turning of the Earth. UT1 is taken as UTC, which is good to 0.9 s.</summary>
internal static class Sidereal
{
    /// <summary>Local apparent sidereal time: the right ascension of date that is on the meridian, from 0 to 360.</summary>
    public static double LocalDeg(DateTime timeUtc, double longitudeDeg) =>
        SkyVector.Wrap(new EarthOrientation(timeUtc).GreenwichSiderealDeg + longitudeDeg);
}
