using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>What a vehicle is called in its topics.</summary>
internal readonly record struct VehicleName(string Manufacturer, string SerialNumber)
{
    public override string ToString() => $"{Manufacturer}/{SerialNumber}";
}

/// <summary>Which vehicle on the broker is which robot of the fleet.</summary>
internal sealed class VehicleRoster(FleetSettings settings, Func<VehicleName, VehicleSession> newSession)
{
    /// <summary>Other fleets may share the broker, and anyone on it can make up names, so only so many are remembered.</summary>
    private const int MostVehiclesHeard = 4 * FleetLimits.MostRobots;

    private const int MostNamed = 5;

    private readonly Dictionary<VehicleName, VehicleSession> sessions = [];
    private readonly Dictionary<string, List<VehicleSession>> bySerialNumber = [];
    private readonly Dictionary<string, FleetRobotSpec> enlisted = [];
    private readonly Dictionary<string, VehicleSession> sessionOfRobot = [];
    private readonly Dictionary<VehicleSession, string> robotOfSession = [];

    public IEnumerable<FleetRobotSpec> Enlisted => enlisted.Values;

    /// <summary>Where the settings list the robots, any other vehicle on the broker is someone else's.</summary>
    public IEnumerable<FleetRobotSpec> Strangers => settings.Robots is null
        ? Unclaimed.Where(session => session.Topics.IsUnderstood).Select(session => SpecOf(session.Topics.Name)).OfType<FleetRobotSpec>()
        : [];

    /// <summary>Set while a robot that names no manufacturer could be either of two vehicles.</summary>
    public DriverDoubt? Doubt { get; private set; }

    public string? AwaitedRobotId => sessionOfRobot.FirstOrDefault(pair => pair.Value.Watch.IsAwaited).Key;

    private IEnumerable<VehicleSession> Unclaimed =>
        sessions.Values.Where(session => session.Watch.Silence is not null && !robotOfSession.ContainsKey(session));

    public VehicleSession? SessionOf(string robotId) => sessionOfRobot.GetValueOrDefault(robotId);

    /// <summary>The session that a vehicle has, or a new one; null once there are too many.</summary>
    public VehicleSession? Open(VehicleName name)
    {
        if (sessions.TryGetValue(name, out var session) || sessions.Count >= MostVehiclesHeard)
            return session;

        session = newSession(name);
        sessions.Add(name, session);
        bySerialNumber.ListFor(name.SerialNumber).Add(session);
        return session;
    }

    /// <summary>A robot whose whole name is known can be asked for its state before it has said anything.</summary>
    public void Enlist(FleetRobotSpec robot)
    {
        enlisted[robot.Id] = robot;
        if (robot.Manufacturer is { } maker && !maker.AsSpan().ContainsAny("/+#") && Open(new(maker, SerialOf(robot))) is { } session)
            Pair(robot.Id, session);
    }

    public void Dismiss(string robotId)
    {
        enlisted.Remove(robotId);
        if (sessionOfRobot.Remove(robotId, out var session))
            robotOfSession.Remove(session);
    }

    /// <summary>A robot that names no manufacturer is the first vehicle with its serial number to send a state.</summary>
    public void PairBySerialNumber()
    {
        Doubt = null;
        foreach (var robot in enlisted.Values.Where(robot => robot.Manufacturer is null))
        {
            var others = bySerialNumber.GetValueOrDefault(SerialOf(robot))?.FindAll(session => !robotOfSession.ContainsKey(session)) ?? [];
            var talking = others.Find(session => session.Watch.IsInTouch);
            var own = SessionOf(robot.Id);
            if (own is { Watch.States: > 0 } && talking is not null)
                Doubt = DoubtAbout(robot, own, talking);
            else if ((talking ?? (own is null ? others.FirstOrDefault() : null)) is { } found)
                Pair(robot.Id, found);
        }
    }

