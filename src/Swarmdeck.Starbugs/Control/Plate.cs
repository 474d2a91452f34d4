using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs.Control;

/// <summary>The bugs as control knows them, and the part of that knowledge that must outlast a restart.</summary>
internal sealed class Plate(ControlRoom room, StarbugInstrument instrument)
{
    private const string Document = "plate";

    private volatile IReadOnlyList<BugStart> starts = [.. instrument.Layout.Bugs.Select(bug => new BugStart(bug.HomeMm, 0, false))];

    public StarbugInstrument Instrument => instrument;

    public IReadOnlyList<Bug> Bugs { get; } = [.. instrument.Layout.Bugs.Select((home, index) => new Bug(index, home))];

    /// <summary>The field that the bugs were last sent to.</summary>
    public string? FieldId { get; set; }

    public bool Deployed { get; set; }

    /// <summary>An operator had the bugs retracted, so only a task deploys them again.</summary>
    public bool Stowed { get; set; }

    /// <summary>Where every bug would start from; at home for one that is off the plate. Safe to read from any thread.</summary>
    public IReadOnlyList<BugStart> Starts => starts;

    public bool InService(Bug bug) => !room.Interlock.Switches.Disabled.ContainsKey(bug.Id);

    public void RefreshStarts() => starts = [.. Bugs.Select(bug => bug.Pose is { } pose
        ? new BugStart(pose.CentreMm, pose.HeadingDeg, !InService(bug))
        : new BugStart(bug.Home.HomeMm, 0, !InService(bug)))];

    public void TakeOutOfService(Bug bug, Alarm alarm)
    {
        _ = room.Interlock.DisableAsync(bug.Id, alarm.Message);
        room.Raise(alarm);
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

    /// <summary>A bug out of service does not move, so its pose stays true. Any other must be measured afresh.</summary>
    public void Save() => room.Store.Keep(Document, new Memory(
        FieldId, Stowed, [.. Bugs.Select(bug => new BugMemory(bug.GoalMm, bug.TargetId, InService(bug) ? null : bug.Pose))]));

    public async Task RecallAsync(CancellationToken cancellation)
    {
        var memory = await room.Store.RecallAsync<Memory>(Document, cancellation);
        FieldId = memory?.FieldId;
        Stowed = memory?.Stowed ?? false;
        foreach (var bug in Bugs)
        {
            var kept = memory?.Bugs[bug.Index];
            (bug.GoalMm, bug.TargetId, bug.Pose) = (kept?.GoalMm, kept?.TargetId, InService(bug) ? null : kept?.Pose);
        }
    }

    private sealed record Memory(string? FieldId, bool Stowed, IReadOnlyList<BugMemory> Bugs);

    private sealed record BugMemory(Vec2? GoalMm, string? TargetId, BugPose? Pose);
}
