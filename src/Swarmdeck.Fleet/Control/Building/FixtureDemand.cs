using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Control.Phases;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Building;

/// <summary>A robot's need of a door or a lift.</summary>
/// <param name="Hold">Null if it stands in a cabin and has no use for the lift's being anywhere else.</param>
internal sealed record Need(FleetRobot Robot, Hold? Hold)
{
    /// <summary>The first step of its route for which it needs it.</summary>
    public (int From, int To) Step { get; init; }

    /// <summary>Lower goes first.</summary>
    public double Turn { get; init; }

    /// <summary>How far off it is, as a multiple of the distance at which to ask.</summary>
    public double Remoteness { get; init; }
}

/// <summary>Who is in each door and lift, and who is to be there next, by the ways and the routes of one turn.</summary>
internal sealed class FixtureDemand
{
    private readonly Roadmap map;

    public FixtureDemand(FleetState fleet)
    {
        map = fleet.Map;
        foreach (var robot in fleet.Robots)
        {
            Doubtful.UnionWith(robot.Shadow.SelectMany(map.Passages.Beside).Select(passage => passage.Fixture));
            NoteWay(robot);
            if (robot.Mobile)
                NoteRoute(robot);
        }
    }

    /// <summary>Of the robots that stand in it, or have been given a step of it.</summary>
    public Dictionary<Fixture, Need> Present { get; } = [];

    /// <summary>For a door the nearest robot's; for a lift that of the first in the planned order.</summary>
    public Dictionary<Fixture, Need> Next { get; } = [];

    /// <summary>Every robot with each that is on its way or its route.</summary>
    public HashSet<(FleetRobot Robot, Fixture Fixture)> Users { get; } = [];

    /// <summary>Those near a robot that is off its way, and may be in them.</summary>
    public HashSet<Fixture> Doubtful { get; } = [];

    private void NoteWay(FleetRobot robot)
    {
        var staysInCabin = robot.Held is [var node]
            && map.Passages.Cabins.Contains(node)
            && !(robot.Mobile && robot.Ahead.TryPeek(out var next) && !map.IsRide(node, next.Node));
        foreach (var passage in robot.HeldSteps.SelectMany(step => map.Passages.On(step.From, step.To)))
        {
            Present[passage.Fixture] = new Need(robot, staysInCabin && passage.Level is not null ? null : new Hold(passage.Level));
            Users.Add((robot, passage.Fixture));
        }
    }

    private void NoteRoute(FleetRobot robot)
    {
        var metres = robot.HeldSteps.Sum(step => map.DistanceM(step.From, step.To));
        var from = robot.Node;
        foreach (var (turn, to) in robot.Ahead)
        {
            foreach (var (fixture, level, _) in map.Passages.On(from, to))
            {
                if (!Users.Add((robot, fixture)))
                    continue;

                var remoteness = metres / AskingM(robot, fixture);
                var rank = fixture.Kind == FixtureKind.Lift ? turn : remoteness;
                if (!Next.TryGetValue(fixture, out var other) || rank < other.Turn)
                    Next[fixture] = new Need(robot, new Hold(level)) { Step = (from, to), Turn = rank, Remoteness = remoteness };
            }
            metres += map.DistanceM(from, to);
            from = to;
        }
    }

    /// <summary>From this far off, it is open by the time that the robot is to be given the step.</summary>
    private double AskingM(FleetRobot robot, Fixture fixture)
    {
        var waitS = fixture.Kind == FixtureKind.Door ? map.Waits.DoorS : map.Waits.LiftCallS;
        return (waitS + Releasing.BaseS) * robot.Spec.SpeedMPerS + 2 * map.SeparationM;
    }
}