    public string? WhyUnheard(string robotId)
    {
        if (SessionOf(robotId) is { Watch.Silence: not null } own)
            return own.Watch.IsAwaited ? "it came online but sends no state. It could be anywhere, so nothing moves" : WhySilent(own);

        var robot = enlisted[robotId];
        var wanted = Notes.Quote($"{robot.Manufacturer ?? "+"}/{SerialOf(robot)}");
        var alikeFirst = Unclaimed.OrderBy(
            other => !other.Topics.Name.SerialNumber.Equals(SerialOf(robot), StringComparison.OrdinalIgnoreCase));
        var heard = alikeFirst.Take(MostNamed).Select(other => Notes.Quote($"{other.Topics.Name}")).ToList();
        return heard.Count == 0
            ? $"nothing has been heard from {wanted}, or from any vehicle that is not in the fleet"
            : $"nothing has been heard from {wanted}, but the broker has {string.Join(", ", heard)}";
    }

    /// <summary>The fleet's robots, and then the other vehicles.</summary>
    public IEnumerable<FleetVehicle> Describe()
    {
        foreach (var robot in enlisted.Values)
        {
            yield return SessionOf(robot.Id) is { Watch.Silence: not null } session
                ? Describe(session) with { RobotId = robot.Id, WhyUnused = WhySilent(session) }
                : new FleetVehicle(robot.Manufacturer, SerialOf(robot)) { RobotId = robot.Id, WhyUnused = WhyUnheard(robot.Id) };
        }
        foreach (var session in Unclaimed)
            yield return Describe(session) with { WhyUnused = WhyNotInFleet(session) };
    }

    private static string SerialOf(FleetRobotSpec robot) => robot.SerialNumber ?? robot.Id;

    private static DriverDoubt DoubtAbout(FleetRobotSpec robot, VehicleSession one, VehicleSession other) => new(
        $"word of which vehicle is {robot.Id}",
        $"Both {Notes.Quote($"{one.Topics.Name}")} and {Notes.Quote($"{other.Topics.Name}")} could be robot {robot.Id}, so nothing moves.",
        "Give the robot its manufacturer in the settings, and list the other vehicle too if it is on this floor.");

    private static FleetVehicle Describe(VehicleSession session) => new(session.Topics.Name.Manufacturer, session.Topics.Name.SerialNumber)
    {
        Version = session.Topics.Version,
        Topic = session.Topics.Prefix,
        SilentS = Math.Round(session.Watch.Silence!.Value.TotalSeconds),
        MapId = session.Watch.Pose?.MapId,
        Series = session.Watch.Factsheet.Series,
    };

    /// <summary>Null if it reports.</summary>
    private static string? WhySilent(VehicleSession session) => session switch
    {
        { Topics.IsUnderstood: false } => $"it speaks version {session.Topics.Version}, and only 2 and 3 are understood",
        { Watch.IsOffline: true } => "the broker says that it is offline",
        { Watch.IsInTouch: false } => "it sends no state",
        { Watch.Pose: null } => "it does not know where it is",
        _ => null,
    };

    private string WhyNotInFleet(VehicleSession session) => session switch
    {
        { Topics.IsUnderstood: false } => WhySilent(session)!,
        _ when settings.Robots is not null => "settings.robots has no robot of that manufacturer and serial number",
        _ when SpecOf(session.Topics.Name) is null => "its name has letters that the standard does not allow",
        _ => "it was removed from the fleet, or the fleet is full",
    };

    /// <summary>Its id is its serial number, unless another maker's vehicle has that. Null if neither makes an id.</summary>
    private FleetRobotSpec? SpecOf(VehicleName name)
    {
        var maker = string.Concat(name.Manufacturer.Where(char.IsAsciiLetterOrDigit));
        var id = enlisted.ContainsKey(name.SerialNumber) ? $"{maker}.{name.SerialNumber}" : name.SerialNumber;
        return RobotRules.IsId(id) && RobotRules.IsId(name.SerialNumber)
            ? settings.Robot with { Id = id, Manufacturer = name.Manufacturer, SerialNumber = name.SerialNumber }
            : null;
    }

    /// <summary>A robot that names the manufacturer takes the vehicle from one that does not.</summary>
    private void Pair(string robotId, VehicleSession session)
    {
        if (sessionOfRobot.Remove(robotId, out var former))
            robotOfSession.Remove(former);
        if (robotOfSession.Remove(session, out var other))
            sessionOfRobot.Remove(other);
        sessionOfRobot.Add(robotId, session);
        robotOfSession.Add(session, robotId);
    }
}
