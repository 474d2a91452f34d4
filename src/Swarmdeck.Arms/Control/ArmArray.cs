using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Control;

namespace Swarmdeck.Arms.Control;

/// <summary>All that control knows of the robots, and the part of it that outlives a restart.</summary>
internal sealed class ArmArray(ControlRoom room, ArmInstrument instrument)
{
    private const string Document = "array";

    private readonly Lock gate = new();
    private volatile CollisionReport? collision;

    public ArmInstrument Instrument => instrument;

    public IReadOnlyList<RobotState> Robots { get; } =
        [.. instrument.Home.Robots.Select((robot, index) => new RobotState(index, robot.Id, instrument.Arms[index], instrument.Fibres))];

    public ServiceRoster Roster { get; } = new(room, instrument.IndexOf.Keys, Alarms.OutOfServiceCodes);

    /// <summary>The field that the robots were last sent to.</summary>
    public string? FieldId { get; set; }

    public string? FieldName { get; set; }

    /// <summary>Where that field's east is on the plate.</summary>
    public double? EastDeg { get; set; }

    /// <summary>While there is one, the array is locked. Requests read it from their own threads.</summary>
    public CollisionReport? Collision { get => collision; set => collision = value; }

    /// <summary>Tracks have been started, and the robots have not been read at rest since.</summary>
    public bool UnderWay { get; set; }

    /// <summary>Most robots were last seen far from where their layout puts them, and have yet to be swept.</summary>
    public bool NeedsSweep { get; set; }

    public IReadOnlyList<Arm> Calibrated => [.. Robots.Select(robot => robot.Estimator.Calibrated)];

    /// <summary>The instrument's, with what sweeps have measured.</summary>
    public ScienceFibres Fibres => instrument.Fibres with { MeasuredToOtherMm = [.. Robots.Select(MeasuredToOtherMm)] };

    private double BufferMm => instrument.Home.Geometry.BufferMm;

    /// <summary>Null if there is no such robot.</summary>
    public RobotState? Find(string id) => instrument.IndexOf.TryGetValue(id, out var index) ? Robots[index] : null;

    public bool InService(RobotState robot) => !robot.Silent && !Roster.IsDisabled(robot.Id);

    /// <exception cref="InstallationFaultException">A collision has not been cleared.</exception>
    public void ThrowIfLocked()
    {
        if (Collision is { } report)
            throw new InstallationFaultException(Alarms.Collision(report));
    }

    /// <summary>Holds off <see cref="Snapshot"/> while the robots' states are changed together.</summary>
    public Lock.Scope Changing() => gate.EnterScope();

    /// <summary>
    /// The problem of every robot, as calibrated, staying where it is, with a keep-out for each whose place is unknown. It is fixed at one
    /// moment, so that a planner can work from it on another thread.
    /// </summary>
    public ArmProblem Snapshot()
    {
        using var scope = Changing();
        var lostReaches = Robots.Where(robot => robot is { Silent: true, Pose: null }).ToDictionary(robot => robot.Index, WholeReachOf);
        return instrument.Home with
        {
            Robots = [.. Robots.Select(robot => Standing(robot, lostReaches))],
            KeepOuts = [.. instrument.Home.KeepOuts ?? [], .. lostReaches.Values],
            Measured = true,
        };
    }

    /// <summary>Poses are stored only at rest, since only then are they of use for a robot that is silent after a restart.</summary>
    public void Save()
    {
        var robots = Robots.Select(robot => new StoredRobot(robot.Id, UnderWay && !robot.Silent ? null : robot.Pose, robot.Errand));
        var excusedIds = Robots.Where(robot => robot.FlagIsExcused).Select(robot => robot.Id);
        room.Store.Keep(Document, new StoredArray(FieldId, FieldName, Collision, [.. robots], EastDeg, [.. excusedIds]));
    }

    public async Task RecallAsync(CancellationToken cancellation)
    {
        if (await room.Store.RecallAsync<StoredArray>(Document, cancellation) is not { } stored)
            return;

        FieldId = stored.FieldId;
        FieldName = stored.FieldName;
        EastDeg = stored.EastDeg;
        UnderWay = false;

        // A lock that this process holds may not have reached the store yet.
        Collision ??= stored.Collision;
        foreach (var kept in stored.Robots)
        {
            if (Find(kept.Id) is not { } robot)
                continue;
            robot.Pose = kept.PoseDeg;
            robot.Errand = kept.Errand;
            robot.FlagIsExcused = stored.ExcusedFlagIds?.Contains(kept.Id) == true;
        }
    }

    private Vec2? MeasuredToOtherMm(RobotState robot)
    {
        var arm = robot.Estimator.Calibrated;
        return arm.MetrologyMm + robot.Estimator.FibreOf(instrument.Fibres.Other)?.FromMetrologyMm - arm.FibreMm;
    }

    /// <summary>A silent robot of unknown pose could be anywhere in its reach.</summary>
    private KeepOut WholeReachOf(RobotState robot) =>
        new($"reach-of-{robot.Id}", robot.Estimator.Calibrated.BaseMm, robot.Estimator.Calibrated.ReachMm + BufferMm + robot.MarginMm);

    /// <summary>A robot that stands within a lost neighbour's reach cannot be proven to leave it safely, so it stays still.</summary>
    /// <param name="lostReaches">By robot.</param>
    private ArmRobot Standing(RobotState robot, Dictionary<int, KeepOut> lostReaches)
    {
        var arm = robot.Estimator.Calibrated;
        var atHome = instrument.Home.Robots[robot.Index];
        var built = ReferenceEquals(arm, robot.Arm) ? atHome : arm.Describe(atHome, instrument.Home.Geometry);
        var pose = robot.Pose ?? atHome.StartDeg;
        var trapped = lostReaches.Count > 0 && instrument.Crowd.Neighbours[robot.Index].Exists(IsLostAndNear);
        return built with
        {
            StartDeg = pose,
            GoalDeg = pose,
            Disabled = trapped || !InService(robot),
            MarginMm = robot.MarginMm > 0 ? robot.MarginMm : null,
        };

        // A body that turns with alpha could meet the lost arm too, and keep-outs do not hold that back.
        bool IsLostAndNear(int neighbour) => lostReaches.TryGetValue(neighbour, out var reach)
            && (arm.Shape is not null || arm.SegmentAt(pose).DistanceTo(reach.FromMm) < reach.RadiusMm + BufferMm);
    }

    private sealed record StoredArray(
        string? FieldId, string? FieldName, CollisionReport? Collision, IReadOnlyList<StoredRobot> Robots, double? EastDeg = null,
        IReadOnlyList<string>? ExcusedFlagIds = null);

    private sealed record StoredRobot(string Id, Vec2? PoseDeg, Errand Errand);
}
