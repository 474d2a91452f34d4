using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control.Motion;

/// <summary>Reads and writes the points of a bug's track, which are [t, xMm, yMm, headingDeg].</summary>
internal static class TrackPath
{
    public static BugPose PoseOf(double[] point) => new(new Vec2(point[1], point[2]), point[3]);

    public static double[] Point(double timeS, BugPose pose) => [timeS, pose.CentreMm.X, pose.CentreMm.Y, pose.HeadingDeg];

    /// <summary>Linear between its points, and at rest after the last.</summary>
    public static BugPose At(this Track track, double timeS)
    {
        for (var next = 1; next < track.Points.Count; next++)
        {
            var from = track.Points[next - 1];
            var to = track.Points[next];
            if (timeS < to[0])
            {
                var share = (timeS - from[0]) / (to[0] - from[0]);
                return new BugPose(Vec2.Lerp(PoseOf(from).CentreMm, PoseOf(to).CentreMm, share), double.Lerp(from[3], to[3], share));
            }
        }

        return PoseOf(track.Points[^1]);
    }
}
