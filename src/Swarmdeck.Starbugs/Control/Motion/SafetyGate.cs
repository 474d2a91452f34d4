using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Control.Motion;

/// <summary>A move, and the displacement and turn that it is expected to make.</summary>
internal readonly record struct Proposal(BugMove Move, BugPose From, Vec2 ExpectedMm, double ExpectedDeg = 0)
{
    public BugPose Expected => new(From.CentreMm + ExpectedMm, From.HeadingDeg + ExpectedDeg);

    /// <summary>How far from its expected line the bug might get, by its saw-tooth and its errors: as far as all its steps reach.</summary>
    public double DoubtMm => Math.Max(Move.WalkingSteps * Move.Drive.StepMm, ExpectedMm.Length);
}

/// <summary>The last check on every tick's moves, whatever the plan says: safe until the next measurement, or not sent.</summary>
internal sealed class SafetyGate(StarbugLayout layout)
{
    /// <summary>A body, and a little more for the error of its measured place.</summary>
    private const double ClearMm = BugGeometry.BodyDiameterMm + 0.05;

    /// <summary>
    /// No move may bring two umbilicals within this share of what plans keep. At the usual 3 mm, two bugs that lag and stride towards each
    /// other are still outside it, and one move's error from there does not make them touch.
    /// </summary>
    private const double UmbilicalShare = 0.4;

    // By bug: those whose patrols overlap its own. Made at the first move, as a controller that is only tried out has none.
    private readonly Lazy<int[][]> neighbours = new(() => NeighboursIn(layout));

    /// <param name="centresMm">Every bug, those out of service too.</param>
    /// <returns>The moves that cannot bring two bodies or two umbilicals together, whichever of the others are made.</returns>
    public List<Proposal> Pass(IReadOnlyList<Vec2> centresMm, IReadOnlyList<Proposal> proposals)
    {
        var byBug = new Proposal?[centresMm.Count];
        foreach (var proposal in proposals)
            byBug[proposal.Move.Bug] = proposal;

        var longestMoveMm = proposals.Select(proposal => proposal.ExpectedMm.Length + proposal.DoubtMm).DefaultIfEmpty().Max();
        var reachMm = ClearMm + 2 * longestMoveMm;
        var grid = new PointGrid(centresMm, reachMm);
        var near = new List<int>();
        return [.. proposals.Where(proposal => KeepsBodiesApart(proposal) && KeepsUmbilicalsApart(proposal))];

        bool KeepsBodiesApart(Proposal proposal)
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

        bool KeepsUmbilicalsApart(Proposal proposal)
        {
            var bug = proposal.Move.Bug;
            var leastMm = UmbilicalShare * layout.Geometry.UmbilicalSeparationMm;
            foreach (var other in neighbours.Value[bug])
            {
                var nowMm = GapMm(bug, other, default);
                if (nowMm > leastMm + 2 * longestMoveMm)
                    continue;

                // The other's move may itself be held back. A pair that is too near already may still part.
                var afterMm = Math.Min(
                    GapMm(bug, other, proposal.ExpectedMm), GapMm(bug, other, proposal.ExpectedMm - (byBug[other]?.ExpectedMm ?? default)));
                if (afterMm < Math.Min(leastMm, nowMm))
                    return false;
            }

            return true;
        }

        double GapMm(int bug, int other, Vec2 shiftMm)
        {
            var apart = new Segment(centresMm[bug] + shiftMm - centresMm[other], layout.Bugs[bug].HomeMm - layout.Bugs[other].HomeMm);
            return apart.DistanceTo(default(Vec2));
        }

        Segment PathOf(int bug) => new(centresMm[bug], centresMm[bug] + (byBug[bug]?.ExpectedMm ?? default));
    }

    private static int[][] NeighboursIn(StarbugLayout layout)
    {
        var meetingMm = 2 * layout.Geometry.PatrolRadiusMm + layout.Geometry.SpacingMm;
        var homes = new PointGrid(layout.Bugs.Select(bug => bug.HomeMm), meetingMm);
        return [.. layout.Bugs.Select((bug, index) => homes.Within(bug.HomeMm, meetingMm).Where(other => other != index).ToArray())];
    }
}
