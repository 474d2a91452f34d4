using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Simulation;

/// <summary>
/// Judges the tether that a simulated rover has really laid, against the place as it was drawn. It shares no code with the verifier that
/// lets the rover move, and does not use the graph on which moves are planned, so a fault in either shows here.
/// </summary>
internal sealed class TetherAudit(Worksite site)
{
    /// <summary>
    /// How far the rover may be from a drawn line and still be in its slot. Lines that are joined may each move by a centimetre.
    /// </summary>
    private const double SlotHalfWidthM = 0.03;

    /// <summary>What the rules allow for rounding.</summary>
    private const double SlackM = 1e-4;

    private const double SlackDeg = 1e-3;

    private readonly (Vec2 From, Vec2 To)[] slots = [.. site.Place.LinesM.SelectMany(line => line.Zip(line.Skip(1)))];
    private readonly (Vec2 From, Vec2 To)[] walls = [.. site.Place.Floor?.RingsM.SelectMany(ring => ring.Zip(ring.Skip(1))) ?? []];

    /// <summary>Whether a rule is broken on the last stretch of a tether.</summary>
    /// <param name="laidM">From the entry to where that stretch begins.</param>
    /// <param name="roverM">Where it ends.</param>
    public bool IsBroken(ReadOnlySpan<Vec2> laidM, Vec2 roverM)
    {
        var fromM = laidM[^1];
        var lengthM = fromM.DistanceTo(roverM);
        for (var point = 1; point < laidM.Length; point++)
        {
            lengthM += laidM[point - 1].DistanceTo(laidM[point]);

            // Slots may pass over one another, but on an open floor the tether cannot.
            var crosses = slots.Length == 0 && point < laidM.Length - 1 && Cross(laidM[point - 1], laidM[point], fromM, roverM);
            if (crosses || laidM[point - 1].DistanceTo(roverM) < SlackM)
                return true;
        }

        var isKinked = laidM.Length > 1 && BendDeg(laidM[^2], fromM, roverM) > site.Settings.MaxTurnDeg + SlackDeg;
        var isAstray = slots.Length > 0
            ? !Array.Exists(slots, slot => IsBeside(slot.From, slot.To, roverM))
            : Array.Exists(walls, wall => Cross(wall.From, wall.To, fromM, roverM));
        return isKinked || isAstray || lengthM > site.TetherM + SlackM;
    }

    private static double BendDeg(Vec2 before, Vec2 corner, Vec2 after)
    {
        var cosine = (corner - before).Dot(after - corner) / (corner.DistanceTo(before) * after.DistanceTo(corner));
        return double.RadiansToDegrees(Math.Acos(Math.Clamp(cosine, -1, 1)));
    }

    /// <summary>Two stretches cross if the ends of each lie on both sides of the other.</summary>
    private static bool Cross(Vec2 a, Vec2 b, Vec2 c, Vec2 d) => Straddles(a, b, c, d) && Straddles(c, d, a, b);

    private static bool Straddles(Vec2 from, Vec2 to, Vec2 one, Vec2 other)
    {
        var along = (to - from) / to.DistanceTo(from);
        var oneM = along.Cross(one - from);
        var otherM = along.Cross(other - from);
        return oneM * otherM <= 0 && Math.Abs(oneM - otherM) > SlackM;
    }

    private static bool IsBeside(Vec2 from, Vec2 to, Vec2 point)
    {
        var share = Math.Clamp((point - from).Dot(to - from) / (to - from).LengthSquared, 0, 1);
        return point.DistanceTo(from + (to - from) * share) < SlotHalfWidthM;
    }
}
