using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes.Geometry;
using Swarmdeck.Programmes.Ledger;

namespace Swarmdeck.Programmes.Choosing;

/// <summary>A field that could be observed next, with the targets that the plate's rules give fibres.</summary>
/// <param name="Worth">Of those targets, with their crowding.</param>
internal sealed record Candidate(Aim Aim, List<Want> Seated, double Worth, Prospect Prospect, int? Tile)
{
    /// <summary>A tile is worth up to twice as much, by how many of its own targets still want it: the tiling saves fields later.</summary>
    public double TileFactor { get; init; } = 1;

    public double Score => Worth * Prospect.Factor * TileFactor;

    public RankedField Ranked(DateTime? time)
    {
        List<string> reasons = [$"{Seated.Count} targets are worth {Worth:0.#} by priority and crowding.", .. Prospect.Reasons()];
        if (Tile is not null)
            reasons.Add($"It is field {Tile} of the tiling (× {TileFactor:0.00}).");
        return new RankedField(Aim.RaDeg, Aim.DecDeg, Aim.PositionAngleDeg, Seated.Count, Math.Round(Score, 3), reasons)
        {
            Tile = Tile,
            Time = time,
            AltitudeDeg = Prospect.AltitudeDeg is { } altitudeDeg ? Math.Round(altitudeDeg, 1) : null,
            LatestStart = Prospect.LatestStart,
        };
    }
}

/// <summary>Ranks the fields that could be observed next.</summary>
/// <remarks>
/// Every cell of the sky that is within the limits is scored from the summaries alone. Around the best few the targets are read, and the
/// centre is moved about for as long as the fibres gain by it. The tiling's best fields, if there is one, compete as they stand. So the
/// work hardly grows with the size of the programme.
/// </remarks>
internal sealed class Chooser
{
    // Beyond the number that is asked for: so many places and tiles are looked at closely.
    private const int SparePlaces = 5;
    private const int SpareTiles = 4;

    /// <summary>Places can turn out to have nothing that is wanted. After so many, the rest are taken to be no better.</summary>
    private const int MostBarrenPlaces = 300;

    /// <summary>In plate radii: how far a centre may move from its cell.</summary>
    private const double Roaming = 0.6;

    // Centres that are tried at each place: on its best targets, and then as ever smaller nudges.
    private const int TriesOnTargets = 3;
    private const int Nudges = 10;

    /// <summary>The estimates are blurred by this share, so that a place whose promise is false cannot hide the others for ever.</summary>
    private const double Blur = 0.1;

    private readonly SiteReach reach;
    private readonly Seating seating;
    private readonly SkyIndex cellIndex;

    /// <summary>The share of each cell's targets that <see cref="Expect"/> has not used up.</summary>
    private readonly double[] left;

    /// <summary>By cell, once it has been worked out. A look through a whole night asks for most of them again and again.</summary>
    private readonly Dictionary<int, (double ExposureS, double Worth)> estimates = [];
    private readonly HashSet<int> expectedTiles = [];

    public Chooser(RemainingTargets remaining, IInstrument instrument)
    {
        Remaining = remaining;
        var programme = remaining.Programme;
        Rules = PlateRules.Of(instrument, programme.Quotas);
        Limits = SkyLimits.Of(programme.Limits, instrument.Spec.Telescope.Site, FieldRecipe.RadiusDeg(Rules));
        reach = Obstacles.ReachOf(instrument.Spec, programme.Limits);
        seating = new Seating(new Plate(Rules), default);
        cellIndex = new SkyIndex(remaining.Cells.ConvertAll(cell => cell.Centroid), Rules.RadiusDeg + Block.CellDeg);
        left = [.. remaining.Cells.Select(_ => 1.0)];
    }

    public RemainingTargets Remaining { get; }

    public PlateRules Rules { get; }

    public SkyLimits Limits { get; }

