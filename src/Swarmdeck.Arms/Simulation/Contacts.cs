using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Simulation;

/// <summary>
/// Which simulated bodies touch. It finds its own pairs and measures in its own way, so that a fault in the planners' or the verifier's
/// geometry shows as a collision. A body is a robot or, numbered after the robots, a keep-out.
/// </summary>
/// <remarks>A true arm is narrower all round, by the allowed error, than its buffer or its outline.</remarks>
internal sealed class Contacts
{
    /// <summary>At a corner sharper than 60 degrees, the edges that are drawn in would meet far away, so it is cut short.</summary>
    private const double LeastMitre = 0.5;

    private readonly IReadOnlyList<Arm> arms;
    private readonly double partedMm;

    // By body. Only a robot with outlines has a part that turns with alpha.
    private readonly SolidPart[] uppers;
    private readonly SolidPart?[] lowers;

    private readonly HashSet<(int, int)> touching = [];

    /// <param name="arms">As they are truly built.</param>
    /// <param name="poseOf">Where each robot truly is to begin with. What touches then is no news.</param>
    public Contacts(ArmInstrument instrument, IReadOnlyList<Arm> arms, Func<int, Joints> poseOf)
    {
        this.arms = arms;
        partedMm = instrument.AllowedErrorMm / 2;
        var keepOuts = instrument.Home.KeepOuts ?? [];
        var outlines = instrument.Home.Geometry.Outlines;
        var alphaMm = outlines is null ? null : DrawnIn(outlines.AlphaMm, instrument.AllowedErrorMm - outlines.ClearanceMm / 2);
        var betaMm = outlines is null ? null : DrawnIn(outlines.BetaMm, instrument.AllowedErrorMm - outlines.ClearanceMm / 2);
        uppers = [.. arms.Select(BetaOf), .. keepOuts.Select(PartOf)];
        lowers = [.. uppers.Select((_, body) => body < arms.Count && alphaMm is not null ? new SolidPart(alphaMm, 0) : null)];

        var reachMm = arms.Max(arm => arm.AlphaMm + (betaMm?.Max(corner => corner.Length) ?? arm.BetaMm + instrument.HalfWidthMm));
        Pairs = [.. RobotPairs(Math.Max(reachMm, alphaMm?.Max(corner => corner.Length) ?? 0)), .. KeepOutPairs(keepOuts, reachMm)];
        for (var robot = 0; robot < arms.Count; robot++)
            Place(robot, poseOf(robot));
        touching.UnionWith(Pairs.Where(pair => AreWithin(0, pair.Robot, pair.Body)));

        SolidPart BetaOf(Arm arm) => betaMm is null ? new([default, new Vec2(arm.BetaMm, 0)], instrument.HalfWidthMm) : new(betaMm, 0);
    }

    /// <summary>Those that can reach each other.</summary>
    public (int Robot, int Body)[] Pairs { get; }

    public void Place(int robot, Joints pose)
    {
        var (elbowMm, tipMm) = arms[robot].SegmentAt(pose);
        uppers[robot].Place(elbowMm, tipMm);
        lowers[robot]?.Place(arms[robot].BaseMm, elbowMm);
    }

    /// <summary>The pairs that have just come to touch. Two that touch already may slide, and touch anew only once well parted.</summary>
    /// <param name="moved">By robot.</param>
    public List<(int Robot, int Body)> FindNew(bool[] moved)
    {
        touching.RemoveWhere(pair => !AreWithin(partedMm, pair.Item1, pair.Item2));
        var found = new List<(int, int)>();
        foreach (var (robot, body) in Pairs)
        {
            var eitherMoved = moved[robot] || (body < moved.Length && moved[body]);
            if (eitherMoved && AreWithin(0, robot, body) && touching.Add((robot, body)))
                found.Add((robot, body));
        }

        return found;
    }

    private static Vec2[] CornersOf(KeepOut keepOut) => [keepOut.FromMm, .. keepOut.ThroughMm ?? [keepOut.ToMm ?? keepOut.FromMm]];

    private static SolidPart PartOf(KeepOut keepOut)
    {
        var part = new SolidPart(CornersOf(keepOut), keepOut.RadiusMm);
        part.Place(default, new Vec2(1, 0));
        return part;
    }

    /// <summary>Moves each edge inwards. Two edges with inward normals m and n then meet (m + n) / (1 + m · n) times as far in.</summary>
    private static Vec2[] DrawnIn(IReadOnlyList<Vec2> givenMm, double byMm)
    {
        var corners = givenMm.Distinct().ToList();
        var edges = corners.Select((corner, index) => corners[(index + 1) % corners.Count] - corner).ToList();
        var inwardDeg = corners.Zip(edges, (corner, edge) => corner.Cross(edge)).Sum() > 0 ? 90 : -90;
        var normals = edges.ConvertAll(edge => (edge / edge.Length).Rotated(inwardDeg));
        return [.. corners.Select((corner, index) => corner + Mitre(normals[index], normals[(index + corners.Count - 1) % corners.Count]))];

        Vec2 Mitre(Vec2 m, Vec2 n) => (m + n) * (Math.Max(0, byMm) / Math.Max(LeastMitre, 1 + m.Dot(n)));
    }

    private bool AreWithin(double gapMm, int robot, int body)
    {
        if (uppers[robot].IsWithin(gapMm, uppers[body]))
            return true;
        return lowers[body] is { } theirs && (theirs.IsWithin(gapMm, uppers[robot]) || lowers[robot]!.IsWithin(gapMm, uppers[body]));
    }

    /// <summary>
    /// Bases are sorted into squares as wide as two reaches, so a robot's partners are in its own square or the eight around.
    /// </summary>
    private IEnumerable<(int, int)> RobotPairs(double reachMm)
    {
        var squares = Enumerable.Range(0, arms.Count).ToLookup(SquareOf);
        int[] steps = [-1, 0, 1];
        return Enumerable.Range(0, arms.Count).SelectMany(robot =>
        {
            var (column, row) = SquareOf(robot);
            var around = steps.SelectMany(right => steps.SelectMany(up => squares[(column + right, row + up)]));
            var partners = around.Where(other => other > robot && arms[robot].BaseMm.DistanceTo(arms[other].BaseMm) <= 2 * reachMm);
            return partners.Select(other => (robot, other));
        });

        (int, int) SquareOf(int robot) =>
            ((int)Math.Floor(arms[robot].BaseMm.X / (2 * reachMm)), (int)Math.Floor(arms[robot].BaseMm.Y / (2 * reachMm)));
    }

    private IEnumerable<(int, int)> KeepOutPairs(IReadOnlyList<KeepOut> keepOuts, double reachMm)
    {
        foreach (var (index, keepOut) in keepOuts.Index())
        {
            var cornersMm = CornersOf(keepOut);
            Segment[] edges = [.. cornersMm.Select((corner, next) => new Segment(corner, cornersMm[(next + 1) % cornersMm.Length]))];
            for (var robot = 0; robot < arms.Count; robot++)
            {
                var baseMm = arms[robot].BaseMm;
                if (Array.Exists(edges, edge => edge.DistanceTo(baseMm) <= reachMm + keepOut.RadiusMm))
                    yield return (robot, arms.Count + index);
            }
        }
    }
}
