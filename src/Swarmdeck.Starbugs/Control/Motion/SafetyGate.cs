using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control.Motion;

/// <summary>A move, and the displacement that it is expected to make.</summary>
internal readonly record struct Proposal(BugMove Move, Vec2 ExpectedMm)
{
    /// <summary>
    /// How far from its expected line the bug might get, by its saw-tooth and its errors: as far as all its ideal steps reach.
    /// </summary>
    public double DoubtMm => (Math.Abs(Move.XSteps) + Math.Abs(Move.YSteps)) * Move.Drive.StepMm;
}

/// <summary>The last check on every tick's moves, whatever the plan says: safe until the next measurement, or not sent.</summary>
internal static class SafetyGate
{
    /// <summary>A body, and a little more for the error of its measured place.</summary>
    private const double ClearMm = BugGeometry.BodyDiameterMm + 0.05;

    /// <param name="centresMm">Every bug, those out of service too.</param>
    /// <returns>The moves that cannot bring two bodies together, whichever of the others are made.</returns>
    public static List<Proposal> Pass(IReadOnlyList<Vec2> centresMm, IReadOnlyList<Proposal> proposals)
    {
        var byBug = new Proposal?[centresMm.Count];
        foreach (var proposal in proposals)
            byBug[proposal.Move.Bug] = proposal;

        var longestMoveMm = proposals.Select(proposal => proposal.ExpectedMm.Length + proposal.DoubtMm).DefaultIfEmpty().Max();
        var reachMm = ClearMm + 2 * longestMoveMm;
        var grid = new PointGrid(centresMm, reachMm);
        var near = new List<int>();
        return [.. proposals.Where(IsSafe)];

        bool IsSafe(Proposal proposal)
        {
            var bug = proposal.Move.Bug;
            grid.FindWithin(centresMm[bug], reachMm, near);
            foreach (var other in near)
            {
                var leastMm = ClearMm + proposal.DoubtMm + (byBug[other]?.DoubtMm ?? 0);
                var clear = other == bug || PathOf(bug).DistanceTo(PathOf(other)) >= leastMm;
                if (!clear)
                    return false;
            }

            return true;
        }

        Segment PathOf(int bug) => new(centresMm[bug], centresMm[bug] + (byBug[bug]?.ExpectedMm ?? default));
    }
}
