using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Arms.Control;

/// <summary>
/// Where the robots are and how they are built, fixed at one moment so that a planner can work from it on another thread.
/// </summary>
internal sealed record ArraySnapshot(ArmProblem Now, IReadOnlyList<Arm> Calibrated);

/// <summary>All that control knows of the robots, and the part of it that outlives a restart.</summary>
internal sealed class ArmArray(ControlRoom room, ArmInstrument instrument)
{
    private const string Document = "array";

    private readonly Lock gate = new();
    private volatile CollisionReport? collision;

    public ArmInstrument Instrument => instrument;

    public IReadOnlyList<RobotState> Robots { get; } =
        [.. instrument.Home.Robots.Select((robot, index) => new RobotState(index, robot.Id, instrument.Arms[index]))];

    public string? FieldId { get; set; }

    public string? FieldName { get; set; }

    /// <summary>While there is one, the array is locked.</summary>
    public CollisionReport? Collision { get => collision; set => collision = value; }

    /// <summary>Tracks have been started, and the robots have not been read at rest since.</summary>
    public bool UnderWay { get; set; }

    public string? DisabledReason(RobotState robot) => room.Interlock.Switches.Disabled.GetValueOrDefault(robot.Id);

    public bool InService(RobotState robot) => !robot.Silent && DisabledReason(robot) is null;

    public void TakeOutOfService(RobotState robot, Alarm alarm)
    {
        _ = room.Interlock.DisableAsync(robot.Id, alarm.Message);
        room.Raise(alarm);
    }

    /// <summary>Holds off <see cref="Snapshot"/> while the robots' states are changed together.</summary>
    public Lock.Scope Changing() => gate.EnterScope();

    /// <summary>
    /// A silent robot of unknown pose could be anywhere in its reach. That becomes a keep-out, and whoever is in it stays still.
    /// </summary>
    public ArraySnapshot Snapshot()
    {
        using var scope = Changing();
        var home = instrument.Home;
        var bufferMm = instrument.Home.Geometry.BufferMm;
        var lost = Robots.Where(robot => robot is { Silent: true, Pose: null }).ToDictionary(
            robot => robot.Index, robot => new KeepOut($"reach-of-{robot.Id}", robot.Arm.BaseMm, robot.Arm.ReachMm + bufferMm));
        ArmRobot Standing(RobotState robot)
        {
            var pose = robot.Pose ?? home.Robots[robot.Index].StartDeg;
            var trapped = lost.Count > 0 && instrument.Crowd.Neighbours[robot.Index].Exists(other =>
                lost.TryGetValue(other, out var reach) && robot.Arm.SegmentAt(pose).DistanceTo(reach.FromMm) < reach.RadiusMm + bufferMm);
            return home.Robots[robot.Index] with { StartDeg = pose, GoalDeg = pose, Disabled = trapped || !InService(robot) };
        }

        // An arm that the camera finds far from its encoders' pose is given that much more room.
        var astray = Robots.Where(robot => robot.AstrayMm > instrument.AllowedErrorMm).Select(robot =>
        {
            var (elbowMm, tipMm) = robot.Arm.SegmentAt(robot.Pose!.Value);
            return new KeepOut($"around-{robot.Id}", elbowMm, bufferMm + robot.AstrayMm!.Value) { ToMm = tipMm };
        });
        var now = home with
        {
            Robots = [.. Robots.Select(Standing)],
            KeepOuts = [.. home.KeepOuts ?? [], .. lost.Values, .. astray],
            Measured = true,
        };
        return new ArraySnapshot(now, [.. Robots.Select(robot => robot.Estimator.Calibrated)]);
    }

    /// <summary>Poses are stored only at rest, since only then are they of use for a robot that is silent after a restart.</summary>
    public void Save() => room.Store.Keep(Document, new Stored(FieldId, FieldName, Collision,
        [.. Robots.Select(robot => new StoredRobot(robot.Id, UnderWay && !robot.Silent ? null : robot.Pose, robot.Errand))]));

    public async Task RecallAsync(CancellationToken cancellation)
    {
        if (await room.Store.RecallAsync<Stored>(Document, cancellation) is not { } stored)
            return;
        (FieldId, FieldName, Collision, UnderWay) = (stored.FieldId, stored.FieldName, Collision ?? stored.Collision, false);
        foreach (var (id, poseDeg, errand) in stored.Robots.Where(robot => instrument.IndexOf.ContainsKey(robot.Id)))
        {
            Robots[instrument.IndexOf[id]].Pose = poseDeg;
            Robots[instrument.IndexOf[id]].Errand = errand;
        }
    }

    private sealed record Stored(string? FieldId, string? FieldName, CollisionReport? Collision, IReadOnlyList<StoredRobot> Robots);

    private sealed record StoredRobot(string Id, Vec2? PoseDeg, Errand Errand);
}
