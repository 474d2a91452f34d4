using System.Numerics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Starbugs.Metrology;

/// <summary>
/// Learns which bug is which, with no prior, by lighting each in its own pattern of frames while all stand still.
/// The patterns are a constant-weight code of distance 4 (Graham and Sloane, 1980): each is lit in half the frames, whose numbers
/// sum to a multiple of the frame count. So no three wrong frames, and no number of merely dark ones, turn one bug into another.
/// </summary>
internal sealed class BugIdentifier
{
    public const int MostBugs = 5000;

    private const int FewestFrames = 6;

    /// <summary>Three fibres, and a reflection of each.</summary>
    private const int MostSpotsOfBug = 6;

    // A bug this near its last pose has not moved. The other pose that its two spots allow is half a turn away.
    private const double UnmovedMm = 0.5;
    private const double UnturnedDeg = 15;

    // Far above the noise of a spot, and far below the distance between two fibres.
    private const double SameSpotMm = 0.05;

    private readonly TripletShape shape;

    // By bug: bit f is set where it is lit in frame f.
    private readonly int[] codes;

    // By frame: the places of its spots.
    private readonly Vec2[][] frames;

    public BugIdentifier(int bugCount, TripletShape shape)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bugCount);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(bugCount, MostBugs);
        this.shape = shape;
        var length = FewestFrames;
        while (Codes(length).Take(bugCount).Count() < bugCount)
            length++;
        codes = [.. Codes(length).Take(bugCount)];
        frames = [.. Enumerable.Repeat(Array.Empty<Vec2>(), length)];
    }

    public int FrameCount => frames.Length;

    public bool IsLit(int frame, int bug) => HasBit(codes[bug], frame);

    /// <summary>Records what a frame showed, in place of any earlier try at it. One frame may be left out.</summary>
    public void Add(int frame, IReadOnlyList<Vec2> plateMm) =>
        frames[frame] = [.. plateMm.Where(spot => double.IsFinite(spot.LengthSquared))];

    /// <summary>A sighting for each bug, with its heading from -180 to 180 degrees.</summary>
    /// <param name="lastKnown">
    /// Optional, by bug. Used only to choose between the two poses of a bug with a dark fibre, and only if it has not moved since.
    /// </param>
    public Sighting[] Resolve(ReadOnlySpan<BugPose?> lastKnown = default)
    {
        // One frame that was lost or came out dark is left out of every code, which still leaves them 3 apart.
        var lost = Enumerable.Range(0, FrameCount)
            .FirstOrDefault(frame => frames[frame].Length == 0 && codes.Any(code => HasBit(code, frame)), -1);
        var mask = lost < 0 ? -1 : ~(1 << lost);
        var spotsByCode = Blinkers().ToLookup(blinker => blinker.Code, blinker => blinker.AtMm);

        var sightings = new Sighting[codes.Length];
        for (var bug = 0; bug < codes.Length; bug++)
            sightings[bug] = Read([.. spotsByCode[codes[bug] & mask]], bug < lastKnown.Length ? lastKnown[bug] : null);
        return sightings;
    }

    private static bool HasBit(int word, int bit) => ((word >> bit) & 1) == 1;

    private static IEnumerable<int> Codes(int length) => Enumerable.Range(0, 1 << length).Where(word => IsCode(word, length));

    private static bool IsCode(int word, int length)
    {
        if (BitOperations.PopCount((uint)word) != length / 2)
            return false;

        var litFrames = Enumerable.Range(0, length).Where(frame => HasBit(word, frame));
        return litFrames.Sum() % length == 0;
    }

    /// <summary>Every place that was ever lit, with the frames in which it was.</summary>
    private IEnumerable<(Vec2 AtMm, int Code)> Blinkers()
    {
        var all = frames.SelectMany((spots, frame) => spots.Select(spot => (AtMm: spot, Bit: 1 << frame))).ToList();
        var grid = new PointGrid(all.Select(spot => spot.AtMm), SameSpotMm);
        var taken = new bool[all.Count];
        for (var index = 0; index < all.Count; index++)
        {
            if (taken[index])
                continue;
            var same = grid.Within(all[index].AtMm, SameSpotMm);
            Vec2 sum = default;
            var code = 0;
            foreach (var spot in same)
            {
                sum += all[spot].AtMm;
                code |= all[spot].Bit;
                taken[spot] = true;
            }

            yield return (sum / same.Count, code);
        }
    }

    /// <summary>The one pose that a bug's spots allow. There may be more than three, as a reflection blinks with its fibre.</summary>
    private Sighting Read(Vec2[] spots, BugPose? lastKnown)
    {
        if (spots.Length > MostSpotsOfBug)
            return default;

        var pairs = spots.SelectMany(a => spots.Where(b => b != a).Select(b => (A: a, B: b))).ToList();
        var triplets = pairs.SelectMany(pair => spots.Select(c => TripletFit.OfThree(shape, pair.A, pair.B, c))).ToList();
        var whole = triplets.FindAll(sighting => sighting.Kind == SightingKind.Good);
        if (whole.Count == 0)
            whole = triplets.FindAll(sighting => sighting.Kind == SightingKind.Tilted);
        if (whole.Count > 0)
            return whole.Count == 1 ? whole[0] : Choose(whole, lastKnown);

        var fibres = Enumerable.Range(0, TripletShape.Fibres);
        var withDarkFibre = pairs.SelectMany(pair => fibres.Select(dark => TripletFit.OfTwo(shape, dark, pair.A, pair.B)));
        return Choose([.. withDarkFibre.Where(sighting => sighting.Kind != SightingKind.Unseen)], lastKnown);
    }

    /// <summary>
    /// Of two rough readings, the one in which the bug has not moved, or else both. Any other number, or two good ones, is no sighting.
    /// </summary>
    private static Sighting Choose(List<Sighting> readings, BugPose? lastKnown)
    {
        if (readings is not [{ Kind: not SightingKind.Good } one, var other])
            return default;

        var unmoved = readings.FindAll(reading => lastKnown is { } pose && IsUnmoved(pose, reading.Pose));
        return unmoved.Count == 1 ? unmoved[0] : one with { Alternative = other.Pose };
    }

    private static bool IsUnmoved(BugPose before, BugPose now) =>
        now.CentreMm.DistanceTo(before.CentreMm) < UnmovedMm && TripletFit.TurnDeg(before, now) < UnturnedDeg;
}
