using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>A target that wants a fibre, and the one that it has.</summary>
internal sealed class Candidate(PlateTarget target, ReachMap reach)
{
    private Seat[]? seats;

    public PlateTarget Placed => target;

    public Target Target => target.Target;

    public Vec2 PositionMm => target.PositionMm;

    /// <summary>The exposure that it must be in, if any will not do.</summary>
    public int? OnlyIn { get; init; }

    /// <summary>Every pose that puts a fibre on it: of any robot, or of the one that it names.</summary>
    public IEnumerable<Seat> Offered => reach.SeatsFor(PositionMm, Target.FibreType).Where(seat => Accepts(seat.Robot));

    /// <summary>Those of <see cref="Offered"/> that nothing fixed rules out.</summary>
    public Seat[] Seats => seats ??= [.. Offered.Where(IsUsable)];

    public (int Exposure, Seat Seat)? Held { get; set; }

    /// <summary>The search in which it was last asked to move.</summary>
    public int AskedIn { get; set; }

    /// <summary>Whether a quota has chosen its seat, from which no other target may move it.</summary>
    public bool IsPinned { get; private set; }

    public void Pin()
    {
        seats = [Held!.Value.Seat];
        IsPinned = true;
    }

    /// <summary>The same target, wanting a fibre in another exposure too.</summary>
    public Candidate AgainIn(int exposure) => new(target, reach) { OnlyIn = exposure };

    private bool Accepts(int robot) => Target.RobotId is null || Target.RobotId == reach.Crowd.Problem.Robots[robot].Id;

    private bool IsUsable(Seat seat) => reach.Crowd.Moves(seat.Robot) && reach.FixedInWay(seat) == ReachMap.Nothing;
}
