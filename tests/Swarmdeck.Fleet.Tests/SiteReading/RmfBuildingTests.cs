using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using static Swarmdeck.Fleet.Tests.Layouts;

namespace Swarmdeck.Fleet.Tests;

public class RmfBuildingTests
{
    /// <summary>
    /// Two levels of 20 by 10 m. The ground is drawn at 10 pixels to the metre, with a wall and a door at x = 10; the top at 20, turned a
    /// quarter and moved.
    /// </summary>
    public const string Building = """
        name: depot
        graphs: {1: {name: tugs}}
        levels:
          ground:
            elevation: 0
            fiducials: [[0, 0, a], [200, 0, b]]
            measurements: [[0, 1, {distance: [3, 20]}]]
            vertices:
              - [0, 0, 0, ""]
              - [200, 0, 0, ""]
              - [200, 100, 0, ""]
              - [0, 100, 0, ""]
              - [100, 0, 0, ""]
              - [100, 44, 0, ""]
              - [100, 56, 0, ""]
              - [100, 100, 0, ""]
              - [20, 50, 0, dock, {is_charger: [4, true], is_parking_spot: [4, true]}]
              - [130, 50, 0, hall, {dock_name: [1, slot]}]
              - [170, 50, 0, ""]
              - [130, 20, 0, "", {is_parking_spot: [4, true]}]
              - [130, 80, 0, tug_bay]
            floors: [{vertices: [0, 1, 2, 3]}]
            walls: [[4, 5, {}], [6, 7, {}]]
            doors: [[5, 6, {name: [1, gate]}]]
            lanes:
              - [8, 9, &both {bidirectional: [4, true], graph_idx: [2, 0], speed_limit: [3, 0]}]
              - [9, 10, {<<: *both, mutex: [1, landing]}]
              - [9, 11, {bidirectional: [4, false], graph_idx: [2, 0], speed_limit: [3, 0.25]}]
              - [9, 12, {bidirectional: [4, true], graph_idx: [2, 1]}]
          top:
            elevation: 4
            fiducials: [[300, 10, a], [300, 410, b]]
            vertices: [[200, 350, 0, ""], [200, 110, 0, office]]
            lanes: [[0, 1, *both]]
        lifts:
          hoist:
            x: 170
            y: 50
            yaw: -1.5707963
            width: 2
            depth: 3
            doors: {front: {x: 0, y: -1.6, width: 1.4}}
            level_doors: {ground: [front], top: [front]}
        """;

    [Fact]
    public void LevelsAreScaledAndAlignedAndJoinedByTheLift()
    {
        var setup = SetupOf(Building);
        var site = setup.Map.Site;
        Assert.Equal([("ground", 0), ("top", 4)], site.Levels.Select(level => (level.Id, level.ElevationM)));
        AssertNear(new(2, -5), setup.PlaceNamed("dock"));
        AssertNear(site.Levels.ToPlane(new(5, -5), "top"), setup.PlaceNamed("office"));

        var stops = Assert.Single(site.Lifts).Stops;
        Assert.Equal(["ground", "top"], stops.Select(stop => stop.Level));
        Assert.All(stops, stop => AssertNear(new(17, -5), site.Levels.ToOwn(stop.CabinM)));
        Assert.All(stops, stop => AssertNear(new(15.5, -5), site.Levels.ToOwn(Assert.Single(stop.Doors).MiddleM)));
        Assert.Empty(setup.Found(SiteFindingCode.Unreachable));
    }

    [Fact]
    public void LanesPlacesDoorsWallsAndMutexesAreKeptAndTheRestIsNamed()
    {
        var setup = SetupOf(Building);
        var site = setup.Map.Site;
        Assert.Equal([(true, 0.25)], site.Lanes.Where(lane => lane.OneWay).Select(lane => (true, lane.Rules.SpeedLimitMPerS.Value)));
        Assert.Equal(
            [SitePlaceRole.Charger, SitePlaceRole.Station, SitePlaceRole.Parking, SitePlaceRole.Station],
            site.Places.Select(place => place.Role));
        Assert.Equal(1.2, Assert.Single(site.Doors, door => door.Id == "gate").WidthM, precision: 3);
        Assert.Equal(["ground-lane-1"], Assert.Single(site.Blocks).LaneIds);
        Assert.False(site.Floor.Admits(new Segment(new(8, -2), new(12, -2)), 0.1));
        Assert.False(site.Floor.Admits(new Segment(new(17, -2), new(17, -5)), 0.1), "The cabin has walls.");

        Assert.Equal("ground-vertex-11", Assert.Single(setup.Found(SiteFindingCode.NoWayOut)).Subject);
        Assert.Equal("hall", Assert.Single(setup.Found(SiteFindingCode.RuleNotKept)).Subject);
        Assert.Contains(setup.Warnings, warning => warning.Contains("'tug_bay'"));
    }

