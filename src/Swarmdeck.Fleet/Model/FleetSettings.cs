using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Model;

/// <summary>A fleet installation's <c>settings</c>. Every default is our assumption.</summary>
internal sealed record FleetSettings
{
    public const int MostRobots = 250;

    public string? Method { get; init; }

    public Criterion[] Criteria { get; init; } = [Criterion.Priority, Criterion.Deadlines, Criterion.Waiting, Criterion.Distance];

    public IReadOnlyList<RobotSpec>? Robots { get; init; }

    /// <summary>Where <see cref="Robots"/> is not given: how many simulated robots, each like <see cref="Robot"/>.</summary>
    public int? RobotCount { get; init; }

    /// <summary>The pattern for counted robots, and for vehicles that announce themselves.</summary>
    public RobotSpec Robot { get; init; } = new();

    /// <summary>Of a circle that holds the largest robot, with its load, however it turns.</summary>
    public double RobotRadiusM { get; init; } = 0.35;

    /// <summary>Kept between two robots, for the error with which both follow their lanes.</summary>
    public double MarginM { get; init; } = 0.2;

    /// <summary>No robot is given work that would bring it to a charger with less.</summary>
    public double ReservePercent { get; init; } = 10;

    /// <summary>Below this a robot takes no new work until it has charged to <see cref="ResumeAtPercent"/>.</summary>
    public double ChargeBelowPercent { get; init; } = 30;

    public double ResumeAtPercent { get; init; } = 80;

    /// <summary>Added to the layout's own.</summary>
    public IReadOnlyList<SitePlace> Places { get; init; } = [];

    /// <summary>In base 64, by name: the image of a ROS map, its keep-out mask and its route graph.</summary>
    public IReadOnlyDictionary<string, byte[]>? Files { get; init; }

    /// <summary>The map that vehicles are told they are on, and the level to take from a LIF layout.</summary>
    public string? MapId { get; init; }

    public Vda5050Settings Vda5050 { get; init; } = new();

    public SupervisionSettings Supervision { get; init; } = new();

    public FleetSettings Checked()
    {
        Require.InRange(RobotRadiusM, 0.05, 10, "settings.robotRadiusM");
        Require.InRange(MarginM, 0.02, 10, "settings.marginM");
        Require.InRange(ReservePercent, 0, 80, "settings.reservePercent");
        Require.InRange(ChargeBelowPercent, ReservePercent, 90, "settings.chargeBelowPercent");
        Require.InRange(ResumeAtPercent, ChargeBelowPercent + 1, 98, "settings.resumeAtPercent");
        Require.InRange(Robots?.Count ?? RobotCount ?? 0, 0, MostRobots, "The number of robots");
        Require.InRange(Criteria.Length, 1, Enum.GetValues<Criterion>().Length, "The number of settings.criteria");
        Require.InRange(Places.Count, 0, 5000, "The number of settings.places");
        (Robot with { Id = "pattern" }).Checked("settings.robot.");
        foreach (var (index, robot) in (Robots ?? []).Index())
            robot.Checked($"settings.robots[{index}].");
        return Robots?.CountBy(robot => robot.Id).FirstOrDefault(id => id.Value > 1).Key is { } twice
            ? throw new InputException($"settings.robots has the id '{twice}' twice.")
            : this;
    }
}

internal sealed record RobotSpec
{
    public string Id { get; init; } = "";

    /// <summary>Where a simulated robot begins; by default, at a free parking place.</summary>
    public Vec2? StartM { get; init; }

    /// <summary>The charge that a simulated robot begins with.</summary>
    public double BatteryPercent { get; init; } = 100;

    public double SpeedMPerS { get; init; } = 1;

    public double Capacity { get; init; } = 2;

    public int Processors { get; init; } = 1;

    public IReadOnlyList<string> Capabilities { get; init; } = [];

    /// <summary>How long a full battery lasts at work.</summary>
    public double EnduranceS { get; init; } = 4 * 3600;

    /// <summary>From empty to full.</summary>
    public double ChargingS { get; init; } = 3600;

    /// <summary>Of a robot that must turn on the spot before it drives; by default, turning takes no time.</summary>
    public double? TurnDegPerS { get; init; }

    /// <summary>For the simulator alone: the true drain as a multiple of what <see cref="EnduranceS"/> says.</summary>
    public double DrainFactor { get; init; } = 1;

    /// <summary>For the simulator alone: the share by which the drain may differ, either way, on each step of a lane.</summary>
    public double DrainNoise { get; init; }

    /// <summary>To pick up a load, or to put one down.</summary>
    public double HandlingS { get; init; } = 5;

    /// <summary>Of a VDA 5050 vehicle; by default, whichever reports the serial number.</summary>
    public string? Manufacturer { get; init; }

    /// <summary>Of a VDA 5050 vehicle; by default, the id.</summary>
    public string? SerialNumber { get; init; }

    public static bool IsId(string id) => id.Length is > 0 and <= 64 && char.IsAsciiLetterOrDigit(id[0])
        && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.' or ':');

    public RobotSpec Checked(string path)
    {
        if (!IsId(Id) || !IsId(SerialNumber ?? Id))
            throw new InputException($"{path}id and serialNumber must be 1 to 64 letters, digits, '-', '_', '.' and ':'.");
        Require.InRange(BatteryPercent, 0, 100, path + "batteryPercent");
        Require.InRange(SpeedMPerS, 0.01, 20, path + "speedMPerS");
        Require.InRange(Capacity, 0, 1e9, path + "capacity");
        Require.InRange(Processors, 1, 64, path + "processors");
        Require.InRange(EnduranceS, 60, 1e9, path + "enduranceS");
        Require.InRange(ChargingS, 1, 1e6, path + "chargingS");
        Require.InRange(TurnDegPerS ?? 1, 1, 3600, path + "turnDegPerS");
        Require.InRange(DrainFactor, 0.1, 10, path + "drainFactor");
        Require.InRange(DrainNoise, 0, 1, path + "drainNoise");
        Require.InRange(HandlingS, 0, 3600, path + "handlingS");
        Require.InRange(Capabilities.Count, 0, 64, $"The number of {path}capabilities");
        return this;
    }
}

internal sealed record Vda5050Settings
{
    /// <summary>An outside broker. Without it, a broker is started on loopback.</summary>
    public string? Host { get; init; }

    /// <summary>By default 1883, or 8883 with TLS.</summary>
    public int? Port { get; init; }

    public bool Tls { get; init; }

    /// <summary>In PEM: an authority to trust in place of the machine's own.</summary>
    public string? CaCertificate { get; init; }

    public string? Username { get; init; }

    /// <summary>The environment variable that holds the password. Settings are shown to every user, so they hold no secret.</summary>
    public string? PasswordVariable { get; init; }

    public string InterfaceName { get; init; } = "uagv";

    public string StationType { get; init; } = "floor";

    public string LoadType { get; init; } = "EPAL";
}
