using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Metrology;

/// <summary>Judges whether given spots can be given fibres of one bug, and finds its pose.</summary>
internal static class TripletFit
{
    // The cosine of 45 degrees. A bug that leans further has lost its vacuum.
    private const double MostForeshortening = 0.7071;

    // One length is noisier than the mean of three positions.
    private const double LengthTolerances = 2;

    /// <summary>Good, tilted or unseen, for the spots of the three fibres in order.</summary>
    public static Sighting OfThree(TripletShape shape, Vec2 first, Vec2 second, Vec2 third)
    {
        var shapeMean = (shape.FirstMm + shape.SecondMm + shape.ThirdMm) / 3;
        var seenMean = (first + second + third) / 3;

        // From their own means: a, b and c are the fibres as drawn, and p, q and r as seen.
        var a = shape.FirstMm - shapeMean;
        var b = shape.SecondMm - shapeMean;
        var c = shape.ThirdMm - shapeMean;
        var p = first - seenMean;
        var q = second - seenMean;
        var r = third - seenMean;

        // The least-squares turn, and what it leaves (the orthogonal Procrustes problem in the plane).
        var turn = new Vec2(a.Dot(p) + b.Dot(q) + c.Dot(r), a.Cross(p) + b.Cross(q) + c.Cross(r));
        var spread = a.LengthSquared + b.LengthSquared + c.LengthSquared;
        var meanSquare = (spread + p.LengthSquared + q.LengthSquared + r.LengthSquared - 2 * turn.Length) / 3;
        if (meanSquare <= shape.ToleranceMm * shape.ToleranceMm)
            return new Sighting(SightingKind.Good, PoseOf(turn, shapeMean, seenMean));

        // The linear map from shape to spots is a turn plus a reflection, whose sizes sum and differ to its singular values.
        // A tilt leaves the larger at 1 and makes the smaller its cosine.
        var toX = (p * b.Y - q * a.Y) / a.Cross(b);
        var toY = (q * a.X - p * b.X) / a.Cross(b);
        var turning = new Vec2(toX.X + toY.Y, toX.Y - toY.X) / 2;
        var reflecting = new Vec2(toX.X - toY.Y, toX.Y + toY.X).Length / 2;
        var stretchMm = Math.Abs(turning.Length + reflecting - 1) * Math.Sqrt(spread / 3);
        var isTilt = stretchMm <= LengthTolerances * shape.ToleranceMm && turning.Length - reflecting >= MostForeshortening;
        if (!isTilt)
            return default;

        var centreMm = seenMean - toX * shapeMean.X - toY * shapeMean.Y;
        return new Sighting(SightingKind.Tilted, new BugPose(centreMm, DegreesOf(turning)));
    }

    /// <summary>Dark fibre or unseen, for the spots of the two fibres that follow <paramref name="dark"/> in order.</summary>
    public static Sighting OfTwo(TripletShape shape, int dark, Vec2 next, Vec2 last)
    {
        var a = shape[(dark + 1) % TripletShape.Fibres];
        var b = shape[(dark + 2) % TripletShape.Fibres];
        var side = b - a;
        var seen = last - next;
        var isThatSide = Math.Abs(seen.Length - side.Length) <= LengthTolerances * shape.ToleranceMm;
        if (!isThatSide)
            return default;

        var turn = new Vec2(side.Dot(seen), side.Cross(seen));
        return new Sighting(SightingKind.DarkFibre, PoseOf(turn, (a + b) / 2, (next + last) / 2));
    }

    /// <summary>The smaller angle between two headings.</summary>
    public static double TurnDeg(BugPose from, BugPose to) => Math.Abs(Math.IEEERemainder(to.HeadingDeg - from.HeadingDeg, 360));

    private static BugPose PoseOf(Vec2 turn, Vec2 shapeMm, Vec2 seenMm)
    {
        var along = turn / turn.Length;
        var centreMm = seenMm - along * shapeMm.X - new Vec2(-along.Y, along.X) * shapeMm.Y;
        return new BugPose(centreMm, DegreesOf(turn));
    }

    private static double DegreesOf(Vec2 turn) => double.RadiansToDegrees(Math.Atan2(turn.Y, turn.X));
}
