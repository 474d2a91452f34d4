using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Arms.Control;

/// <summary>Owns the parts of the control loop, brings them up in order, and says how each of them is.</summary>
internal sealed class ArmSubsystems : IFibreSubsystems
{
    /// <summary>On a CAN bus each robot must confirm a halt, which at the default timeouts can take three tries of 2 s.</summary>
    private static readonly TimeSpan HaltPatience = TimeSpan.FromSeconds(8);

    private readonly ControlRoom room;

    public ArmSubsystems(ControlRoom room, ArmInstrument instrument, Driver driver, DriverTraits traits)
    {
        this.room = room;
        Traits = traits;
        Array = new ArmArray(room, instrument);
        Gate = new DriverGate(room, driver, Alarms.DroppedLink) { BeforeMotion = Array.ThrowIfLocked, Patience = HaltPatience };
        Waiter = new LoopWaiter(room, LookAsync);
        View = new ArrayView(room.View, Array, traits.HasCamera);
        Watch = new ArrayWatch(room, Array, Gate, View);
        Clearance = new CollisionClearance(room, Array, Gate, Watch);
        Metrology = new ArmMetrology(room, Array, Gate, Waiter, traits);
        Routes = new ArmRouteFinder(room, Array);
        Runner = new PlanRunner(room, this);
        View.Show(null);
    }

    public DriverGate Gate { get; }

    public LoopWaiter Waiter { get; }

    public ServiceRoster Roster => Array.Roster;

    public CameraSetup Camera => Metrology.Camera;

    public DriverTraits Traits { get; }

    public ArmArray Array { get; }

    public ArrayView View { get; }

    public ArrayWatch Watch { get; }

    public CollisionClearance Clearance { get; }

    public ArmMetrology Metrology { get; }

    public ArmRouteFinder Routes { get; }

    public PlanRunner Runner { get; }

    public async Task RecallAsync(CancellationToken cancellation)
    {
        await Array.RecallAsync(cancellation);
        await Metrology.RecallAsync(cancellation);
        View.Show(null);
    }

    /// <summary>Link, halt, read, camera. While the array is locked this throws, and a task that clears it is the only one done.</summary>
    public async Task StartUpAsync(CancellationToken cancellation)
    {
        await Gate.ConnectAsync(cancellation);
        await Gate.SendAsync(new Halt(), cancellation);
        await Clearance.ServeAsync(cancellation);
        await Watch.LookAsync(cancellation);

        // Looking lights the fibres, which would spoil an exposure. Until that ends, nothing can show that a blind camera sees again.
        if (!room.Interlock.Exposing)
        {
            await Camera.TakeDarkFrameAsync(cancellation);
            await Metrology.MeasureAsync(learn: false, cancellation);
        }
        else
        {
            Camera.RepeatFault(Alarms.LostFrames);
        }

        View.Publish();
        ReportHealth(null);
    }

    public async Task HaltAsync()
    {
        await Gate.TrySendAsync(new Halt());
        Watch.Doubt();
    }

    /// <summary>Whatever the fault, the robots are shown as they are, unless it is the link that has failed.</summary>
    public async Task MakeSafeAsync(Alarm fault)
    {
        await Gate.TrySendAsync(new Halt());
        if (SubsystemHealth.IsLinked(fault))
            View.Publish();
        else
            Watch.Doubt();

        // A link that fails at the moment of a collision must not hide it.
        if (Array.Collision is { } collision && fault.Code != Alarms.CollisionCode)
            room.Conditions.Present(Alarms.Collision(collision));
        ReportHealth(fault);
    }

    public Task ShutDownAsync() => HaltAsync();

    private async Task LookAsync(CancellationToken cancellation)
    {
        await Watch.LookAsync(cancellation);
        ReportHealth(null);
    }

    private void ReportHealth(Alarm? fault) => room.Subsystems =
    [
        SubsystemHealth.Link(fault, OtherEndOfLink()),
        Array.Collision is { } collision
            ? new("Collision lock", false, Alarms.Describe(collision))
            : new Subsystem("Collision lock", true, "Not locked").BehindLink(fault),
        CameraHealth(fault).BehindLink(fault),
        RobotsHealth().BehindLink(fault),
    ];

    private Subsystem RobotsHealth()
    {
        var health = SubsystemHealth.Robots("Robots", Array.Robots.Count(Array.InService), Array.Robots.Count);
        const string Unswept = "they are far from their layout, and will be calibrated before the next field";
        return Array.NeedsSweep ? health with { Healthy = false, Detail = $"{health.Detail}; {Unswept}" } : health;
    }

    private string OtherEndOfLink() => room.Spec.Driver.Type switch
    {
        DriverSpec.Simulator => "Simulator",
        DriverSpec.Remote => "Adapter connected",
        _ => room.Emulated ? "CAN emulator" : "CAN gateways",
    };

    private Subsystem CameraHealth(Alarm? fault)
    {
        if (!Camera.Exists)
            return new("Camera", true, "None: the encoders are trusted");
        if (fault is { Code: Alarms.LostFramesCode } && fault != Alarms.LostFrames)
            return new("Camera", false, "Its adapter cannot be reached");
        if (Camera.Calibration is not null && (fault == Alarms.LostFrames || fault == CameraSetup.FiducialsMisfit))
            return new("Camera", false, "No usable frames");
        return new("Camera", Camera.IsHealthy, Camera.Status);
    }
}
