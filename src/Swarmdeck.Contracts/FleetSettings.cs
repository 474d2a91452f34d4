using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The settings of a ground fleet. Every default is an assumption, and none is a measurement of a real robot.</summary>
public sealed record FleetSettings
{
    /// <summary>How deliveries are shared out: greedy, which is the paper's method, or, by default, best.</summary>
    [AllowedValues("greedy", "best")]
    public string? Method { get; init; }

    /// <summary>What makes one schedule better than another, the most important first.</summary>
    [Length(1, 6)]
    public IReadOnlyList<DeliveryCriterion> Criteria { get; init; } =
        [DeliveryCriterion.Priority, DeliveryCriterion.Deadlines, DeliveryCriterion.Waiting, DeliveryCriterion.Distance];

    /// <summary>The robots, one by one. Where they are listed, no other vehicle on the broker is taken into the fleet.</summary>
    [Length(0, FleetLimits.MostRobots)]
    public IReadOnlyList<FleetRobotSpec>? Robots { get; init; }

    /// <summary>Where the robots are not listed: how many to simulate, from 0 to 1,000. By default, as many as suit the site.</summary>
    public int? RobotCount { get; init; }

    /// <summary>The pattern for counted robots, and for vehicles that announce themselves. It needs no id.</summary>
    public FleetRobotSpec Robot { get; init; } = new();

    /// <summary>The radius of a circle that holds a robot, with its load, however it turns. A robot may give its own.</summary>
    [Range(0.05, 10)]
    public double RobotRadiusM { get; init; } = 0.35;

    /// <summary>The room kept between two robots, for the error with which both follow their lanes.</summary>
    [Range(0.02, 10)]
    public double MarginM { get; init; } = 0.2;

    /// <summary>What each robot's half of the margin must cover.</summary>
    public FleetSafetySettings Safety { get; init; } = new();

    /// <summary>No robot is given work that would bring it to a charger with less charge than this.</summary>
    [Range(0.0, 80)]
    public double ReservePercent { get; init; } = 10;

    /// <summary>Below this charge a robot takes no new work until it has charged. It is no less than the reserve.</summary>
    [Range(0.0, 90)]
    public double ChargeBelowPercent { get; init; } = 30;

    /// <summary>The charge at which a robot goes back to work. It is at least 1 above chargeBelowPercent.</summary>
    [Range(1.0, 98)]
    public double ResumeAtPercent { get; init; } = 80;

    /// <summary>Stations, chargers and parking places, beside those of the layout.</summary>
    [Length(0, 5000)]
    public IReadOnlyList<SitePlace> Places { get; init; } = [];

    /// <summary>In base 64, by name: the image of a ROS map, its keep-out mask and its route graph. Each may be gzip.</summary>
    public IReadOnlyDictionary<string, byte[]>? Files { get; init; }

    /// <summary>The map that vehicles are told they are on, and the level to take from a LIF layout; * takes all its levels.</summary>
    public string? MapId { get; init; }

    /// <summary>The graph to take from an Open-RMF building; by default, the one with the most named places.</summary>
    [Range(0, 1000)]
    public int? Graph { get; init; }

    /// <summary>How to reach real vehicles. Only the vda5050 driver reads it.</summary>
    public Vda5050Settings Vda5050 { get; init; } = new();

    /// <summary>How to reach the site's doors and lifts, and how long they take.</summary>
    public BuildingSettings Building { get; init; } = new();

    /// <summary>The zones in which a robot may move only while an operator watches it.</summary>
    public FleetSupervisionSettings Supervision { get; init; } = new();
}

/// <summary>
/// How exact a fleet's robots are. What these leave of a robot's half of the margin is how far it may be off its lane. The defaults are
/// assumptions, and the ideal simulator's robots have no error, latency or braking distance.
/// </summary>
public sealed record FleetSafetySettings
{
    /// <summary>The most by which a reported position is wrong; by default 0.02, or a tenth of the margin if that is less.</summary>
    [Range(0.0, 5)]
    public double? PositionErrorM { get; init; }

