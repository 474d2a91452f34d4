using System.Runtime.CompilerServices;
using System.Text.Json;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;
using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>A plan, its problem, and what it means for each robot.</summary>
internal sealed record Route(ArmProblem Problem, Plan Plan, IReadOnlyList<Errand> Errands)
{
    public RouteSource Source { get; init; }

    public IReadOnlyList<LeftOutTarget> LeftOut { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public int Assigned => Errands.Count(errand => errand is { TargetId: not null, Excuse: null });

    public double MakespanS => Plan.Tracks.Max(track => track.Points[^1][0]);
}

/// <summary>Makes routes from snapshots, on any thread, and keeps those that were prepared and the series of exposures.</summary>
internal sealed class RouteBook(ControlRoom room, ArmInstrument instrument)
{
    /// <summary>An estimate allows this for the upload, the camera and the corrections.</summary>
    private const double SettlingS = 3;

    /// <summary>A stored route is slowed by this, to leave its first and last legs time to reach today's starts and goals.</summary>
    private const double Slowing = 1.02;

    public static PlanningJob<MoveJob, Plan> Move { get; } = new("arms/move",
        (job, cancellation) => ArmPlanners.Named(job.Method).Plan(job.Problem, new PlanningBudget(job.Seed, Cancellation: cancellation)));

    public async Task<Route> ToFieldAsync(ArraySnapshot array, PlacedField field, string? method, CancellationToken cancellation)
    {
        var request = Request(array, field);
        var warnings = new List<string>();
        var stored = await room.Store.RecallAsync<StoredRoute>($"routes/{field.Field.Id}", cancellation);
        if (await SeriesOfAsync(field.Field.Id, cancellation) is { } series)
        {
            var others = series.Exposures.Where((_, exposure) => exposure != series.Next).SelectMany(seats => seats.Keys).ToHashSet();
            var seats = series.Exposures[series.Next];
            request = request with { Earlier = seats, Elsewhere = others.Except(seats.Keys).ToHashSet() };
            warnings.Add($"This is exposure {series.Next + 1} of the {series.Exposures.Count} planned for this field.");
        }
        else if (stored is not null)
        {
            request = request with { Earlier = stored.Seats };
        }

        var assignment = await room.Jobs.RunHereAsync(token => ArmAssigner.Assign(request, Budget(token)), cancellation);
        var targets = field.TargetsById();
        var errands = assignment.Problem.Robots.Select(robot =>
            new Errand(robot.GoalDeg, robot.TargetId, robot.TargetId is { } id ? targets[id].PositionMm : null, robot.Sky));
        var fitted = stored is not null && (method is null || method == stored.Plan.Method) ? Fit(stored.Plan, assignment.Problem) : null;
        var route = Routed(assignment.Problem, fitted ?? await PlanAsync(assignment.Problem, method, cancellation), errands);
        var unroutable = route.Errands.Where(errand => errand is { TargetId: not null, Excuse: not null })
            .Select(errand => new LeftOutTarget(errand.TargetId!, LeftOutReason.Unroutable, errand.Excuse!));
        return route with
        {
            Source = fitted is null ? RouteSource.Planned : RouteSource.FromPrevious,
            LeftOut = [.. unroutable, .. assignment.LeftOut],
            Warnings = [.. warnings, .. assignment.Warnings],
        };
    }

    public async Task<Route> ToHomeAsync(ArraySnapshot array, string? method, CancellationToken cancellation)
    {
        var problem = array.Now with
        {
            Robots = [.. array.Now.Robots.Zip(instrument.Home.Robots, (robot, home) => robot.Disabled
                ? robot : robot with { GoalDeg = home.GoalDeg })],
        };
        return Routed(problem, await PlanAsync(problem, method, cancellation), problem.Robots.Select(robot => new Errand(robot.GoalDeg)));
    }

    /// <summary>Small moves for some robots, with the others held still. One that would not get there is held still too.</summary>
    /// <param name="goals">By robot; null to stay.</param>
    public async Task<Route> NudgeAsync(
        ArraySnapshot array, IReadOnlyList<Joints?> goals, IReadOnlyList<Errand> errands, CancellationToken cancellation)
    {
        for (var excuses = new Dictionary<string, string>(); ;)
        {
            var problem = array.Now with
            {
                Robots = [.. array.Now.Robots.Select((robot, index) => goals[index] is { } goal && !robot.Disabled
                    && !excuses.ContainsKey(robot.Id)
                    ? robot with { GoalDeg = goal, TargetId = errands[index].TargetId }
                    : robot with { Disabled = true })],
            };
            var plan = await PlanAsync(problem, null, cancellation);
            if (plan.Unrouted.Count == 0)
            {
                return new Route(problem, plan, [.. problem.Robots.Zip(errands, (robot, errand) => errand with
                {
                    GoalDeg = robot.Disabled ? errand.GoalDeg : robot.GoalDeg,
                    Excuse = excuses.GetValueOrDefault(robot.Id) ?? errand.Excuse,
                })]);
            }

            foreach (var (id, reason) in plan.Unrouted)
                excuses.Add(id, reason);
        }
    }

