using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control.Learning;

/// <summary>Every bug's personality. Each move is a calibration point, and a new version is stored when one has drifted.</summary>
internal sealed class PersonalityBook(Plate plate, CalibrationLog log)
{
    private const string PersonalityType = "personality";
    private const string WearType = "wear";
    private const double DriftThreshold = 0.08;
    private const int BugsRanked = 10;

    /// <summary>A move this far short of its prediction says more about the place than about the bug.</summary>
    private const double SlipBelow = 0.82;

    /// <summary>Until a bug has walked this far, its own error cannot be told from the plate's.</summary>
    private const double NoviceMm = 6;

    private readonly Personality[] personalities = [.. plate.Bugs.Select(_ => new Personality())];
    private readonly double[] walkedMm = new double[plate.Bugs.Count];
    private DustMap dust = new();
    private List<Bug> strangers = [];

    private bool Learns => plate.Instrument.Settings.LearnPersonalities;

    public Personality this[Bug bug] => personalities[bug.Index];

    public void Recall()
    {
        dust = new DustMap(log.Latest<PlateWear>(WearType));
        foreach (var bug in plate.Bugs)
            personalities[bug.Index] = new Personality(log.Latest<BugPersonality>(PersonalityType, bug.Id));
        strangers = [.. plate.Bugs.Where(bug => Learns && log.Latest<BugPersonality>(PersonalityType, bug.Id) is null)];
    }

    /// <summary>The bugs of which nothing was stored; each is given out once.</summary>
    public List<Bug> TakeStrangers() => Interlocked.Exchange(ref strangers, []);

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
        {
            personalities[move.Bug].LearnTurn(move.TurnSteps, after.HeadingDeg - before.HeadingDeg);
            return;
        }

        var estimator = personalities[move.Bug][move.Drive];
        var predicted = estimator.Predict(move.XSteps, move.YSteps);
        var measured = (after.CentreMm - before.CentreMm).Rotated(-before.HeadingDeg);
        var speed = measured.Dot(predicted) / predicted.LengthSquared;
        var longStride = move.Drive == Drive.Fast && predicted.Length > 5 * Drive.Fast.StepMm;
        if (longStride)
            walkedMm[move.Bug] += predicted.Length;
        var telling = longStride && walkedMm[move.Bug] > NoviceMm;
        if (telling)
            dust.Add(before.CentreMm, predicted.Length, speed);

        var known = dust.SpeedAt(before.CentreMm);
        var slipped = telling && speed < SlipBelow;
        var floorsShare = slipped ? Math.Max(speed, Math.Min(known, SlipBelow)) : known;
        estimator.Learn(move.XSteps, move.YSteps, measured / floorsShare);
    }

    /// <summary>Stores the personalities that have drifted from their last versions and, with them, the state of the plate.</summary>
    public void StoreDrifted()
    {
        if (!Learns)
            return;
        var now = plate.Bugs.Select(bug => (bug.Id, Traits: this[bug].Describe())).ToList();
        var ideal = new Personality().Describe();
        BugPersonality Stored(string id) => log.Latest<BugPersonality>(PersonalityType, id) ?? ideal;
        var drifted = now.FindAll(bug => Personality.Difference(Stored(bug.Id), bug.Traits) > DriftThreshold);
        log.AddAll(PersonalityType, drifted.Select(bug => ((string?)bug.Id, bug.Traits)));

        var ranks = now.Select(bug => new BugRank(bug.Id, bug.Traits.DeviationPercent)).OrderByDescending(rank => rank.DeviationPercent);
        var wear = new PlateWear([.. ranks.Take(BugsRanked)], DustMap.CellMm, dust.Describe());
        if (drifted.Count > 0 || !Dusty(wear).SequenceEqual(Dusty(log.Latest<PlateWear>(WearType))))
            log.Add(WearType, wear);
    }

    private static IEnumerable<Vec2> Dusty(PlateWear? wear) => wear?.Cells.Where(cell => cell.Dusty).Select(cell => cell.CentreMm) ?? [];
}
