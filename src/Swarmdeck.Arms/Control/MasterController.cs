using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Control;

/// <summary>Owns the parts of the control loop, brings them up in order, and says how each of them is.</summary>
internal sealed class MasterController
{
    private readonly ControlRoom room;

    public MasterController(ControlRoom room, ArmInstrument instrument, IArmDriver driver)
    {
        this.room = room;
        Array = new ArmArray(room, instrument);
        Waiter = new LoopWaiter(room, LookAsync);
        Routes = new RouteBook(room, instrument);
        Gate = new CommandGate(room, Array, driver);
        View = new ArrayView(room.View, Array, driver.HasCamera);
        Watch = new ArrayWatch(room, Array, Gate, View);
        Metrologist = new Metrologist(room, Array, Gate, Waiter);
        Runner = new PlanRunner(room, Array, Gate, Watch, View, Waiter);
        View.Show(null);
    }

    public ArmArray Array { get; }

    public LoopWaiter Waiter { get; }

    public RouteBook Routes { get; }

    public CommandGate Gate { get; }

    public ArrayView View { get; }

    public ArrayWatch Watch { get; }

    public Metrologist Metrologist { get; }

    public PlanRunner Runner { get; }

    /// <summary>Reads what was stored, in place of anything held in memory.</summary>
    public async Task RecallAsync(CancellationToken cancellation)
    {
        await Array.RecallAsync(cancellation);
        await Metrologist.RecallAsync(cancellation);
        View.Show(null);
    }

    /// <summary>
    /// Link, halt, read, camera. While the array is locked this throws, and the clearing task is the only one that is done.
    /// </summary>
    /// <param name="clearing">An operator's word to clear a collision, if there is one.</param>
    public async Task StartUpAsync(OpenTask? clearing, CancellationToken cancellation)
    {
        room.Emulated = await Gate.ConnectAsync(cancellation);
        await Gate.HaltAsync(cancellation);
        if (clearing is not null)
            await Watch.ClearAsync(clearing, cancellation);
        await Watch.LookAsync(cancellation);

        // Looking lights the fibres, which would spoil an exposure.
        if (!room.Interlock.Exposing)
            await Metrologist.MeasureAsync(learn: false, cancellation);
        View.Publish();
        ReportHealth(null);
    }

    public async Task HaltAsync()
    {
        await Gate.TryHaltAsync();
        Watch.Doubt();
    }

    /// <summary>Whatever the fault, the robots are shown as they are, unless it is the link that has failed.</summary>
    public async Task MakeSafeAsync(Alarm fault)
    {
        await Gate.TryHaltAsync();
        if (fault.Code == Alarms.DroppedLinkCode)
            Watch.Doubt();
        else
            View.Publish();
        ReportHealth(fault);
    }

    private void ReportHealth(Alarm? fault)
    {
        var linked = fault?.Code != Alarms.DroppedLinkCode;
        var working = Array.Robots.Count(Array.InService);
        room.Subsystems =
        [
            new("Link", linked, !linked ? "Down" : room.Spec.Driver.Type switch
            {
                DriverSpec.Simulator => "Simulator",
                DriverSpec.Remote => "Adapter connected",
                _ => room.Emulated ? "CAN emulator" : "CAN gateways",
            }),
            new("Collision lock", Array.Collision is null, Array.Collision is { } report ? Alarms.Describe(report) : "Not locked"),
            CameraHealth(fault),
            new("Robots", working == Array.Robots.Count, $"{working} of {Array.Robots.Count} in service"),
        ];
    }

    private Subsystem CameraHealth(Alarm? fault)
    {
        if (!Gate.HasCamera)
            return new("Camera", true, "None: the encoders are trusted");
        if (Metrologist.Camera.Calibration is not { } made)
            return new("Camera", false, "Not calibrated");
        var blind = fault == Alarms.LostFrames;
        return new("Camera", !blind, blind ? "No usable frames" : $"Calibrated to {made.RmsUm:0.0} µm");
    }

    private async Task LookAsync(CancellationToken cancellation)
    {
        await Watch.LookAsync(cancellation);
        ReportHealth(null);
    }
}
