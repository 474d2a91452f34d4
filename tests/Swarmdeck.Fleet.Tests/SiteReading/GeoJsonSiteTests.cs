using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Layouts;

namespace Swarmdeck.Fleet.Tests;

public class GeoJsonSiteTests
{
    [Theory]
    [InlineData("'oneway': 'yes'", 1)]
    [InlineData("'oneWay': 1", 1)]
    [InlineData("'ONE_WAY': 'T'", 1)]
    [InlineData("'bidirectional': false", 1)]
    [InlineData("'direction': 'Backward'", -1)]
    [InlineData("'oneway': '-1'", -1)]
    [InlineData("'oneway': null, 'direction': ''", 0)]
    [InlineData("'oneway': 'no'", 0)]
    public void ALanesDirectionIsReadAsAttributeTablesHoldIt(string properties, int east)
    {
        var site = Read(Collection(Line(properties, 0, 0, 10, 0)));
        var lane = Assert.Single(site.Lanes);
        Assert.Equal(east, lane.OneWay ? Math.Sign(lane.ToM.X - lane.FromM.X) : 0);
        Assert.Empty(site.Findings);
    }

    [Theory]
    [InlineData("'speedLimitMPerS': 0.5", 0.5)]
    [InlineData("'Speed_Limit': '0,5'", 0.5)]
    [InlineData("'maxspeed': '3.6 km/h'", 1.0)]
    [InlineData("'speed_limit_kmh': 7.2", 2.0)]
    [InlineData("'metadata': {'abs_speed_limit': 0.4}", 0.4)]
    [InlineData("'metadata': {'speed_limit': 60}", 0.6)]
    [InlineData("'speed_limit': 0", null)]
    public void ALanesSpeedLimitIsReadInItsUnit(string properties, double? speedMPerS) =>
        Assert.Equal(speedMPerS ?? -1, Read(Collection(Line(properties, 0, 0, 10, 0))).Lanes[0].Rules.SpeedLimitMPerS ?? -1, precision: 9);

    [Theory]
    [InlineData("'oneway': 'at night'", SiteFindingCode.RuleNotKept, "directions")]
    [InlineData("'maxspeed': 'walk'", SiteFindingCode.RuleNotKept, "speed limits")]
    [InlineData("'cost': 10", SiteFindingCode.RuleNotKept, "costs")]
    [InlineData("'orders': [17]", SiteFindingCode.RuleNotKept, "orders")]
    [InlineData("'max_weight': 500", SiteFindingCode.Note, "'max_weight'")]
    [InlineData("'role': 'conveyor'", SiteFindingCode.Note, "'conveyor'")]
    public void WhatTakesNoEffectIsNamed(string properties, SiteFindingCode code, string words)
    {
        var finding = Assert.Single(Read(Collection(Line(properties, 0, 0, 10, 0))).Findings);
        Assert.Equal(code, finding.Code);
        Assert.Contains(words, finding.Message);
    }

    [Fact]
    public void TheFilesThatWereMisreadAreRead()
    {
        Assert.Equal([true, true], Sites.Case("oneway-from-qgis").Lanes.Select(lane => lane.OneWay));
        Assert.Equal("z", Assert.Single(Sites.Case("zone-capital-role").Zones).Id);
        Assert.True(Assert.Single(Sites.Case("nav2-edge-nested").Lanes).OneWay);
        Assert.Equal(58, Shared("fleet/sites/aws_graph.geojson").Map.Site.Lanes.Count);

        var walled = Sites.Case("wall-as-line");
        Assert.Empty(walled.Lanes);
        Assert.False(walled.Floor.Admits(new Segment(new(2, 5), new(18, 5)), 0.1));
    }

    [Theory]
    [InlineData(10, 0, 3)]
    [InlineData(10, 0.06, 3)]
    [InlineData(20.05, 0.03, 2)]
    public void ALaneThatEndsOnAnotherIsJoinedToIt(double x, double y, int lanes)
    {
        var setup = SetupOf(Collection(Line("'id': 'main'", 0, 0, 20, 0), Line("'id': 'side'", x, y, x, 8)));
        Assert.Equal(lanes, setup.Map.Site.Lanes.Count);
        Assert.Equal(lanes - 1, setup.Map.Site.Lanes.Count(lane => lane.IsNamed("main")));
        Assert.All(setup.Map.MetresTo(0), metres => Assert.InRange(metres, 0, 30));
    }

    [Fact]
    public void LanesThatOnlyCrossStayApartAndAreReported()
    {
        var setup = SetupOf(Collection(Line("'id': 'main'", 0, 0, 20, 0), Line("'id': 'over'", 10, -4, 10, 8)));
        Assert.Equal("over", Assert.Single(setup.Found(SiteFindingCode.Disconnected)).Subject);
    }

    [Fact]
    public void TooManyWallsAreRefusedBeforeTheyAreBuilt()
    {
        var zigzag = Enumerable.Range(0, 20_002).SelectMany(corner => new double[] { corner, corner % 2 });
        Assert.Contains("limit of 20000 walls", RefusalOf(Collection(Line("'role': 'wall'", [.. zigzag]))));
    }

    [Fact]
    public void TheLevelsOfShelvesAreNoStoreys()
    {
        var shelves = Enumerable.Range(1, 3).Select(level => Point($"'role': 'station', 'level': {level}", level, 0));
        var site = Read(Collection([Line("", 0, 0, 10, 0), .. shelves]));
        Assert.Empty(site.Levels);
        Assert.Contains("'level'", Assert.Single(site.Findings).Message);
    }

    [Fact]
    public void LanesAreBuiltOnEachLevelAndIntoItsLift()
    {
        string[] levels = ["low", "high"];
        var setup = SetupOf(Collection([.. levels.SelectMany(level => new[]
        {
            Box($"'role': 'floor', 'level': '{level}'", 0, 0, 20, 6),
            Point($"'role': 'lift', 'id': 'hoist', 'level': '{level}'", 18, 1),
            Point($"'role': 'charger', 'id': '{level}', 'level': '{level}'", 2, 3),
        })]));
        Assert.Equal(2, Assert.Single(setup.Map.Site.Lifts).Stops.Count);
        Assert.Empty(setup.Findings);
    }

    [Theory]
    [InlineData(RmfBuildingTests.Building)]
    [InlineData(OpenTcsTests.Model)]
    [InlineData(LifTests.Layout)]
    public void AnExportReadsBackAsTheSameSite(string layout)
    {
        var site = Read(layout, new() { Robots = [new() { RobotType = "0" }, new() { RobotType = "1" }] });
        var again = Read(Export(site));
        Assert.Empty(again.Findings);
        Assert.Equal(site.Floor?.Area.Area ?? 0, again.Floor?.Area.Area ?? 0, tolerance: 0.05);
        Assert.Equal(Whole(site), Whole(again));

        static string Whole(FleetSite one) => WireJson.ToElement<object[]>(
            [one.Levels, one.Lanes, one.Places, one.Junctions, one.Doors, one.Lifts, one.Blocks, one.NodeTerms, one.Stations, one.MapId])
            .GetRawText();
    }

    [Fact]
    public void AnExportKeepsApartTheEdgesOfAGraphThatOnlyTouch()
    {
        var site = Sites.Of(Sites.Lane(0, 0, 20, 0), Sites.Lane(10, 0, 10, 8));
        Assert.Equal(site.Lanes, Read(Export(site)).Lanes);
    }
}