    /// <summary>The age of a position when it is read, plus the time until a halt takes effect; by default 0.5.</summary>
    [Range(0.0, 60)]
    public double? LatencyS { get; init; }

    /// <summary>The speed that a halted robot sheds in each second, at least; by default 1.</summary>
    [Range(0.01, 50)]
    public double? BrakingEachSecondMPerS { get; init; }

    /// <summary>The steepest angle at which a robot that goes astray leaves its lane.</summary>
    [Range(0.1, 90)]
    public double DriftDeg { get; init; } = 2;
}

/// <summary>What makes one schedule of deliveries better than another.</summary>
public enum DeliveryCriterion
{
    /// <summary>Missed deadlines, the highest priority first.</summary>
    Priority,

    /// <summary>The number of missed deadlines.</summary>
    Deadlines,

    /// <summary>The number of robots used.</summary>
    Vehicles,

    /// <summary>The sum of delivery times, each weighted by one more than its priority.</summary>
    Waiting,

    /// <summary>The time of the last delivery.</summary>
    Finish,

    /// <summary>The distance that all robots drive.</summary>
    Distance,
}

/// <summary>One robot of a ground fleet.</summary>
public sealed record FleetRobotSpec
{
    /// <summary>Its name: 1 to 64 letters, digits, '-', '_', '.' and ':'. Only the pattern robot may go without.</summary>
    public string Id { get; init; } = "";

    /// <summary>Where a simulated robot begins; by default, at a free parking place.</summary>
    public Vec2? StartM { get; init; }

    /// <summary>The level on which a simulated robot begins. By default startM is on the first.</summary>
    public string? StartLevel { get; init; }

    /// <summary>Its own radius, in place of the settings' robotRadiusM. It keeps to the lanes, doors and lifts that it fits.</summary>
    [Range(0.05, 10)]
    public double? RadiusM { get; init; }

    /// <summary>It keeps to the lanes that the site allows this type. Without a type it may use all.</summary>
    [Length(1, 100)]
    public string? RobotType { get; init; }

    /// <summary>The charge that a simulated robot begins with.</summary>
    [Range(0.0, 100)]
    public double BatteryPercent { get; init; } = 100;

    /// <summary>Its top speed. A vehicle that is given none has its factsheet's. The safety budget may lower it.</summary>
    [Range(0.01, 20)]
    public double SpeedMPerS { get; init; } = 1;

    /// <summary>
    /// How much it can carry at once, in the unit of deliveries' loads. A vehicle that is given none has its factsheet's, or 1.
    /// </summary>
    [Range(0, 1e9)]
    public double Capacity { get; init; } = 2;

    /// <summary>How many of the loads aboard it can process at once.</summary>
    [Range(1, 64)]
    public int Processors { get; init; } = 1;

    /// <summary>What it has that a task may ask for, such as a camera.</summary>
    [Length(0, FleetLimits.MostCapabilities)]
    public IReadOnlyList<string> Capabilities { get; init; } = [];

    /// <summary>How long a full battery lasts at work.</summary>
    [Range(60, 1e9)]
    public double EnduranceS { get; init; } = 4 * 3600;

    /// <summary>How long it takes to charge from empty to full.</summary>
    [Range(1, 1e6)]
    public double ChargingS { get; init; } = 3600;

    /// <summary>For a robot that must turn on the spot before it drives; by default, turning takes no time.</summary>
    [Range(1.0, 3600)]
    public double? TurnDegPerS { get; init; }

    /// <summary>For the simulator alone: the true drain as a multiple of what the endurance says.</summary>
    [Range(0.1, 10)]
    public double DrainFactor { get; init; } = 1;

    /// <summary>For the simulator alone: the share by which the drain may differ, either way, on each step of a lane.</summary>
    [Range(0.0, 1)]
    public double DrainNoise { get; init; }

