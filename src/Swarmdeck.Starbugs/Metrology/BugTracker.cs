using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Metrology;

/// <summary>
/// Keeps identities from frame to frame, by looking for each fibre only close to where it is expected.
/// Allocates only when a frame has more spots than any before. Not thread-safe.
/// </summary>
internal sealed class BugTracker
{
    private const int Fibres = TripletShape.Fibres;
    private const int Nobody = -1;

    /// <summary>A power of two, so that wrapping round is a mask. Each cell is two gates wide.</summary>
    private const int CellsAcross = 128;

    /// <summary>With more spots than this near one fibre's place, none of them is trusted.</summary>
    private const int MostCandidates = 4;

    /// <summary>Under half the triplet's shortest side, so that no spot is a candidate for two fibres of one bug.</summary>
    private const double GateShare = 0.48;

    /// <summary>Far more than a fibre can shift in its ferrule, and small enough that a reflection seldom stands in for one.</summary>
    private const double RoughMm = 0.1;

    // A grid that wraps round, refilled for each frame: the last spot in each cell, and for each spot the one before it.
    private readonly int[] lastInCell = new int[CellsAcross * CellsAcross];
    private int[] earlierInCell = [];

    // By spot: its place, and the bug that has taken it.
    private Vec2[] spots = [];
    private int[] claimedBy = [];

    // For the frame in hand.
    private double gateMm;
    private ShapeLimits limits;

    /// <summary>
    /// Fills in a sighting for every bug. Each heading is given within half a turn of the expected one, so twist adds up.
    /// </summary>
    /// <param name="expected">Null for a bug that is not looked for.</param>
    /// <param name="toleranceMm">How far a sound bug's spots may lie from its shape, as a root mean square.</param>
    public void Match(
        IReadOnlyList<Vec2> plateMm, ReadOnlySpan<TripletShape> shapes, ReadOnlySpan<BugPose?> expected, double toleranceMm,
        Span<Sighting> sightings)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(sightings.Length, expected.Length);
        limits = new ShapeLimits(toleranceMm, RoughMm);
        gateMm = double.PositiveInfinity;
        foreach (var shape in shapes)
            gateMm = Math.Min(gateMm, GateShare * shape.ShortestSideMm);

        FillGrid(plateMm);
        Span<int> chosen = stackalloc int[Fibres];
        for (var bug = 0; bug < expected.Length; bug++)
        {
            sightings[bug] = default;
            if (expected[bug] is not { } pose || Find(shapes[bug], pose, chosen) is not { Kind: not SightingKind.Unseen } found)
                continue;

            var headingDeg = found.Pose.HeadingDeg + 360 * Math.Round((pose.HeadingDeg - found.Pose.HeadingDeg) / 360);
            sightings[bug] = found with { Pose = found.Pose with { HeadingDeg = headingDeg } };
            Claim(chosen, bug, sightings);
        }
    }

    /// <summary>Where two bugs could be the same spots, either choice would be a guess, so neither is seen.</summary>
    private void Claim(ReadOnlySpan<int> chosen, int bug, Span<Sighting> sightings)
    {
        foreach (var spot in chosen)
        {
            if (spot == Nobody)
                continue;

            var rival = claimedBy[spot];
            if (rival != Nobody)
            {
                sightings[bug] = default;
                sightings[rival] = default;
            }

            claimedBy[spot] = bug;
        }
    }

    private static int Cell(int column, int row) => (row & (CellsAcross - 1)) * CellsAcross + (column & (CellsAcross - 1));

    private int GridLine(double mm) => (int)Math.Floor(mm * (0.5 / gateMm));

    private void FillGrid(IReadOnlyList<Vec2> plateMm)
    {
        var count = plateMm.Count;
        if (spots.Length < count)
        {
            spots = new Vec2[2 * count];
            earlierInCell = new int[2 * count];
            claimedBy = new int[2 * count];
        }

        Array.Fill(lastInCell, Nobody);
        for (var spot = 0; spot < count; spot++)
        {
            var at = plateMm[spot];
            spots[spot] = at;
            ref var last = ref lastInCell[Cell(GridLine(at.X), GridLine(at.Y))];
            earlierInCell[spot] = last;
            last = spot;
            claimedBy[spot] = Nobody;
        }
    }

    /// <summary>The spots within the gate of a place; none if there are too many to trust any.</summary>
    private Span<int> Near(Vec2 mm, Span<int> found)
    {
        var left = GridLine(mm.X - gateMm);
        var top = GridLine(mm.Y - gateMm);
        var count = 0;
        for (var corner = 0; corner < 4; corner++)
        {
            for (var spot = lastInCell[Cell(left + (corner & 1), top + (corner >> 1))]; spot != Nobody; spot = earlierInCell[spot])
            {
                if (!((spots[spot] - mm).LengthSquared <= gateMm * gateMm))
                    continue;
                if (count == found.Length)
                    return [];
                found[count++] = spot;
            }
        }

        return found[..count];
    }

    private Sighting Find(TripletShape shape, BugPose expected, Span<int> chosen)
    {
        var fibresMm = shape.At(expected);
        var first = Near(fibresMm[0], stackalloc int[MostCandidates]);
        var second = Near(fibresMm[1], stackalloc int[MostCandidates]);
        var third = Near(fibresMm[2], stackalloc int[MostCandidates]);

        var choice = new Choice(chosen);
        foreach (var a in first)
        {
            foreach (var b in second)
            {
                foreach (var c in third)
                    choice.Offer(TripletFit.OfThree(shape, new(spots[a], spots[b], spots[c]), limits), a, b, c);
            }
        }

        if (!choice.Any)
        {
            OfferPairs(ref choice, shape, 0, second, third);
            OfferPairs(ref choice, shape, 1, third, first);
            OfferPairs(ref choice, shape, 2, first, second);
        }

        return choice.Only;
    }

    private void OfferPairs(ref Choice choice, TripletShape shape, int dark, scoped ReadOnlySpan<int> next, scoped ReadOnlySpan<int> last)
    {
        foreach (var a in next)
        {
            foreach (var b in last)
                choice.Offer(TripletFit.OfTwo(shape, dark, spots[a], spots[b], limits.SoundMm), a, b, Nobody);
        }
    }

    /// <summary>Keeps the one best reading of some spots. A good triplet beats the rest; two equal readings cancel.</summary>
    private ref struct Choice(Span<int> chosen)
    {
        private readonly Span<int> chosen = chosen;
        private Sighting best;
        private bool tied;

        public readonly bool Any => best.Kind != SightingKind.Unseen;

        public readonly Sighting Only => tied ? default : best;

        public void Offer(Sighting sighting, int a, int b, int c)
        {
            if (sighting.Kind == SightingKind.Unseen || (best.Kind == SightingKind.Good && sighting.Kind != SightingKind.Good))
                return;
            tied = Any && (sighting.Kind == SightingKind.Good) == (best.Kind == SightingKind.Good);
            best = sighting;
            chosen[0] = a;
            chosen[1] = b;
            chosen[2] = c;
        }
    }
}
