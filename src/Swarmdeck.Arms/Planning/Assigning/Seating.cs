using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>A target that wants a fibre, and the one that it has.</summary>
internal sealed class Wish(PlateTarget target, Reach reach)
{
    private Seat[]? seats;

    public PlateTarget Target => target;

    /// <summary>The exposure that it must be in, if any will not do.</summary>
    public int? OnlyIn { get; init; }

    /// <summary>Those that nothing fixed rules out.</summary>
    public Seat[] Seats => seats ??= [.. Offered.Where(seat => reach.Crowd.Moves(seat.Robot) && reach.FixedInWay(seat) < 0)];

    public IEnumerable<Seat> Offered => reach.SeatsFor(target.PositionMm)
        .Where(seat => target.Target.RobotId is not { } id || id == reach.Crowd.Problem.Robots[seat.Robot].Id);

    public (int Exposure, Seat Seat)? Held { get; set; }

    /// <summary>The search in which it was last asked to move.</summary>
    public int AskedIn { get; set; }
}

/// <summary>
/// Who sits where, in each of some exposures. A target is added along an augmenting path: it may displace one other, on its robot or in
/// its way, if that one finds another seat in turn. No target ever loses its fibre to a later one, so the order of adding is the priority.
/// </summary>
internal sealed class Seating(Reach reach)
{
    private const int LongestPath = 400;

    private readonly List<Wish?[]> exposures = [];
    private int search = 1;

    public int Exposures => exposures.Count;

    public Wish? this[int exposure, int robot] => exposures[exposure][robot];

    public void OpenExposure()
    {
        exposures.Add(new Wish?[reach.Crowd.Arms.Length]);
        search++;
    }

    /// <summary>Whoever could not move in a failed search is not asked again until something has changed.</summary>
    public bool TryAdd(Wish wish)
    {
        if (!Place(wish, 0))
            return false;
        search++;
        return true;
    }

    /// <summary>Seats it in the newest exposure, on one robot, if nothing is in the way.</summary>
    public void TrySeatOn(Wish wish, string robotId)
    {
        foreach (var seat in wish.Seats.Where(seat => reach.Crowd.Problem.Robots[seat.Robot].Id == robotId))
        {
            if (wish.Held is null && InWay(Exposures - 1, seat).Count == 0)
                Sit(wish, (Exposures - 1, seat));
        }
    }

    /// <summary>The targets that hold this seat's robot, or whose arms would touch it.</summary>
    public List<Wish> InWay(int exposure, Seat seat)
    {
        var sitting = exposures[exposure];
        List<Wish> found = sitting[seat.Robot] is { } holder ? [holder] : [];
        foreach (var body in reach.Crowd.Neighbours[seat.Robot])
        {
            if (body < sitting.Length && sitting[body] is { Held.Seat.Segment: var at } other && reach.Touches(seat, body, at))
                found.Add(other);
        }

        return found;
    }

    /// <summary>Null takes its fibre away.</summary>
    public void Sit(Wish wish, (int Exposure, Seat Seat)? place)
    {
        if (wish.Held is var (oldExposure, oldSeat))
            exposures[oldExposure][oldSeat.Robot] = null;
        if ((wish.Held = place) is var (exposure, seat))
            exposures[exposure][seat.Robot] = wish;
    }

    private bool Place(Wish wish, int depth)
    {
        wish.AskedIn = search;
        var contested = new List<(int Exposure, Seat Seat, Wish Rival)>();
        for (var exposure = wish.OnlyIn ?? 0; exposure <= (wish.OnlyIn ?? Exposures - 1); exposure++)
        {
            foreach (var seat in wish.Seats.Where(seat => exposures[exposure][seat.Robot]?.AskedIn != search))
            {
                var rivals = InWay(exposure, seat);
                if (rivals.Count == 0)
                {
                    Sit(wish, (exposure, seat));
                    return true;
                }

                if (rivals.Count == 1 && depth < LongestPath)
                    contested.Add((exposure, seat, rivals[0]));
            }
        }

        foreach (var (exposure, seat, rival) in contested.Where(option => option.Rival.AskedIn != search))
        {
            var was = rival.Held;
            Sit(rival, null);
            Sit(wish, (exposure, seat));
            if (Place(rival, depth + 1))
                return true;
            Sit(wish, null);
            Sit(rival, was);
        }

        return false;
    }
}
