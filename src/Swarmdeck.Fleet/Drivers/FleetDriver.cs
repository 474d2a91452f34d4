using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Drivers;

/// <summary>
/// A fleet's robots, real or simulated. Nothing here waits for a robot: a command is queued or done at once, and the public members
/// read what the driver has heard already. Commands reach it through the <see cref="DriverGate"/>.
/// </summary>
internal abstract class FleetDriver : Driver
{
    protected FleetDriver()
    {
        Obey<DriveRobot>(Drive);
        Obey<HaltRobot>(command => Halt(command.RobotId));
        Obey<PickLoad>(Handle);
        Obey<DropLoad>(Handle);
        Obey<StartCharging>(command => Charge(command.RobotId, charging: true));
        Obey<StopCharging>(command => Charge(command.RobotId, charging: false));
        Obey<Inject>(command => Inject(command.Fault));
    }

    /// <summary>The site's clock, which goes on across restarts.</summary>
    public abstract double NowS { get; }

    public abstract Subsystem Health { get; }

    /// <summary>Robots that have announced themselves and are not enlisted.</summary>
    public virtual IEnumerable<FleetRobotSpec> Strangers => [];

    /// <summary>The obstacles that robots sense now.</summary>
    public virtual IEnumerable<Obstacle> Sightings => [];

    public abstract void Start();

    /// <summary>Begins to listen for a robot. The robot is told nothing.</summary>
    public abstract void Enlist(FleetRobotSpec robot);

    public abstract void Dismiss(string robotId);

    /// <summary>Takes in what has happened since the last call.</summary>
    public abstract void Advance(double elapsedS);

    /// <summary>Null while the robot is out of touch.</summary>
    public abstract RobotReport? Read(string robotId);

    /// <summary>The robot remembers its last action, so this answers after a restart too.</summary>
    public abstract ActionStatus StatusOf(string robotId, string actionId);

    /// <summary>Whether processing of unknown length has ended.</summary>
    public abstract bool HasProcessed(string robotId, string loadId, double forS);

    protected abstract void Drive(DriveRobot command);

    protected abstract void Halt(string robotId);

    protected abstract void Handle(LoadAction action);

    protected abstract void Charge(string robotId, bool charging);

    protected abstract void Inject(Fault? fault);
}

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
