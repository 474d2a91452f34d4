using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Control;

/// <summary>Turns the array into frames, and into a new scene whenever what a person should know of it has changed.</summary>
internal sealed class ArrayView(LiveView view, ArmArray array, bool hasCamera)
{
    /// <summary>A robot sent to blank sky is shown as being there within this. Sky needs no precision.</summary>
    private const double OnSkyDeg = 1;

    private static readonly string[] States = Array.ConvertAll(Enum.GetNames<ArmState>(), JsonNamingPolicy.CamelCase.ConvertName);
    private static readonly string[] Channels = ["alphaDeg", "betaDeg", "xMm", "yMm", "errorUm"];

    /// <summary>A robot's row of a frame is its state, then its channels.</summary>
    private static readonly int RowLength = 1 + Channels.Length;

    private readonly string[] ids = [.. array.Robots.Select(robot => robot.Id)];
    private readonly float[] rows = new float[array.Robots.Count * RowLength];

    // What the scene on show holds.
    private List<FlaggedRobot> shownFlagged = [];
    private CollisionReport? shownCollision;
    private Plan? shownPlan;

    /// <summary>A task is placing the fibres, so one that is not on its target yet is no news.</summary>
    public bool Placing { get; set; }

    public void Show(Plan? plan)
    {
        shownPlan = plan;
        Publish(forceScene: true);
    }

    /// <summary>Stamps the next frames with their time in a plan. A correction is not the plan on show, so it stamps none.</summary>
    public void Follow(Plan plan, double? planS) => view.PlanS = ReferenceEquals(plan, shownPlan) ? planS : null;

    public void Publish() => Publish(forceScene: false);

    public ArmState StateOf(RobotState robot) => robot switch
    {
        _ when array.Roster.IsDisabled(robot.Id) => ArmState.Disabled,
        { FlagsCollision: true } => ArmState.Collided,
        { Silent: true } => ArmState.Silent,
        { Status: null } => ArmState.Unmeasured,
        { Status.Moving: true } => ArmState.Moving,
        { Errand.TargetId: not null } => StateWithTarget(robot),
        { Errand.Sky: true, TurnToGoalDeg: < OnSkyDeg } => ArmState.Sky,
        _ => ArmState.Parked,
    };

    private ArmState StateWithTarget(RobotState robot)
    {
        var isMeasured = robot.ResidualMm is not null || !hasCamera;
        var isWithinTolerance = robot.ErrorUm <= robot.WindowUm(array.Instrument.Tolerance);
        if (isMeasured && isWithinTolerance)
            return ArmState.OnTarget;

        var mayYetArrive = robot.Errand.Excuse is null;
        if (mayYetArrive && !isWithinTolerance && robot.TurnToGoalDeg > PlanRunner.ArrivalDeg)
            return ArmState.Waiting;
        if (mayYetArrive && Placing && array.Collision is null)
            return ArmState.Moving;
        return isMeasured ? ArmState.OffTarget : ArmState.Unmeasured;
    }

    private void Publish(bool forceScene)
    {
        var flagged = new List<FlaggedRobot>();
        foreach (var robot in array.Robots)
        {
            var state = StateOf(robot);
            WriteRow(robot, state);
            if (ReasonToFlag(robot, state) is { } reason)
                flagged.Add(new FlaggedRobot(robot.Id, States[(int)state], reason));
        }

        if (forceScene || shownCollision != array.Collision || !flagged.SequenceEqual(shownFlagged))
            ShowScene(flagged);
        view.Publish(rows);
    }

    private void WriteRow(RobotState robot, ArmState state)
    {
        var row = rows.AsSpan(robot.Index * RowLength, RowLength);
        row.Fill(float.NaN);
        row[0] = (int)state;

        // A silent robot is drawn where it last stood. One that is merely in doubt is not drawn at all.
        var isInDoubt = robot.Status is null && !robot.Silent;
        if (isInDoubt || robot is not { Pose: { } pose, FibreMm: { } fibreMm })
            return;

        row[1] = (float)pose.AlphaDeg;
        row[2] = (float)pose.BetaDeg;
        row[3] = (float)fibreMm.X;
        row[4] = (float)fibreMm.Y;
        row[5] = (float)(robot.ErrorUm ?? double.NaN);
    }

    private void ShowScene(List<FlaggedRobot> flagged)
    {
        shownFlagged = flagged;
        shownCollision = array.Collision;
        var errands = array.Robots.Select(robot => robot.Errand);
        var scene = ArrayScene.Of(array, array.FieldName, errands, shownPlan) with
        {
            EastDeg = array.EastDeg,
            Flagged = [.. flagged.OrderBy(robot => Array.IndexOf(States, robot.State)).ThenByDescending(IsFirstToCollide)],
            Collision = shownCollision,
        };
        view.Show(ids, States, Channels, WireJson.ToElement(scene));
    }

    private bool IsFirstToCollide(FlaggedRobot robot) => robot.Id == shownCollision?.FirstRobotId;

    private string? ReasonToFlag(RobotState robot, ArmState state) => state switch
    {
        ArmState.Collided => Alarms.Describe(array.Collision, robot.Id),
        ArmState.Disabled => array.Roster.DisabledReason(robot.Id),
        ArmState.Silent => Alarms.Silent(robot).Message,
        ArmState.OffTarget => robot.Errand.Excuse,
        _ => null,
    };
}
