using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.Starbugs.Control.Motion;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control.Learning;

/// <summary>Every bug's personality. Each move is a calibration point, and a new version is stored when one has drifted.</summary>
internal sealed class PersonalityBook(Plate plate, CalibrationLog calibrations, ILogger log)
{
    private const string PersonalityType = "personality";
    private const string WearType = "wear";
    private const int BugsRanked = 10;

    /// <summary>A new version is stored when some step has changed by this share. Less would keep a finer, and longer, history.</summary>
    private const double DriftShare = 0.08;

    /// <summary>Only a fast move of more steps than this is long enough to tell anything of the plate under it.</summary>
    private const int ShortMoveSteps = 5;

    /// <summary>A move this far short of its prediction says more about the place than about the bug.</summary>
    private const double SlipBelow = 0.82;

    /// <summary>Until a bug has walked this far, its own error cannot be told from the plate's.</summary>
    private const double NoviceMm = 6;

    /// <summary>
    /// A move must be this many times the noise of its measurement to tell anything, as it was itself chosen from that noise.
    /// </summary>
    private const double TellingDeviations = 4;

    /// <summary>A bug that achieves less than this share of a move has failed it. No sound bug does, even on dust and unlearned.</summary>
    private const double LeastResponse = 0.2;

    /// <summary>In a longer move, the error of the step's size hides the steps that are lost.</summary>
    private const int MostStepsToShowStiction = 12;

    private readonly Electronics electronics = plate.Instrument.Electronics;
    private readonly Stiction[] stictions = [new(), new()];
    private readonly Personality[] personalities = new Personality[plate.Bugs.Count];
    private readonly double[] walkedMm = new double[plate.Bugs.Count];
    private DustMap dust = new();

    private bool Learns => plate.Instrument.Settings.LearnPersonalities;

    /// <summary>The bugs of which nothing is known yet.</summary>
    public List<Bug> Unlearned { get; private set; } = [];

    public Personality this[Bug bug] => personalities[bug.Index];

    public void Recall()
    {
        dust = new DustMap(calibrations.Latest<PlateWear>(WearType));
        foreach (var bug in plate.Bugs)
            personalities[bug.Index] = new Personality(electronics, stictions, Stored(bug.Id));
        Unlearned = [.. plate.Bugs.Where(bug => Learns && Stored(bug.Id) is null)];
    }

    /// <summary>The move that should carry a bug by a displacement on the plate, or as far along it as one tick allows.</summary>
    public BugMove MoveFor(Bug bug, BugPose pose, Drive drive, Vec2 wantedMm)
    {
        var (x, y) = this[bug][drive].Solve(wantedMm.Rotated(-pose.HeadingDeg) / dust.SpeedAt(pose.CentreMm));
        return new BugMove(bug.Index, drive, x, y);
    }

    public Proposal Propose(BugMove move, BugPose from)
    {
        var personality = personalities[move.Bug];
        var walkMm = personality[move.Drive].Predict(move.XSteps, move.YSteps).Rotated(from.HeadingDeg) * dust.SpeedAt(from.CentreMm);
        return new Proposal(move, from, walkMm, personality.TurnDeg(move.TurnSteps));
    }

    /// <summary>Stiction takes at most twice its mean, and so at most half of a move that is four times that.</summary>
    public int FewestTellingSteps(Drive drive) => Math.Max(Electronics.FewestTellingSteps, (int)(4 * stictions[drive.Index].LostSteps) + 1);

