using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model.Shapes;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Model;

/// <summary>
/// A problem's bodies, and the rule for how near two may come. A body is a robot, numbered as in the problem, or a fixture, numbered after
/// the robots: a keep-out's disc or segment, or one edge of its polygon. Where a robot stands is told by its elbow-to-tip segment.
/// </summary>
internal class ArmBodies
{
    // Beyond the clearance, as shares of an arm's width: where margins are judged, and where a rough bound still makes long steps.
    private const double ExactShare = 0.1;
    private const double AmpleShare = 0.2;

    private readonly Fixture[] fixtures;

    public ArmBodies(ArmProblem problem)
    {
        Problem = problem;
        Shape = ArmShape.Of(problem.Geometry.Outlines);
        WidthMm = Shape?.WidthMm ?? 2 * problem.Geometry.BufferMm;
        Arms = [.. problem.Robots.Select(robot => Arm.Of(problem.Geometry, robot))];
        fixtures = [.. (problem.KeepOuts ?? []).SelectMany(FixturesOf)];
    }

    public ArmProblem Problem { get; }

    public Arm[] Arms { get; }

    /// <summary>Null where arms are segments.</summary>
    public ArmShape? Shape { get; }

    /// <summary>The room that a beta arm takes across. Margins are shares of it, so that they suit any instrument.</summary>
    public double WidthMm { get; }

    public int Bodies => Arms.Length + fixtures.Length;

    public bool IsRobot(int body) => body < Arms.Length;

    public bool Moves(int body) => IsRobot(body) && !Problem.Robots[body].Disabled;

    /// <summary>The least <see cref="DistanceMm(int, Segment, int, Segment, Precision)"/> that is allowed.</summary>
    public double ClearanceMm(int robot, int body) => BerthMm(robot) + BerthMm(body);

    /// <summary>A body's own share of the clearance in each of its pairs.</summary>
    public double BerthMm(int body)
    {
        var outlineMm = Shape?.ClearanceMm / 2;
        if (IsRobot(body))
            return (outlineMm ?? Problem.Geometry.BufferMm) + (Problem.Robots[body].MarginMm ?? 0);
        return (outlineMm ?? 0) + FixtureOf(body).KeepOut.RadiusMm;
    }

    public Segment StartOf(int body) => IsRobot(body) ? Arms[body].SegmentAt(Problem.Robots[body].StartDeg) : FixtureOf(body).Core;

    public string NameOf(int body) => IsRobot(body) ? $"robot {Problem.Robots[body].Id}" : $"keep-out {FixtureOf(body).KeepOut.Id}";

    /// <summary>Whether this body is an edge of a polygon that has one of two points inside and the other outside.</summary>
    public bool Parts(int body, Vec2 oneMm, Vec2 otherMm) =>
        !IsRobot(body) && FixtureOf(body).Polygon is { } edges && Polygons.Encloses(edges, oneMm) != Polygons.Encloses(edges, otherMm);

    /// <summary>Exact at the clearance and a margin beyond it.</summary>
    public Precision PrecisionFor(int robot, int body)
    {
        var clearanceMm = ClearanceMm(robot, body);
        return new Precision(clearanceMm + ExactShare * WidthMm, clearanceMm + AmpleShare * WidthMm);
    }

    public double DistanceMm(int robot, Segment mine, int body, Segment theirs) =>
        Shape is null ? mine.DistanceTo(theirs) : DistanceMm(robot, mine, body, theirs, PrecisionFor(robot, body));

    /// <summary>
    /// Between the two segments or, with outlines, the least from either beta outline to either outline of the other. Only a beta arm
    /// can meet a fixture. Outlines that overlap have a negative distance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double DistanceMm(int robot, Segment mine, int body, Segment theirs, Precision precision)
    {
        if (Shape is not { } shape)
            return mine.DistanceTo(theirs);

        var myBeta = Arms[robot].BetaPlacement(mine);
        if (!IsRobot(body))
            return shape.Beta.DistanceTo(FixtureOf(body).Pieces, myBeta.Sees(Placement.Plate), precision);

        var theirBeta = Arms[body].BetaPlacement(theirs);
        var betasMm = shape.Beta.DistanceTo(shape.Beta.Pieces, myBeta.Sees(theirBeta), precision);
        var toTheirBodyMm = shape.Beta.DistanceTo(shape.Alpha.Pieces, myBeta.Sees(Arms[body].AlphaPlacement(theirs)), precision);
        var toMyBodyMm = shape.Beta.DistanceTo(shape.Alpha.Pieces, theirBeta.Sees(Arms[robot].AlphaPlacement(mine)), precision);
        return double.MinNative(betasMm, double.MinNative(toTheirBodyMm, toMyBodyMm));
    }

    private static IEnumerable<Fixture> FixturesOf(KeepOut keepOut)
    {
        if (keepOut.ThroughMm is not { } throughMm)
            return [new Fixture(keepOut, new Segment(keepOut.FromMm, keepOut.ToMm ?? keepOut.FromMm), Polygon: null)];

        var edges = Polygons.EdgesOf([keepOut.FromMm, .. throughMm]);
        return edges.Select(edge => new Fixture(keepOut, edge, edges));
    }

    private Fixture FixtureOf(int body) => fixtures[body - Arms.Length];

    /// <param name="Polygon">All the edges, if this is one.</param>
    private sealed record Fixture(KeepOut KeepOut, Segment Core, Segment[]? Polygon)
    {
        public ConvexPiece[] Pieces => field ??= [new ConvexPiece([Core.From, Core.To])];
    }
}
