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

    /// <summary>Seats keep this share of an arm's width to spare, as room for the camera's corrections.</summary>
    private const double MarginShare = 0.04;

    // For the same reason, a live robot is not sent quite to the end of its reach or of alpha's range.
    private const double EdgeMm = 0.08;
    private const double EdgeDeg = 0.3;

    private readonly ScienceFibres? fibres;
    private readonly bool live;
    private readonly PointGrid bases;
    private readonly double furthestMm;

    /// <summary>Multiplies every margin.</summary>
    private readonly double caution;

    /// <param name="forLater">
    /// Doubles a live installation's margins, so that a seat is still good after the calibration has changed.
    /// </param>
    public ReachMap(AssignmentRequest request, bool forLater = false)
    {
        Crowd = new Crowd(request.Now, beyondShare: 2 * MarginShare);
        fibres = request.Fibres;
        live = request.IsLive;
        caution = live && forLater ? 2 : 1;
        furthestMm = Crowd.Arms.Select((arm, robot) => arm.AlphaMm + arm.FibreMm.Length + (fibres?.ToOtherMm(robot).Length ?? 0)).Max();
        bases = new PointGrid(Crowd.Arms.Select(arm => arm.BaseMm), furthestMm);
    }

    public Crowd Crowd { get; }

    public Seat SeatAt(int robot, Joints pose) => new(robot, pose, Crowd.Arms[robot].SegmentAt(pose));

    /// <summary>Of the robot's usual fibre, which a spare robot may put on sky; null if it has none.</summary>
    public Vec2? FibreOf(Seat seat) => AimOf(seat.Robot, fibreType: null)?.FibreAt(seat.Pose);

    /// <summary>A robot with the fibre in use that a target of some type needs; null if it has no such.</summary>
    public Arm? AimOf(int robot, string? fibreType)
    {
        if (fibres is null)
            return Crowd.Arms[robot];
        return fibres.AsideMm(robot, fibreType) is { } asideMm ? Crowd.Arms[robot].Aiming(asideMm) : null;
    }

    /// <summary>Every pose of any robot for a point: the least stretched first, and then the soonest reached.</summary>
    public IEnumerable<Seat> SeatsFor(Vec2 targetMm, string? fibreType) => bases.Within(targetMm, furthestMm)
        .OrderBy(robot => Crowd.Arms[robot].BaseMm.DistanceTo(targetMm))
        .SelectMany(robot => AimOf(robot, fibreType) is { } aim ? SeatsOf(robot, aim, targetMm) : []);

    /// <summary>The type of fibre that a target needs, if some robot would reach it but for lacking that.</summary>
    public string? LackedFibre(Vec2 targetMm, string? fibreType)
    {
        var lacking = bases.Within(targetMm, furthestMm).Where(robot => AimOf(robot, fibreType) is null);
        return lacking.Any(robot => Crowd.Arms[robot].PosesFor(targetMm).Any()) ? fibres?.Needed(fibreType) : null;
    }

    public bool Touches(Seat seat, int body, Segment at) => Crowd.DistanceMm(seat.Robot, seat.Segment, body, at)
        < Crowd.ClearanceMm(seat.Robot, body) + caution * MarginShare * Crowd.WidthMm;

    /// <summary>Whether a seat touches any of some others.</summary>
    /// <param name="others">By robot.</param>
    public bool TouchesAny(Seat seat, Seat?[] others) => Crowd.Neighbours[seat.Robot]
        .Exists(body => Crowd.IsRobot(body) && others[body] is { } other && Touches(seat, body, other.Segment));

    /// <summary>A keep-out or a robot out of service that is in the way of a seat, or <see cref="Nothing"/>.</summary>
    public int FixedInWay(Seat seat)
    {
        foreach (var body in Crowd.Neighbours[seat.Robot])
        {
            if (Crowd.Moves(body))
                continue;
            if (Touches(seat, body, Crowd.StartOf(body)) || Crowd.Parts(body, seat.Segment.From, Crowd.StartOf(seat.Robot).From))
                return body;
        }

        return Nothing;
    }

    private IEnumerable<Seat> SeatsOf(int robot, Arm aim, Vec2 targetMm) => aim.PosesFor(targetMm)
        .Where(pose => !live || HasRoomToCorrect(aim, targetMm, pose))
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
