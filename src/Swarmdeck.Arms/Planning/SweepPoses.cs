using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning.Assigning;

namespace Swarmdeck.Arms.Planning;

/// <summary>The poses at which a sweep sights the robots. All take the same one, as parallel arms leave each other the most room.</summary>
internal static class SweepPoses
{
    /// <summary>
    /// How far from folded the least open poses are, and the step by which an arm with too little room closes towards that.
    /// </summary>
    private const double OpeningStepDeg = 10;

    /// <summary>
    /// Alpha goes out and back and beta to and fro, so that backlash averages out. The arms open only little by little, as each sighting
    /// makes the next pose surer.
    /// </summary>
    private static readonly (double AlphaShare, double OpenDeg)[] Poses =
    [
        (0.08, 20), (0.22, 40), (0.36, 20), (0.5, 60), (0.64, 30), (0.78, 80), (0.95, 60),
        (0.85, 120), (0.7, 70), (0.55, 150), (0.4, 100), (0.25, 170), (0.1, 110),
    ];

    public static int Count => Poses.Length;

    /// <summary>Sends each robot to one of the poses, or as near to it as is clear. One that has no such place stays.</summary>
    public static ArmProblem Towards(int number, ArmProblem now)
    {
        var reach = new ReachMap(new AssignmentRequest(now, []));
        var movers = Enumerable.Range(0, now.Robots.Count).Where(reach.Crowd.Moves).ToList();
        var seats = new Seat?[now.Robots.Count];
        foreach (var robot in movers)
        {
            var folded = SeatOf(robot, OpeningStepDeg);
            seats[robot] = reach.FixedInWay(folded) == ReachMap.Nothing ? folded : reach.SeatAt(robot, now.Robots[robot].StartDeg);
        }

        foreach (var robot in movers)
            seats[robot] = WidestSeat(robot) ?? seats[robot];
        return now with { Robots = [.. now.Robots.Zip(seats, (robot, seat) => seat is { } at ? robot with { GoalDeg = at.Pose } : robot)] };

        Seat? WidestSeat(int robot)
        {
            for (var openDeg = Poses[number].OpenDeg; openDeg > OpeningStepDeg; openDeg -= OpeningStepDeg)
            {
                var seat = SeatOf(robot, openDeg);
                if (reach.FixedInWay(seat) == ReachMap.Nothing && !reach.TouchesAny(seat, seats))
                    return seat;
            }

            return null;
        }

        Seat SeatOf(int robot, double openDeg)
        {
            var arm = reach.Crowd.Arms[robot];
            var alphaDeg = arm.Least.AlphaDeg + Poses[number].AlphaShare * Math.Min(360, arm.Most.AlphaDeg - arm.Least.AlphaDeg);
            var pose = new Joints(alphaDeg, arm.OpenedBetaDeg(now.Robots[robot].StartDeg.Y, openDeg));
            return reach.SeatAt(robot, pose.Clamped(arm.Least, arm.Most));
        }
    }
}
