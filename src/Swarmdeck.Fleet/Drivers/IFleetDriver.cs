using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Drivers;

/// <summary>All that the control loop knows of robots, real or simulated. No call waits for a robot.</summary>
internal interface IFleetDriver : IDisposable
{
    /// <summary>The site's clock, which goes on across restarts.</summary>
    double NowS { get; }

    Subsystem Health { get; }

    /// <summary>Robots that have announced themselves and are not enlisted.</summary>
    IEnumerable<FleetRobotSpec> Strangers { get; }

    /// <summary>The obstacles that robots sense now.</summary>
    IEnumerable<Obstacle> Sightings { get; }

    void Start();

    void Enlist(FleetRobotSpec robot);

    void Dismiss(string robotId);

    /// <summary>Takes in what has happened since the last call.</summary>
    void Advance(double elapsedS);

    /// <summary>Null while the robot is out of touch.</summary>
    RobotReport? Read(string robotId);

    /// <summary>Lengthens the way that a robot may drive without asking again.</summary>
    /// <param name="from">Where the way that it has ends.</param>
    /// <param name="horizon">Where it is expected to go after that, which it may not yet.</param>
    void Drive(string robotId, Waypoint from, IReadOnlyList<Waypoint> released, IReadOnlyList<Waypoint> horizon);

    /// <summary>Stops a robot where it is, and takes back its way and its action.</summary>
    void Halt(string robotId);

    /// <summary>Has a robot at rest pick up or put down a load.</summary>
    void Act(string robotId, Waypoint at, LoadAction action);

    /// <summary>The robot remembers its last action, so this answers after a restart too.</summary>
    ActionStatus StatusOf(string robotId, string actionId);

    /// <summary>May be repeated until the robot's report agrees.</summary>
    void Charge(string robotId, bool charging);

    /// <summary>Whether processing of unknown length has ended.</summary>
    bool HasProcessed(string robotId, string loadId, double forS);

    /// <inheritdoc cref="Core.Kinds.IController.InjectAsync"/>
    void Inject(Fault? fault);
}

internal readonly record struct Waypoint(string Id, Vec2 PositionM);

internal sealed record LoadAction(string Id, bool PicksUp, string LoadId, string? LoadType);

internal enum ActionStatus
{
    /// <summary>It never reached the robot, or a halt took it back.</summary>
    Unknown,
    Running,
    Done,
    Failed,
}

/// <param name="WaypointsLeft">Of all that were released to it.</param>
internal readonly record struct RobotReport(Vec2 PositionM, double HeadingDeg, double BatteryPercent, int WaypointsLeft)
{
    public bool Charging { get; init; }

    /// <summary>It has been told to halt, and has yet to confirm that it has.</summary>
    public bool Halting { get; init; }

    /// <summary>Why it cannot work, if it cannot.</summary>
    public string? Trouble { get; init; }
}
