using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Drivers.Vda5050;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Layouts;

namespace Swarmdeck.Fleet.Tests;

/// <summary>Orders to vehicles say what the site's file says.</summary>
public class FaithfulOrderTests
{
    [Theory]
    [InlineData("2.1.0", "uagv/v2", "maxSpeed")]
    [InlineData("3.0.0", "uagv/v3", "maximumSpeed")]
    public async Task OrdersHaveTheFilesIdsSpeedsHeadingsActionsAndHeights(string version, string prefix, string speedKey)
    {
        var vehicle = new ScriptedVehicle("agv", 0, 0) { Version = version, Prefix = prefix };
        using var site = new ScriptedSite(Read(LifTests.Layout), "{}", vehicle);
        await site.PassAsync(2);
        await site.AssertDeliversAsync(await site.DeliverAsync(new DeliveryRequest { Pickup = "shelf", Delivery = "floor" }));

        var edges = All(vehicle, "edges").DistinctBy(edge => edge.At("edgeId").Text()).ToList();
        Assert.Equal([("out", 0.8), ("home", 0.3)], edges.Select(edge => (edge.At("edgeId").Text(), edge.At(speedKey).GetDouble())));
        Assert.Equal("beep", Assert.Single(edges[0].At("actions").Items()).At("actionType").Text());
        Assert.Equal((Math.PI, "TANGENTIAL"), (edges[1].At("orientation").GetDouble(), edges[1].At("orientationType").Text()));
        Assert.Equal(["a", "b"], All(vehicle, "nodes").Select(node => node.At("nodeId").Text()).Distinct());

        var arrival = All(vehicle, "nodes").First(node => node.At("nodeId").Text() == "b");
        Assert.Equal(1.5, arrival.At("nodePosition").At("theta").GetDouble());
        Assert.Null(arrival.At("nodePosition").At("allowedDeviationTheta").Number());
        Assert.Equal((1, 1), (vehicle.TimesTold("scan"), vehicle.TimesTold("pick")));

        var pick = All(vehicle, "nodes")
            .SelectMany(node => node.At("actions").Items()).Single(one => one.At("actionType").Text() == "pick");
        var parameters = pick.At("actionParameters").Items().ToDictionary(one => one.At("key").Text(), one => one.At("value").Text());
        Assert.Equal(("1.2", "shelf", "left"), (parameters["height"], parameters["stationName"], parameters["side"]));
        Assert.Empty(site.Alarms);
        VehicleRig.AssertAllValid(vehicle.Heard, version);
    }

    [Fact]
    public async Task AVehicleThatTakesNoTrajectoryIsLedRoundACurvePieceByPiece()
    {
        var vehicle = new ScriptedVehicle("agv", 10, 0);
        using var site = new ScriptedSite(Read(LifTests.Layout), "{}", vehicle);
        await site.PassAsync(2);
        await site.AssertDeliversAsync(await site.DeliverAsync(new DeliveryRequest { Pickup = "corner", Delivery = "shelf" }));

        // The way back is straight, and the way there must be the curve, which is one-way.
        Assert.Equal(["bend", "cut"], All(vehicle, "edges").Select(edge => edge.At("edgeId").Text()).Distinct());
        Assert.InRange(All(vehicle, "edges").Count(edge => edge.At("edgeId").Text() == "bend"), 5, 50);
        Assert.Empty(site.Alarms);
    }

