using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Metrology;

/// <summary>Judges whether given spots can be given fibres of one bug, and finds its pose.</summary>
internal static class TripletFit
{
    // The cosine of 45 degrees. A bug that leans further has lost its vacuum.
    private const double MostForeshortening = 0.7071;

    // One length is noisier than the mean of three positions.
    private const double LengthTolerances = 2;

    /// <summary>Good, tilted, misshapen or unseen, for the spots of the three fibres in order.</summary>
    public static Sighting OfThree(TripletShape shape, TripletShape spots, ShapeLimits limits)
    {
        var (pose, misfitMm) = Align(shape, spots);
        var found = new Sighting(SightingKind.Good, pose) { Spots = spots, MisfitMm = misfitMm };
        if (misfitMm <= limits.SoundMm)
            return found;
        if (PoseIfTilted(shape, spots, limits.SoundMm) is { } tilted)
            return found with { Kind = SightingKind.Tilted, Pose = tilted };
        return misfitMm <= limits.RoughMm ? found with { Kind = SightingKind.Misshapen } : default;
    }

    /// <summary>
    /// The least-squares pose of a shape on some spots, and what it leaves: the orthogonal Procrustes problem in the plane.
    /// </summary>
    public static (BugPose Pose, double MisfitMm) Align(TripletShape shape, TripletShape spots)
    {
        // From their own means: a, b and c are the fibres as drawn, and p, q and r as seen.
        var (a, b, c) = Centred(shape);
        var (p, q, r) = Centred(spots);
        var turn = new Vec2(a.Dot(p) + b.Dot(q) + c.Dot(r), a.Cross(p) + b.Cross(q) + c.Cross(r));
        var spread = a.LengthSquared + b.LengthSquared + c.LengthSquared;
        var meanSquare = (spread + p.LengthSquared + q.LengthSquared + r.LengthSquared - 2 * turn.Length) / 3;
        return (PoseOf(turn, shape.MeanMm, spots.MeanMm), Math.Sqrt(Math.Max(0, meanSquare)));
    }

    /// <summary>Dark fibre or unseen, for the spots of the two fibres that follow <paramref name="dark"/> in order.</summary>
    public static Sighting OfTwo(TripletShape shape, int dark, Vec2 next, Vec2 last, double toleranceMm)
    {
        var a = shape[(dark + 1) % TripletShape.Fibres];
        var b = shape[(dark + 2) % TripletShape.Fibres];
        var side = b - a;
        var seen = last - next;
        var isThatSide = Math.Abs(seen.Length - side.Length) <= LengthTolerances * toleranceMm;
        if (!isThatSide)
            return default;

        var turn = new Vec2(side.Dot(seen), side.Cross(seen));
        return new Sighting(SightingKind.DarkFibre, PoseOf(turn, (a + b) / 2, (next + last) / 2));
    }

    /// <summary>The smaller angle between two headings.</summary>
    public static double TurnDeg(BugPose from, BugPose to) => Math.Abs(Math.IEEERemainder(to.HeadingDeg - from.HeadingDeg, 360));

    private static TripletShape Centred(TripletShape triplet)
    {
        var mean = triplet.MeanMm;
        return new TripletShape(triplet.FirstMm - mean, triplet.SecondMm - mean, triplet.ThirdMm - mean);
    }

    /// <summary>
    /// The linear map from shape to spots is a turn plus a reflection, whose sizes sum and differ to its singular values.
    /// A tilt leaves the larger at 1 and makes the smaller its cosine.
    /// </summary>
    private static BugPose? PoseIfTilted(TripletShape shape, TripletShape spots, double toleranceMm)
    {
        var (a, b, c) = Centred(shape);
        var (p, q, _) = Centred(spots);
        var toX = (p * b.Y - q * a.Y) / a.Cross(b);
        var toY = (q * a.X - p * b.X) / a.Cross(b);
        var turning = new Vec2(toX.X + toY.Y, toX.Y - toY.X) / 2;
        var reflecting = new Vec2(toX.X - toY.Y, toX.Y + toY.X).Length / 2;
        var sizeMm = Math.Sqrt((a.LengthSquared + b.LengthSquared + c.LengthSquared) / 3);
        var stretchMm = Math.Abs(turning.Length + reflecting - 1) * sizeMm;
        var isTilt = stretchMm <= LengthTolerances * toleranceMm && turning.Length - reflecting >= MostForeshortening;
        return isTilt ? new BugPose(spots.MeanMm - toX * shape.MeanMm.X - toY * shape.MeanMm.Y, DegreesOf(turning)) : null;
    }

    private static BugPose PoseOf(Vec2 turn, Vec2 shapeMm, Vec2 seenMm)
    {
        var along = turn / turn.Length;
        var centreMm = seenMm - along * shapeMm.X - new Vec2(-along.Y, along.X) * shapeMm.Y;
        return new BugPose(centreMm, DegreesOf(turn));
    }

    private static double DegreesOf(Vec2 turn) => double.RadiansToDegrees(Math.Atan2(turn.Y, turn.X));
}
