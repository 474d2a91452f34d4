using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>
/// What two bugs must keep between them. Everything is relative: a place is that of one bug minus that of the other, so the
/// other bug is the origin, and the umbilicals are the segment from that place to <paramref name="HomesApart"/>.
/// </summary>
internal readonly record struct Clearance(Vec2 HomesApart, double BodyMm, double UmbilicalMm)
{
    /// <summary>Lets a pair stand exactly at its limit.</summary>
    public const double RoundingMm = 1e-10;

    /// <summary>The point of a segment that is nearest to the origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec2 Nearest(Vec2 from, Vec2 to)
    {
        // |from + s along|² is least at s = -from·along / |along|², which is kept between the ends.
        var along = to - from;
        var ahead = -from.Dot(along);
        var lengthSquared = along.LengthSquared;
        if (ahead <= 0)
            return from;
        if (ahead >= lengthSquared)
            return to;
        return from + along * (ahead / lengthSquared);
    }

    public Clearance Scaled(double share) => new(HomesApart, BodyMm * share, UmbilicalMm * share);

    /// <summary>These limits, raised to within a little of wider ones.</summary>
    public Clearance AtLeast(Clearance wider, double lessMm) =>
        new(HomesApart, Math.Max(BodyMm, wider.BodyMm - lessMm), Math.Max(UmbilicalMm, wider.UmbilicalMm - lessMm));

    public bool BodiesClear(Vec2 apart) => Beyond(apart, BodyMm);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool UmbilicalsClear(Vec2 apart) => Beyond(Nearest(apart, HomesApart), UmbilicalMm);

    public bool Allows(Vec2 apart) => BodiesClear(apart) && UmbilicalsClear(apart);

    /// <summary>Whether a straight relative move is clear throughout, given that it begins clear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Allows(Vec2 from, Vec2 to)
    {
        // The umbilicals sweep the triangle (from, to, HomesApart). The bodies' path is one of its sides, and the start another.
        if (!Beyond(Nearest(from, to), Math.Max(BodyMm, UmbilicalMm)) || !UmbilicalsClear(to))
            return false;
        if (UmbilicalMm <= 0)
            return true;

        // With its sides clear, they can have met only by passing right through each other, which puts the origin inside it. Then
        // all three sides turn the same way about the origin, and their cross products sum to twice its area.
        var swept = from.Cross(to);
        var after = to.Cross(HomesApart);
        var before = HomesApart.Cross(from);
        return swept * after <= 0 || swept * before <= 0 || Math.Abs(swept + after + before) <= RoundingMm;
    }

    /// <summary>Compares squares: (limit - rounding)² is limit (limit - 2 rounding), but for a term too small to hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Beyond(Vec2 point, double limitMm) => point.LengthSquared >= limitMm * (limitMm - 2 * RoundingMm);
}