    /// <summary>How long it takes to pick up a load, or to put one down.</summary>
    [Range(0.0, 3600)]
    public double HandlingS { get; init; } = 5;

    /// <summary>The manufacturer in a VDA 5050 vehicle's topics; by default, whichever reports the serial number.</summary>
    public string? Manufacturer { get; init; }

    /// <summary>The serial number in a VDA 5050 vehicle's topics; by default, the id.</summary>
    public string? SerialNumber { get; init; }
}

/// <summary>How a fleet reaches its VDA 5050 vehicles.</summary>
public sealed record Vda5050Settings
{
    /// <summary>An outside MQTT broker. Without it, a broker is started on loopback.</summary>
    public string? Host { get; init; }

    /// <summary>The broker's port, from 1 to 65535; by default 1883, or 8883 with TLS.</summary>
    public int? Port { get; init; }

    /// <summary>Whether to reach an outside broker by TLS.</summary>
    public bool Tls { get; init; }

    /// <summary>In PEM: an authority to trust in place of the machine's own.</summary>
    [AskedAs(FormFieldType.TextFile)]
    public string? CaCertificate { get; init; }

    /// <summary>The name to sign in to an outside broker with.</summary>
    public string? Username { get; init; }

    /// <summary>
    /// The environment variable that holds the password; its name begins with SWARMDECK_MQTT_. Every user can read the settings, so they
    /// hold no secret.
    /// </summary>
    public string? PasswordVariable { get; init; }

    /// <summary>In PEM: the certificate with which to sign in to a broker that asks for one.</summary>
    [AskedAs(FormFieldType.TextFile)]
    public string? ClientCertificate { get; init; }

    /// <summary>The environment variable that holds that certificate's key, in PEM; its name begins with SWARMDECK_MQTT_.</summary>
    public string? ClientKeyVariable { get; init; }

    /// <summary>The first level of every topic.</summary>
    public string InterfaceName { get; init; } = "uagv";

    /// <summary>All the levels of a topic before the manufacturer, in place of the interface name and the version.</summary>
    [Length(1, 200)]
    public string? TopicPrefix { get; init; }

    /// <summary>The levels that vehicles know by another mapId than the layout's, or the level's own id.</summary>
    public IReadOnlyList<LevelMap> MapIds { get; init; } = [];

    /// <summary>The stationType of every pick and drop action.</summary>
    public string StationType { get; init; } = "floor";

    /// <summary>The loadType of a pick or drop action whose delivery names none.</summary>
    public string LoadType { get; init; } = "EPAL";
}

/// <summary>The supervised zones of a fleet's site, and how its operators are called.</summary>
public sealed record FleetSupervisionSettings
{
    /// <summary>Zones beside those of the layout.</summary>
    [Length(0, 200)]
    public IReadOnlyList<SupervisedZone> Zones { get; init; } = [];

    /// <summary>Whether a robot goes round a zone when that is quicker than waiting for an operator.</summary>
    public bool GoRound { get; init; } = true;

    /// <summary>Robot time between asking an operator and going in, however soon they answer.</summary>
    [Range(0.0, 600)]
    public double HandoverS { get; init; } = 5;

    /// <summary>Robot time for which an operator is kept after the robot is out.</summary>
    [Range(0.0, 600)]
    public double MarginS { get; init; } = 1;

    /// <summary>Wall time after which an unanswered request passes to someone else.</summary>
    [Range(2.0, 3600)]
    public double AnswerS { get; init; } = 30;

    /// <summary>Wall time for which one renewal of an operator's presence holds.</summary>
    [Range(2.0, 120)]
    public double PresenceS { get; init; } = 5;
}

/// <summary>The map that vehicles have of one level.</summary>
/// <param name="Level">The level's id in the site.</param>
/// <param name="MapId">What the vehicles call it.</param>
public sealed record LevelMap(string Level, string MapId);
