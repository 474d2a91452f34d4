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

    private const int FewestFrames = 6, MostSpotsOfBug = 6;

    // Far above the noise of a spot, and far below the distance between two fibres.
    private const double SameSpotMm = 0.05;

    private readonly TripletShape shape;

    // By bug: bit f is set where it is lit in frame f.
    private readonly int[] codes = [];
    private readonly Vec2[][] frames;

    public BugIdentifier(int bugCount, TripletShape shape)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bugCount);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(bugCount, MostBugs);
        this.shape = shape;
        var length = FewestFrames;
        while ((codes = [.. Codes(length).Take(bugCount)]).Length < bugCount)
            length++;
        frames = [.. Enumerable.Repeat(Array.Empty<Vec2>(), length)];
    }

    public int FrameCount => frames.Length;

    public bool IsLit(int frame, int bug) => (codes[bug] >> frame & 1) == 1;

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
            .FirstOrDefault(frame => frames[frame].Length == 0 && codes.Any(code => (code >> frame & 1) == 1), -1);
        var mask = lost < 0 ? -1 : ~(1 << lost);
        var spotsByCode = Blinkers().ToLookup(blinker => blinker.Code, blinker => blinker.AtMm);

        var sightings = new Sighting[codes.Length];
        for (var bug = 0; bug < codes.Length; bug++)
            sightings[bug] = Read([.. spotsByCode[codes[bug] & mask]], bug < lastKnown.Length ? lastKnown[bug] : null);
        return sightings;
    }

    private static IEnumerable<int> Codes(int length) => Enumerable.Range(0, 1 << length).Where(word =>
        BitOperations.PopCount((uint)word) == length / 2 && Enumerable.Range(0, length).Sum(bit => (word >> bit & 1) * bit) % length == 0);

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
                sum = sum + all[spot].AtMm;
                code = code | all[spot].Bit;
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
        var triplets = pairs.SelectMany(pair => spots.Select(c => TripletFit.OfThree(shape, pair.A, pair.B, c)))
            .ToLookup(sighting => sighting.Kind);
        if ((triplets.Contains(SightingKind.Good) ? triplets[SightingKind.Good] : triplets[SightingKind.Tilted]).ToList() is [_, ..] whole)
            return whole is [var only] ? only : Doubtful(whole, lastKnown);

        var halves = pairs.SelectMany(pair =>
            Enumerable.Range(0, TripletShape.Fibres).Select(dark => TripletFit.OfTwo(shape, dark, pair.A, pair.B)));
        return Doubtful([.. halves.Where(sighting => sighting.Kind != SightingKind.Unseen)], lastKnown);
    }

    private static Sighting Doubtful(List<Sighting> readings, BugPose? lastKnown)
    {
        const double UnmovedMm = 0.5, UnturnedDeg = 15;
        if (readings is not [{ Kind: not SightingKind.Good } one, var other])
            return default;

        var unmoved = readings.FindAll(reading => lastKnown is { } pose
            && reading.Pose.CentreMm.DistanceTo(pose.CentreMm) < UnmovedMm && TripletFit.TurnDeg(pose, reading.Pose) < UnturnedDeg);
        return unmoved is [var known] ? known : one with { Alternative = other.Pose };
    }
}
