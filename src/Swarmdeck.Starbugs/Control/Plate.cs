using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs.Control;

/// <summary>The bugs as control knows them, and the part of that knowledge that must outlast a restart.</summary>
internal sealed class Plate(ControlRoom room, StarbugInstrument instrument)
{
    private const string Document = "plate";

    /// <summary>Under the share of one set of electronics on TAIPAN's 159, and far above what fails by chance.</summary>
    private const double ManyShare = 0.3;

    /// <summary>On a small plate that share is only a bug or two, so this many may always be blamed themselves.</summary>
    private const int FewBugs = 3;

    private volatile IReadOnlyList<BugStart> starts = [.. instrument.Layout.Bugs.Select(bug => new BugStart(bug.HomeMm, 0, false))];

    public StarbugInstrument Instrument => instrument;

    public IReadOnlyList<Bug> Bugs { get; } = [.. instrument.Layout.Bugs.Select((home, index) => new Bug(index, home))];

    public ServiceRoster Roster { get; } = new(room, instrument.Layout.Bugs.Select(bug => bug.Id), Alarms.OutOfServiceCodes);

    /// <summary>The field that the bugs were last sent to.</summary>
    public string? FieldId { get; set; }

    public bool Deployed { get; set; }

    /// <summary>Whether <see cref="Deployed"/> has been read from the spider since the link came up.</summary>
    public bool HasReading { get; set; }

    /// <summary>The back-illumination is off for an exposure, so the bugs are only taken to be where they were.</summary>
    public bool IsUnlit { get; set; }

    /// <summary>An operator had the bugs retracted, so only a task deploys them again.</summary>
    public bool Stowed { get; set; }

    /// <summary>Where every bug would start from; at home for one that is off the plate. Safe to read from any thread.</summary>
    public IReadOnlyList<BugStart> Starts => starts;

    public bool InService(Bug bug) => !Roster.IsDisabled(bug.Id);

    /// <summary>Whether so many bugs have failed together that the fault must be the instrument's.</summary>
    public static bool AreMany(int failed, int all) => failed > Math.Max(FewBugs, ManyShare * all);

    /// <summary>Of every bug, those out of service too, as of the last look.</summary>
    public Vec2[] CentresMm() => [.. starts.Select(start => start.PositionMm)];

    public void RefreshStarts() => starts = [.. Bugs.Select(StartOf)];

    /// <param name="alarm">Names the bug.</param>
    public void TakeOutOfService(Alarm alarm)
    {
        Roster.TakeOut(alarm);
        Save();
    }

    public void SetGoals(string? fieldId, StarbugProblem? problem)
    {
        FieldId = fieldId;
        foreach (var bug in Bugs)
        {
            var robot = problem?.Robots[bug.Index];
            bug.GoalMm = robot?.GoalMm;
            bug.TargetId = robot?.TargetId;
            bug.Activity = Activity.Waiting;
        }

        Save();
    }

    public void Save()
    {
        var bugs = Bugs.Select(bug => new StoredBug(bug.GoalMm, bug.TargetId, LastingPose(bug, bug.Pose)));
        room.Store.Keep(Document, new StoredPlate(FieldId, Stowed, [.. bugs]));
    }

    public async Task RecallAsync(CancellationToken cancellation)
    {
        var stored = await room.Store.RecallAsync<StoredPlate>(Document, cancellation);
        FieldId = stored?.FieldId;
        Stowed = stored?.Stowed ?? false;
        foreach (var bug in Bugs)
        {
            var kept = stored?.Bugs[bug.Index];
            bug.GoalMm = kept?.GoalMm;
            bug.TargetId = kept?.TargetId;
            bug.Pose = LastingPose(bug, kept?.Pose);
        }
    }

    /// <summary>A bug out of service does not move, so its pose stays true. Any other must be measured afresh.</summary>
    private BugPose? LastingPose(Bug bug, BugPose? pose) => InService(bug) ? null : pose;

    private BugStart StartOf(Bug bug)
    {
        var pose = bug.Pose ?? new BugPose(bug.Home.HomeMm, 0);
        return new BugStart(pose.CentreMm, pose.HeadingDeg, !InService(bug));
    }

    private sealed record StoredPlate(string? FieldId, bool Stowed, IReadOnlyList<StoredBug> Bugs);

    private sealed record StoredBug(Vec2? GoalMm, string? TargetId, BugPose? Pose);
}