    /// <summary>The best first. Each is what would be best if the others were not observed, so two may share targets.</summary>
    public async Task<List<Candidate>> RankAsync(FieldQuestion question, int count, CancellationToken cancellation)
    {
        var window = new SkyWindow(Limits, question, Rules.RadiusDeg);
        var random = new Random(unchecked(question.Seed * 7919 + (int)Remaining.Programme.Version));
        var candidates = new List<Candidate>();
        var tried = new List<SkyVector>();
        foreach (var aim in Places(window, question, random))
        {
            if (candidates.Count == count + SparePlaces || tried.Count - candidates.Count == MostBarrenPlaces)
                break;
            if (candidates.Exists(other => other.Aim.Axis().DegreesTo(aim.Axis()) < Rules.RadiusDeg))
                continue;

            tried.Add(aim.Axis());
            if (await BestNearAsync(aim, window, question, random, cancellation) is { } candidate)
                candidates.Add(candidate);
        }

        foreach (var (tile, prospect) in Tiles(window, random).Take(count + SpareTiles))
        {
            if (await AsPlannedAsync(tile, prospect, question, cancellation) is { } candidate)
                candidates.Add(candidate);
        }

        return [.. candidates.OrderByDescending(candidate => candidate.Score).Take(count)];
    }

    /// <summary>For looking further ahead: takes a field to have been observed, as far as the summaries go.</summary>
    public void Expect(Candidate observed)
    {
        if (observed.Tile is { } tile)
            expectedTiles.Add(tile);

        foreach (var affected in cellIndex.Within(observed.Aim.Axis(), 3 * (Rules.RadiusDeg + Block.CellDeg)))
            estimates.Remove(affected);

        var cells = cellIndex.Within(observed.Aim.Axis(), Rules.RadiusDeg + Block.CellDeg).ToList();
        foreach (var want in observed.Seated.Where(_ => cells.Count > 0))
        {
            var cell = cells.MaxBy(one => Remaining.Cells[one].Centroid.Dot(want.Place));
            left[cell] = Math.Max(0, left[cell] - 1.0 / Remaining.Cells[cell].Visits);
        }
    }

    public Wants WantsAmong(List<Placed> near, FieldQuestion question, HashSet<string> planned) =>
        new(near, Remaining.Programme, reach, question, planned, Rules);

    /// <summary>A centre for each cell that can be observed, the most promising first.</summary>
    private IEnumerable<Aim> Places(SkyWindow window, FieldQuestion question, Random random)
    {
        var places = new List<(Aim Aim, double Promise)>();
        foreach (var (index, cell) in Remaining.Cells.Index())
        {
            var (raDeg, decDeg) = cell.Centroid.Angles;
            if (decDeg < reach.MinDecDeg - Block.CellDeg || decDeg > reach.MaxDecDeg + Block.CellDeg)
                continue;

            var centre = SkyVector.Towards(raDeg, Limits.Inward(decDeg, Rules.RadiusDeg));
            if (window.Of(centre) is not { } prospect)
                continue;

            if (!estimates.TryGetValue(index, out var known) || known.ExposureS != question.ExposureS)
                estimates[index] = (question.ExposureS, Estimate(centre, question.ExposureS));
            places.Add((AimAt(centre), estimates[index].Worth * prospect.Factor * (1 + Blur * random.NextDouble())));
        }

        return places.OrderByDescending(place => place.Promise).Select(place => place.Aim);
    }

    private Aim AimAt(SkyVector centre) => Aim.At(centre, Remaining.Programme.PositionAngleDeg ?? 0);