    [Fact]
    public void TheSettingsOrTheRobotsTypesChooseTheGraphs()
    {
        Assert.Equal(["hall", "tug_bay"], Read(Building, new() { Graph = 1 }).Places.Select(place => place.Id));

        var both = Read(Building, new() { Graph = 0, Robot = new() { RobotType = "tugs" } });
        Assert.Equal(["ground-lane-3"], both.Lanes.Where(lane => lane.Rules.Allows("tugs")).Select(lane => lane.Id));
        Assert.Equal(4, both.Lanes.Count(lane => lane.Rules.Allows("0")));
        Assert.Contains("Its graphs are 0, 1", RefusalOf(Building, new { graph = 2 }));
    }

    [Fact]
    public void ADoorThatIsTooNarrowIsNamedWithItsWidthAndWhatItCutsOff()
    {
        var setup = SetupOf(Building, new { robotRadiusM = 0.65, robotCount = 1 });
        var door = Assert.Single(setup.Found(SiteFindingCode.NarrowDoor));
        Assert.Equal(("gate", "ground", new Vec2(10, -5)), (door.Subject, door.Level, door.AtM));
        Assert.Contains("1.2 m wide", door.Message);
        Assert.Equal("dock", Assert.Single(setup.Found(SiteFindingCode.Unreachable)).Subject);
        Assert.Single(setup.Found(SiteFindingCode.NoCharger));
    }

    [Theory]
    [InlineData("cartesian_meters", "3, 4", "33, 44", 30, 40)]
    [InlineData("wgs84", "10, 60", "10.001, 60.001", 55.8, 111.41)]
    public void OtherCoordinateSystemsComeOutInMetres(string system, string from, string to, double eastM, double northM)
    {
        var text = $"coordinate_system: {system}\nlevels:\n  L1:\n    vertices: [[{from}, 0, a], [{to}, 0, b]]\n    lanes: [[0, 1, {{}}]]";
        var lane = Assert.Single(Read(text).Lanes);
        AssertNear(new(eastM, northM), lane.ToM - lane.FromM, withinM: 0.01);
    }

    [Theory]
    [InlineData("[8, 9, &both", "[8, 90, &both", "On line 26, there is no vertex 90")]
    [InlineData("[130, 80,", "[130, far,", "On line 21, the y of a vertex must be a number, not 'far'")]
    [InlineData("measurements:", "notes:", "'ground' has no measurement")]
    [InlineData("top: [front]", "top: [back]", "On line 43, the lift 'hoist' has no door 'back'")]
    [InlineData("    elevation: 4", "\televation: 4", "not valid YAML on line 31")]
    public void ABadBuildingIsRefusedWithItsLine(string sound, string damaged, string cause) =>
        Assert.Contains(cause, RefusalOf(Building.Replace(sound, damaged)));

    [Theory]
    [InlineData("\r")]
    [InlineData("\r\n")]
    public void LinesMayEndInAnyWay(string ending) =>
        Assert.Equal(Read(Building).Places, Read('\uFEFF' + Building.ReplaceLineEndings(ending)).Places);

    [Fact]
    public void AliasesAndNestingCannotMakeASmallFileCostly()
    {
        var tiers = Enumerable.Range(1, 30).Select(tier => $"t{tier}: &t{tier} [*t{tier - 1}, *t{tier - 1}, *t{tier - 1}]");
        Assert.Contains("aliases", RefusalOf($"t0: &t0 x\n{string.Join('\n', tiers)}\nlevels: *t30"));
        Assert.Contains("nested deeper", RefusalOf($"levels: {new string('[', 100_000)}"));
    }

    [Fact]
    public void ADamagedBuildingFailsCleanly() =>
        Mutations.FailOnlyWith<InputException>(Encoding.UTF8.GetBytes(Building), 150, file => Read(new StreamReader(file).ReadToEnd()));

    [Theory]
    [InlineData("office", 1, 3, 0, 14)]
    [InlineData("hotel", 3, 19, 2, 10)]
    [InlineData("clinic", 2, 132, 2, 26)]
    public void EveryPlaceOfOpenRmfsOwnBuildingsCanBeReached(string name, int levels, int doors, int lifts, int places)
    {
        var setup = Shared($"fleet/sites/{name}.building.yaml");
        var site = setup.Map.Site;
        Assert.Equal((levels, doors, lifts, places), (site.Levels.Count, site.Doors.Count, site.Lifts.Count, site.Places.Count));
        Assert.All(setup.Findings, finding => Assert.True(finding.Code is SiteFindingCode.Note or SiteFindingCode.RuleNotKept));
    }
}
