using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Fleet.Drivers.Building;
using Swarmdeck.Sites.Model;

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
        Obey<ChangeLevel>(ChangeLevel);
        Obey<PickLoad>(Handle);
        Obey<DropLoad>(Handle);
        Obey<StartCharging>(command => Charge(command.RobotId, charging: true));
        Obey<StopCharging>(command => Charge(command.RobotId, charging: false));
        Obey<Inject>(command => Inject(command.Fault));
    }

    /// <summary>The site's clock, which goes on across restarts.</summary>
    public abstract double NowS { get; }

    public abstract Subsystem Health { get; }

    /// <summary>The site's doors and lifts.</summary>
    public abstract BuildingDriver Building { get; }

    /// <summary>Robots that have announced themselves and are not enlisted.</summary>
    public virtual IEnumerable<FleetRobotSpec> Strangers => [];

    /// <summary>The obstacles that robots sense now.</summary>
    public virtual IEnumerable<Obstacle> Sightings => [];

    /// <summary>Who has been heard, for people.</summary>
    public virtual IEnumerable<FleetVehicle> Vehicles => [];

    /// <summary>Why no robot may be given a step, if the driver cannot tell who is on the floor.</summary>
    public virtual DriverDoubt? Doubt => null;

    /// <summary>A robot that is known to be about, and has yet to make its first report. No robot is given a step until then.</summary>
    public virtual string? AwaitedRobotId => null;

    /// <summary>Whether its robots know the edges of the site's file, and so should be given no part of one.</summary>
    public virtual bool TakesWholeEdges => false;

    public abstract void Start();

    /// <summary>The site has been edited: its lanes, places and doors may have changed, but not its floor or its lifts.</summary>
    public virtual void TakeNewSite(FleetSetup edited)
    {
    }

    /// <summary>The robots whose specs have changed since the last call, by what they say of themselves.</summary>
    public virtual IEnumerable<(FleetRobotSpec Spec, RobotAbilities Abilities)> TakeAmendments() => [];

    /// <summary>For a robot that has never reported: what has been heard instead.</summary>
    public virtual string? WhyUnheard(string robotId) => null;

    /// <summary>The robot's words for its last action that was <see cref="ActionStatus.Refused"/>.</summary>
    public virtual string WhyRefused(string robotId) => "it gave no reason";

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

    protected abstract void ChangeLevel(ChangeLevel command);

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

    /// <summary>The robot would not even try, and will not the next time.</summary>
    Refused,
}

/// <param name="Subject">What robots wait for.</param>
internal sealed record DriverDoubt(string Subject, string Message, string Advice);

/// <summary>What a robot says that it can do.</summary>
/// <param name="LoadTypes">Null if it takes any.</param>
/// <param name="UsualLoadType">That of a delivery that names none.</param>
internal sealed record RobotAbilities(bool HandlesLoads, IReadOnlySet<string>? LoadTypes = null, string UsualLoadType = "")
{
    public static RobotAbilities All { get; } = new(HandlesLoads: true);

    public bool Handles(string? loadType) => HandlesLoads && LoadTypes?.Contains(loadType ?? UsualLoadType) != false;
}

/// <summary>How many loads a robot says that it carries.</summary>
/// <param name="IsProven">It has been seen to report a load, so that it can be believed when it reports none.</param>
internal readonly record struct LoadCount(int Count, bool IsProven);

/// <param name="PositionM">In the plane.</param>
/// <param name="WaypointsLeft">Of all that were released to it.</param>
internal readonly record struct RobotReport(Vec2 PositionM, double HeadingDeg, double BatteryPercent, int WaypointsLeft)
{
    public bool Charging { get; init; }

    /// <summary>It has been told to halt, and has yet to confirm that it has.</summary>
    public bool Halting { get; init; }

    /// <summary>Why it cannot work, if it cannot.</summary>
    public string? Trouble { get; init; }

    /// <summary>A trouble that may be over. It is being tried with work again, and has yet to take any.</summary>
    public string? Complaint { get; init; }

    /// <summary>Why it has stopped by itself, with its way still in hand.</summary>
    public string? Pause { get; init; }

    /// <summary>It no longer has the way that it was given, as after a reboot.</summary>
    public bool HasDroppedWay { get; init; }

    /// <summary>Its position is on another map.</summary>
    public bool IsElsewhere { get; init; }

    /// <summary>Null if it cannot tell.</summary>
    public LoadCount? Loads { get; init; }
}
