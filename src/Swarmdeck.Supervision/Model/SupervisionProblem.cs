using Swarmdeck.Core.Input;

namespace Swarmdeck.Supervision.Model;

/// <summary>A stretch that a robot runs without a pause. It may wait before and after.</summary>
public sealed record Leg(double DurationS, bool Supervised);

/// <summary>A robot, or one arm of a machine. It has either legs, or waypoints that the problem's zones cut into legs.</summary>
public sealed record SupervisedRobot(string Id, IReadOnlyList<Leg>? Legs = null, IReadOnlyList<Waypoint>? Waypoints = null);

/// <summary>Robots that need an operator's eyes for parts of their way, and fewer operators than robots.</summary>
public sealed record SupervisionProblem
{
    private const int MostRobots = 10_000;
    private const int MostSteps = 200_000;
    private const int MostZones = 1000;

    /// <summary>A hundred days, within which sums of times stay exact to well under the verifier's microsecond.</summary>
    private const double LongestS = 8.64e6;

    public string Kind { get; init; } = "supervision";

    public required int Operators { get; init; }

    /// <summary>How long before a supervised leg its operator is taken.</summary>
    public double HandoverS { get; init; }

    /// <summary>How long after a supervised leg its operator is kept, in case the robot is late.</summary>
    public double MarginS { get; init; }

    public IReadOnlyList<Zone> Zones { get; init; } = [];

    public required IReadOnlyList<SupervisedRobot> Robots { get; init; }

    public IReadOnlyList<Leg> LegsOf(SupervisedRobot robot) => robot.Legs ?? Trajectory.Cut(robot.Waypoints ?? [], Zones);

    /// <exception cref="InputException">It names the key that is wrong.</exception>
    public void Validate()
    {
        Require.InRange(Operators, 1, MostRobots, "operators");
        Require.InRange(HandoverS, 0, 86_400, "handoverS");
        Require.InRange(MarginS, 0, 86_400, "marginS");
        Require.InRange(Robots.Count, 0, MostRobots, "The number of robots");
        Require.InRange(Zones.Count, 0, MostZones, "The number of zones");
        var steps = Robots.Sum(robot => (robot.Legs?.Count ?? 0) + (robot.Waypoints?.Count ?? 0));
        Require.InRange(steps, 0, MostSteps, "The number of legs and waypoints");
        foreach (var (index, zone) in Zones.Index())
            zone.Validate($"zones[{index}]");

        var ids = new HashSet<string>();
        foreach (var (index, robot) in Robots.Index())
        {
            var key = $"robots[{index}]";
            Require.Text(robot.Id, 100, $"{key}.id");
            if (!ids.Add(robot.Id))
                throw new InputException($"{key}.id is '{robot.Id}', as an earlier robot's is.");
            ValidateWay(robot, key);
        }
        ValidateTotals();
    }

    private void ValidateWay(SupervisedRobot robot, string key)
    {
        if ((robot.Legs is null) == (robot.Waypoints is null))
            throw new InputException($"{key} must have either legs or waypoints.");

        foreach (var (index, leg) in (robot.Legs ?? []).Index())
            Require.InRange(leg.DurationS, 0, LongestS, $"{key}.legs[{index}].durationS");
        if (robot.Waypoints is not null)
            Trajectory.Validate(robot.Waypoints, Zones, $"{key}.waypoints");
    }

    private void ValidateTotals()
    {
        var legsByRobot = Robots.Select(LegsOf).ToList();
        var longestS = legsByRobot.Select(legs => legs.Sum(leg => leg.DurationS)).DefaultIfEmpty().Max();
        Require.InRange(longestS, 0, LongestS, "The longest robot's seconds");

        var supervised = legsByRobot.SelectMany(legs => legs).Where(leg => leg.Supervised);
        var workS = supervised.Sum(leg => leg.DurationS + HandoverS + MarginS);
        Require.InRange(workS / Operators, 0, LongestS, "Each operator's seconds of work");
    }
}
