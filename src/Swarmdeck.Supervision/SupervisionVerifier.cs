using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Supervision.Model;

namespace Swarmdeck.Supervision;

/// <summary>Proves that a plan never needs more operators than there are. It shares no code with the planners.</summary>
public static class SupervisionVerifier
{
    private const double ToleranceS = 1e-6;
    private const int MostFaults = 100;

    public static Verdict Verify(SupervisionProblem problem, SupervisionPlan plan)
    {
        var robots = problem.Robots.ToDictionary(robot => robot.Id);
        var tracks = plan.Tracks.ToLookup(track => track.Id);
        var faults = tracks.Where(same => same.Count() > 1 || !robots.ContainsKey(same.Key))
            .Select(same => robots.ContainsKey(same.Key) ? $"Robot {same.Key} has more than one track." : $"There is no robot {same.Key}.")
            .ToList();
        var changes = new List<(double TimeS, int Change, string Id)>();
        var notArrived = new List<string>();
        var makespanS = 0.0;

        foreach (var robot in problem.Robots)
        {
            var track = tracks[robot.Id].FirstOrDefault();
            if (track?.Waypoints is { } moved && FaultOfMoving(problem, robot, moved) is { } fault)
            {
                faults.Add($"Robot {robot.Id} {fault}");
                continue;
            }

            var legs = problem.LegsOf(robot with { Waypoints = track?.Waypoints ?? robot.Waypoints });
            if (track is null && legs.Count > 0)
                notArrived.Add(robot.Id);
            else if (track is not null && track.StartsS.Count != legs.Count)
                faults.Add($"Robot {robot.Id} has {legs.Count} legs but {track.StartsS.Count} starts.");

            var freeS = 0.0;
            foreach (var (index, (leg, startS)) in legs.Zip(track?.StartsS ?? []).Index())
            {
                if (!(startS >= freeS - ToleranceS && double.IsFinite(startS)))
                    faults.Add($"Robot {robot.Id} starts leg {index} at {startS:0.###} s, but is not ready until {freeS:0.###} s.");
                freeS = startS + leg.DurationS;
                var fromS = startS - problem.HandoverS + ToleranceS;
                var untilS = freeS + problem.MarginS - ToleranceS;
                if (leg.Supervised && fromS < untilS)
                    changes.AddRange((fromS, 1, robot.Id), (untilS, -1, robot.Id));
                else if (leg.Supervised && leg.DurationS > 2 * ToleranceS)
                    faults.Add($"Robot {robot.Id} starts leg {index} too late for its times to be checked.");
            }

            makespanS = Math.Max(makespanS, freeS);
        }

        return new Verdict([.. faults.Concat(Overloads(changes, problem.Operators)).Take(MostFaults)], notArrived, makespanS);
    }

    private static IEnumerable<string> Overloads(List<(double TimeS, int Change, string Id)> changes, int operators)
    {
        var watched = new List<string>();
        foreach (var (timeS, change, id) in changes.OrderBy(change => (change.TimeS, change.Change)))
        {
            if (change < 0)
            {
                watched.Remove(id);
                continue;
            }

            watched.Add(id);
            if (watched.Count > operators)
            {
                var ids = string.Join(", ", watched.TakeLast(10));
                yield return $"At {timeS:0.###} s, {watched.Count} robots need the {operators} operators: {ids}.";
            }
        }
    }

    /// <summary>Only free waypoints may move, and no move may take less time than it did or be faster than the fastest was.</summary>
    private static string? FaultOfMoving(SupervisionProblem problem, SupervisedRobot robot, IReadOnlyList<Waypoint> moved)
    {
        if (robot.Waypoints is not { } given || given.Count != moved.Count || moved[0].AtM.Count != given[0].AtM.Count)
            return "must have as many waypoints as in the problem, with as many numbers.";
        try
        {
            Trajectory.Validate(moved, problem.Zones, "waypoints");
        }
        catch (InputException error)
        {
            return $"has wrong waypoints: {error.Message}";
        }

        var topSpeed = given.Zip(given.Skip(1), (from, to) => Trajectory.DistanceM(from, to) / (to.TimeS - from.TimeS))
            .DefaultIfEmpty().Max();
        for (var index = 0; index < given.Count; index++)
        {
            if ((given[index].Fixed || index == 0 || index == given.Count - 1) && Trajectory.DistanceM(given[index], moved[index]) > 0)
                return $"may not move waypoint {index}.";
            if (index == 0)
                continue;
            var takesS = moved[index].TimeS - moved[index - 1].TimeS + ToleranceS;
            var givenS = given[index].TimeS - given[index - 1].TimeS;
            if (takesS < givenS || takesS * topSpeed < Trajectory.DistanceM(moved[index - 1], moved[index]))
                return $"reaches waypoint {index} too fast.";
        }

        return null;
    }
}
