using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Simulation;

/// <summary>A bug's way in one tick: along its x axis, then along its y.</summary>
internal readonly record struct Tooth(Vec2 FromMm, Vec2 CornerMm, Vec2 ToMm)
{
    public double LengthMm { get; } = FromMm.DistanceTo(CornerMm) + CornerMm.DistanceTo(ToMm);
}

/// <summary>Counts the touches of simulated bodies and umbilicals. Its sizes and its geometry are its own, and not control's.</summary>
internal sealed class Contacts(IReadOnlyList<Vec2> homesMm)
{
    private const double BodyMm = 8.65;

    /// <summary>An assumption: two umbilicals this near, at any height, catch on each other.</summary>
    private const double UmbilicalMm = 0.5;

    // Each pair's contact counts once, however long it lasts.
    private HashSet<(int, int)> touching = [];
    private HashSet<(int, int)> tangled = [];

    /// <summary>
    /// The new contacts in one tick. Two bugs touch if any point of one's way is too near any of the other's, whatever the timing.
    /// </summary>
    /// <param name="teeth">By bug; null for one that is off the plate.</param>
    public (int Collisions, int Tangles) Count(ReadOnlySpan<Tooth?> teeth)
    {
        var touchingNow = new HashSet<(int, int)>();
        var tangledNow = new HashSet<(int, int)>();
        for (var a = 0; a < teeth.Length; a++)
        {
            if (teeth[a] is not { } one)
                continue;
            for (var b = 0; b < a; b++)
            {
                if (teeth[b] is not { } other)
                    continue;

                // Most pairs are too far apart for this tick's walking to bring together.
                var apart = one.FromMm - other.FromMm;
                var anchorsApart = homesMm[a] - homesMm[b];
                var walkedMm = one.LengthMm + other.LengthMm;
                if (apart.Length < BodyMm + walkedMm && Nearest(one, other, FromOriginMm) < BodyMm)
                    touchingNow.Add((a, b));
                if (FromOriginMm(apart, anchorsApart) < UmbilicalMm + walkedMm && AreTangled(one, other, anchorsApart))
                    tangledNow.Add((a, b));
            }
        }

        var news = (touchingNow.Except(touching).Count(), tangledNow.Except(tangled).Count());
        touching = touchingNow;
        tangled = tangledNow;
        return news;
    }

    private static bool AreTangled(Tooth one, Tooth other, Vec2 anchorsApart) =>
        Nearest(one, other, (from, to) => SweptGapMm(from, to, anchorsApart)) < UmbilicalMm;

    /// <summary>
    /// One bug less the other sweeps parallelograms, as each is anywhere on its two legs. They are far smaller than a body, so the nearest
    /// point of each is on its rim, along which one bug stands at a corner of its way while the other walks a leg.
    /// </summary>
    private static double Nearest(Tooth one, Tooth other, Func<Vec2, Vec2, double> gapAlong)
    {
        ReadOnlySpan<Vec2> ones = [one.FromMm, one.CornerMm, one.ToMm];
        ReadOnlySpan<Vec2> others = [other.FromMm, other.CornerMm, other.ToMm];
        var nearestMm = double.PositiveInfinity;
        for (var corner = 0; corner < 3; corner++)
        {
            for (var leg = 0; leg < 2; leg++)
            {
                nearestMm = Math.Min(nearestMm, gapAlong(ones[corner] - others[leg], ones[corner] - others[leg + 1]));
                nearestMm = Math.Min(nearestMm, gapAlong(ones[leg] - others[corner], ones[leg + 1] - others[corner]));
            }
        }

        return nearestMm;
    }

    /// <summary>Two umbilicals, less each other, sweep a triangle. They have passed through each other if it holds the origin.</summary>
    private static double SweptGapMm(Vec2 from, Vec2 to, Vec2 anchorsApart)
    {
        var crossed = from.Cross(to) * to.Cross(anchorsApart) > 0 && from.Cross(to) * anchorsApart.Cross(from) > 0;
        return crossed ? 0 : Math.Min(FromOriginMm(from, anchorsApart), FromOriginMm(to, anchorsApart));
    }

    private static double FromOriginMm(Vec2 from, Vec2 to)
    {
        var along = to - from;
        if (from.Dot(along) >= 0)
            return from.Length;
        return to.Dot(along) <= 0 ? to.Length : Math.Abs(from.Cross(to)) / along.Length;
    }
}
