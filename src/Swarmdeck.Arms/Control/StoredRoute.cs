using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Control;

/// <summary>A field's assignment and the plan to it, as they were prepared.</summary>
/// <param name="Seats">The robots' ids, by target id.</param>
internal sealed record StoredRoute(Dictionary<string, string> Seats, Plan Plan)
{
    /// <summary>The plan is slowed by this, to leave its first and last legs time to reach today's starts and goals.</summary>
    private const double Slowing = 1.02;

    public static StoredRoute Of(Route route)
    {
        var seated = route.Problem.Robots.Where(robot => robot.TargetId is not null);
        return new StoredRoute(seated.ToDictionary(robot => robot.TargetId!, robot => robot.Id), route.Plan);
    }

    /// <summary>The plan with a problem's starts and goals for its ends; null unless it is then safe, and gentle enough.</summary>
    public Plan? FittedTo(ArmProblem problem)
    {
        var sameRobots = Plan.Tracks.Select(track => track.Id).SequenceEqual(problem.Robots.Select(robot => robot.Id));
        if (!sameRobots)
            return null;

        var fitted = Plan with { Tracks = [.. Plan.Tracks.Zip(problem.Robots, Fitted)], Unrouted = [] };
        var held = problem.Geometry with { AccelerationDegPerS2 = problem.Geometry.MostSpeedChange() * (1 / SpeedChanges.WindowS) };
        return ArmVerifier.Verify(problem with { Geometry = held }, fitted) is { Safe: true, Complete: true } ? fitted : null;
    }

    private static Track Fitted(Track track, ArmRobot robot)
    {
        var points = new List<double[]>();
        foreach (var (index, point) in track.Points.Index())
        {
            Joints pose = index switch
            {
                0 => robot.StartDeg,
                _ when index == track.Points.Count - 1 => robot.GoalDeg,
                _ => (Vec2)Joints.Of(point),
            };
            points.Add(pose.At(Slowed(point[0])));
        }

        return track with { Points = points };
    }

    /// <summary>Still in whole ticks of the robots' clock.</summary>
    private static double Slowed(double timeS) => ArmPlanners.Seconds(Math.Round(Slowing * timeS / ArmPlanners.ClockS));
}
