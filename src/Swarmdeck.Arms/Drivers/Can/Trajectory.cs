namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>Turns a track into the frames that store it in a robot.</summary>
internal static class Trajectory
{
    /// <summary>
    /// The opening, alpha's points, beta's points and the close. A point has no axis or index, so their order is all that tells.
    /// </summary>
    /// <param name="leadS">Added to every time, alike for every robot, so the motion is the one that was verified.</param>
    public static List<CanFrame> Frames(int robot, IReadOnlyList<double[]> points, double leadS)
    {
        bool MidRest(int k, int axis) =>
            k > 0 && k < points.Count - 1 && points[k - 1][axis] == points[k][axis] && points[k + 1][axis] == points[k][axis];
        CanFrame Frame(double[] point, int axis) =>
            new CanFrame(0, robot, CanCommand.TrajectoryPoint).WithPoint(point[axis], Math.Round(leadS, 3) + point[0]);
        List<CanFrame> Axis(int axis) => [.. points.Where((_, k) => !MidRest(k, axis)).Select(point => Frame(point, axis))];

        var alpha = Axis(1);
        var beta = Axis(2);
        return [new CanFrame(0, robot, CanCommand.OpenTrajectory).With(alpha.Count, beta.Count), .. alpha, .. beta,
            new CanFrame(0, robot, CanCommand.CloseTrajectory)];
    }
}
