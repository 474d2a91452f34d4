using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>Says where each of the shared tasks sends the robots. An <see cref="ArrayMove"/> takes them there.</summary>
internal sealed class ArmPositioner(ControlRoom room, ArmSubsystems subsystems) : IPositioner
{
    private readonly ArmArray array = subsystems.Array;
    private readonly ArmRouteFinder routes = subsystems.Routes;

    public FocalPlaneSpec Spec => array.Instrument.Spec;

    public string? FieldId => array.FieldId;

    public bool HasLeftTarget(int robot) => subsystems.View.StateOf(array.Robots[robot]) != ArmState.OnTarget;

    public Task HaltAsync() => subsystems.HaltAsync();

    public async Task<FieldResult> ConfigureAsync(PlacedField field, string? method, MoveReport report, CancellationToken cancellation)
    {
        var move = await BeginAsync(field, report, cancellation);
        return await move.RunAsync((from, token) => routes.ToFieldAsync(from, field, method, token), isLong: true, cancellation);
    }

    public async Task<FieldResult> TweakAsync(PlacedField field, MoveReport report, CancellationToken cancellation)
    {
        var targets = field.TargetsById();
        var errands = array.Robots.Select(robot => Tweaked(robot, targets)).ToList();
        var move = await BeginAsync(field, report, cancellation);
        return await move.RunAsync(NudgeAsync, isLong: false, cancellation);

        Task<Route> NudgeAsync(ArmProblem from, CancellationToken token) =>
            routes.NudgeAsync(from, GoalsNear(from, errands), errands, token);
    }

    public async Task<FieldResult> ParkAsync(string? method, MoveReport report, CancellationToken cancellation)
    {
        var move = await BeginAsync(field: null, report, cancellation);
        return await move.RunAsync((from, token) => routes.ToHomeAsync(from, method, token), isLong: true, cancellation);
    }

    public async Task<FieldPreview> PreviewAsync(PlacedField field, string? method, CancellationToken cancellation)
    {
        var route = await routes.ToFieldAsync(array.Snapshot(), field, method, cancellation);
        var scene = ArrayScene.Of(array, field.Field.Name, route.Errands, route.Plan) with { EastDeg = field.EastDeg };
        return route.ToPreview(field, scene, route.LeftOut);
    }

    public IAsyncEnumerable<FieldEstimate> PrepareAsync(
        IAsyncEnumerable<PlacedField> fields, string? method, bool keep, CancellationToken cancellation) =>
        routes.PrepareAsync(array.Snapshot(), fields, method, keep, cancellation);

    /// <summary>By robot, the pose near its present one that serves its errand; null for one that is to stay.</summary>
    private static List<Joints?> GoalsNear(ArmProblem from, List<Errand> errands)
    {
        return [.. errands.Select(GoalOf)];

        Joints? GoalOf(Errand errand, int robot)
        {
            if (errand is not { TargetMm: { } targetMm, Excuse: null })
                return null;
            return Arm.Of(from.Geometry, from.Robots[robot]).Aiming(errand.AsideMm).PoseNear(targetMm, from.Robots[robot].StartDeg);
        }
    }

    private async Task<ArrayMove> BeginAsync(PlacedField? field, MoveReport report, CancellationToken cancellation)
    {
        var change = await FieldChange.BeginAsync(room, subsystems, field, cancellation);
        return new ArrayMove(room, subsystems, change, report);
    }

    /// <summary>A robot that never reached its target is not sent on by a tweak, which knows only small moves.</summary>
    private Errand Tweaked(RobotState robot, Dictionary<string, PlateTarget> targets)
    {
        if (robot.Errand.TargetId is not { } id || !targets.TryGetValue(id, out var target))
            return new Errand(Sky: robot.Errand.Sky);

        var isNear = robot.ErrorUm < 1000 * array.Instrument.Home.Geometry.BufferMm;
        var excuse = robot.Errand.Excuse ?? "It was stopped on its way; configure the field again.";
        return robot.Errand with { TargetMm = target.PositionMm, Excuse = isNear ? null : excuse };
    }
}
