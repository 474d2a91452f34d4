using System.Diagnostics.CodeAnalysis;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Fleet.Drivers.Building;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation.Building;

/// <summary>
/// A site's doors and lifts, with their own truth. A robot in a cabin stays at the cabin's place on the level that it believes it is on,
/// wherever the lift takes it, until it is told another. If it leaves on a level where the lift is not, it passes a closed door.
/// </summary>
internal sealed class SimulatedBuilding : BuildingDriver
{
    /// <summary>A slow door or lift takes this many times as long; an assumption.</summary>
    private const double SlowFactor = 4;

    // The world's numbers are the two counts, and then a row for each door and lift.
    private const int PassedIndex = 0;
    private const int SharedIndex = 1;
    private const int HeaderLength = 2;

    /// <summary>A file of another size is begun afresh, so its rows come in lots of this many, and most edits leave it as it is.</summary>
    private const int RowsInLot = 256;

    private readonly ActiveFaults faults = new();
    private readonly Random random;
    private readonly double[] world;
    private volatile Dictionary<Fixture, SimulatedFixture> fixtures = [];
    private FleetSite site;
    private DoorwayJudge judge;
    private WorldFile? file;

    public SimulatedBuilding(FleetSite site, int seed)
    {
        random = new Random(~seed);
        TakeSite(site);
        world = new double[HeaderLength + (1 + fixtures.Count / RowsInLot) * RowsInLot * SimulatedFixture.RowLength];
    }

    public bool IsEmpty => fixtures.Count == 0;

    /// <summary>How often a robot has driven against a door that was not wide open, or a door has closed on one.</summary>
    public int ClosedDoorsPassed => (int)world[PassedIndex];

    /// <summary>How often a lift has closed its doors with more than one robot in it.</summary>
    public int SharedRides => (int)world[SharedIndex];

    public SimulatedFixture this[FixtureKind kind, string id] => fixtures[new Fixture(kind, id)];

    /// <summary>Doors that the site had before stay as they are.</summary>
    [MemberNotNull(nameof(site), nameof(judge))]
    public void TakeSite(FleetSite edited)
    {
        var doors = edited.Doors.Select(door => new SimulatedFixture(new(FixtureKind.Door, door.Id), []));
        var lifts = edited.Lifts.Select(lift =>
            new SimulatedFixture(new(FixtureKind.Lift, lift.Id), [.. lift.Stops.Select(stop => edited.Levels.Named(stop.Level))]));
        var all = doors.Concat(lifts).DistinctBy(fixture => fixture.Name);
        fixtures = all.ToDictionary(fixture => fixture.Name, fixture => fixtures.GetValueOrDefault(fixture.Name, fixture));
        site = edited;
        judge = new DoorwayJudge(edited, fixtures);
    }

    public void Open(string dataFolder)
    {
        if (IsEmpty || file is not null)
            return;

        file = new WorldFile(Path.Combine(dataFolder, "fleet-building.world"), world);
        var byKey = fixtures.Values.ToDictionary(fixture => fixture.Key);
        for (var row = HeaderLength; row < world.Length; row += SimulatedFixture.RowLength)
            byKey.GetValueOrDefault(world[row])?.Load(world.AsSpan(row));
    }

    public void Save()
    {
        if (file is null)
            return;

        world.AsSpan(HeaderLength).Clear();
        foreach (var (index, fixture) in fixtures.Values.Take(world.Length / SimulatedFixture.RowLength).Index())
            fixture.Save(world.AsSpan(HeaderLength + index * SimulatedFixture.RowLength));
        file.Save();
    }

    /// <summary>For any thread. Null mends all.</summary>
    public void Inject(Fault? fault)
    {
        if (fault?.FixtureId is { } id)
            fault = fault with { RobotId = Spelling.Pick("door or lift", id, fixtures.Keys, fixture => fixture.Id).Id };
        faults.Inject(fault);
    }

    public void Step(double stepS, IReadOnlyCollection<SimulatedRobot> robots)
    {
        faults.Advance(stepS);
        foreach (var fixture in fixtures.Values)
        {
            if (faults.Has(SimulatedFaults.StuckFixture, fixture.Name.Id))
                continue;

            var wasOpen = fixture.IsOpen;
            fixture.Step(faults.Has(SimulatedFaults.SlowFixture, fixture.Name.Id) ? stepS / SlowFactor : stepS, random);
            if (wasOpen && !fixture.IsOpen)
                JudgeClosing(fixture, robots);
        }
    }

    public void JudgeDriving(SimulatedRobot robot, Segment way) => world[PassedIndex] += judge.CountDriving(robot, way);

    /// <summary>From a robot's place in a cabin to the same place on another level; none if it is in no lift that stops there.</summary>
    public Vec2 ShiftTo(string level, Vec2 positionM)
    {
        foreach (var lift in site.Lifts)
        {
            var from = lift.Stops.FirstOrDefault(stop => DoorwayJudge.IsInCabin(lift, stop, positionM));
            if (from is not null && lift.Stops.FirstOrDefault(stop => stop.Level == level) is { } to)
                return to.CabinM - from.CabinM;
        }
        return default;
    }

    protected override void Send(FixtureCommand command)
    {
        if (!faults.Has(SimulatedFaults.SilentFixture, command.Fixture.Id) && fixtures.TryGetValue(command.Fixture, out var fixture))
            Receive(fixture.Obey(command));
    }

    protected override void Dispose(bool disposing)
    {
        file?.Dispose();
        base.Dispose(disposing);
    }

    private void JudgeClosing(SimulatedFixture fixture, IReadOnlyCollection<SimulatedRobot> robots)
    {
        world[PassedIndex] += judge.CountCaught(fixture, robots);
        foreach (var lift in site.Lifts.Where(lift => new Fixture(FixtureKind.Lift, lift.Id) == fixture.Name))
        {
            if (robots.Count(robot => lift.Stops.Any(stop => DoorwayJudge.IsInCabin(lift, stop, robot.PositionM))) > 1)
                world[SharedIndex]++;
        }
    }
}
