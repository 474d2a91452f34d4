using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.Starbugs.Control.Learning;
using Swarmdeck.Starbugs.Control.Motion;
using Swarmdeck.Starbugs.Control.Sensing;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control;

/// <summary>Owns the instrument's subsystems, brings them up and down in order, and says how each of them is.</summary>
internal sealed class StarbugSubsystems : IFibreSubsystems
{
    private readonly ControlRoom room;
    private readonly CalibrationLog calibrations;
    private readonly Spider spider;
    private readonly PlateWatch watch;
    private readonly WarmUp warmUp;

    public StarbugSubsystems(ControlRoom room, StarbugInstrument instrument, Driver driver)
    {
        this.room = room;
        calibrations = new CalibrationLog(room);
        Gate = new DriverGate(room, driver, Alarms.DroppedLink);
        Waiter = new LoopWaiter(room, LookAsync);
        Camera = new CameraSetup(room, Gate, Waiter, calibrations)
        {
            Spec = instrument.Camera,
            Model = instrument.Settings.CameraModel,
            FiducialsMm = instrument.FiducialsMm,
        };

        Plate = new Plate(room, instrument);
        View = new PlateView(room.View, Plate);
        spider = new Spider(room, Plate, Gate);
        watch = new PlateWatch(room, Plate, Gate, Camera, spider, View);
        Personalities = new PersonalityBook(Plate, calibrations, room.Log);
        Follower = new PlanFollower(room, Plate, watch, Gate, Personalities);
        warmUp = new WarmUp(room, Plate, watch, Gate, Personalities);
        View.Show();
    }

    public DriverGate Gate { get; }

    public LoopWaiter Waiter { get; }

    public ServiceRoster Roster => Plate.Roster;

    public CameraSetup Camera { get; }

    public Plate Plate { get; }

    public PlateView View { get; }

    public PersonalityBook Personalities { get; }

    public PlanFollower Follower { get; }

    public async Task RecallAsync(CancellationToken cancellation)
    {
        await calibrations.LoadAsync(cancellation);
        await Plate.RecallAsync(cancellation);
        Personalities.Recall();
        watch.Doubt();
        View.Show();
    }

    /// <summary>Link, vacuum, halt, camera, light, spider, identities: each step needs the ones before it.</summary>
    public async Task StartUpAsync(CancellationToken cancellation)
    {
        await Gate.ConnectAsync(cancellation);
        await watch.LookAsync(cancellation);
        await Gate.SendAsync(new Halt(), cancellation);
        await Camera.EnsureAsync(cancellation);
        await watch.AwaitUsableFrameAsync(cancellation);
        if (Plate.Deployed)
            await watch.IdentifyAsync(cancellation);
        else if (!Plate.Stowed)
            await DeployUnlessLockedAsync(cancellation);
        ReportHealth(null);
    }

    public async Task HaltAsync()
    {
        await Gate.TrySendAsync(new Halt());
        watch.Doubt();
    }

    public async Task MakeSafeAsync(Alarm fault)
    {
        await HaltAsync();
        ReportHealth(fault);
    }

    /// <summary>Halt, then the lights. The bugs stay on the plate, held by the vacuum, as they would if the server died.</summary>
    public async Task ShutDownAsync()
    {
        await HaltAsync();
        await Gate.TrySendAsync(new Light([]));
        Personalities.StoreDrifted();
    }

    /// <summary>
    /// Leaves every bug deployed and its place known. One that cannot be found could be anywhere, so then the spider starts all afresh.
    /// </summary>
    public async Task ReadyToMoveAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await LookAsync(cancellation);
            if (Plate.Deployed && Plate.Bugs.Any(bug => bug.Pose is null))
                await spider.RetractAsync(cancellation);
            if (!Plate.Deployed)
                await DeployAsync(cancellation);
            await warmUp.RunAsync(cancellation);
            if (await watch.LookAsync(cancellation))
                return;
            await room.Clock.TickAsync(Drive.TickS, cancellation);
        }
    }

    public async Task DeployAsync(CancellationToken cancellation)
    {
        if (!Plate.Deployed)
            await spider.DeployAsync(cancellation);
        View.Show();
        await watch.IdentifyAsync(cancellation);
        if (!Plate.Deployed)
            throw new InstallationFaultException(Alarms.SpiderStuck);
    }

    public async Task StowAsync(CancellationToken cancellation)
    {
        Plate.Stowed = true;
        await spider.RetractAsync(cancellation);
        Plate.Save();
        watch.Doubt();
        View.Show();
    }

    /// <summary>A spider that was stuck counts as stuck for as long as it cannot be tried again.</summary>
    private async Task DeployUnlessLockedAsync(CancellationToken cancellation)
    {
        if (!room.Interlock.Locked)
            await DeployAsync(cancellation);
        else if (room.Conditions.IsPresent(Alarms.SpiderStuck.Code))
            throw new InstallationFaultException(Alarms.SpiderStuck);
    }

    /// <summary>After any doubt, the first look finds out afresh which bug is which.</summary>
    private async Task LookAsync(CancellationToken cancellation)
    {
        // A lost bug that an operator has put back in service need not be where it was last seen.
        var lostBugIsBack = Plate.Bugs.Any(bug => PlateWatch.IsLost(bug) && Plate.InService(bug));
        var canIdentify = Plate.Deployed && Camera.Solver is not null;
        if (canIdentify && (!watch.Identified || lostBugIsBack))
            await watch.IdentifyAsync(cancellation);
        else
            await watch.LookAsync(cancellation);
        ReportHealth(null);
    }

    /// <param name="fault">What has halted the installation, if anything has.</param>
    private void ReportHealth(Alarm? fault)
    {
        var blind = fault == Alarms.LostFrames;
        var fiducials = watch.Fix is { } fix ? $"{fix.FiducialsUsed} fiducials seen" : "No fiducials seen";
        room.Subsystems =
        [
            SubsystemHealth.Link(fault, room.Spec.Driver.Type == DriverSpec.Remote ? "Adapter connected" : "Simulator"),
            BehindLink("Vacuum", spider.VacuumHolds, $"{spider.VacuumKpa:0} kPa"),
            BehindLink("Spider", fault != Alarms.SpiderStuck, Plate.Deployed ? "Deployed" : "Retracted"),
            BehindLink("Camera", !blind && Camera.Calibration is not null, blind ? "No frames" : Camera.Status),
            BehindLink("Back-illumination", fault != Alarms.NoLight, fiducials),
            SubsystemHealth.Robots("Bugs", Plate.Bugs.Count(Plate.InService), Plate.Bugs.Count),
        ];

        Subsystem BehindLink(string name, bool healthy, string detail) =>
            SubsystemHealth.IsLinked(fault) ? new(name, healthy, detail) : new(name, false, "Unknown");
    }
}
