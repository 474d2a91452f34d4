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
        var along = to - from;
        var ahead = -from.Dot(along);
        var lengthSquared = along.LengthSquared;
        return ahead <= 0 ? from : ahead >= lengthSquared ? to : from + along * (ahead / lengthSquared);
    }

    public Clearance Scaled(double share) => new(HomesApart, BodyMm * share, UmbilicalMm * share);

    /// <summary>These limits, raised to within a little of wider ones.</summary>
    public Clearance AtLeast(Clearance wider, double lessMm) =>
        new(HomesApart, Math.Max(BodyMm, wider.BodyMm - lessMm), Math.Max(UmbilicalMm, wider.UmbilicalMm - lessMm));

    public bool BodiesClear(Vec2 apart) => Beyond(apart, BodyMm);

    public bool UmbilicalsClear(Vec2 apart) => Beyond(Nearest(apart, HomesApart), UmbilicalMm);

    public bool Allows(Vec2 apart) => BodiesClear(apart) && UmbilicalsClear(apart);

    /// <summary>Whether a straight relative move is clear throughout, given that it begins clear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Allows(Vec2 from, Vec2 to)
    {
        if (!Beyond(Nearest(from, to), Math.Max(BodyMm, UmbilicalMm)) || !Beyond(Nearest(to, HomesApart), UmbilicalMm))
            return false;

        // With the sides of the swept triangle clear, the umbilicals can have met only by passing right through each other.
        var swept = from.Cross(to);
        var after = to.Cross(HomesApart);
        var before = HomesApart.Cross(from);
        return UmbilicalMm <= 0 || swept * after <= 0 || swept * before <= 0 || Math.Abs(swept + after + before) <= RoundingMm;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Beyond(Vec2 point, double limitMm) => point.LengthSquared >= limitMm * (limitMm - 2 * RoundingMm);
}