    /// <inheritdoc cref="IPositioner.PrepareAsync"/>
    public async IAsyncEnumerable<FieldEstimate> PrepareAsync(
        ArraySnapshot array, IEnumerable<PlacedField> fields, string? method, bool keep,
            [EnumeratorCancellation] CancellationToken cancellation)
    {
        foreach (var field in fields)
        {
            var route = await ToFieldAsync(array, field, method, cancellation);
            if (keep && route.Source == RouteSource.Planned)
            {
                room.Store.Keep($"routes/{field.Field.Id}", new StoredRoute(
                    route.Problem.Robots.Where(robot => robot.TargetId is not null)
                        .ToDictionary(robot => robot.TargetId!, robot => robot.Id), route.Plan));
            }

            var ends = array.Now.Robots.Zip(route.Plan.Tracks, (robot, track) => robot with { StartDeg = Joints.Of(track.Points[^1]) });
            array = array with { Now = array.Now with { Robots = [.. ends] } };
            yield return new FieldEstimate(field.Field.Id, route.Assigned, Math.Round(route.MakespanS + SettlingS, 1),
                [.. field.Warnings, .. route.Warnings]);
        }
    }

    /// <summary>Shares a field's targets among exposures, in place of any earlier series for it. One exposure is no series.</summary>
    public async Task<ExposurePlan> PlanExposuresAsync(
        ArraySnapshot array, PlacedField field, int exposures, CancellationToken cancellation)
    {
        var shares = await room.Jobs.RunHereAsync(
            token => ArmAssigner.Share(Request(array, field), exposures, Budget(token)), cancellation);
        await WriteAsync(field.Field.Id, new Series(exposures > 1 ? shares : [], 0));
        var science = field.Targets.Where(target => target.Target.Role == TargetRole.Science)
            .Select(target => target.Target.Id).ToHashSet();
        return new ExposurePlan(field.Field.Id, science.Count, [.. shares.Select(seats => seats.Keys.Count(science.Contains))]);
    }

    /// <summary>The field has been configured, so its series, if it has one, moves on. After the last exposure comes the first.</summary>
    public async Task AdvanceAsync(string fieldId, CancellationToken cancellation)
    {
        if (await SeriesOfAsync(fieldId, cancellation) is { } series)
            await WriteAsync(fieldId, series with { Next = (series.Next + 1) % series.Exposures.Count });
    }

    private static Route Routed(ArmProblem problem, Plan plan, IEnumerable<Errand> errands)
    {
        var excuses = plan.Unrouted.ToDictionary(robot => robot.Id, robot => robot.Reason);
        return new Route(problem, plan, [.. problem.Robots.Zip(errands, (robot, errand) =>
            excuses.TryGetValue(robot.Id, out var why) ? errand with { Excuse = why, Sky = null } : errand)]);
    }

    /// <summary>A stored plan with today's starts and goals for its ends, if the verifier passes it so.</summary>
    private static Plan? Fit(Plan stored, ArmProblem problem)
    {
        if (!stored.Tracks.Select(track => track.Id).SequenceEqual(problem.Robots.Select(robot => robot.Id)))
            return null;
        static Joints PoseOf(Track track, ArmRobot robot, int point)
        {
            if (point == 0)
                return robot.StartDeg;
            return point == track.Points.Count - 1 ? (Joints)robot.GoalDeg : Joints.Of(track.Points[point]);
        }

        static double Slowed(double timeS) => Math.Round(Math.Round(Slowing * timeS / ArmPlanners.ClockS) * ArmPlanners.ClockS, 4);
        var plan = stored with
        {
            Tracks = [.. stored.Tracks.Zip(problem.Robots, (track, robot) => track with
            {
                Points = [.. track.Points.Select((point, k) => PoseOf(track, robot, k).At(Slowed(point[0])))],
            })],
            Unrouted = [],
        };
        return ArmVerifier.Verify(problem, plan) is { Safe: true, Complete: true } ? plan : null;
    }

    private AssignmentRequest Request(ArraySnapshot array, PlacedField field) =>
        instrument.Request(array.Now, field) with { Calibrated = array.Calibrated };

    private PlanningBudget Budget(CancellationToken cancellation) => new(room.Spec.Driver.Seed, Cancellation: cancellation);

    private Task<Plan> PlanAsync(ArmProblem problem, string? method, CancellationToken cancellation) =>
        room.Jobs.RunAsync(Move, new(problem, method, room.Spec.Driver.Seed), cancellation);

    private async Task<Series?> SeriesOfAsync(string fieldId, CancellationToken cancellation) =>
        await room.Store.RecallAsync<Series>($"exposures/{fieldId}", cancellation) is { Exposures.Count: > 0 } series ? series : null;

    /// <summary>Awaited, because the next task may read it at once.</summary>
    private Task WriteAsync(string fieldId, Series series) => room.Store.WriteAsync(
        new DocumentWritten($"exposures/{fieldId}", JsonSerializer.SerializeToUtf8Bytes(series, WireJson.Options)));

    public sealed record MoveJob(ArmProblem Problem, string? Method, int Seed);

    /// <param name="Seats">Robot ids by target id.</param>
    private sealed record StoredRoute(Dictionary<string, string> Seats, Plan Plan);

    private sealed record Series(IReadOnlyList<Dictionary<string, string>> Exposures, int Next);
}
