using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>
/// A change of field from end to end: measure, plan, move, correct, and plan again around any robot that fails on the way.
/// </summary>
internal sealed class ArmPositioner(ControlRoom room, MasterController master) : IPositioner
{
    private const int MostReplans = 20;

    /// <summary>
    /// A fibre is corrected until it is measured within this share of the tolerance; the rest is for the camera's own error.
    /// </summary>
    private const double AimShare = 0.6;

    private readonly ArmArray array = master.Array;

    private delegate Task<Route> Router(ArraySnapshot from, CancellationToken cancellation);

    public FocalPlaneSpec Spec => array.Instrument.Spec;

    public string? FieldId => array.FieldId;

    public Task HaltAsync() => master.HaltAsync();

    public async Task<FieldResult> ConfigureAsync(PlacedField field, string? method, MoveReport report, CancellationToken cancellation)
    {
        var result = await ChangeAsync(field, (from, token) => master.Routes.ToFieldAsync(from, field, method, token), learn: true, report,
            cancellation);
        return await master.Waiter.DuringAsync(async token =>
        {
            await master.Routes.AdvanceAsync(field.Field.Id, token);
            return result;
        }, cancellation);
    }

    public Task<FieldResult> TweakAsync(PlacedField field, MoveReport report, CancellationToken cancellation)
    {
        var targets = field.TargetsById();
        var errands = array.Robots.Select(robot => Tweaked(robot, targets)).ToList();
        Joints? GoalOf(ArraySnapshot from, int robot) => errands[robot] is { TargetMm: { } targetMm, Excuse: null }
            ? from.Calibrated[robot].PoseNear(targetMm, from.Now.Robots[robot].StartDeg)
            : (Joints?)null;
        Task<Route> NudgeAsync(ArraySnapshot from, CancellationToken token) =>
            master.Routes.NudgeAsync(from, [.. array.Robots.Select(robot => GoalOf(from, robot.Index))], errands, token);

        return ChangeAsync(field, NudgeAsync, learn: false, report, cancellation);
    }

    public Task<FieldResult> ParkAsync(string? method, MoveReport report, CancellationToken cancellation) =>
        ChangeAsync(null, (from, token) => master.Routes.ToHomeAsync(from, method, token), learn: true, report, cancellation);

    public Task<FieldPreview> PreviewAsync(PlacedField field, string? method, CancellationToken cancellation) => Task.Run(async () =>
    {
        var route = await master.Routes.ToFieldAsync(array.Snapshot(), field, method, cancellation);
        return new FieldPreview(route.Assigned, route.MakespanS,
            WireJson.ToElement(ArrayView.SceneOf(array.Instrument, field.Field.Name, route.Errands, route.Plan)), route.LeftOut,
                [.. field.Warnings, .. route.Warnings]);
    }, cancellation);

    public IAsyncEnumerable<FieldEstimate> PrepareAsync(IEnumerable<PlacedField> fields, string? method, bool keep,
        CancellationToken cancellation) =>
        master.Routes.PrepareAsync(array.Snapshot(), fields, method, keep, cancellation);

    /// <summary>A robot that never reached its target is not sent on by a tweak, which knows only small moves.</summary>
    private Errand Tweaked(RobotState robot, Dictionary<string, PlateTarget> targets)
    {
        if (robot.Errand.TargetId is not { } id || !targets.TryGetValue(id, out var target))
            return new Errand(Sky: robot.Errand.Sky);
        var near = robot.ErrorUm < 1000 * array.Instrument.Home.Geometry.BufferMm;
        var excuse = near ? null : robot.Errand.Excuse ?? "It was stopped on its way; configure the field again.";
        return robot.Errand with { TargetMm = target.PositionMm, Excuse = excuse };
    }

    private async Task<FieldResult> ChangeAsync(PlacedField? field, Router router, bool learn, MoveReport report,
        CancellationToken cancellation)
    {
        var change = new Change(room.Clock.NowS, room.Clock.UtcNow);
        var collisionsBefore = (await master.Gate.TruthAsync(cancellation))?.Collisions;
        Route route;
        try
        {
            master.View.Placing = true;
            do
            {
                report.Planning();
                await master.Watch.LookAsync(cancellation);
                await master.Metrologist.MeasureAsync(learn: false, cancellation);
                route = await PlanAsync(router, change, cancellation);
                array.FieldId = field?.Field.Id;
                array.FieldName = field?.Field.Name;
                Adopt(route);
                master.View.Show(route.Plan);
                report.Planned(route.Problem, route.Plan, change.Replans);
                report.Moving(0);
            }
            while (!await TryMoveAsync(route, report.Moving, change, cancellation));

            await master.Metrologist.MeasureAsync(learn, cancellation);
            await CorrectAsync(change, cancellation);
        }
        finally
        {
            master.View.Placing = false;
        }

        array.Save();
        master.View.Publish();
        var truth = await master.Gate.TruthAsync(cancellation);
        var fibres = FibreReport.Of(array, master.View, field, truth);
        if (fibres.FindAll(fibre => fibre.Status == FibreStatus.OffTarget) is { Count: > 0 } missed)
            room.Raise(Alarms.CannotArrive(missed, report.TaskId));

        // Real robots go by the wall clock, which also runs while a trajectory is uploaded.
        var durationS = master.Gate.HasCamera
            ? room.Clock.NowS - change.BeganS - change.WaitedS
            : (room.Clock.UtcNow - change.Began - change.Planning).TotalSeconds;
        List<string> warnings = [.. field?.Warnings ?? [], .. route.Warnings];
        if (!master.Gate.HasCamera)
            warnings.Add("This driver has no camera: places and errors are by the robots' encoders alone.");
        return new FieldResult(Math.Round(durationS, 2), fibres)
        {
            FieldId = field?.Field.Id,
            Time = field?.Time,
            Simulated = room.Simulated,
            Collisions = truth?.Collisions - collisionsBefore,
            PlanningS = Math.Round(change.Planning.TotalSeconds, 2),
            Route = route.Source,
            Replans = change.Replans,
            MeanPrecisionMoves = Math.Round((double)change.Corrections / Math.Max(1, route.Assigned), 3),
            Warnings = warnings,
        };
    }

