using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Survey.Model;

/// <summary>Between a user's coordinates and the metres in which we work. Exports go back to the user's.</summary>
/// <param name="UnitM">The metres in one of the user's units, along each axis.</param>
internal sealed record Georeference(Vec2 Origin, Vec2 UnitM)
{
    public static Georeference Identity { get; } = new(default, new Vec2(1, 1));

    /// <summary>A flat map about a point, with the lengths of a degree on the WGS 84 ellipsoid.</summary>
    public static Georeference AboutDegrees(Vec2 origin)
    {
        const double EquatorRadiusM = 6_378_137;
        const double EccentricitySquared = 0.00669437999014;
        Require.InRange(origin.Y, -89, 89, "A latitude");

        // The radius of curvature is a / sqrt(squeeze) across the meridian, and (1 - e²) / squeeze of that along it.
        var (cosLatitude, sinLatitude) = Vec2.FromDegrees(origin.Y);
        var squeeze = 1 - EccentricitySquared * sinLatitude * sinLatitude;
        var degreeM = double.DegreesToRadians(EquatorRadiusM / Math.Sqrt(squeeze));
        return new Georeference(origin, new Vec2(degreeM * cosLatitude, degreeM * (1 - EccentricitySquared) / squeeze));
    }

    public Vec2 ToMetres(Vec2 given) => new((given.X - Origin.X) * UnitM.X, (given.Y - Origin.Y) * UnitM.Y);

    public Vec2 FromMetres(Vec2 pointM) => Origin + new Vec2(pointM.X / UnitM.X, pointM.Y / UnitM.Y);
}
