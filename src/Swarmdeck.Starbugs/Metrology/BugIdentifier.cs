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

    // Spots this near are of one fibre: far above any noise that a fibre could be placed through, and far below two fibres' distance.
    private const double SameSpotMm = 0.05;

    /// <summary>A bug that has not been learned yet may be built this far from its drawing, as a root mean square.</summary>
    private const double RoughMm = 0.2;

    /// <summary>Of two rough readings, one wins outright with this share of the other's misfit.</summary>
    private const double ClearlyBetterShare = 0.5;

    private readonly IReadOnlyList<TripletShape> shapes;
    private readonly ShapeLimits limits;

    // By bug: bit f is set where it is lit in frame f.
    private readonly int[] codes;

    // By frame: the places of its spots.
    private readonly Vec2[][] frames;

    /// <param name="shapes">By bug.</param>
    /// <param name="toleranceMm">How far a sound bug's spots may lie from its shape, as a root mean square.</param>
    public BugIdentifier(IReadOnlyList<TripletShape> shapes, double toleranceMm)
    {
        var bugCount = shapes.Count;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(bugCount, MostBugs);
        this.shapes = shapes;
        limits = new ShapeLimits(toleranceMm, RoughMm);
        var length = FewestFrames;
        while (Codes(length).Take(bugCount).Count() < bugCount)
            length++;
        codes = [.. Codes(length).Take(bugCount)];
        frames = [.. Enumerable.Repeat(Array.Empty<Vec2>(), length)];
    }

    public int FrameCount => frames.Length;

    /// <summary>After <see cref="Resolve"/>: the spots of each bug that showed three, in no shape that could be its own.</summary>
    public List<TripletShape> Strangers { get; } = [];

    public bool IsLit(int frame, int bug) => HasBit(codes[bug], frame);

    /// <summary>Records what a frame showed, in place of any earlier try at it. One frame may be left out.</summary>
    public void Add(int frame, IReadOnlyList<Vec2> plateMm) =>
        frames[frame] = [.. plateMm.Where(spot => double.IsFinite(spot.LengthSquared))];

    /// <summary>A sighting for each bug, with its heading from -180 to 180 degrees.</summary>
    /// <param name="lastKnown">
    /// Optional, by bug. Used only to choose between poses that fit a bug about equally, and only if it has not moved since.
    /// </param>
    public Sighting[] Resolve(ReadOnlySpan<BugPose?> lastKnown = default)
    {
        // One frame that was lost or came out dark is left out of every code, which still leaves them 3 apart.
        var lost = Enumerable.Range(0, FrameCount)
            .FirstOrDefault(frame => frames[frame].Length == 0 && codes.Any(code => HasBit(code, frame)), -1);
        var mask = lost < 0 ? -1 : ~(1 << lost);
        var blinkers = Blinkers().ToList();
        var byCode = blinkers.ToLookup(blinker => blinker.Code, blinker => blinker.AtMm);
        var partial = blinkers.FindAll(blinker => BitOperations.PopCount((uint)blinker.Code) is var lit && lit > 1 && lit < FrameCount / 2);

        Strangers.Clear();
        var sightings = new Sighting[codes.Length];
        for (var bug = 0; bug < codes.Length; bug++)
        {
            var spots = WithThoseMissedAtTimes([.. byCode[codes[bug] & mask]], codes[bug] & mask, partial, shapes[bug]);
            sightings[bug] = Read(shapes[bug], spots, bug < lastKnown.Length ? lastKnown[bug] : null);
            if (spots.Length == TripletShape.Fibres && !sightings[bug].HasThreeSpots)
                Strangers.Add(TripletShape.Of(spots));
        }

        return sightings;
    }

    /// <summary>
    /// A fibre that the camera missed in a frame or two has only part of its bug's code. It is taken in where it lies beside one that has
    /// the whole, so that a part never names a bug.
    /// </summary>
    private static Vec2[] WithThoseMissedAtTimes(Vec2[] whole, int code, List<(Vec2 AtMm, int Code)> partial, TripletShape shape)
    {
        if (whole.Length is 0 or >= TripletShape.Fibres)
            return whole;

        var reachMm = shape.LongestSideMm + 2 * RoughMm;
        var beside = partial.Where(one => one.Code != code && (one.Code & ~code) == 0 && one.AtMm.DistanceTo(whole[0]) <= reachMm);
        return [.. whole, .. beside.Select(one => one.AtMm)];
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
    private Sighting Read(TripletShape shape, Vec2[] spots, BugPose? lastKnown)
    {
        if (spots.Length > MostSpotsOfBug)
            return default;

        var pairs = spots.SelectMany(a => spots.Where(b => b != a).Select(b => (A: a, B: b))).ToList();
        var triplets = pairs
            .SelectMany(pair => spots.Except([pair.A, pair.B]).Select(c => TripletFit.OfThree(shape, new(pair.A, pair.B, c), limits)))
            .Where(sighting => sighting.HasThreeSpots)
            .OrderBy(sighting => sighting.MisfitMm)
            .ToList();
        if (triplets.Count > 0)
            return ChooseTriplet(triplets, lastKnown);

        // Sides differ by far more than they are built wrong, so a side is known by its rough length.
        var sideToleranceMm = Math.Max(limits.SoundMm, RoughMm / 4);
        var fibres = Enumerable.Range(0, TripletShape.Fibres);
        var withDarkFibre = pairs.SelectMany(pair => fibres.Select(dark => TripletFit.OfTwo(shape, dark, pair.A, pair.B, sideToleranceMm)));
        return Choose([.. withDarkFibre.Where(sighting => sighting.Kind != SightingKind.Unseen)], lastKnown);
    }

    /// <param name="readings">The best fit first.</param>
    private static Sighting ChooseTriplet(List<Sighting> readings, BugPose? lastKnown)
    {
        if (readings is not [var best, var second, ..])
            return readings[0];
        if (second.Kind == SightingKind.Good)
            return default;
        if (best.Kind == SightingKind.Good)
            return best;
        if (Unmoved(readings, lastKnown) is [var unmoved])
            return unmoved;
        return best.MisfitMm < ClearlyBetterShare * second.MisfitMm ? best : best with { Alternative = second.Pose };
    }

    /// <summary>Of the readings of two spots, the one in which the bug has not moved; or else both, if they are only two.</summary>
    private static Sighting Choose(List<Sighting> readings, BugPose? lastKnown)
    {
        if (Unmoved(readings, lastKnown) is [var unmoved])
            return unmoved;
        return readings is [var one, var other] ? one with { Alternative = other.Pose } : default;
    }

    private static List<Sighting> Unmoved(List<Sighting> readings, BugPose? lastKnown) =>
        readings.FindAll(reading => lastKnown is { } pose && IsUnmoved(pose, reading.Pose));

    private static bool IsUnmoved(BugPose before, BugPose now) =>
        now.CentreMm.DistanceTo(before.CentreMm) < UnmovedMm && TripletFit.TurnDeg(before, now) < UnturnedDeg;
}
