using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>A pose that one robot could take, and where its beta arm then lies.</summary>
internal readonly record struct Seat(int Robot, Joints Pose, Segment Segment);

/// <summary>Which robots can put a fibre on a point, and which poses are in each other's way.</summary>
internal sealed class ReachMap
{
    /// <summary>What <see cref="FixedInWay"/> finds for a seat that is clear.</summary>
    public const int Nothing = -1;

    /// <summary>Seats keep this share of the clearance to spare, as room for the camera's corrections.</summary>
    private const double MarginShare = 0.04;

    // For the same reason, a live robot is not sent quite to the end of its reach or of alpha's range.
    private const double EdgeMm = 0.08;
    private const double EdgeDeg = 0.3;

    /// <summary>The arms by which fibres are aimed: as calibrated if they have been, or else as designed.</summary>
    private readonly IReadOnlyList<Arm> aims;

    private readonly bool live;
    private readonly PointGrid bases;
    private readonly double furthestMm;

    /// <summary>Multiplies every margin.</summary>
    private readonly double caution;

    /// <param name="calibrated">The arms as the camera has found them, for a live installation.</param>
    /// <param name="forLater">
    /// Doubles a live installation's margins, so that a seat is still good after the calibration has changed.
    /// </param>
    public ReachMap(ArmProblem now, IReadOnlyList<Arm>? calibrated, bool forLater = false)
    {
        var clearanceMm = 2 * now.Geometry.BufferMm;
        Crowd = new Crowd(now, beyondMm: 2 * MarginShare * clearanceMm);
        aims = calibrated ?? Crowd.Arms;
        live = calibrated is not null;
        caution = live && forLater ? 2 : 1;
        furthestMm = aims.Max(arm => arm.AlphaMm + arm.FibreMm.Length);
        bases = new PointGrid(aims.Select(arm => arm.BaseMm), furthestMm);
    }

    public Crowd Crowd { get; }

    public Seat SeatAt(int robot, Joints pose) => new(robot, pose, Crowd.Arms[robot].SegmentAt(pose));

    public Vec2 FibreOf(Seat seat) => aims[seat.Robot].FibreAt(seat.Pose);

    /// <summary>Every pose of any robot for a point: the least stretched first, and then the soonest reached.</summary>
    public IEnumerable<Seat> SeatsFor(Vec2 targetMm) => bases.Within(targetMm, furthestMm)
        .OrderBy(robot => aims[robot].BaseMm.DistanceTo(targetMm))
        .SelectMany(robot => SeatsOf(robot, targetMm));

    public bool Touches(Seat seat, int body, Segment at) =>
        seat.Segment.DistanceTo(at) < Crowd.ClearanceMm(body) * (1 + caution * MarginShare);

    /// <summary>A keep-out or a robot out of service that is in the way of a seat, or <see cref="Nothing"/>.</summary>
    public int FixedInWay(Seat seat)
    {
        foreach (var body in Crowd.Neighbours[seat.Robot])
        {
            if (!Crowd.Moves(body) && Touches(seat, body, Crowd.StartOf(body)))
                return body;
        }

        return Nothing;
    }

    private IEnumerable<Seat> SeatsOf(int robot, Vec2 targetMm) => aims[robot].PosesFor(targetMm)
        .Where(pose => !live || HasRoomToCorrect(aims[robot], targetMm, pose))
        .OrderBy(pose => pose.TurnTo(Crowd.Problem.Robots[robot].StartDeg))
        .Select(pose => SeatAt(robot, pose));

    private bool HasRoomToCorrect(Arm arm, Vec2 targetMm, Joints pose)
    {
        var alphaRoomDeg = Math.Min(pose.AlphaDeg - arm.Least.AlphaDeg, arm.Most.AlphaDeg - pose.AlphaDeg);
        var outerMm = arm.AlphaMm + arm.FibreMm.Length - caution * EdgeMm;
        var innerMm = Math.Abs(arm.AlphaMm - arm.FibreMm.Length) + caution * EdgeMm;
        var radiusMm = arm.BaseMm.DistanceTo(targetMm);
        return alphaRoomDeg >= caution * EdgeDeg && radiusMm <= outerMm && radiusMm >= innerMm;
    }
}
