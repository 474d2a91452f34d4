using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Control;

/// <summary>
/// What surveys find that outlasts them: blocked ways and suspected leaks. Both are stored, and each is a condition while it stands.
/// Only the control loop uses this.
/// </summary>
internal sealed class Findings(ControlRoom room, Worksite site, SurveyArchive archive)
{
    private StandingLeaks standing = new([]);

    public IReadOnlyList<Segment> Blocked { get; private set; } = [];

    /// <summary>The middle of each blocked way.</summary>
    public IReadOnlyList<Vec2> BlockagesM => [.. Blocked.Select(way => Vec2.Lerp(way.From, way.To, 0.5))];

    /// <summary>Reads what is stored, and confirms the conditions that follow from it. It needs no rover.</summary>
    public async Task RecallAsync(CancellationToken cancellation)
    {
        Blocked = await archive.BlockagesAsync(cancellation);
        if (Blocked.Count > 0)
            room.Conditions.Present(Alarms.Blockage(BlockagesM[^1]));

        standing = await archive.LeaksAsync(cancellation);
        if (standing.Leaks.Count > 0)
            ReportLeaks();
    }

    /// <param name="roverM">Where the rover was stopped.</param>
    public void AddBlockage(Segment way, Vec2 roverM, string taskId)
    {
        Blocked = [.. Blocked, way];
        archive.KeepBlockages(Blocked);
        room.Conditions.Restate(Alarms.Blockage(roverM) with { TaskId = taskId });
    }

    public void ForgetBlockages()
    {
        if (Blocked.Count == 0)
            return;

        Blocked = [];
        archive.KeepBlockages(Blocked);
        room.Conditions.Gone(Alarms.BlockedSlot, Rover.Id, "A survey tries the blocked ways again");
    }

    /// <summary>A survey that was recalled or ran out of budget may not have come near a leak, so it can add one but clear none.</summary>
    public void NoteLeaks(SurveyResult survey, string taskId)
    {
        var finished = survey.Ending is SurveyEnding.Confident or SurveyEnding.Complete;
        if (survey.Leaks.Count == 0 && !finished)
        {
            archive.KeepLeaks(standing);
            return;
        }

        var further = standing.Leaks.Count > 0 ? Besides(survey.Leaks, standing.Leaks) : [];
        var notRuledOut = finished ? [] : Besides(standing.Leaks, survey.Leaks);
        standing = new StandingLeaks([.. survey.Leaks.Concat(notRuledOut).OrderByDescending(leak => leak.Peak)], taskId);
        archive.KeepLeaks(standing);
        if (further.Count > 0)
            room.Conditions.Restate(Alarms.FurtherLeak(further[0], standing.Leaks, site.Settings.Unit) with { TaskId = taskId });
        else if (standing.Leaks.Count > 0)
            ReportLeaks();
        else
            room.Conditions.Gone(Alarms.SuspectedLeak, why: "A later survey suspects no leak");
    }

    private void ReportLeaks() =>
        room.Conditions.Present(Alarms.Leaks(standing.Leaks, site.Settings.Unit) with { TaskId = standing.TaskId });

    private List<SuspectedLeak> Besides(IReadOnlyList<SuspectedLeak> leaks, IReadOnlyList<SuspectedLeak> others) =>
        [.. leaks.Where(leak => !others.Any(other => MayBeOne(leak, other)))];

    private bool MayBeOne(SuspectedLeak a, SuspectedLeak b) => a.AtM.DistanceTo(b.AtM) < a.SemiMajorM + b.SemiMajorM + site.Place.SpacingM;
}
