using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Fleet.Drivers.Building;
using Swarmdeck.Sites.Files;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>The master control of VDA 5050, versions 2.0, 2.1 and 3.0.</summary>
internal sealed class Vda5050Driver : FleetDriver
{
    public const string Type = "vda5050";

    // The first levels that versions 2 and 3 give as their examples.
    private const string UsualInterface = "uagv";
    private const string UsualInterfaceOfVersion3 = "vda5050";

    private static readonly string[] Topics = ["connection", "state", "visualization", "factsheet"];

    private readonly Vda5050Settings settings;
    private readonly IBrokerLink link;
    private readonly TimeProvider time;
    private readonly VehicleRoster roster;
    private readonly StatedKeys stated;

    /// <summary>By robot: the factsheet that its spec was last amended by.</summary>
    private readonly Dictionary<string, Factsheet> amendedBy = [];

    private bool hasFixtures;

    /// <param name="givenSettings">The settings as they were written.</param>
    public Vda5050Driver(FleetSetup setup, JsonElement? givenSettings, IBrokerLink link, TimeProvider time)
    {
        this.link = link;
        this.time = time;
        settings = setup.Settings.Vda5050;
        stated = new StatedKeys(givenSettings, setup.Settings);
        hasFixtures = setup.Map.Passages.Fixtures.Count > 0;
        var maps = new VehicleMaps(setup.Map.Site, setup.Settings);
        var building = setup.Settings.Building;
        Building = building.Url is null ? new MqttBuilding(building, link) : new RestBuilding(building);
        roster = new VehicleRoster(setup.Settings, name =>
        {
            var topics = new VehicleTopics(name, Prefixes()[0], link, time);
            return new VehicleSession(topics, new VehicleWatch(topics, link, time), settings, maps, time);
        });
    }

    public override double NowS => (time.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds;

    public override Subsystem Health => link.Health;

    public override BuildingDriver Building { get; }

    public override IEnumerable<FleetRobotSpec> Strangers => roster.Strangers;

    public override IEnumerable<FleetVehicle> Vehicles => roster.Describe();

    public override DriverDoubt? Doubt => roster.Doubt;

    public override bool TakesWholeEdges => true;

    public override string? AwaitedRobotId => roster.AwaitedRobotId;

    /// <summary>Null for a payload that is not JSON.</summary>
    public static JsonElement? Parse(byte[] payload)
    {
        try
        {
            // Writing it out again refuses broken Unicode here, and not at some later read.
            return JsonSerializer.SerializeToElement(JsonSerializer.Deserialize<JsonElement>(payload));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>Vehicles of version 1 are listened for only so that they can be named.</summary>
    public override void Start()
    {
        string[] outdated = settings.TopicPrefix is null ? [$"{settings.InterfaceName}/v1/+/+/connection"] : [];
        string[] answers = hasFixtures && Building is MqttBuilding building ? [building.AnswerTopic] : [];
        link.Start([.. Prefixes().SelectMany(prefix => Topics.Select(topic => $"{prefix}/+/+/{topic}")), .. outdated, .. answers]);
    }

    public override void TakeNewSite(FleetSetup edited)
    {
        hasFixtures = edited.Map.Passages.Fixtures.Count > 0;
        Start();
    }

    public override void Enlist(FleetRobotSpec robot)
    {
        amendedBy.Remove(robot.Id);
        roster.Enlist(robot);
    }

    public override void Dismiss(string robotId) => roster.Dismiss(robotId);

    public override void Advance(double elapsedS)
    {
        while (link.TryReceive(out var message))
        {
            if (Building is MqttBuilding building && message.Topic == building.AnswerTopic)
            {
                building.Hear(message.Payload);
                continue;
            }
            if (message.Topic.Split('/') is not [.. var prefix, var manufacturer, var serialNumber, var topic])
                continue;
            if (Parse(message.Payload) is not { ValueKind: JsonValueKind.Object } json)
                continue;

            var session = roster.Open(new VehicleName(manufacturer, serialNumber));
            if (session is null || IsLeftOver(session, string.Join('/', prefix), topic))
                continue;
            session.Topics.Follow(string.Join('/', prefix), json.At("version").Text());
            session.Hear(topic, json);
        }

        roster.PairBySerialNumber();
        foreach (var robot in roster.Enlisted)
            roster.SessionOf(robot.Id)?.SendWhatIsDue();
    }

    public override IEnumerable<(FleetRobotSpec Spec, RobotAbilities Abilities)> TakeAmendments()
    {
        foreach (var robot in roster.Enlisted)
        {
            var factsheet = roster.SessionOf(robot.Id)?.Watch.Factsheet ?? Factsheet.None;
            if (amendedBy.GetValueOrDefault(robot.Id) == factsheet)
                continue;
            amendedBy[robot.Id] = factsheet;
            var amended = factsheet.Amend(robot, stated.HasSpeed(robot), stated.HasCapacity(robot));
            yield return (amended, factsheet.Abilities(settings.LoadType));
        }
    }

    public override RobotReport? Read(string robotId) => roster.SessionOf(robotId)?.Report;

    public override ActionStatus StatusOf(string robotId, string actionId) =>
        roster.SessionOf(robotId)?.StatusOf(actionId) ?? ActionStatus.Unknown;

    public override string? WhyUnheard(string robotId) => roster.WhyUnheard(robotId);

    public override string WhyRefused(string robotId) => roster.SessionOf(robotId)?.WhyRefused ?? base.WhyRefused(robotId);

    public override bool HasProcessed(string robotId, string loadId, double forS) =>
        roster.SessionOf(robotId)?.Watch.State?.HasProcessed(loadId) == true;

    protected override void Drive(DriveRobot command) => roster.SessionOf(command.RobotId)?.Drive(command);

    protected override void Halt(string robotId) => roster.SessionOf(robotId)?.Halt();

    protected override void ChangeLevel(ChangeLevel command) => roster.SessionOf(command.RobotId)?.ChangeLevel(command.At);

    protected override void Handle(LoadAction action) => roster.SessionOf(action.RobotId)?.Handle(action);

    protected override void Charge(string robotId, bool charging) => roster.SessionOf(robotId)?.Charge(charging);

    protected override void Inject(Fault? fault) => throw new ConflictException("Only a simulator can be given faults.");

    protected override void Dispose(bool disposing)
    {
        link.Dispose();
        Building.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>A broker keeps a vehicle's last word under the version that it spoke before an upgrade.</summary>
    private static bool IsLeftOver(VehicleSession session, string prefix, string topic) =>
        prefix != session.Topics.Prefix && topic != "state" && session.Watch.States > 0;

    /// <summary>Each is subscribed to by itself, since a broker may allow us only some.</summary>
    private string[] Prefixes()
    {
        if (settings.TopicPrefix is { } own)
            return [own];

        string[] named = [$"{settings.InterfaceName}/v2", $"{settings.InterfaceName}/v3"];
        return settings.InterfaceName == UsualInterface ? [.. named, $"{UsualInterfaceOfVersion3}/v3"] : named;
    }
}
