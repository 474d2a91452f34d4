using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Control;

/// <summary>Turns the plate into scenes and frames.</summary>
internal sealed class PlateView(LiveView view, Plate plate)
{
    private const int MostTargetsShown = 4000;

    private static readonly string[] States =
    [
        "unmeasured", "parked", "waiting", "walking", "turning", "settling", "onTarget", "offTarget", "disabled", "retracted",
        "inDoubt", "unlit",
    ];

    private static readonly string[] Channels = ["xMm", "yMm", "headingDeg", "errorUm"];

    private readonly string[] ids = [.. plate.Bugs.Select(bug => bug.Id)];
    private readonly float[] rows = new float[plate.Bugs.Count * (Channels.Length + 1)];

    private bool IsUnlit => plate is { IsUnlit: true, HasReading: true };

    public static PlateScene SceneOf(StarbugLayout layout, PlacedField? field, StarbugProblem? problem, Plan? plan)
    {
        var targets = field?.Targets.Where(target => target.PositionMm.Length <= layout.Geometry.PlateRadiusMm).ToList() ?? [];
        var roles = targets.DistinctBy(target => target.Target.Id).ToDictionary(target => target.Target.Id, target => target.Target.Role);
        var bugs = layout.Bugs.Select((bug, index) => new PlateBug(bug.Id, bug.HomeMm, bug.IsGuide, bug.Group)
        {
            GoalMm = problem?.Robots[index].GoalMm,
            TargetId = problem?.Robots[index].TargetId,
            TargetRole = problem?.Robots[index].TargetId is { } id ? roles.GetValueOrDefault(id) : null,
        });
        targets.RemoveAll(target => target.IsGenerated);
        var stride = targets.Count / MostTargetsShown + 1;
        var shownMm = targets.Where((_, index) => index % stride == 0).Select(target => target.PositionMm);
        return new PlateScene(layout.Geometry.PlateRadiusMm, layout.Geometry.PatrolRadiusMm, BugGeometry.BodyDiameterMm, [.. bugs])
        {
            FieldName = field?.Field.Name,
            EastDeg = field?.EastDeg,
            TargetsMm = [.. shownMm.Select(placeMm => new Vec2(Math.Round(placeMm.X, 3), Math.Round(placeMm.Y, 3)))],
            Plan = plan,
        };
    }

    public void Show(PlacedField? field = null, StarbugProblem? problem = null, Plan? plan = null)
    {
        var scene = SceneOf(plate.Instrument.Layout, field, problem, plan);
        if (problem is null)
        {
            var bugs = scene.Bugs.Zip(plate.Bugs, (shown, bug) => shown with { GoalMm = bug.GoalMm, TargetId = bug.TargetId });
            scene = scene with { Bugs = [.. bugs] };
        }

        view.Show(ids, States, Channels, WireJson.ToElement(scene));
        Publish();
    }

    public void Publish()
    {
        foreach (var bug in plate.Bugs)
        {
            var row = rows.AsSpan(bug.Index * (Channels.Length + 1), Channels.Length + 1);
            row.Fill(float.NaN);
            row[0] = Array.IndexOf(States, StateOf(bug));
            if (bug.Pose is { } pose && (bug.Seen != SightingKind.Unseen || IsUnlit))
            {
                row[1] = (float)pose.CentreMm.X;
                row[2] = (float)pose.CentreMm.Y;
                row[3] = (float)pose.HeadingDeg;
            }
            if (bug is { TargetId: not null, ErrorUm: { } errorUm })
                row[4] = (float)errorUm;
        }

        view.Publish(rows);
    }

    private string StateOf(Bug bug) => bug switch
    {
        _ when !plate.InService(bug) => "disabled",
        _ when plate is { HasReading: true, Deployed: false } => "retracted",
        { Pose: not null } when IsUnlit => "unlit",
        { IsLocated: false } => "unmeasured",
        { Activity: Activity.Walking } => "walking",
        { Activity: Activity.Turning } => "turning",
        { Activity: Activity.Settling } => "settling",
        { TargetId: null } => "parked",
        { GoalMm: { } goalMm } when bug.IsShownWithin(plate.Instrument.Tolerance, goalMm) => "onTarget",
        _ when bug.ErrorUm <= plate.Instrument.Tolerance.RadiusUm => "inDoubt",
        _ => bug.Activity == Activity.Waiting ? "waiting" : "offTarget",
    };
}
