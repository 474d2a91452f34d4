using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>Pins robots on sky and on standards in the newest exposure, spread over plate and slit, before science is seated.</summary>
internal sealed class QuotaSeats(AssignmentRequest request, Seating seating, List<Candidate> candidates)
{
    public void Fill(TargetRole role, int quota)
    {
        var robots = request.Now.Robots;
        List<int> bySlit =
            [.. Enumerable.Range(0, robots.Count).OrderBy(robot => request.Slits.GetValueOrDefault(robots[robot].Id, int.MaxValue))];
        var worth = WorthToScience();
        var ofRole = candidates.Index().Where(entry => entry.Item.Target.Role == role).ToList();
        var offers = ofRole
            .Where(entry => entry.Item.Held is null)
            .SelectMany(entry => entry.Item.Seats
                .Select(seat => new FibreOffer(entry.Item.Placed, entry.Index, seat.Robot, worth[seat.Robot])));

        var spreader = new QuotaSpreader(quota, bySlit, [.. offers], TryPin);
        foreach (var (_, candidate) in ofRole)
        {
            if (candidate.Held is not { } held)
                continue;
            candidate.Pin();
            spreader.Add(held.Seat.Robot, candidate.PositionMm);
        }

        spreader.Spread();
    }

    /// <summary>By robot: the most that a waiting science target would lose with it, which is less if others can reach it too.</summary>
    private double[] WorthToScience()
    {
        var worth = new double[request.Now.Robots.Count];
        foreach (var candidate in candidates.Where(candidate => candidate is { Held: null, Target.Role: TargetRole.Science }))
        {
            foreach (var seat in candidate.Seats)
                worth[seat.Robot] = Math.Max(worth[seat.Robot], candidate.Target.Priority / candidate.Seats.Length);
        }

        return worth;
    }

    private bool TryPin(FibreOffer offer)
    {
        var candidate = candidates[offer.Key];
        if (candidate.Held is not null)
            return false;

        seating.TrySeatOn(candidate, request.Now.Robots[offer.Robot].Id);
        if (candidate.Held is not null)
            candidate.Pin();
        return candidate.IsPinned;
    }
}
