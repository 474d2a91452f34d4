using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Supervision.Model;

namespace Swarmdeck.Supervision;

/// <summary>
/// Proves that a plan never needs more operators than there are. It checks each robot's track on its own, noting when that takes an
/// operator and frees one, and then counts through those times. It shares no code with the planners.
/// </summary>
public sealed class SupervisionVerifier
{
    private const double ToleranceS = 1e-6;
    private const int MostFaults = 100;
    private const int MostIdsNamed = 10;

    private readonly SupervisionProblem problem;
    private readonly List<string> faults = [];
    private readonly List<string> notArrived = [];
    private readonly List<(double TimeS, bool Takes, string RobotId)> changes = [];
    private double makespanS;

    private SupervisionVerifier(SupervisionProblem problem) => this.problem = problem;

    public static Verdict Verify(SupervisionProblem problem, SupervisionPlan plan)
    {
        var verifier = new SupervisionVerifier(problem);
        var tracks = plan.Tracks.ToLookup(track => track.Id);
        verifier.CheckIds(tracks);
        foreach (var robot in problem.Robots)
            verifier.CheckRobot(robot, tracks[robot.Id].FirstOrDefault());

        var faults = verifier.faults.Concat(verifier.Overloads());
        return new Verdict([.. faults.Take(MostFaults)], verifier.notArrived, verifier.makespanS);
    }

    private void CheckIds(ILookup<string, SupervisionTrack> tracks)
    {
        var known = problem.Robots.Select(robot => robot.Id).ToHashSet();
        foreach (var sameId in tracks)
        {
            if (!known.Contains(sameId.Key))
                faults.Add($"There is no robot {sameId.Key}.");
            else if (sameId.Count() > 1)
                faults.Add($"Robot {sameId.Key} has more than one track.");
        }
    }

    private void CheckRobot(SupervisedRobot robot, SupervisionTrack? track)
    {
        if (track?.Waypoints is { } moved && FaultOfMoving(robot, moved) is { } fault)
        {
            faults.Add($"Robot {robot.Id} {fault}");
            return;
        }

        var legs = problem.LegsOf(robot with { Waypoints = track?.Waypoints ?? robot.Waypoints });
        if (track is null)
        {
            if (legs.Count > 0)
                notArrived.Add(robot.Id);
            return;
        }
        if (track.StartsS.Count != legs.Count)
            faults.Add($"Robot {robot.Id} has {legs.Count} legs but {track.StartsS.Count} starts.");

        var readyS = 0.0;
        foreach (var (index, (leg, startS)) in legs.Zip(track.StartsS).Index())
        {
            if (!double.IsFinite(startS) || startS < readyS - ToleranceS)
                faults.Add($"Robot {robot.Id} starts leg {index} at {startS:0.###} s, but is not ready until {readyS:0.###} s.");
            if (leg.Supervised)
                NoteHold(robot.Id, index, startS, leg.DurationS);
            readyS = startS + leg.DurationS;
        }
        makespanS = Math.Max(makespanS, readyS);
    }

    private void NoteHold(string robotId, int leg, double startS, double durationS)
    {
        var fromS = startS - problem.HandoverS + ToleranceS;
        var untilS = startS + durationS + problem.MarginS - ToleranceS;
        if (fromS < untilS)
        {
            changes.Add((fromS, Takes: true, robotId));
            changes.Add((untilS, Takes: false, robotId));
        }
        else if (durationS > 2 * ToleranceS)
        {
            // Its whole length is lost in the rounding of so large a time.
            faults.Add($"Robot {robotId} starts leg {leg} too late for its times to be checked.");
        }
    }

    /// <summary>An operator who is freed can be taken at the same instant.</summary>
    private IEnumerable<string> Overloads()
    {
        var watched = new List<string>();
        foreach (var (timeS, takes, robotId) in changes.OrderBy(change => (change.TimeS, change.Takes)))
        {
            if (!takes)
            {
                watched.Remove(robotId);
                continue;
            }

            watched.Add(robotId);
            if (watched.Count > problem.Operators)
            {
                var ids = string.Join(", ", watched.TakeLast(MostIdsNamed));
                yield return $"At {timeS:0.###} s, {watched.Count} robots need the {problem.Operators} operators: {ids}.";
            }
        }
    }

    /// <summary>Only free waypoints may move, and no move may take less time than it did or be faster than the fastest was.</summary>
    private string? FaultOfMoving(SupervisedRobot robot, IReadOnlyList<Waypoint> moved)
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

        var topSpeed = Trajectory.TopSpeedMPerS(given);
        for (var index = 0; index < given.Count; index++)
        {
            var isFixed = given[index].Fixed || index == 0 || index == given.Count - 1;
            if (isFixed && Trajectory.DistanceM(given[index], moved[index]) > 0)
                return $"may not move waypoint {index}.";
            if (index == 0)
                continue;

            var takesS = moved[index].TimeS - moved[index - 1].TimeS + ToleranceS;
            var tookS = given[index].TimeS - given[index - 1].TimeS;
            if (takesS < tookS || takesS * topSpeed < Trajectory.DistanceM(moved[index - 1], moved[index]))
                return $"reaches waypoint {index} too fast.";
        }
        return null;
    }
}
