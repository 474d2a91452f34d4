using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Budget;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control.Sensing;

/// <summary>Turns each frame's sightings into what is known of the bugs: where each is, how surely, and whether it has failed.</summary>
internal sealed class BugJudge(Plate plate, ShapeBook shapes, BudgetWatch budget)
{
    /// <summary>A run of bad sightings is blamed on its bug when chance would give one as long in this share of a bug's frames.</summary>
    private const double ChanceOfRun = 1e-10;

    // However clean or poor the frames are.
    private const int FewestBadFrames = 3;
    private const int MostBadFrames = 40;

    // In frames. Missing spots are rare, so their rate needs the longer memory.
    private const int NoiseMemory = 16;
    private const int MishapMemory = 256;

    /// <summary>This many sightings give the noise to 7%. Until then the fiducials' noise, which is the larger, stands in.</summary>
    private const int SightingsToKnowNoise = 50;

    // Of bugs at rest, the variance of a sighting in µm²; and of sound bugs, the share whose next sighting is bad.
    private readonly RunningMean restNoise = new(Math.Max(2 * SightingsToKnowNoise, NoiseMemory * plate.Bugs.Count));
    private readonly RunningMean mishaps = new(MishapMemory * plate.Bugs.Count);

    // A bug may be enabled while a frame is being read, too late for its new shape to be taken from that frame.
    private List<Bug> workingBefore = [];

    /// <summary>How many bad sightings in a row take a bug out of service.</summary>
    public int FramesToBlame
    {
        get
        {
            // After n clean sightings the rate may still be 3 / n.
            var rate = Math.Min(0.9, mishaps.Value + 3 / Math.Max(1, mishaps.Weight));
            return Math.Clamp((int)Math.Ceiling(Math.Log(ChanceOfRun, rate)), FewestBadFrames, MostBadFrames);
        }
    }

    /// <summary>Gives each bug its sighting. False, and nothing is changed, if so many are unsound that the frame is to blame.</summary>
    public bool Accept(Sighting[] sightings, PlateCamera camera)
    {
        var working = plate.Bugs.Where(plate.InService).ToList();
        if (Plate.AreMany(working.Count(bug => sightings[bug.Index].Kind != SightingKind.Good), working.Count))
        {
            shapes.AllowForNoise(sightings);
            return false;
        }

        foreach (var bug in working.Where(bug => bug.BadFrames == 0))
            mishaps.Add(sightings[bug.Index].Kind == SightingKind.Good ? 0 : 1);
        shapes.Learn(sightings, camera);
        foreach (var bug in plate.Bugs)
        {
            if (bug.See(sightings[bug.Index]) is { } variance)
                restNoise.Add(variance);
        }

        Weigh(camera);
        var framesToBlame = FramesToBlame;
        foreach (var bug in working.Where(bug => bug.BadFrames >= framesToBlame && workingBefore.Contains(bug)))
            Blame(bug);
        workingBefore = working.FindAll(plate.InService);
        return true;
    }

    /// <summary>Gives each bug its uncertainty, and the installation its budget.</summary>
    public void Weigh(PlateCamera camera)
    {
        // The scatter of bugs at rest has the air in it, and the plate solution's noise at a usual place. The budget adds that noise again
        // at the worst place, which errs on the safe side.
        var noiseUm = restNoise.Weight >= SightingsToKnowNoise ? Math.Sqrt(restNoise.Value) : camera.SpotNoiseUm;
        noiseUm = Math.Max(noiseUm, plate.Instrument.Triplet.Leverage * shapes.SpotNoiseUm(camera));
        foreach (var bug in plate.Bugs)
            bug.Uncertainty = shapes.WithOwnErrors(bug, camera.UncertaintyAt(bug.FibreMm) with { FrameNoiseUm = noiseUm });

        var usual = camera.UncertaintyAt(null) with { FrameNoiseUm = noiseUm, ShapeUm = shapes.UsualErrorUm };
        if (camera.KnowsNoise)
            budget.Review(usual, offsetsAssumed: shapes.AssumedCount > 0);
    }

    private void Blame(Bug bug)
    {
        bug.IsBlamed = true;
        if (bug.Seen == SightingKind.Misshapen)
            shapes.Reopen(bug);
        plate.TakeOutOfService(bug.Seen switch
        {
            SightingKind.DarkFibre => Alarms.Dark(bug),
            SightingKind.Tilted => Alarms.Tilted(bug),
            SightingKind.Misshapen => Alarms.Misshapen(bug),
            _ => Alarms.Fallen(bug),
        });
    }
}
