using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Control;

/// <summary>Turns the array into scenes and frames.</summary>
internal sealed class ArrayView(LiveView view, ArmArray array, bool hasCamera)
{
    private static readonly string[] States =
        ["collided", "silent", "disabled", "unmeasured", "offTarget", "moving", "onTarget", "sky", "parked", "waiting"];
    private static readonly string[] Channels = ["alphaDeg", "betaDeg", "xMm", "yMm", "errorUm"];

    private readonly string[] ids = [.. array.Robots.Select(robot => robot.Id)];
    private readonly float[] rows = new float[array.Robots.Count * (Channels.Length + 1)];
    private List<FlaggedRobot> flagged = [];
    private CollisionReport? collision;
    private Plan? plan;

    /// <summary>A task is placing the fibres, so one that is not on its target yet is no news.</summary>
    public bool Placing { get; set; }

    public static ArmScene SceneOf(ArmInstrument instrument, string? fieldName, IEnumerable<Errand> errands, Plan? plan)
    {
        var arms = instrument.Arms.Zip(instrument.Home.Robots, errands).Select(one =>
            new SceneArm(one.Second.Id, SdssPlate.Rounded(one.First.BaseMm), Math.Round(one.First.AlphaMm, 4), one.First.BetaMm,
                Rounded(one.First.Zero))
            {
                GoalDeg = one.Third.GoalDeg is { } goal ? Rounded(goal) : null,
                TargetId = one.Third.TargetId,
                TargetMm = one.Third.TargetMm is { } target ? SdssPlate.Rounded(target) : null,
                Sky = one.Third.Sky,
            });
        return new ArmScene(instrument.Spec.PlateRadiusMm, instrument.Home.Geometry.BufferMm, [.. arms], instrument.Home.KeepOuts ?? [])
        {
            FieldName = fieldName,
            Plan = plan is null ? null : plan with
            {
                Tracks = [.. plan.Tracks.Select(track =>
                    track with { Points = [.. track.Points.Select(point => Array.ConvertAll(point, x => Math.Round(x, 2)))] })],
            },
        };
    }

    public void Show(Plan? shown)
    {
        plan = shown;
        Publish(newScene: true);
    }

    /// <summary>Stamps the next frames with their time in a plan. A correction is not the plan on show, so it stamps none.</summary>
    public void Follow(Plan followed, double? planS) => view.PlanS = ReferenceEquals(followed, plan) ? planS : null;

    /// <summary>A new scene goes with the frame whenever the flagged robots have changed.</summary>
    public void Publish(bool newScene = false)
    {
        var found = new List<FlaggedRobot>();
        foreach (var robot in array.Robots)
        {
            var state = StateOf(robot);
            var stride = Channels.Length + 1;
            var row = rows.AsSpan(robot.Index * stride, stride);
            row.Fill(float.NaN);
            row[0] = Array.IndexOf(States, state);
            if (robot is { Pose: { } pose, FibreMm: { } fibre } && (robot.Status is not null || robot.Silent))
            {
                row[1] = (float)pose.AlphaDeg;
                row[2] = (float)pose.BetaDeg;
                row[3] = (float)fibre.X;
                row[4] = (float)fibre.Y;
                row[5] = (float)(robot.ErrorUm ?? double.NaN);
            }

            if (ReasonOf(robot, state) is { } reason)
                found.Add(new FlaggedRobot(robot.Id, state, reason));
        }

        if (newScene || collision != array.Collision || !found.SequenceEqual(flagged))
        {
            flagged = found;
            collision = array.Collision;
            view.Show(ids, States, Channels, WireJson.ToElement(
                SceneOf(array.Instrument, array.FieldName, array.Robots.Select(robot => robot.Errand), plan) with
                {
                    Flagged = [.. flagged.OrderBy(robot => Array.IndexOf(States, robot.State))],
                    Collision = collision,
                }));
        }

        view.Publish(rows);
    }

    public string StateOf(RobotState robot) => robot switch
    {
        { Status.Collided: true } when array.DisabledReason(robot) is null => "collided",
        _ when array.DisabledReason(robot) is not null => "disabled",
        { Silent: true } => "silent",
        { Status: null } => "unmeasured",
        { Status.Moving: true } => "moving",
        { Errand.TargetId: null } => robot.Errand is { Sky: true, GoalDeg: { } goal } && robot.Pose?.TurnTo(goal) < 1 ? "sky" : "parked",
        _ when (robot.ResidualMm is not null || !hasCamera) && WithinTolerance(robot) => "onTarget",
        _ when HasWayToGo(robot) && !WithinTolerance(robot) => "waiting",
        _ when Placing && array.Collision is null && robot.Errand.Excuse is null => "moving",
        _ => robot.ResidualMm is null && hasCamera ? "unmeasured" : "offTarget",
    };

    private static Vec2 Rounded(Vec2 degrees) => new(Math.Round(degrees.X, 3), Math.Round(degrees.Y, 3));

    /// <summary>Its move has not begun or was broken off, and nothing says that it cannot arrive.</summary>
    private static bool HasWayToGo(RobotState robot) =>
        robot.Errand is { Excuse: null, GoalDeg: { } goal } && robot.Pose?.TurnTo(goal) > PlanRunner.ArrivalDeg;

    private bool WithinTolerance(RobotState robot) => robot.ErrorUm <= array.Instrument.Spec.ToleranceUm;

    private string? ReasonOf(RobotState robot, string state) => state switch
    {
        "collided" => Alarms.Describe(new CollisionReport(default, [.. array.Collision?.Robots.Where(hit => hit.Id == robot.Id) ?? []])),
        "disabled" => array.DisabledReason(robot),
        "silent" => Alarms.Silent(robot).Message,
        "offTarget" => robot.Errand.Excuse,
        _ => null,
    };
}
