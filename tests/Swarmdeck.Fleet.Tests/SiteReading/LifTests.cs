using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using static Swarmdeck.Fleet.Tests.Layouts;

namespace Swarmdeck.Fleet.Tests;

public class LifTests
{
    /// <summary>A straight way from a to b and back, and from b a quarter of a circle about (10, 4) to c and back.</summary>
    public const string Layout = """
        {"layouts": [{
          "nodes": [
            {"nodeId": "a", "mapId": "hall", "nodePosition": {"x": 0, "y": 0}},
            {"nodeId": "b", "mapId": "hall", "nodePosition": {"x": 10, "y": 0}, "vehicleTypeNodeProperties": [
              {"vehicleTypeId": "fork", "theta": 1.5, "actions": [
                {"actionType": "scan", "requirementType": "REQUIRED", "blockingType": "HARD"},
                {"actionType": "pick", "requirementType": "CONDITIONAL", "actionParameters": [{"key": "side", "value": "left"}]}]}]},
            {"nodeId": "c", "mapId": "hall", "nodePosition": {"x": 14, "y": 4}}],
          "edges": [
            {"edgeId": "out", "startNodeId": "a", "endNodeId": "b", "vehicleTypeEdgeProperties": [
              {"vehicleTypeId": "fork", "maxSpeed": 0.8, "rotationAllowed": false, "actions": [
                {"actionType": "beep", "requirementType": "REQUIRED", "blockingType": "NONE"},
                {"actionType": "flash", "requirementType": "OPTIONAL", "blockingType": "NONE"}]}]},
            {"edgeId": "home", "startNodeId": "b", "endNodeId": "a", "vehicleTypeEdgeProperties": [
              {"vehicleTypeId": "fork", "maxSpeed": 0.3, "vehicleOrientation": 3.141592653589793, "orientationType": "TANGENTIAL",
               "loadRestriction": {"loaded": true, "unloaded": false}}]},
            {"edgeId": "bend", "startNodeId": "b", "endNodeId": "c", "vehicleTypeEdgeProperties": [{"vehicleTypeId": "fork", "trajectory":
              {"degree": 2, "knotVector": [0, 0, 0, 1, 1, 1],
               "controlPoints": [{"x": 10, "y": 0}, {"x": 14, "y": 0, "weight": 0.70710678}, {"x": 14, "y": 4}]}}]},
            {"edgeId": "cut", "startNodeId": "c", "endNodeId": "b"}],
          "stations": [
            {"stationId": "floor", "interactionNodeIds": ["a"]},
            {"stationId": "shelf", "interactionNodeIds": ["b"], "stationHeight": "1.2"},
            {"stationId": "corner", "interactionNodeIds": ["c"], "stationDescription": "Discharge of pallets"}]}]}
        """;

    [Fact]
    public void EachDirectionKeepsItsOwnEdgeAndSpeed()
    {
        var site = Read(Layout);
        var lane = site.Lanes[0];
        Assert.Equal(("out", 0.8), (lane.RulesTowards(new(1, 0)).EdgeId, lane.RulesTowards(new(1, 0)).SpeedLimitMPerS));
        Assert.Equal(("home", 0.3), (lane.RulesTowards(new(-1, 0)).EdgeId, lane.RulesTowards(new(-1, 0)).SpeedLimitMPerS));
        Assert.All(site.Places, place => Assert.Equal(SitePlaceRole.Station, place.Role));
        Assert.True(Assert.Single(site.Findings) is { Code: SiteFindingCode.RuleNotKept, Subject: "home" });
    }

    [Fact]
    public void ACurveIsFollowedWithinTwoCentimetres()
    {
        var pieces = Read(Layout).Lanes.Where(lane => lane.IsNamed("bend")).ToList();
        Assert.All(pieces, piece => Assert.Equal(4, piece.FromM.DistanceTo(new(10, 4)), tolerance: 0.001));
        Assert.All(pieces, piece => Assert.InRange(new Segment(piece.FromM, piece.ToM).DistanceTo(new Vec2(10, 4)), 3.979, 4));
    }

    [Theory]
    [InlineData("[0, 0, 0, 1, 1, 1]", "[0, 0, 1, 1]", "6 knots")]
    [InlineData("\"controlPoints\": [{\"x\": 10", "\"controlPoints\": [{\"x\": 0", "does not join its nodes")]
    public void ACurveThatCannotBeUsedIsStraightAndSaysWhy(string sound, string damaged, string cause)
    {
        var site = Read(Layout.Replace(sound, damaged));
        Assert.Equal(2, site.Lanes.Count);
        Assert.Contains(cause, Assert.Single(site.Findings, finding => finding.Subject == "bend").Message);
    }

    [Fact]
    public void ANumberThatCannotBeReadIsNamed() =>
        Assert.Contains(Read(Layout.Replace("0.8", "\"0,8\"")).Findings, finding => finding.Message.Contains("maxSpeed that is no number"));

    [Fact]
    public void ADamagedLayoutFailsCleanly() =>
        Mutations.FailOnlyWith<InputException>(Encoding.UTF8.GetBytes(Layout), 200, file => Read(new StreamReader(file).ReadToEnd()));

    [Fact]
    public void StationsThatAreCalledChargersAreChargers()
    {
        var setup = Shared("fleet/sites/kit.lif.json");
        Assert.Equal((12, 5), (setup.NodesOf(SitePlaceRole.Charger).Count(), setup.NodesOf(SitePlaceRole.Station).Count()));
        Assert.Empty(setup.Found(SiteFindingCode.RuleNotKept));
    }

    [Fact]
    public void AllMapsAreLevelsAndAnEdgeBetweenThemIsALift()
    {
        var site = Shared("fleet/lif/example-10-14.json", new() { MapId = "*" }).Map.Site;
        Assert.Equal(["Map_Z-Level_1", "Map_Z-Level_2"], Assert.Single(site.Lifts).Stops.Select(stop => stop.Level));
    }

    [Fact]
    public void VehicleTypesKeepToTheirOwnEdges()
    {
        var lanes = Shared("fleet/lif/example-10-10.json").Map.Site.Lanes;
        Assert.InRange(lanes.Count(lane => lane.Rules.Allows("Vehicle_Type_1")), 1, lanes.Count - 1);
    }
}
