using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>What a vehicle is called in its topics.</summary>
internal readonly record struct VehicleName(string Manufacturer, string SerialNumber)
{
    /// <summary>A robot whose spec names no manufacturer is whichever vehicle reports its serial number.</summary>
    public bool Is(FleetRobotSpec robot) =>
        (robot.SerialNumber ?? robot.Id) == SerialNumber && (robot.Manufacturer ?? Manufacturer) == Manufacturer;
}

/// <summary>The master control of VDA 5050, versions 2.0 and 2.1.</summary>
internal sealed class Vda5050Driver(FleetSettings settings, Lease lease, TimeProvider time) : FleetDriver
{
    public const string Type = "vda5050";

    /// <summary>Other fleets may share the broker, and anyone on it can make up names, so only so many are remembered.</summary>
    private const int MostVehiclesHeard = 4 * FleetLimits.MostRobots;

    private static readonly string[] Topics = ["connection", "state", "visualization"];

    private readonly MqttLink link = new(settings.Vda5050, lease);
    private readonly Dictionary<VehicleName, VehicleSession> sessions = [];
    private readonly Dictionary<string, FleetRobotSpec> enlisted = [];

    public override double NowS => (time.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds;

    public override Subsystem Health => link.Health;

    /// <summary>Where the settings list the robots, any other vehicle on the broker is someone else's.</summary>
    public override IEnumerable<FleetRobotSpec> Strangers => settings.Robots is null ? sessions.Keys.Where(IsStranger).Select(SpecOf) : [];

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

    public override void Start() => link.Start([.. Topics.Select(topic => $"{settings.Vda5050.InterfaceName}/v2/+/+/{topic}")]);

    /// <summary>A robot whose whole name is known can be asked for its state before it has said anything.</summary>
    public override void Enlist(FleetRobotSpec robot)
    {
        enlisted[robot.Id] = robot;
        if (robot.Manufacturer is { } manufacturer && FitsInTopic(manufacturer))
            OpenSession(new VehicleName(manufacturer, robot.SerialNumber ?? robot.Id));
    }

    public override void Dismiss(string robotId) => enlisted.Remove(robotId);

    public override void Advance(double elapsedS)
    {
        while (link.TryReceive(out var message))
        {
            if (message.Topic.Split('/') is not [_, _, var manufacturer, var serialNumber, var topic])
                continue;
            if (Parse(message.Payload) is { ValueKind: JsonValueKind.Object } json)
                OpenSession(new VehicleName(manufacturer, serialNumber))?.Hear(topic, json);
        }
        foreach (var robotId in enlisted.Keys)
            SessionOf(robotId)?.SendWhatIsDue();
    }

    public override RobotReport? Read(string robotId) => SessionOf(robotId)?.Report;

    public override ActionStatus StatusOf(string robotId, string actionId) =>
        SessionOf(robotId)?.StatusOf(actionId) ?? ActionStatus.Unknown;

    public override bool HasProcessed(string robotId, string loadId, double forS) =>
        SessionOf(robotId)?.State?.HasProcessed(loadId) == true;

    protected override void Drive(DriveRobot command) => SessionOf(command.RobotId)?.Drive(command);

    protected override void Halt(string robotId) => SessionOf(robotId)?.Halt();

    protected override void Handle(LoadAction action) => SessionOf(action.RobotId)?.Handle(action);

    protected override void Charge(string robotId, bool charging) => SessionOf(robotId)?.Charge(charging);

    protected override void Inject(Fault? fault) => throw new ConflictException("Only a simulator can be given faults.");

    protected override void Dispose(bool disposing)
    {
        link.Dispose();
        base.Dispose(disposing);
    }

    private static bool FitsInTopic(string level) => level.AsSpan().IndexOfAny("/+#") < 0;

    private bool IsStranger(VehicleName name) => RobotRules.IsId(name.SerialNumber) && !enlisted.Values.Any(name.Is);

    private FleetRobotSpec SpecOf(VehicleName name) =>
        settings.Robot with { Id = name.SerialNumber, Manufacturer = name.Manufacturer, SerialNumber = name.SerialNumber };

    private VehicleSession? SessionOf(string robotId) =>
        enlisted.TryGetValue(robotId, out var robot) ? sessions.FirstOrDefault(session => session.Key.Is(robot)).Value : null;

    /// <summary>The session that a vehicle has, or a new one; null once there are too many.</summary>
    private VehicleSession? OpenSession(VehicleName name)
    {
        if (!sessions.ContainsKey(name) && sessions.Count < MostVehiclesHeard)
            sessions.Add(name, new VehicleSession(new VehicleTopics(name, settings.Vda5050, link, time), settings, time));
        return sessions.GetValueOrDefault(name);
    }
}
