using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.Starbugs.Control.Learning;
using Swarmdeck.Starbugs.Control.Motion;
using Swarmdeck.Starbugs.Control.Sensing;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control;

/// <summary>Owns the instrument's subsystems, brings them up and down in order, and says how each of them is.</summary>
internal sealed class MasterController
{
    private readonly ControlRoom room;
    private readonly CalibrationLog calibrations;
    private readonly Spider spider;
    private readonly PlateWatch watch;
    private readonly WarmUp warmUp;

    public MasterController(ControlRoom room, StarbugInstrument instrument, IStarbugDriver driver)
    {
        this.room = room;
        calibrations = new CalibrationLog(room);
        (Plate, Gate, Waiter) = (new Plate(room, instrument), new CommandGate(room, driver), new LoopWaiter(room, LookAsync));
        View = new PlateView(room.View, Plate);
        spider = new Spider(room, Plate, Gate);
        watch = new PlateWatch(room, Plate, Gate, spider, View);
        Camera = new CameraSetup(instrument.Camera, instrument.Settings.CameraModel, Gate.GridViewsAsync,
            made => watch.Solver = new PlateSolver(made, instrument.FiducialsMm), calibrations, Waiter);
        Personalities = new PersonalityBook(Plate, calibrations);
        Follower = new PlanFollower(room, Plate, watch, Gate, Personalities);
        warmUp = new WarmUp(room, Plate, watch, Gate, Personalities);
        View.Show();
    }

    public Plate Plate { get; }

    public CommandGate Gate { get; }

    public LoopWaiter Waiter { get; }

    public PlateView View { get; }

    public CameraSetup Camera { get; }

    public PersonalityBook Personalities { get; }

    public PlanFollower Follower { get; }

    /// <summary>Reads what was stored, in place of anything held in memory.</summary>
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
        Gate.Connect();
        await watch.LookAsync(cancellation);
        await Gate.SendAsync(new Halt(), cancellation);
        await Camera.EnsureAsync(cancellation);
        await watch.AwaitUsableFrameAsync(cancellation);
        if (!Plate.Deployed && !Plate.Stowed && !room.Interlock.Locked)
            await DeployAsync(cancellation);
        else if (Plate.Deployed)
            await watch.IdentifyAsync(cancellation);
        ReportHealth(null);
    }

    /// <summary>Halt, then the lights. The bugs stay on the plate, held by the vacuum, as they would if the server died.</summary>
    public async Task ShutDownAsync()
    {
        await HaltAsync();
        await Gate.TrySendAsync(new Light(new bool[Plate.Bugs.Count]));
        Personalities.StoreDrifted();
    }

    public async Task HaltAsync()
    {
        await Gate.TrySendAsync(new Halt());
        watch.Doubt();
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

    /// <param name="fault">What has halted the installation, if anything has.</param>
    public void ReportHealth(Alarm? fault)
    {
        var linked = fault?.Code != Alarms.DroppedLinkCode;
        var working = Plate.Bugs.Count(Plate.InService);
        Subsystem Linked(string name, bool healthy, string detail) => linked ? new(name, healthy, detail) : new(name, false, "Unknown");
        var calibration = Camera.Calibration is { } made ? $"Calibrated to {made.RmsUm:0.0} µm" : "Not calibrated";
        var fiducials = watch.Fix is { } fix ? $"{fix.FiducialsUsed} fiducials seen" : "No fiducials seen";
        var link = room.Spec.Driver.Type == DriverSpec.Remote ? "Adapter connected" : "Simulator";
        var blind = fault == Alarms.LostFrames;
        room.Subsystems =
        [
            new("Link", linked, linked ? link : "Down"),
            Linked("Vacuum", spider.VacuumHolds, $"{spider.VacuumKpa:0} kPa"),
            Linked("Spider", fault != Alarms.SpiderStuck, Plate.Deployed ? "Deployed" : "Retracted"),
            Linked("Camera", !blind && Camera.Calibration is not null, blind ? "No frames" : calibration),
            Linked("Back-illumination", fault != Alarms.NoLight, fiducials),
            new("Bugs", working == Plate.Bugs.Count, $"{working} of {Plate.Bugs.Count} in service"),
        ];
    }

    /// <summary>After any doubt, the first look finds out afresh which bug is which.</summary>
    private async Task LookAsync(CancellationToken cancellation)
    {
        // A lost bug that an operator has put back in service need not be where it was last seen.
        static bool Lost(Bug bug) => bug is { Seen: SightingKind.Unseen, BadFrames: >= PlateWatch.MostBadFramesOfBug };
        var returned = Plate.Bugs.Any(bug => Plate.InService(bug) && Lost(bug));
        if (Plate.Deployed && watch.Solver is not null && (!watch.Identified || returned))
            await watch.IdentifyAsync(cancellation);
        else
            await watch.LookAsync(cancellation);
        ReportHealth(null);
    }
}
