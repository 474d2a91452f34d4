using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>
/// A problem as the planners see it: bugs by index, who can meet whom, and the limits that apply. Where a start is already past
/// a limit, the start itself becomes the limit.
/// </summary>
/// <remarks>
/// A live plan asks for a margin for tracking error on top of the separation, and half of it on the umbilicals. A pair that starts or ends
/// closer keeps that distance. Where the margin cannot be had it is given up, so it never costs a target.
/// </remarks>
internal sealed class RoutingModel
{
    /// <summary>By bug: how many of its neighbours come before it. Those are listed first.</summary>
    private readonly int[] earlierCounts;

    public RoutingModel(StarbugProblem problem)
    {
        Geometry = problem.Geometry;
        Robots = problem.Robots;
        Homes = [.. Robots.Select(robot => robot.HomeMm)];
        Starts = [.. Robots.Select(robot => robot.StartMm)];
        Goals = [.. Robots.Select(robot => robot.Disabled ? robot.StartMm : robot.GoalMm)];
        ReachMm = [.. Robots.Select(robot => Math.Max(Geometry.PatrolRadiusMm, robot.StartMm.DistanceTo(robot.HomeMm)))];
        earlierCounts = new int[Count];
        Neighbours = FindNeighbours();
    }

    public StarbugGeometry Geometry { get; }

    public IReadOnlyList<ProblemRobot> Robots { get; }

    public int Count => Homes.Length;

    public Vec2[] Homes { get; }

    public Vec2[] Starts { get; }

    public Vec2[] Goals { get; }

    /// <summary>For each bug, those that it can meet.</summary>
    public int[][] Neighbours { get; }

    /// <summary>By bug: its patrol radius, or as far from home as it starts.</summary>
    private double[] ReachMm { get; }

    /// <summary>The direction of a bug's own x axis after a turn from its start.</summary>
    public Vec2 AxisAfter(int bug, double turnDeg) => Vec2.FromDegrees(Robots[bug].StartHeadingDeg + turnDeg);

    /// <summary>The neighbours that come before a bug, for visiting each pair once.</summary>
    public ReadOnlySpan<int> Earlier(int bug) => Neighbours[bug].AsSpan(0, earlierCounts[bug]);

    public bool InPatrol(int bug, Vec2 place) => place.DistanceTo(Homes[bug]) <= ReachMm[bug] + Clearance.RoundingMm;

    public bool OnPlate(int bug, Vec2 place) => place.Length <= Math.Max(Geometry.PlateRadiusMm, Starts[bug].Length) + Clearance.RoundingMm;

    public bool CanStand(int bug, Vec2 place) => InPatrol(bug, place) && OnPlate(bug, place);

    /// <summary>
    /// The clearance of a pair, widened by as much of the margin as their starts and goals leave room for. Umbilicals get half of
    /// it: where they cross, about half way up, they feel half of a bug's error.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Clearance Between(int a, int b, double marginMm = 0)
    {
        var homesApart = Homes[a] - Homes[b];
        var bodyMm = Geometry.SpacingMm;
        var umbilicalMm = Geometry.UmbilicalSeparationMm;
        if (marginMm > 0)
        {
            var goalsApart = Goals[a] - Goals[b];
            bodyMm = Math.Clamp(goalsApart.Length, bodyMm, bodyMm + marginMm);
            if (umbilicalMm > 0)
                umbilicalMm = Math.Clamp(Clearance.Nearest(goalsApart, homesApart).Length, umbilicalMm, umbilicalMm + marginMm / 2);
        }

        var startsApart = Starts[a] - Starts[b];
        bodyMm = Math.Min(bodyMm, startsApart.Length);
        umbilicalMm = Math.Min(umbilicalMm, Clearance.Nearest(startsApart, homesApart).Length);
        return new Clearance(homesApart, bodyMm, umbilicalMm);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[][] FindNeighbours()
    {
        var grid = new PointGrid(Homes, Geometry.PatrolRadiusMm);
        var near = new List<int>();
        var farthestMm = ReachMm.Max();
        var neighbours = new int[Count][];
        for (var bug = 0; bug < Count; bug++)
        {
            grid.FindWithin(Homes[bug], ReachMm[bug] + farthestMm + Geometry.SpacingMm, near);

            // The list is sifted in place: those that can meet it are kept, and the earlier of them swapped to the front.
            var kept = 0;
            for (var k = 0; k < near.Count; k++)
            {
                var other = near[k];
                var meetingMm = ReachMm[bug] + ReachMm[other] + Geometry.SpacingMm;
                if (other == bug || (Homes[bug] - Homes[other]).LengthSquared > meetingMm * meetingMm)
                    continue;
                near[kept] = other;
                if (other < bug)
                {
                    near[kept] = near[earlierCounts[bug]];
                    near[earlierCounts[bug]] = other;
                    earlierCounts[bug]++;
                }

                kept++;
            }

            neighbours[bug] = new int[kept];
            near.CopyTo(0, neighbours[bug], 0, kept);
        }

        return neighbours;
    }
}
