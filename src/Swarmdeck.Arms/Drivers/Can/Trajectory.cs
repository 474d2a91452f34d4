namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>Turns a track into the frames that store it in a robot.</summary>
internal static class Trajectory
{
    // The places in a track's point, [t, alpha, beta].
    private const int Time = 0;
    private const int Alpha = 1;
    private const int Beta = 2;

    /// <summary>
    /// The opening, alpha's points, beta's points and the close. A point has no axis or index, so their order is all that tells.
    /// </summary>
    /// <param name="leadS">Added to every time, alike for every robot, so the motion is the one that was verified.</param>
    public static List<CanFrame> Frames(int robot, IReadOnlyList<double[]> points, double leadS)
    {
        var wholeTicksLeadS = Math.Round(leadS, 3);
        var alpha = FramesOfAxis(robot, points, Alpha, wholeTicksLeadS);
        var beta = FramesOfAxis(robot, points, Beta, wholeTicksLeadS);
        var opening = CanFrame.To(robot, CanCommand.OpenTrajectory).With(alpha.Count, beta.Count);
        return [opening, .. alpha, .. beta, CanFrame.To(robot, CanCommand.CloseTrajectory)];
    }

    private static List<CanFrame> FramesOfAxis(int robot, IReadOnlyList<double[]> points, int axis, double leadS)
    {
        var frames = new List<CanFrame>();
        foreach (var (index, point) in points.Index())
        {
            // A point in the middle of a rest tells this axis nothing.
            var isInner = index > 0 && index < points.Count - 1;
            var isMidRest = isInner && points[index - 1][axis] == point[axis] && points[index + 1][axis] == point[axis];
            if (!isMidRest)
                frames.Add(CanFrame.To(robot, CanCommand.TrajectoryPoint).WithPoint(point[axis], leadS + point[Time]));
        }

        return frames;
    }
}
