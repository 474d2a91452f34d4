using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation.Building;

/// <summary>
/// Counts, from the truth, each time that a robot drives against a door that is not wide open, or a door closes on one. A lift's doors
/// are open only on the level where it stands. A contact that lasts is counted once.
/// </summary>
internal sealed class DoorwayJudge
{
    /// <summary>In a cabin of unknown size, a robot this near the middle is inside; an assumption.</summary>
    private const double LeastCabinM = 0.25;

    /// <summary>The furthest that any leaf reaches from its middle.</summary>
    private readonly double beyondM;

    private readonly List<Leaf> leaves = [];
    private readonly PointGrid middles;
    private readonly Dictionary<SimulatedRobot, List<Leaf>> touching = [];
    private readonly List<int> found = [];

    public DoorwayJudge(FleetSite site, IReadOnlyDictionary<Fixture, SimulatedFixture> fixtures)
    {
        foreach (var door in site.Doors)
            leaves.Add(new Leaf(fixtures[new(FixtureKind.Door, door.Id)], Level: null, new Segment(door.FromM, door.ToM)));
        foreach (var lift in site.Lifts)
        {
            var fixture = fixtures[new(FixtureKind.Lift, lift.Id)];
            foreach (var stop in lift.Stops)
            {
                leaves.AddRange(stop.Doors.Select(door => new Leaf(fixture, stop.Level, new Segment(door.FromM, door.ToM))));
                if (stop.Doors.Count == 0)
                    leaves.Add(new Leaf(fixture, stop.Level, new Segment(stop.CabinM, stop.CabinM), CabinRadiusM(lift)));
            }
        }

        beyondM = leaves.Select(leaf => leaf.Line.From.DistanceTo(leaf.Line.To) / 2 + (leaf.CabinM ?? 0)).DefaultIfEmpty().Max();
        middles = new PointGrid(leaves.Select(leaf => (leaf.Line.From + leaf.Line.To) / 2), cellSize: 1 + beyondM);
    }

    public static bool IsInCabin(Lift lift, LiftStop stop, Vec2 positionM) =>
        positionM.DistanceTo(stop.CabinM) <= Math.Max(LeastCabinM, CabinRadiusM(lift));

    /// <returns>How many contacts have begun.</returns>
    public int CountDriving(SimulatedRobot robot, Segment way)
    {
        if (leaves.Count == 0)
            return 0;

        middles.FindWithin(way.To, beyondM + robot.RadiusM + way.From.DistanceTo(way.To), found);
        var before = touching.GetValueOrDefault(robot) ?? [];
        touching[robot] = [.. found.Select(index => leaves[index]).Where(leaf => !leaf.IsOpen && leaf.Meets(way, robot.RadiusM))];
        return touching[robot].Except(before).Count();
    }

    /// <returns>How many robots stand in a door that has just begun to close.</returns>
    public int CountCaught(SimulatedFixture closing, IEnumerable<SimulatedRobot> robots) =>
        robots.Count(robot => leaves.Exists(leaf => leaf.Fixture == closing && leaf.Level == closing.Level && leaf.Catches(robot)));

    /// <summary>Of the largest circle in it; 0 if its size is not known.</summary>
    private static double CabinRadiusM(Lift lift) => Math.Min(lift.WidthM ?? 0, lift.DepthM ?? 0) / 2;

    /// <param name="CabinM">For a lift with no door drawn: the radius of the cabin round the line, which is a point.</param>
    private sealed record Leaf(SimulatedFixture Fixture, string? Level, Segment Line, double? CabinM = null)
    {
        public bool IsOpen => Fixture.IsOpen && Fixture.Level == Level;

        public bool Meets(Segment way, double radiusM) => way.DistanceTo(Line) < (CabinM ?? 0) + radiusM - 1e-6;

        public bool Catches(SimulatedRobot robot)
        {
            var isInCabin = CabinM is { } cabinM && Line.DistanceTo(robot.PositionM) <= Math.Max(LeastCabinM, cabinM - robot.RadiusM);
            return !isInCabin && Meets(new Segment(robot.PositionM, robot.PositionM), robot.RadiusM);
        }
    }
}
