using System.Diagnostics;
using System.Text.Json.Nodes;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Drivers.Building;
using Swarmdeck.Fleet.Drivers.Vda5050;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Tests;

/// <summary>Real vehicles among real doors and lifts.</summary>
public class BuildingInterfaceTests
{
    private const string Python = "/usr/bin/python3";

    private static readonly FleetSite TwoFloors = TwoFloorPreset.Make();
    private static readonly Fixture Lift = new(FixtureKind.Lift, "lift");
    private static readonly DeliveryRequest ToWard = new() { PickupM = new(18, 2), Delivery = "ward-1" };

    [Theory]
    [InlineData("2.1.0", "uagv/v2", "initPosition")]
    [InlineData("3.0.0", "uagv/v3", "initializePosition")]
    public async Task AVehicleGetsAndReportsEachLevelsMapAndIsGivenSpeedLimits(string version, string prefix, string action)
    {
        var vehicle = new ScriptedVehicle("a", 18, 2) { Version = version, Prefix = prefix, MapId = "ground" };
        using var site = new ScriptedSite(TwoFloors, """{"vda5050": {"mapIds": [{"level": "upper", "mapId": "floor-1"}]}}""", vehicle);
        await site.AssertDeliversAsync(await site.DeliverAsync(ToWard));
        Assert.Equal((new Vec2(7, 13), "floor-1", 1), (vehicle.PositionM, vehicle.MapId, vehicle.TimesTold(action)));
        string[] commands = ["hold lift ground", "hold lift upper", "release lift", "hold ward-door", "release ward-door"];
        Assert.Equal(commands, site.Building.Commands);
        Assert.Empty(site.Alarms);

        VehicleRig.AssertAllValid(vehicle.Heard, version);
        var orders = vehicle.Heard.Where(heard => heard.Topic == "order").Select(heard => heard.Message).ToList();
        var maps = orders.Select(order => order.At("nodes").Items().Select(node => node.At("nodePosition").At("mapId").Text()));
        Assert.Equal(["ground", "floor-1"], maps.Select(ids => Assert.Single(ids.Distinct())).Distinct());
        var speeds = orders.SelectMany(order => order.At("edges").Items()).Select(edge => edge.Either("maxSpeed", "maximumSpeed").Number());
        Assert.Equal([1, 0.5], speeds.Distinct());
    }

    [Theory]
    [InlineData("open for somebody else")]
    [InlineData("open on another level")]
    [InlineData("an old answer, repeated")]
    [InlineData("a fault")]
    [InlineData("a state that is not known")]
    public async Task NoStepIntoALiftIsGivenWithoutFreshEvidenceOfOurOwnHold(string flaw)
    {
        var vehicle = new ScriptedVehicle("a", 18, 2) { MapId = "ground" };
        using var site = new ScriptedSite(TwoFloors, "{}", vehicle);
        site.Building.Spoil = answer =>
        {
            var (key, value) = flaw switch
            {
                "open for somebody else" => ("hold", (JsonNode)null),
                "open on another level" => ("level", "upper"),
                "an old answer, repeated" => ("sequence", 1),
                "a fault" => ("fault", "fire mode"),
                _ => ("door", "ajar"),
            };
            answer[key] = value;
        };
        var task = await site.DeliverAsync(ToWard);
        await site.PassAsync(140);
        Assert.InRange(vehicle.PositionM.X, 0, 21.25);
        Assert.Contains(site.Alarms, alarm => alarm.Code == AlarmCodes.LiftOutOfOrder);

        site.Building.Spoil = _ => { };
        await site.AssertDeliversAsync(task);
    }

    [Fact]
    public async Task AHoldThatTheAdapterForgetsIsSentAgain()
    {
        var vehicle = new ScriptedVehicle("a", 18, 2) { MapId = "ground" };
        using var site = new ScriptedSite(TwoFloors, "{}", vehicle);
        site.Building.Spoil = answer =>
        {
            if (site.Building.Commands is [_, "hold lift upper"])
                answer["hold"] = null;
        };
        await site.AssertDeliversAsync(await site.DeliverAsync(ToWard));
        Assert.Equal(["hold lift ground", "hold lift upper", "hold lift upper", "release lift"], site.Building.Commands[..4]);
    }

    [Fact]
    public async Task AVehicleThatDoesNotTakeUpItsNewMapCallsAPerson()
    {
        var vehicle = new ScriptedVehicle("a", 18, 2) { MapId = "ground", ChangesMaps = false };
        using var site = new ScriptedSite(TwoFloors, "{}", vehicle);
        var task = await site.DeliverAsync(ToWard);
        await site.PassAsync(270);
        Assert.EndsWith("it does not report the map of its new level.", Assert.Single(site.Alarms).Message);

        vehicle.MapId = "upper";
        await site.AssertDeliversAsync(task);
        Assert.False(site.Fleet.Conditions.IsPresent(AlarmCodes.RobotInLift, "a"));
    }

