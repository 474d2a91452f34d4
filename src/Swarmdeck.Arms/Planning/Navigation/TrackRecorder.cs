using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;

namespace Swarmdeck.Arms.Planning.Navigation;

/// <summary>
/// Thins one robot's steps into a track as they come. It keeps the range of slopes from the last kept point that pass every step since
/// within its tolerance, and keeps a point when the next step falls outside that range.
/// </summary>
internal sealed class TrackRecorder(Arm arm, Joints start, double stepS)
{
    /// <summary>Two arms use half of their spare clearance in a step, and this much of it each in being thinned.</summary>
    private const double SpareShare = 0.2;

    /// <summary>The track keeps the shape of the motion, however much room there is.</summary>
    private const double CoarsestDeg = 5;

    private readonly List<double[]> points = [start.At(0)];
    private readonly double degPerMm = 1 / arm.SweepMm(new Joints(1, 1));
    private (int Step, Joints Pose) kept = (0, start), last = (0, start);
    private Joints leastSlope = new(double.MinValue, double.MinValue), mostSlope = new(double.MaxValue, double.MaxValue);
    private double spareBeforeMm;

    /// <param name="spareMm">The robot's spare clearance before this step.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Joints pose, double spareMm)
    {
        if (last.Step > kept.Step)
        {
            var toleranceDeg = Math.Clamp(SpareShare * Math.Min(spareMm, spareBeforeMm) * degPerMm, 0, CoarsestDeg);
            var rise = last.Pose - kept.Pose;
            var slack = new Joints(toleranceDeg, toleranceDeg);
            var perStep = 1.0 / (last.Step - kept.Step);
            (leastSlope, mostSlope) =
                (((rise - slack) * perStep).Clamped(leastSlope, mostSlope), ((rise + slack) * perStep).Clamped(leastSlope, mostSlope));
            var slope = (pose - kept.Pose) * (1.0 / (last.Step + 1 - kept.Step));
            if (slope != slope.Clamped(leastSlope, mostSlope))
                Keep();
        }

        last = (last.Step + 1, pose);
        spareBeforeMm = spareMm;
    }

    /// <param name="end">The last pose in double precision, where it is known so.</param>
    public List<double[]> Finish(Joints? end)
    {
        if (last.Step > kept.Step)
            Keep();
        while (points.Count > 1 && Joints.Of(points[^1]).TurnTo(Joints.Of(points[^2])) < ArmProblem.Slack / 10)
            points.RemoveAt(points.Count - 1);
        if (points.Count > 1 && end is { } exact)
            points[^1] = exact.At(points[^1][0]);
        return points;
    }

    private void Keep()
    {
        points.Add([Math.Round(last.Step * stepS, 4), Math.Round(last.Pose.AlphaDeg, 4), Math.Round(last.Pose.BetaDeg, 4)]);
        kept = last;
        leastSlope = new Joints(double.MinValue, double.MinValue);
        mostSlope = new Joints(double.MaxValue, double.MaxValue);
    }
}
