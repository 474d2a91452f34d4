using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control.Sensing;

/// <summary>Keeps the plate's bugs up to date from the camera, and notices what has gone wrong with one of them or with all.</summary>
internal sealed class PlateWatch(ControlRoom room, Plate plate, DriverGate gate, CameraSetup camera, Spider spider, PlateView view)
{
    /// <summary>A bug that is not seen sound in this many frames in a row is taken out of service.</summary>
    private const int MostBadFramesOfBug = 3;

    /// <summary>Two seconds without a usable frame is a fault; a shorter gap only pauses the motion.</summary>
    private const int MostBlindFrames = 8;

    /// <summary>When this share of the bugs vanishes together, the light is to blame and not the bugs.</summary>
    private const double MostUnseenShare = 0.3;

    /// <summary>On a small plate that share is only a bug or two, so this many may always be blamed themselves.</summary>
    private const int FewUnseen = 3;

    private readonly BugTracker tracker = new(plate.Instrument.Triplet);
    private readonly List<Vec2> spotsMm = [];
    private readonly BugPose?[] poses = new BugPose?[plate.Bugs.Count];
    private readonly Sighting[] sightings = new Sighting[plate.Bugs.Count];
    private int blindFrames;

    /// <summary>The misalignment fitted to the last frame; null if that frame was of no use.</summary>
    public PlateFix? Fix { get; private set; }

    /// <summary>Whether it is known which bug is which. Without that, a look only reads the gauges.</summary>
    public bool Identified { get; private set; }

    /// <summary>Whether a bug has been missing for long enough to be taken out of service.</summary>
    public static bool IsLost(Bug bug) => bug is { Seen: SightingKind.Unseen, BadFrames: >= MostBadFramesOfBug };

    /// <summary>Forgets which bug is which.</summary>
    public void Doubt()
    {
        Identified = false;
        foreach (var bug in plate.Bugs)
            bug.Unmeasure();
        view.Publish();
    }

    /// <summary>Takes a frame. True if every bug in service was seen sound in it, which any move needs.</summary>
    public async Task<bool> LookAsync(CancellationToken cancellation)
    {
        var usable = await ReadAsync(cancellation) && Identified;
        if (usable)
        {
            tracker.Match(spotsMm, LastPoses(), sightings);
            usable = Accept(sightings);
        }

        if (!usable)
        {
            foreach (var bug in plate.Bugs)
                bug.Unmeasure();
        }

        plate.RefreshStarts();
        view.Publish();
        return usable && plate.Bugs.All(bug => bug.Seen == SightingKind.Good || !plate.InService(bug));
    }

    /// <summary>Learns which bug is which by lighting each in its own pattern of frames, while all stand still.</summary>
    public async Task IdentifyAsync(CancellationToken cancellation)
    {
        Doubt();
        var identifier = new BugIdentifier(plate.Bugs.Count, plate.Instrument.Triplet);
        for (var frame = 0; frame < identifier.FrameCount; frame++)
        {
            await LightAsync(plate.Bugs.Where(bug => identifier.IsLit(frame, bug.Index)), cancellation);
            await AwaitUsableFrameAsync(cancellation);
            identifier.Add(frame, spotsMm);
            view.Publish();
        }

        await LightAsync(plate.Bugs, cancellation);
        if (!plate.Deployed)
            return;
        if (!Accept(identifier.Resolve(LastPoses())))
            throw new InstallationFaultException(Alarms.NoLight);
        Identified = true;

        // A bug that is not sound is taken out of service within these frames, before anything is planned around it.
        for (var frame = 0; frame < MostBadFramesOfBug + MostBlindFrames; frame++)
        {
            if (await LookAsync(cancellation))
                return;
            await room.Clock.TickAsync(Drive.TickS, cancellation);
        }
    }

    public async Task AwaitUsableFrameAsync(CancellationToken cancellation)
    {
        do
            await room.Clock.TickAsync(Drive.TickS, cancellation);
        while (!await ReadAsync(cancellation));
    }

    private static Alarm AlarmFor(Bug unsound) => unsound.Seen switch
    {
        SightingKind.DarkFibre => Alarms.Dark(unsound),
        SightingKind.Tilted => Alarms.Tilted(unsound),
        _ => Alarms.Fallen(unsound),
    };

    private async Task LightAsync(IEnumerable<Bug> bugs, CancellationToken cancellation) =>
        await gate.SendAsync(new Light([.. bugs.Select(bug => bug.Id)]), cancellation);

    private BugPose?[] LastPoses()
    {
        foreach (var bug in plate.Bugs)
            poses[bug.Index] = bug.Pose;
        return poses;
    }

    /// <summary>Reads the gauges and a frame; true if the frame gave the plate's spots in millimetres.</summary>
    private async Task<bool> ReadAsync(CancellationToken cancellation)
    {
        plate.Roster.ReviewConditions();
        var reading = await gate.SendAsync(new Measure(room.Clock.NowS), cancellation);
        await spider.WatchAsync(reading);
        Identified &= plate.Deployed;

        Fix = reading.Spots is { } spots ? camera.Solver?.Solve(spots.Span, spotsMm) : null;
        if (Fix is null && camera.Solver is not null)
            CountBlindFrame(reading.Spots is null ? Alarms.LostFrames : Alarms.NoLight);
        else if (!Identified)
            blindFrames = 0;
        return Fix is not null;
    }

    private void CountBlindFrame(Alarm alarm)
    {
        blindFrames++;
        if (blindFrames >= MostBlindFrames)
            throw new InstallationFaultException(alarm);
    }

    /// <summary>Gives each bug its sighting. False if so many are unsound that the frame itself is not to be trusted.</summary>
    private bool Accept(Sighting[] seen)
    {
        var working = plate.Bugs.Where(plate.InService).ToList();
        var unsound = working.Count(bug => seen[bug.Index].Kind != SightingKind.Good);
        if (unsound > Math.Max(FewUnseen, MostUnseenShare * working.Count))
        {
            CountBlindFrame(Alarms.NoLight);
            return false;
        }

        blindFrames = 0;
        foreach (var bug in plate.Bugs)
            bug.See(seen[bug.Index], plate.Instrument.Triplet);
        foreach (var bug in working.Where(bug => bug.BadFrames >= MostBadFramesOfBug))
            plate.TakeOutOfService(AlarmFor(bug));
        return true;
    }
}
