using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>
/// Begins patrols, or takes them up from their stored results after a restart. Their courses are planned beside the loop, all that wait in
/// one job, so that each can use the ways of those before it.
/// </summary>
internal sealed class PatrolOpener(FleetState fleet, PatrolState state)
{
    private readonly List<Admission> waiting = [];
    private PlannerJob<Courses>? job;

    public bool IsBusy => waiting.Count > 0;

    /// <summary>The robots that worked, before a restart, on patrols that are not open again yet.</summary>
    public IEnumerable<FleetRobot> FormerWorkers => waiting.Select(one => fleet.Find(one.Earlier?.Worker?.Id)).OfType<FleetRobot>();

    public void Add(OpenTask task, PatrolShape shape) => waiting.Add(new Admission(task, shape, task.Info.Result?.As<PatrolResult>()));

    /// <summary>Courses that are being planned on a site that has been edited since are planned again.</summary>
    public void Restart() => job = null;

    public void Run()
    {
        if (job is { IsDone: true } finished)
        {
            job = null;
            Finish(finished);
        }
        if (job is null && IsBusy)
            job = Start();
    }

    private static (Roadmap Map, Patrol Patrol) Plan(Roadmap known, Admission admission, double nowS)
    {
        var (task, shape, stored) = admission;
        var request = task.Info.Parameters.As<PatrolRequest>();
        var earlier = stored ?? new PatrolResult { NowS = nowS };
        var (map, course) = CoursePlanner.Plan(known, shape, request);

        var levels = map.Site.Levels;
        var pointsM = levels.ToPlane(request.AllPointsM(), request.Level);
        var cover = shape == PatrolShape.Sweep ? new CoverGrid(pointsM, request.SwathM, map.Site.Floor, earlier.Cover) : null;
        var patrol = new Patrol(task, shape, request, course, new PatrolLog(earlier, cover))
        {
            GoalsReached = earlier.PointsDone,
            WorkNode = earlier.StartedS is null ? course[0].Node : map.Nearest(levels.ToPlane(earlier.PositionM, request.Level)),
        };
        return (map, patrol);
    }

    private PlannerJob<Courses> Start()
    {
        List<Admission> admissions = [.. waiting];
        var map = fleet.Map;
        var resources = state.Resources();
        var nowS = fleet.NowS;
        return fleet.Planners.Start(
            "courses of patrols", cancellation => PlanAll(admissions, map, resources, nowS, cancellation), fleet.Ending);
    }

    /// <summary>Runs beside the loop, which knows nothing of these patrols until it is done.</summary>
    private Courses PlanAll(
        List<Admission> admissions, Roadmap known, PatrolResources resources, double nowS, CancellationToken cancellation)
    {
        var map = known;
        var planned = new List<(Admission, Patrol)>();
        var refused = new List<(Admission, string)>();
        foreach (var admission in admissions)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                (map, var patrol) = Plan(map, admission, nowS);
                var demand = patrol.DemandAt(nowS);
                patrol.Log.Outlook ??= Sustainability.Of(demand, resources, state.MapOver(map));
                resources = resources with { Patrols = [.. resources.Patrols, demand] };
                planned.Add((admission, patrol));
            }
            catch (InputException error)
            {
                // It was accepted on a layout that has been replaced since.
                refused.Add((admission, error.Message));
            }
        }
        return new Courses(new AddedWays(known, map), planned, refused);
    }

    private void Finish(PlannerJob<Courses> finished)
    {
        if (finished.TakeAnswer() is not { } courses)
            return;

        var present = fleet.Map;
        fleet.Redraw(courses.Ways.AddTo(present));
        foreach (var (admission, patrol) in courses.Planned)
        {
            waiting.Remove(admission);
            patrol.Renumber(node => courses.Ways.NumberOn(present, node));
            Open(patrol, fleet.Find(admission.Earlier?.Worker?.Id));
        }
        foreach (var (admission, reason) in courses.Refused)
        {
            waiting.Remove(admission);
            admission.Task.Fail(reason);
        }
        fleet.Room.Log.CoursesPlanned(courses.Planned.Count, finished.TookMs);
    }

    private void Open(Patrol patrol, FleetRobot? formerWorker)
    {
        var workerIsTaken = state.Patrols.Exists(other => other.Worker == formerWorker);
        patrol.PassTo(workerIsTaken ? null : formerWorker);
        if (patrol.Worker is not null)
            state.Standstills.Restart(patrol.Worker);
        state.Patrols.Add(patrol);
    }

    /// <param name="Earlier">As stored before a restart; null for a new task.</param>
    private sealed record Admission(OpenTask Task, PatrolShape Shape, PatrolResult? Earlier);

    private sealed record Courses(
        AddedWays Ways, List<(Admission Admission, Patrol Patrol)> Planned, List<(Admission Admission, string Reason)> Refused);
}
