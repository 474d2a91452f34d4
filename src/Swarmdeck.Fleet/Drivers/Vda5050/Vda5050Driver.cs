using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>The master control of VDA 5050, versions 2.0 and 2.1.</summary>
internal sealed class Vda5050Driver(FleetSettings settings, Lease lease, TimeProvider time) : IFleetDriver
{
    public const string Type = "vda5050";

    private const int MostVehiclesHeard = 4 * FleetLimits.MostRobots;

    private static readonly string[] Topics = ["connection", "state", "visualization"];

    private readonly MqttLink link = new(settings.Vda5050, lease);
    private readonly Dictionary<(string Manufacturer, string SerialNumber), VehicleSession> heard = [];
    private readonly Dictionary<string, FleetRobotSpec> enlisted = [];

    public double NowS => (time.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds;

    public Subsystem Health => link.Health;

    /// <summary>Where the settings list the robots, any other vehicle on the broker is someone else's.</summary>
    public IEnumerable<FleetRobotSpec> Strangers => heard.Keys
        .Where(name => settings.Robots is null && RobotRules.IsId(name.SerialNumber) && !enlisted.Values.Any(robot => IsNamed(robot, name)))
        .Select(name => settings.Robot with { Id = name.SerialNumber, Manufacturer = name.Manufacturer, SerialNumber = name.SerialNumber });

    /// <summary>The standard has no message for these.</summary>
    public IEnumerable<Obstacle> Sightings => [];

    public void Start() => link.Start([.. Topics.Select(topic => $"{settings.Vda5050.InterfaceName}/v2/+/+/{topic}")]);

    public void Enlist(FleetRobotSpec robot)
    {
        enlisted[robot.Id] = robot;
        if (robot.Manufacturer is { } manufacturer && manufacturer.AsSpan().IndexOfAny("/+#") < 0)
            SessionFor((manufacturer, robot.SerialNumber ?? robot.Id));
    }

    public void Dismiss(string robotId) => enlisted.Remove(robotId);

    public void Advance(double elapsedS)
    {
        while (link.TryReceive(out var message))
        {
            if (message.Topic.Split('/') is [_, _, var manufacturer, var serialNumber, var topic]
                && Parse(message.Payload) is { ValueKind: JsonValueKind.Object } json)
            {
                SessionFor((manufacturer, serialNumber))?.Hear(topic, json);
            }
        }

        foreach (var robotId in enlisted.Keys)
            SessionOf(robotId)?.Tend();
    }

    public RobotReport? Read(string robotId) => SessionOf(robotId)?.Report;

    public void Drive(string robotId, Waypoint from, IReadOnlyList<Waypoint> released, IReadOnlyList<Waypoint> horizon) =>
        SessionOf(robotId)?.Drive(from, released, horizon);

    public void Halt(string robotId) => SessionOf(robotId)?.Halt();

    public void Act(string robotId, Waypoint at, LoadAction action) => SessionOf(robotId)?.Act(at, action);

    public ActionStatus StatusOf(string robotId, string actionId) => SessionOf(robotId)?.StatusOf(actionId) ?? ActionStatus.Unknown;

    public void Charge(string robotId, bool charging) => SessionOf(robotId)?.Charge(charging);

    public bool HasProcessed(string robotId, string loadId, double forS) => SessionOf(robotId)?.State?.HasProcessed(loadId) == true;

    public void Inject(Fault? fault) => throw new ConflictException("Only a simulator can be given faults.");

    public void Dispose() => link.Dispose();

    private static bool IsNamed(FleetRobotSpec robot, (string Manufacturer, string SerialNumber) name) =>
        (robot.SerialNumber ?? robot.Id) == name.SerialNumber && (robot.Manufacturer ?? name.Manufacturer) == name.Manufacturer;

    internal static JsonElement? Parse(byte[] payload)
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

    private VehicleSession? SessionOf(string robotId) =>
        enlisted.TryGetValue(robotId, out var robot) ? heard.FirstOrDefault(vehicle => IsNamed(robot, vehicle.Key)).Value : null;

    private VehicleSession? SessionFor((string Manufacturer, string SerialNumber) name) => heard.GetValueOrDefault(name)
        ?? (heard.Count < MostVehiclesHeard
            ? heard[name] = new VehicleSession(name.Manufacturer, name.SerialNumber, settings, link, time)
            : null);
}