    [Theory]
    [InlineData("""{"building": {"url": "ftp://127.0.0.1/"}}""", "http or https")]
    [InlineData("""{"building": {"url": "http://127.0.0.1/", "tokenVariable": "PATH"}}""", "SWARMDECK_BUILDING_")]
    [InlineData("""{"building": {"topic": "doors/#"}}""", "no + or #")]
    [InlineData("""{"vda5050": {"mapIds": [{"level": "upper", "mapId": "ground"}]}}""", "the same mapId")]
    [InlineData("""{"vda5050": {"mapIds": [{"level": "roof", "mapId": "r"}]}}""", "roof")]
    public void SettingsThatCannotWorkAreRefused(string settings, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => new ScriptedSite(TwoFloors, settings)).Message);

    [Slow]
    [Fact]
    public async Task TheExampleAdapterAnswersOverRestToThoseThatHaveItsToken()
    {
        const string Variable = "SWARMDECK_BUILDING_TOKEN";
        using var adapter = await StartExampleAsync("http.server", "--http", "0");
        var url = (await adapter.LineWithAsync("Listening at ")).Split(' ')[^1];
        using var stranger = new RestBuilding(new BuildingSettings { Url = url });
        await stranger.SendAsync(new ReportFixture(Lift), default);
        await Eventually.Async(() => stranger.LinkTrouble?.EndsWith("the status 401", StringComparison.Ordinal) == true);

        Environment.SetEnvironmentVariable(Variable, "sesame");
        using var building = new RestBuilding(new BuildingSettings { Url = url, TokenVariable = Variable });
        await AssertObeysAsync(building, listen: () => { });
    }

    [Slow]
    [Fact]
    public async Task TheExampleAdapterAnswersOverMqtt()
    {
        var port = Ports.Free();
        using var link = new MqttLink(new Vda5050Settings { Port = port }, new Lease(1, TimeProvider.System));
        using var building = new MqttBuilding(new BuildingSettings(), link);
        link.Start([]);
        await Eventually.Async(() => link.Health.Healthy);

        // As when a site is given its first door while it runs.
        link.Start([building.AnswerTopic]);
        using var adapter = await StartExampleAsync("paho.mqtt", "--mqtt", $"{port}");
        await AssertObeysAsync(building, listen: () =>
        {
            while (link.TryReceive(out var message))
                building.Hear(message.Payload);
        });
    }

    private static async Task<Daemon> StartExampleAsync(string module, params string[] arguments)
    {
        if (!File.Exists(Python) || (await Shell.RunAsync(Python, "-c", $"import {module}")).ExitCode != 0)
            Needs.Missing<string>($"{module} for {Python}");

        var script = Path.Combine(Checkout.Root, "examples", "building-adapter.py");
        return new Daemon(new ProcessStartInfo(Python, [script, "--lift", "lift=ground,upper", "--seconds", "0.1", .. arguments])
        {
            Environment = { ["SWARMDECK_BUILDING_TOKEN"] = "sesame" },
        });
    }

    private static async Task AssertObeysAsync(BuildingDriver building, Action listen)
    {
        await UntilAsync(new ReportFixture(Lift) { Sequence = 1 }, answer => answer is { Door: DoorState.Closed, Level: "ground" });
        var hold = new HoldFixture(Lift, "upper") { Epoch = 2, Sequence = 10 };
        await UntilAsync(hold, answer => answer is { Door: DoorState.Open, Level: "upper", Hold: 10 });

        // One release that was delayed, and one from a node that has been replaced.
        Assert.Equal(10, (await UntilAsync(new ReleaseFixture(Lift) { Epoch = 2, Sequence = 9 }, _ => true)).Hold);
        Assert.Equal(10, (await UntilAsync(new ReleaseFixture(Lift) { Epoch = 1, Sequence = 11 }, _ => true)).Hold);
        await UntilAsync(new ReleaseFixture(Lift) { Epoch = 2, Sequence = 12 }, answer => answer is { Door: DoorState.Closed, Hold: null });
        await UntilAsync(new ReportFixture(new(FixtureKind.Door, "cellar")) { Sequence = 13 }, answer => answer.Fault is not null);

        Task<FixtureAnswer> UntilAsync(FixtureCommand request, Func<FixtureAnswer, bool> wanted) => Eventually.Async(
            async () =>
            {
                await building.SendAsync(request, default);
                listen();
                return building.TryTake(out var answer) && answer.Sequence == request.Sequence ? answer : null;
            },
            answer => answer is not null && wanted(answer));
    }
}
