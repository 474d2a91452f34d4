using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Budget;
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
    private readonly ExposureLights lights;

    /// <summary>An exposure was under way at start-up, so the steps that need light are still to do.</summary>
    private bool startedInDark;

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
            PlateRadiusMm = instrument.Spec.PlateRadiusMm,
            Budget = new BudgetWatch(room, calibrations, instrument.Tolerance),
        };

        Plate = new Plate(room, instrument);
        View = new PlateView(room.View, Plate);
        spider = new Spider(room, Plate, Gate);
        Shapes = new ShapeBook(room, Plate, calibrations);
        watch = new PlateWatch(room, Plate, Gate, Camera, spider, View, Shapes);
        lights = new ExposureLights(room, Plate, Gate, watch);
        Personalities = new PersonalityBook(Plate, calibrations, room.Log);
        var safety = new SafetyGate(instrument.Layout);
        Follower = new PlanFollower(room, Plate, watch, Gate, safety, Personalities);
        Shuffle = new Shuffle(Plate, watch, Gate, safety, Personalities);
        View.Show();
    }

    public DriverGate Gate { get; }

    public LoopWaiter Waiter { get; }

    public ServiceRoster Roster => Plate.Roster;

    public CameraSetup Camera { get; }

    public Plate Plate { get; }

    public PlateView View { get; }

    public PersonalityBook Personalities { get; }

    public ShapeBook Shapes { get; }

    public PlanFollower Follower { get; }

    public Shuffle Shuffle { get; }

    public async Task RecallAsync(CancellationToken cancellation)
    {
        await calibrations.LoadAsync(cancellation);
        await Plate.RecallAsync(cancellation);
        Personalities.Recall();
        Shapes.Recall();
        watch.Doubt();
        View.Show();
    }

    /// <summary>Link, vacuum, halt, camera, light, spider, identities: each step needs the ones before it.</summary>
    public async Task StartUpAsync(CancellationToken cancellation)
    {
        await Gate.ConnectAsync(cancellation);
        lights.Doubt();
        startedInDark = await lights.FollowInterlockAsync(cancellation);
        await watch.ReadGaugesAsync(cancellation);
        await Gate.SendAsync(new Halt(), cancellation);
        if (startedInDark)
            Camera.RepeatFault(Alarms.LostFrames, Alarms.NoLight, Alarms.SpiderStuck);
        else
            await StartSeeingAsync(cancellation);
        if (room.Conditions.IsPresent(Alarms.DeadDrivesCode))
            await RetryDrivesAsync(cancellation);
        ReportHealth(null);
    }

    public Task ReadyForExposureAsync() => lights.AwaitDarkAsync();

    /// <summary>Stores what has been learned of the bugs.</summary>
    public void StoreCalibrations()
    {
        Personalities.StoreDrifted();
        if (Camera.Plate is { } camera)
            Shapes.StoreChanged(camera);
    }

    public async Task HaltAsync()
    {
        await Gate.TrySendAsync(new Halt());
        watch.Doubt();
    }

    public async Task MakeSafeAsync(Alarm fault)
    {
        Plate.HasReading &= SubsystemHealth.IsLinked(fault);
        await HaltAsync();
        ReportHealth(fault);
    }

    /// <summary>Halt, then the lights. The bugs stay on the plate, held by the vacuum, as they would if the server died.</summary>
    public async Task ShutDownAsync()
    {
        await HaltAsync();
        await Gate.TrySendAsync(watch.MustBeDark ? Light.AllOff : new Light([]));
        StoreCalibrations();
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
            await Shuffle.WarmUpAsync(cancellation);
            if (await watch.LookAsync(cancellation))
                return;
            await watch.TickAsync(cancellation);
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

    private async Task StartSeeingAsync(CancellationToken cancellation)
    {
        startedInDark = false;
        if (Gate.Offers<ReadAsBuilt>())
            Shapes.Use(await Gate.SendAsync(new ReadAsBuilt(), cancellation));
        await Camera.TakeDarkFrameAsync(cancellation);
        await Camera.EnsureAsync(cancellation);

        // Whoever had the instrument before may have left even the fiducials off.
        if (!watch.MustBeDark)
        {
            await watch.LightAsync(Plate.Bugs, cancellation);
            await watch.AwaitUsableFrameAsync(cancellation);
        }

        if (Plate.Deployed)
            await watch.IdentifyAsync(cancellation);
        else if (!Plate.Stowed)
            await DeployUnlessLockedAsync(cancellation);
        Camera.Budget.Store();
        if (Camera.Budget.Present is null)
            Camera.Budget.KeepAlarms();
    }

    /// <summary>Drives that were dead count as dead for as long as they cannot be tried again.</summary>
    private async Task RetryDrivesAsync(CancellationToken cancellation)
    {
        if (room.Interlock.Locked)
            throw new InstallationFaultException(Alarms.DeadDrives("Many"));
        await Shuffle.TryDrivesAsync(cancellation);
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
        if (await lights.FollowInterlockAsync(cancellation))
        {
            await watch.ReadGaugesAsync(cancellation);
            ReportHealth(null);
            return;
        }

        if (startedInDark)
            await StartSeeingAsync(cancellation);

        // A failed bug that an operator has put back in service need not be where, or as, it was last seen.
        var failedBugIsBack = Plate.Bugs.Any(bug => bug.IsBlamed && Plate.InService(bug));
        var canIdentify = Plate.Deployed && Camera.Plate is not null;
        if (canIdentify && (!watch.Identified || failedBugIsBack))
            await watch.IdentifyAsync(cancellation);
        else
            await watch.LookAsync(cancellation);
        await lights.CheckPlateAsync(cancellation);
        ReportHealth(null);
    }

    /// <param name="fault">What has halted the installation, if anything has.</param>
    private void ReportHealth(Alarm? fault)
    {
        Subsystem[] behindLink =
        [
            new("Vacuum", spider.VacuumHolds, $"{spider.VacuumKpa:0} kPa"),
            new("Spider", fault != Alarms.SpiderStuck, Plate.Deployed ? "Deployed" : "Retracted"),
            CameraHealth(fault),
            LightsHealth(fault),
            fault?.Code == Alarms.DeadDrivesCode
                ? new("Bugs", false, "Their drives do not answer")
                : SubsystemHealth.Robots("Bugs", Plate.Bugs.Count(Plate.InService), Plate.Bugs.Count),
        ];
        var link = SubsystemHealth.Link(fault, room.Spec.Driver.Type == DriverSpec.Remote ? "Adapter connected" : "Simulator");
        room.Subsystems = [link, .. behindLink.Select(part => part.BehindLink(fault))];
    }

    private Subsystem CameraHealth(Alarm? fault)
    {
        if (fault == Alarms.LostFrames)
            return new("Camera", false, "No frames");
        if (fault == CameraSetup.FiducialsMisfit)
            return new("Camera", false, "The fiducials do not fit its calibration");
        return new("Camera", Camera.IsHealthy, Camera.Status);
    }

    private Subsystem LightsHealth(Alarm? fault)
    {
        const string Name = "Back-illumination";
        if (fault == Alarms.NoLight)
            return new(Name, false, "Too few fiducials or bugs are seen");
        if (Plate.IsUnlit)
            return new(Name, true, "Off for the exposure");
        return watch.Fix is { } fix && fault != Alarms.LostFrames
            ? new(Name, true, $"{fix.FiducialsUsed} fiducials seen")
            : Subsystem.NotKnown(Name, "No frame shows it");
    }
}
