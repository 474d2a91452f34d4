using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Budget;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control.Sensing;

/// <summary>Keeps the plate's bugs up to date from the camera, and notices when the camera itself has failed.</summary>
internal sealed class PlateWatch(
    ControlRoom room, Plate plate, DriverGate gate, CameraSetup camera, Spider spider, PlateView view, ShapeBook shapes)
{
    /// <summary>
    /// This many frames in a row that are of no use are a fault: two seconds' worth. A shorter gap only pauses the motion.
    /// </summary>
    private const int MostBlindFrames = 8;

    /// <summary>A bug is missed in one round by bad luck with missing spots, and hardly ever in two.</summary>
    private const int MostIdentifications = 2;

    // Nothing moves in a frame that misses a bug. One that has fallen costs at most 40 frames, which is under half of this memory, so
    // when this share is lost it is the light that is too poor to work by.
    private const int PauseMemory = 100;
    private const double MostPausedShare = 0.8;

    /// <summary>
    /// Nothing moves while the bugs blink, so a frame need not wait out a tick of motion, only for the lights. An assumption, and far
    /// longer than LEDs take.
    /// </summary>
    private const double BlinkS = 0.1;

    private readonly RunningMean pauses = new(PauseMemory);
    private readonly BugTracker tracker = new();
    private readonly BugJudge judge = new(plate, shapes, camera.Budget);
    private readonly List<Vec2> spotsMm = [];
    private readonly BugPose?[] poses = new BugPose?[plate.Bugs.Count];
    private readonly Sighting[] sightings = new Sighting[plate.Bugs.Count];
    private int blindFrames;
    private double simulatedFrameS;
    private PlateCamera? trackedBy;

    /// <summary>The misalignment fitted to the last frame; null if that frame was of no use.</summary>
    public PlateFix? Fix { get; private set; }

    /// <summary>Whether it is known which bug is which. Without that, a look only reads the gauges and the fiducials.</summary>
    public bool Identified { get; private set; }

    /// <summary>Whether the back-illumination must be off now, for an exposure.</summary>
    public bool MustBeDark => room.Interlock.Exposing && (plate.Instrument.Settings.LightsOffForExposures ?? !room.Simulated);

    /// <summary>Forgets which bug is which.</summary>
    public void Doubt()
    {
        Identified = false;
        foreach (var bug in plate.Bugs)
            bug.Doubt();
        view.Publish();
    }

    /// <summary>Lets the time between two frames pass. A real adapter holds its frame back until a move has ended.</summary>
    public ValueTask TickAsync(CancellationToken cancellation) =>
        room.Clock.PaceAsync(plate.Instrument.Electronics.TickS + simulatedFrameS, cancellation);

    /// <summary>Takes a frame. True if it located every bug in service, which any move needs.</summary>
    public async Task<bool> LookAsync(CancellationToken cancellation)
    {
        var hasFix = await ReadAsync(cancellation);
        var usable = hasFix && Identified && Track(camera.Plate!);
        if (hasFix && !Identified)
            judge.Weigh(camera.Plate!);
        if (!usable)
        {
            foreach (var bug in plate.Bugs)
                bug.Unmeasure();
        }

        plate.RefreshStarts();
        view.Publish();
        return usable && AreAllLocated();
    }

    /// <summary>Looks until every bug in service is located. False if it is no longer known which is which.</summary>
    public async Task<bool> LocateAllAsync(CancellationToken cancellation)
    {
        while (!await LookAsync(cancellation))
        {
            if (!Identified || MustBeDark)
                return false;
            await TickAsync(cancellation);
        }

        return true;
    }

    /// <summary>For when the lights are off: the vacuum is still watched.</summary>
    public async Task ReadGaugesAsync(CancellationToken cancellation)
    {
        await MeasureAsync(cancellation);
        view.Publish();
    }

    /// <summary>Learns which bug is which by lighting each in its own pattern of frames, while all stand still.</summary>
    /// <remarks>An exposure that needs the dark breaks it off, and the bugs stay unidentified.</remarks>
    public async Task IdentifyAsync(CancellationToken cancellation)
    {
        Doubt();
        var found = new Sighting[plate.Bugs.Count];
        BugIdentifier? identifier = null;
        for (var round = 0; round < MostIdentifications && plate.Bugs.Any(IsWanting); round++)
        {
            identifier = await BlinkAsync(cancellation);
            if (identifier is null || !plate.Deployed)
                return;
            foreach (var (bug, sighting) in identifier.Resolve(ExpectedPoses()).Index())
            {
                if (!found[bug].HasThreeSpots && sighting.Kind != SightingKind.Unseen)
                    found[bug] = sighting;
            }
        }

        shapes.Accept(found, frames: identifier!.FrameCount / 2);
        judge.Weigh(camera.Plate!);
        if (!judge.Accept(found, camera.Plate!))
        {
            var isShapeWrong = Plate.AreMany(identifier.Strangers.Count, plate.Bugs.Count);
            throw new InstallationFaultException(isShapeWrong ? Alarms.WrongTriplet(identifier.Strangers[0]) : Alarms.NoLight);
        }

        Identified = true;
        foreach (var bug in plate.Bugs.Where(plate.InService))
            bug.IsBlamed = false;

        // A bug that is not sound is taken out of service within these frames, before anything is planned around it.
        while (await LocateAllAsync(cancellation) && !MustBeDark && plate.Bugs.Any(bug => bug.BadFrames > 0 && IsWanting(bug)))
            await TickAsync(cancellation);

        bool IsWanting(Bug bug) => identifier is null || (plate.InService(bug) && !found[bug.Index].HasThreeSpots);
    }

    public async Task AwaitUsableFrameAsync(CancellationToken cancellation)
    {
        do
            await TickAsync(cancellation);
        while (!await ReadAsync(cancellation));
    }

    public async Task LightAsync(IEnumerable<Bug> bugs, CancellationToken cancellation) =>
        await gate.SendAsync(new Light([.. bugs.Select(bug => bug.Id)]), cancellation);

    /// <summary>Takes one frame of each pattern, and leaves every bug lit. Null if it was broken off.</summary>
    private async Task<BugIdentifier?> BlinkAsync(CancellationToken cancellation)
    {
        var identifier = new BugIdentifier([.. shapes.Present()], shapes.ToleranceMm(camera.Plate!));
        for (var frame = 0; frame < identifier.FrameCount; frame++)
        {
            if (MustBeDark)
                return null;
            await LightAsync(plate.Bugs.Where(bug => identifier.IsLit(frame, bug.Index)), cancellation);
            await room.Clock.PaceAsync(Math.Min(BlinkS, plate.Instrument.Electronics.TickS) + simulatedFrameS, cancellation);
            if (!await ReadAsync(cancellation))
                await AwaitUsableFrameAsync(cancellation);
            identifier.Add(frame, spotsMm);
            view.Publish();
        }

        await LightAsync(plate.Bugs, cancellation);
        return identifier;
    }

    private BugPose?[] ExpectedPoses()
    {
        foreach (var bug in plate.Bugs)
            poses[bug.Index] = bug.Pose is null ? null : bug.Expected ?? bug.Pose;
        return poses;
    }

    /// <exception cref="InstallationFaultException">They hardly ever are, though no one bug is to blame.</exception>
    private bool AreAllLocated()
    {
        var areAll = plate.Bugs.All(bug => bug.IsLocated || !plate.InService(bug));
        pauses.Add(areAll ? 0 : 1);
        if (pauses is { Weight: >= PauseMemory, Value: > MostPausedShare })
            throw new InstallationFaultException(Alarms.NoLight);
        return areAll;
    }

    /// <summary>False if the frame is not to be trusted.</summary>
    private bool Track(PlateCamera plateCamera)
    {
        // Frames that went through another calibration cannot be averaged with this one's.
        if (plateCamera != (trackedBy ?? plateCamera))
        {
            foreach (var bug in plate.Bugs)
                bug.Doubt();
        }

        trackedBy = plateCamera;
        tracker.Match(spotsMm, shapes.Present(), ExpectedPoses(), shapes.ToleranceMm(plateCamera), sightings);
        shapes.Accept(sightings);
        if (!judge.Accept(sightings, plateCamera))
        {
            CountBlindFrame(Alarms.NoLight);
            return false;
        }

        blindFrames = 0;
        return true;
    }

    private async Task<Reading> MeasureAsync(CancellationToken cancellation)
    {
        plate.Roster.ReviewConditions();
        var reading = await gate.SendAsync(new Measure(room.Clock.NowS), cancellation);
        simulatedFrameS = room.Simulated ? reading.FrameS ?? 0 : 0;
        await spider.WatchAsync(reading);
        Identified &= plate.Deployed;
        return reading;
    }

    /// <summary>Reads the gauges and a frame; true if the frame gave the plate's spots in millimetres.</summary>
    private async Task<bool> ReadAsync(CancellationToken cancellation)
    {
        var reading = await MeasureAsync(cancellation);
        Fix = camera.Locate(reading, spotsMm);
        if (Fix is null && camera.Plate is { } plateCamera)
            CountBlindFrame(WhyBlind(reading, plateCamera));
        else if (!Identified)
            blindFrames = 0;
        return Fix is not null;
    }

    private static Alarm WhyBlind(Reading reading, PlateCamera plateCamera)
    {
        if (reading.IsLost)
            return Alarms.LostFrames;
        return plateCamera.SawFiducials ? CameraSetup.FiducialsMisfit : Alarms.NoLight;
    }

    private void CountBlindFrame(Alarm alarm)
    {
        blindFrames++;
        if (blindFrames >= MostBlindFrames)
            throw new InstallationFaultException(alarm);
    }
}