    /// <summary>What a field would be worth if it took the best of the targets that the summaries put on its plate.</summary>
    private double Estimate(SkyVector centre, double exposureS)
    {
        var open = 0.0;
        var visits = 0.0;
        var worth = 0.0;
        var worthSquared = 0.0;
        var smallShare = Math.Min(1, Math.PI * Math.Pow(Rules.RadiusDeg / Block.CellDeg, 2));
        foreach (var index in cellIndex.Within(centre, Rules.RadiusDeg + Block.CellDeg / 2))
        {
            var cell = Remaining.Cells[index];
            var onPlate = Math.Clamp(0.5 + (Rules.RadiusDeg - cell.Centroid.DegreesTo(centre)) / Block.CellDeg, 0, smallShare);
            var share = left[index] * onPlate;
            open += share * cell.Open;
            visits += share * cell.VisitsOf(exposureS);
            worth += share * cell.Worth;
            worthSquared += share * cell.WorthSquared;
        }

        if (open <= 0)
            return 0;

        // Of evenly spread weights, the mean of the best share s is sqrt(3) (1 - s) standard deviations above the mean of all.
        var takenShare = Math.Min(1, Rules.Capacity / open);
        var mean = worth / open;
        var deviation = Math.Sqrt(Math.Max(0, worthSquared / open - mean * mean));
        return takenShare * open * (mean + Math.Sqrt(3) * (1 - takenShare) * deviation) * open / visits;
    }

    private IEnumerable<(TileSummary Tile, Prospect Prospect)> Tiles(SkyWindow window, Random random) =>
        from tile in Remaining.Tiles
        where !expectedTiles.Contains(tile.Number)
        let prospect = window.Of(SkyVector.Towards(tile.RaDeg, tile.DecDeg))
        where prospect is not null
        orderby tile.Worth * prospect.Factor * (1 + Blur * random.NextDouble()) descending
        select (tile, prospect);

    private async Task<Candidate?> AsPlannedAsync(
        TileSummary tile, Prospect prospect, FieldQuestion question, CancellationToken cancellation)
    {
        var aim = new Aim(tile.RaDeg, tile.DecDeg, tile.PositionAngleDeg);
        var planned = await Remaining.PlannedInAsync(tile.Number, cancellation);
        var wants = WantsAmong(await Remaining.BestNearAsync(aim, Rules.RadiusDeg, Rules.Capacity, cancellation), question, planned);
        seating.Reset(aim);
        var worth = wants.Fill(seating);
        var seated = wants.SeatedIn(seating);
        var plannedShare = (double)seated.Count(want => want.IsPlanned) / Math.Max(1, planned.Count);
        return plannedShare > 0 ? new Candidate(aim, seated, worth, prospect, tile.Number) { TileFactor = 1 + plannedShare } : null;
    }

    private async Task<Candidate?> BestNearAsync(
        Aim start, SkyWindow window, FieldQuestion question, Random random, CancellationToken cancellation)
    {
        // A plate may be smaller than a cell, and must still be able to come to any target of it.
        var roamingDeg = Math.Max(Roaming * Rules.RadiusDeg, 1.5 * Block.CellDeg - Rules.RadiusDeg);
        var near = await Remaining.BestNearAsync(start, Rules.RadiusDeg + roamingDeg, Rules.Capacity, cancellation);
        var wants = WantsAmong(near, question, planned: []);
        if (wants.All.Length == 0)
            return null;

        Candidate? best = null;
        Try(start);
        foreach (var want in wants.All.Take(TriesOnTargets))
        {
            var (raDeg, decDeg) = want.Place.Angles;
            Try(AimAt(SkyVector.Towards(raDeg, Limits.Inward(decDeg, Rules.RadiusDeg))));
        }

        for (var nudge = 0; nudge < Nudges; nudge++)
            Try((best?.Aim ?? start).Nudged(Roaming * Rules.RadiusDeg * (Nudges - nudge) / Nudges, random));
        return best;

        void Try(Aim aim)
        {
            if (window.Of(aim.Axis()) is not { } prospect)
                return;

            seating.Reset(aim);
            if (wants.Fill(seating) is var worth && worth * prospect.Factor > (best?.Score ?? 0))
                best = new Candidate(aim, wants.SeatedIn(seating), worth, prospect, Tile: null);
        }
    }
}