    /// <summary>Compares a move with where its bug was seen after it, and learns from that.</summary>
    /// <returns>Whether the bug obeyed; null if the move was too short to tell.</returns>
    public bool? Review(Proposal made, Bug bug)
    {
        var (move, before, expectedMm, expectedDeg) = made;
        var after = bug.Pose.GetValueOrDefault();

        // A displacement has the noise of two sightings, and one from two spots is twice as noisy.
        var noiseMm = Math.Sqrt(2) * bug.Uncertainty.FrameNoiseUm / 1000 * (bug.Seen == SightingKind.Good ? 1 : 2);
        var isTurn = move.TurnSteps != 0;
        var isClear = isTurn || expectedMm.Length >= TellingDeviations * noiseMm;
        var response = isTurn
            ? (after.HeadingDeg - before.HeadingDeg) / expectedDeg
            : after.CentreMm.DistanceTo(before.CentreMm) / expectedMm.Length;

        var steps = Math.Max(Math.Abs(move.TurnSteps), Math.Max(Math.Abs(move.XSteps), Math.Abs(move.YSteps)));
        var isTelling = isClear && steps >= FewestTellingSteps(move.Drive);
        if (isTelling && response < LeastResponse)
            return false;

        if (Learns && isTurn)
            personalities[move.Bug].LearnTurn(move.TurnSteps, after.HeadingDeg - before.HeadingDeg);
        else if (Learns && isClear)
            LearnWalk(move, before, after, noiseMm);
        return isTelling ? true : null;
    }

    /// <summary>Stores the personalities that have drifted from their last versions and, with them, the state of the plate.</summary>
    public void StoreDrifted()
    {
        if (!Learns)
            return;

        var ideal = new Personality(electronics, stictions).Describe();
        var present = plate.Bugs.Select(bug => (bug.Id, Traits: this[bug].Describe())).ToList();
        var drifted = present.FindAll(bug => Personality.Difference(Stored(bug.Id) ?? ideal, bug.Traits) > DriftShare);
        calibrations.AddAll(PersonalityType, drifted.Select(bug => ((string?)bug.Id, bug.Traits)));
        if (drifted.Count > 0)
            log.RobotsCalibrated(drifted.Count, PersonalityType);

        var worstBugs = present
            .Select(bug => new BugRank(bug.Id, bug.Traits.DeviationPercent))
            .OrderByDescending(rank => rank.DeviationPercent)
            .Take(BugsRanked);
        var wear = new PlateWear([.. worstBugs], DustMap.CellMm, dust.Describe());
        var dustChanged = !DustyCells(wear).SequenceEqual(DustyCells(calibrations.Latest<PlateWear>(WearType)));
        if (drifted.Count > 0 || dustChanged)
            calibrations.Add(WearType, wear);
    }

    private static IEnumerable<Vec2> DustyCells(PlateWear? wear) =>
        wear?.Cells.Where(cell => cell.Dusty).Select(cell => cell.CentreMm) ?? [];

    /// <summary>What was learned at other drives says nothing of these.</summary>
    private BugPersonality? Stored(string bugId)
    {
        var stored = calibrations.Latest<BugPersonality>(PersonalityType, bugId);
        var drives = stored?.Steps.Select(step => (step.FrequencyHz, step.VoltageV)).Distinct() ?? [];
        return drives.SequenceEqual(electronics.All.Select(drive => (drive.FrequencyHz, drive.VoltageV))) ? stored : null;
    }

    /// <summary>Shares what a move fell short by between the plate under it and the bug itself.</summary>
    private void LearnWalk(BugMove move, BugPose before, BugPose after, double noiseMm)
    {
        var estimator = personalities[move.Bug][move.Drive];
        var predictedMm = estimator.Predict(move.XSteps, move.YSteps);
        var measuredMm = (after.CentreMm - before.CentreMm).Rotated(-before.HeadingDeg);
        var speedShare = measuredMm.Dot(predictedMm) / predictedMm.LengthSquared;

        var isLong = move.Drive.IsFast && predictedMm.Length > ShortMoveSteps * move.Drive.StepMm;
        if (isLong)
            walkedMm[move.Bug] += predictedMm.Length;
        var tellsOfPlate = isLong && walkedMm[move.Bug] > NoviceMm;
        if (tellsOfPlate)
            dust.Add(before.CentreMm, predictedMm.Length, speedShare);

        var plateShare = dust.SpeedAt(before.CentreMm);
        if (tellsOfPlate && speedShare < SlipBelow)
            plateShare = Math.Max(speedShare, Math.Min(plateShare, SlipBelow));
        if (move.WalkingSteps <= MostStepsToShowStiction)
            stictions[move.Drive.Index].Learn(estimator.ShortfallSteps(move.XSteps, move.YSteps, measuredMm / plateShare));
        estimator.Learn(move.XSteps, move.YSteps, measuredMm / plateShare, noiseMm);
    }
}
