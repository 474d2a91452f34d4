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

    /// <summary>The fewest that hold every multiple of <see cref="ArmPlanners.ClockS"/>.</summary>
    private const int Decimals = 4;

    private readonly List<double[]> points = [start.At(0)];
    private readonly double degPerMm = 1 / arm.SweepMm(new Joints(1, 1));
    private (int Step, Joints Pose) kept = (0, start);
    private (int Step, Joints Pose) last = (0, start);
    private double spareBeforeMm;

    // In degrees a step, from the kept point.
    private Joints leastSlope = new(double.MinValue, double.MinValue);
    private Joints mostSlope = new(double.MaxValue, double.MaxValue);

    /// <param name="spareMm">The robot's spare clearance before this step.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Joints pose, double spareMm)
    {
        if (last.Step > kept.Step)
        {
            NarrowSlopes(Math.Min(spareMm, spareBeforeMm));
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
        while (points.Count > 1 && EndsAtRest())
            points.RemoveAt(points.Count - 1);
        if (points.Count > 1 && end is { } exact)
            points[^1] = exact.At(points[^1][0]);
        return points;
    }

    private bool EndsAtRest() => Joints.Of(points[^1]).TurnTo(Joints.Of(points[^2])) < ArmProblem.Slack / 10;

    /// <summary>Leaves only the slopes that also pass the last step within its tolerance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NarrowSlopes(double spareMm)
    {
        var toleranceDeg = Math.Clamp(SpareShare * spareMm * degPerMm, 0, CoarsestDeg);
        var tolerance = new Joints(toleranceDeg, toleranceDeg);
        var rise = last.Pose - kept.Pose;
        var perStep = 1.0 / (last.Step - kept.Step);
        var least = ((rise - tolerance) * perStep).Clamped(leastSlope, mostSlope);
        var most = ((rise + tolerance) * perStep).Clamped(leastSlope, mostSlope);
        leastSlope = least;
        mostSlope = most;
    }

    private void Keep()
    {
        var timeS = Math.Round(last.Step * stepS, Decimals);
        points.Add([timeS, Math.Round(last.Pose.AlphaDeg, Decimals), Math.Round(last.Pose.BetaDeg, Decimals)]);
        kept = last;
        leastSlope = new Joints(double.MinValue, double.MinValue);
        mostSlope = new Joints(double.MaxValue, double.MaxValue);
    }
}
