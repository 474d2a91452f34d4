using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Control;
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

    private readonly Personality[] personalities = [.. plate.Bugs.Select(_ => new Personality())];
    private readonly double[] walkedMm = new double[plate.Bugs.Count];
    private DustMap dust = new();
    private List<Bug> unlearned = [];

    private bool Learns => plate.Instrument.Settings.LearnPersonalities;

    public Personality this[Bug bug] => personalities[bug.Index];

    public void Recall()
    {
        dust = new DustMap(calibrations.Latest<PlateWear>(WearType));
        foreach (var bug in plate.Bugs)
            personalities[bug.Index] = new Personality(Stored(bug.Id));
        unlearned = [.. plate.Bugs.Where(bug => Learns && Stored(bug.Id) is null)];
    }

    /// <summary>The bugs of which nothing was stored; each is given out once.</summary>
    public List<Bug> TakeUnlearned() => Interlocked.Exchange(ref unlearned, []);

    /// <summary>The move that should carry a bug by a displacement on the plate, or as far along it as one tick allows.</summary>
    public BugMove MoveFor(Bug bug, BugPose pose, Drive drive, Vec2 wantedMm)
    {
        var (x, y) = this[bug][drive].Solve(wantedMm.Rotated(-pose.HeadingDeg) / dust.SpeedAt(pose.CentreMm));
        return new BugMove(bug.Index, drive, x, y);
    }

    public Vec2 Predict(BugMove move, BugPose pose) =>
        personalities[move.Bug][move.Drive].Predict(move.XSteps, move.YSteps).Rotated(pose.HeadingDeg) * dust.SpeedAt(pose.CentreMm);

    public void Learn(BugMove move, BugPose before, BugPose after)
    {
        if (!Learns)
            return;

        if (move.TurnSteps != 0)
            personalities[move.Bug].LearnTurn(move.TurnSteps, after.HeadingDeg - before.HeadingDeg);
        else
            LearnWalk(move, before, after);
    }

    /// <summary>Stores the personalities that have drifted from their last versions and, with them, the state of the plate.</summary>
    public void StoreDrifted()
    {
        if (!Learns)
            return;

        var ideal = new Personality().Describe();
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

    private BugPersonality? Stored(string bugId) => calibrations.Latest<BugPersonality>(PersonalityType, bugId);

    /// <summary>Shares what a move fell short by between the plate under it and the bug itself.</summary>
    private void LearnWalk(BugMove move, BugPose before, BugPose after)
    {
        var estimator = personalities[move.Bug][move.Drive];
        var predictedMm = estimator.Predict(move.XSteps, move.YSteps);
        var measuredMm = (after.CentreMm - before.CentreMm).Rotated(-before.HeadingDeg);
        var speedShare = measuredMm.Dot(predictedMm) / predictedMm.LengthSquared;

        var isLong = move.Drive == Drive.Fast && predictedMm.Length > ShortMoveSteps * Drive.Fast.StepMm;
        if (isLong)
            walkedMm[move.Bug] += predictedMm.Length;
        var tellsOfPlate = isLong && walkedMm[move.Bug] > NoviceMm;
        if (tellsOfPlate)
            dust.Add(before.CentreMm, predictedMm.Length, speedShare);

        var plateShare = dust.SpeedAt(before.CentreMm);
        if (tellsOfPlate && speedShare < SlipBelow)
            plateShare = Math.Max(speedShare, Math.Min(plateShare, SlipBelow));
        estimator.Learn(move.XSteps, move.YSteps, measuredMm / plateShare);
    }
}