    [Fact]
    public void AVehicleThatTakesTrajectoriesIsGivenACurveWhole()
    {
        var features = new { optionalParameters = new[] { new { parameter = "order.edges.trajectory", support = "SUPPORTED" } } };
        var factsheet = new Factsheet(WireJson.ToElement(new { protocolFeatures = features }));
        var limits = new DrivingLimits(1, 0.1) { FollowsCurves = factsheet.TakesTrajectories };
        var way = Read(LifTests.Layout).Lanes.Where(lane => lane.IsNamed("bend")).Select(StepAlong).ToList();
        var order = new VehicleOrder("b", new VehiclePose(new(10, 0), 0, "hall"), isVersion3: false);

        var edge = Assert.Single(JsonSerializer.SerializeToElement(order.Extend(way, [], limits)).At("edges").Items());

        Assert.Equal(("bend", "b", "c"), (edge.At("edgeId").Text(), edge.At("startNodeId").Text(), edge.At("endNodeId").Text()));
        Assert.Equal(3, edge.At("trajectory").At("controlPoints").GetArrayLength());
        Assert.Equal((way.Count, 1), (order.StepsLeftAt(new(10, 0)), order.StepsLeftAt(new(14, 4))));

        static Waypoint StepAlong(Lane lane) => new(lane.ToM == new Vec2(14, 4) ? "c" : "n", lane.ToM) { Lane = lane, Rules = lane.Rules };
    }

    [Fact]
    public void AnOrderLastsUntilItsRequiredActionsEndAndTellsOfOneThatFails()
    {
        var order = new VehicleOrder("a", new VehiclePose(new(0, 0), 0, "hall"), isVersion3: false);
        var node = new Waypoint("b", new(10, 0)) { Terms = Read(LifTests.Layout).NodeTerms["b"] };
        var sent = JsonSerializer.SerializeToElement(order.Extend([node], [], new DrivingLimits(1, 0.1)));
        var actionId = sent.At("nodes")[1].At("actions")[0].At("actionId").Text();

        Assert.Equal((true, null), After("RUNNING"));
        Assert.Equal((false, "scan"), After("FAILED"));

        (bool, string) After(string actionStatus)
        {
            var actionStates = new[] { new { actionId, actionStatus } };
            order.Follow(new VehicleState(WireJson.ToElement(new { orderId = order.Id, orderUpdateId = 0, actionStates })));
            return (order.IsUnderWay, order.FailedAction);
        }
    }

    [Fact]
    public async Task VehiclesThatShareAHallAreGivenOnlyItsEdgesAndNeverTouch()
    {
        var hall = Shared("cases/fleet/hall.lif.json").Drawn;
        var vehicles = Enumerable.Range(0, 3).Select(k => new ScriptedVehicle($"agv{k}", -3, 6 * k) { MapId = "ground" }).ToArray();
        using var site = new ScriptedSite(hall, "{}", vehicles);
        await site.PassAsync(2);
        var tasks = new List<OpenTask>();
        for (var k = 0; k < 6; k++)
            tasks.Add(await site.DeliverAsync(new DeliveryRequest { Pickup = $"stW{k % 3}", Delivery = $"stE{(k + 1 + k / 3) % 3}" }));

        foreach (var task in tasks)
            await site.AssertDeliversAsync(task, withinS: 1500);

        var nodeIds = vehicles.SelectMany(vehicle => All(vehicle, "nodes")).Select(node => node.At("nodeId").Text()).ToList();
        var own = nodeIds.Count(id => hall.Junctions.Any(junction => junction.Id == id));
        Assert.True(own == nodeIds.Count, $"{own} of {nodeIds.Count}: {string.Join(' ', nodeIds)}");
        Assert.All(vehicles.SelectMany(vehicle => All(vehicle, "edges")), edge => Assert.StartsWith("edge", edge.At("edgeId").Text()));
        Assert.InRange(site.ClosestM, 0.89, 6);
    }

    [Fact]
    public async Task TwentyMetresAtAFifthOfAMetreASecondTakeAtLeastAHundredSeconds()
    {
        var settings = new FleetSettings { Robots = [Sites.Robot("r1", 0, 0)] };
        await using var run = await SiteRehearsal.StartAsync(Shared("cases/fleet/lif-speed-limit.json", settings), seed: 1);
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "r1", Place = "B" });
        await run.AssertFinishesAsync();

        // The simulator drives each step somewhat below the speed that it may.
        Assert.InRange(run.Simulator.NowS, 100, 125);
    }

    private static IEnumerable<JsonElement> All(ScriptedVehicle vehicle, string key) =>
        vehicle.Heard.Where(heard => heard.Topic == "order").SelectMany(heard => heard.Message.At(key).Items());
}