    /// <summary>Each round is a plan like any other, made from the measured poses and verified before it is sent.</summary>
    private async Task CorrectAsync(Change change, CancellationToken cancellation)
    {
        for (var round = 0; round < array.Instrument.Settings.Corrections; round++)
        {
            var goals = array.Robots.Select(CorrectionOf).ToList();
            var errands = array.Robots.Select(robot => robot.Errand).ToList();
            if (goals.TrueForAll(goal => goal is null))
                break;
            var route = await PlanAsync((from, token) => master.Routes.NudgeAsync(from, goals, errands, token), change, cancellation);
            Adopt(route);
            change.Corrections += route.Plan.Tracks.Count(track => track.Points.Count > 1);
            await TryMoveAsync(route, _ => { }, change, cancellation);
            await master.Metrologist.MeasureAsync(learn: false, cancellation);
        }

        foreach (var robot in array.Robots.Where(robot => robot.Errand is { TargetId: not null, Excuse: null }))
        {
            if (robot.ErrorUm <= Spec.ToleranceUm)
                continue;
            var atLimit = robot.Pose is { } pose
                && !(robot.Arm.Allows(pose + new Joints(0.01, 0.01)) && robot.Arm.Allows(pose - new Joints(0.01, 0.01)));
            robot.Errand = robot.Errand with
            {
                Excuse = atLimit
                    ? "A joint is at its limit, and a correction never goes the long way round."
                    : "It did not settle within the tolerance.",
            };
        }
    }

    private Joints? CorrectionOf(RobotState robot)
    {
        if (robot is not { Errand: { TargetMm: { } targetMm, Excuse: null }, Pose: { } pose, ResidualMm: { } residualMm }
            || robot.ErrorUm <= AimShare * Spec.ToleranceUm || !array.InService(robot))
        {
            return null;
        }

        var goal = robot.Estimator.Calibrated.PoseNear(targetMm - residualMm, pose);
        return goal.TurnTo(pose) > ArmProblem.Slack ? goal : null;
    }

    private void Adopt(Route route)
    {
        foreach (var robot in array.Robots)
            robot.Errand = route.Errands[robot.Index];
    }

    private async Task<Route> PlanAsync(Router router, Change change, CancellationToken cancellation)
    {
        var from = array.Snapshot();
        var fromS = room.Clock.NowS;
        var began = room.Clock.UtcNow;
        var route = await master.Waiter.DuringAsync(token => router(from, token), cancellation);
        change.WaitedS = change.WaitedS + room.Clock.NowS - fromS;
        change.Planning = change.Planning + (room.Clock.UtcNow - began);
        return route;
    }

    /// <summary>A robot is forgiven once in a change. Many failing together is the link's fault, and none of them is blamed.</summary>
    private async Task<bool> TryMoveAsync(Route route, Action<double> progress, Change change, CancellationToken cancellation)
    {
        if (await master.Runner.RunAsync(route.Problem, route.Plan, progress, cancellation) is not { } refusals)
            return true;
        if (refusals.Count > 0 && ArrayWatch.IsMost(refusals.Count, array.Robots.Count))
        {
            var cause = $"{refusals.Count} robots failed together; robot {refusals[0].Id} {refusals[0].Reason}.";
            throw new InstallationFaultException(Alarms.DroppedLink(cause));
        }

        if (++change.Replans > MostReplans)
            throw new TaskFailedException($"The move was halted {MostReplans} times, by one robot after another.");
        foreach (var (id, reason) in refusals.Where(Known).Where(refusal => !change.Forgiven.Add(refusal.Id)))
        {
            var robot = array.Robots[array.Instrument.IndexOf[id]];
            array.TakeOutOfService(robot, Alarms.Stuck(robot, reason));
        }

        return false;
    }

    private bool Known(Refusal refusal) => array.Instrument.IndexOf.ContainsKey(refusal.Id);

    /// <summary>The running totals of one change.</summary>
    private sealed record Change(double BeganS, DateTime Began)
    {
        public double WaitedS { get; set; }

        public TimeSpan Planning { get; set; }

        public int Replans { get; set; }

        public int Corrections { get; set; }

        public HashSet<string> Forgiven { get; } = [];
    }
}
