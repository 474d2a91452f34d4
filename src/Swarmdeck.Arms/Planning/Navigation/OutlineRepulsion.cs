using System.Numerics;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Model.Shapes;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Planning.Navigation;

/// <summary>
/// Equation 2's collision term for robots with outlines. The paper's r is taken as d plus the gap to spare between two of them, with d a
/// share of an arm's width, and its slope by each joint is found by turning that joint a little.
/// </summary>
internal sealed class OutlineRepulsion(Crowd crowd)
{
    /// <summary>Outlines leave much less room than the paper's tips, so they repel only from this share of an arm's width.</summary>
    private const double RangeShare = 0.3;

    private const double ProbeDeg = 0.01;

    /// <summary>Both d and D - d.</summary>
    public double RangeMm { get; } = RangeShare * crowd.WidthMm;

    /// <summary>The push on a robot as moments about its base and its elbow, and the least that it has to spare, up to D - d.</summary>
    /// <param name="segmentOf">Where each body is now.</param>
    public (double BaseMoment, double ElbowMoment, double SpareMm) On(int robot, Joints pose, Func<int, Segment> segmentOf)
    {
        var arm = crowd.Arms[robot];
        var here = arm.SegmentAt(pose);
        var moments = default(Joints);
        var leastSpareMm = RangeMm;
        foreach (var body in crowd.Neighbours[robot])
        {
            var theirs = segmentOf(body);
            var clearanceMm = crowd.ClearanceMm(robot, body);
            var precision = new Precision(clearanceMm + RangeMm, clearanceMm + RangeMm);
            var apartMm = crowd.DistanceMm(robot, here, body, theirs, precision);
            var spareMm = apartMm - clearanceMm;
            if (spareMm >= RangeMm)
                continue;

            leastSpareMm = Math.Min(leastSpareMm, spareMm);
            var byAlphaMm = crowd.DistanceMm(robot, arm.SegmentAt(pose + new Joints(ProbeDeg, 0)), body, theirs, precision) - apartMm;
            var byBetaMm = crowd.DistanceMm(robot, arm.SegmentAt(pose + new Joints(0, ProbeDeg)), body, theirs, precision) - apartMm;
            moments += new Joints(byAlphaMm, byBetaMm) * (ForceAt(spareMm) / double.DegreesToRadians(ProbeDeg));
        }

        return (moments.AlphaDeg, moments.BetaDeg, leastSpareMm);
    }

    private double ForceAt(double spareMm)
    {
        var rMm = (float)(RangeMm + Math.Max(0, spareMm));
        return rMm * NavigationFunction.Push(new Vector<float>(rMm * rMm), new Vector<float>((float)(RangeMm * RangeMm)))[0];
    }
}
