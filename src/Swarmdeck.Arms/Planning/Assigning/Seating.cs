namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>
/// Who sits where, in each of some exposures. A target is added along an augmenting path: it may displace one other, on its robot or in
/// its way, if that one finds another seat in turn. No target ever loses its fibre to a later one, so the order of adding is the priority.
/// </summary>
internal sealed class Seating(ReachMap reach)
{
    /// <summary>Bounds the depth of the recursion.</summary>
    private const int LongestPath = 400;

    /// <summary>By exposure and then by robot: the target that it holds.</summary>
    private readonly List<Candidate?[]> exposures = [];

    /// <summary>Numbers the searches; it goes up whenever the seating changes.</summary>
    private int search = 1;

    public int Exposures => exposures.Count;

    public Candidate? this[int exposure, int robot] => exposures[exposure][robot];

    public void OpenExposure()
    {
        exposures.Add(new Candidate?[reach.Crowd.Arms.Length]);
        search++;
    }

    /// <summary>Whoever could not move in a failed search is not asked again until something has changed.</summary>
    public bool TryAdd(Candidate candidate)
    {
        if (!Place(candidate, 0))
            return false;
        search++;
        return true;
    }

    /// <summary>Seats it in the newest exposure, on one robot, if nothing is in the way.</summary>
    public void TrySeatOn(Candidate candidate, string robotId)
    {
        foreach (var seat in candidate.Seats.Where(seat => reach.Crowd.Problem.Robots[seat.Robot].Id == robotId))
        {
            if (candidate.Held is null && InWay(Exposures - 1, seat).Count == 0)
                Sit(candidate, Exposures - 1, seat);
        }
    }

    /// <summary>The targets that hold this seat's robot, or whose arms would touch it.</summary>
    public List<Candidate> InWay(int exposure, Seat seat)
    {
        var sitting = exposures[exposure];
        List<Candidate> found = sitting[seat.Robot] is { } holder ? [holder] : [];
        foreach (var body in reach.Crowd.Neighbours[seat.Robot])
        {
            var other = body < sitting.Length ? sitting[body] : null;
            if (other?.Held is { } held && reach.Touches(seat, body, held.Seat.Segment))
                found.Add(other);
        }

        return found;
    }

    public void Unseat(Candidate candidate)
    {
        if (candidate.Held is { } held)
            exposures[held.Exposure][held.Seat.Robot] = null;
        candidate.Held = null;
    }

    private void Sit(Candidate candidate, int exposure, Seat seat)
    {
        Unseat(candidate);
        candidate.Held = (exposure, seat);
        exposures[exposure][seat.Robot] = candidate;
    }

    /// <summary>Takes a free seat if there is one, or else a seat whose one rival can be placed elsewhere.</summary>
    private bool Place(Candidate candidate, int depth)
    {
        candidate.AskedIn = search;
        var contested = new List<(int Exposure, Seat Seat, Candidate Rival)>();
        var lastExposure = candidate.OnlyIn ?? Exposures - 1;
        for (var exposure = candidate.OnlyIn ?? 0; exposure <= lastExposure; exposure++)
        {
            foreach (var seat in candidate.Seats.Where(seat => exposures[exposure][seat.Robot]?.AskedIn != search))
            {
                var rivals = InWay(exposure, seat);
                if (rivals.Count == 0)
                {
                    Sit(candidate, exposure, seat);
                    return true;
                }

                if (rivals.Count == 1 && depth < LongestPath)
                    contested.Add((exposure, seat, rivals[0]));
            }
        }

        foreach (var (exposure, seat, rival) in contested.Where(option => option.Rival.AskedIn != search))
        {
            var former = rival.Held!.Value;
            Unseat(rival);
            Sit(candidate, exposure, seat);
            if (Place(rival, depth + 1))
                return true;
            Unseat(candidate);
            Sit(rival, former.Exposure, former.Seat);
        }

        return false;
    }
}
