using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Nights;
using Swarmdeck.Programmes.Choosing;
using Swarmdeck.Programmes.Geometry;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Programmes.Tiling;

namespace Swarmdeck.Programmes;

/// <summary>The stored programmes as one fibre instrument sees them, for its control loop and for outside schedulers alike.</summary>
public sealed class ProgrammePlanner(IProgrammeStore store, IFibreKind kind, InstallationSpec spec, ParallelJobs jobs, TimeProvider time)
    : IProgrammePlanner
{
    /// <summary>More than a night has of any usual exposure, and few enough to work out while a page waits.</summary>
    private const int MostLikelyFields = 60;

    /// <summary>With nothing to observe, a look ahead moves on by this.</summary>
    private const double IdleStepS = 600;

    private readonly Lazy<IInstrument> instrument = new(() => kind.Describe(spec));

    public async Task<Programme> FindAsync(string programmeId, CancellationToken cancellation) =>
        await store.FindAsync(programmeId, cancellation) ?? throw new InputException($"There is no programme '{programmeId}'.");

    public async Task<Programme> AdoptAsync(string programmeId, CancellationToken cancellation)
    {
        var programme = await FindAsync(programmeId, cancellation);

        // Quotas that this instrument cannot meet are refused now, and not in the night.
        PlateRules.Of(instrument.Value, programme.Quotas);
        var reach = Obstacles.ReachOf(instrument.Value.Spec, programme.Limits);
        return await new Bookkeeper(store, time).ExtendAsync(programmeId, reach, cancellation);
    }

    public Darkness DarknessFrom(Programme programme, DateTime time) =>
        SkyLimits.Of(programme.Limits, instrument.Value.Spec.Telescope.Site, fieldRadiusDeg: 0).DarknessFrom(time);

    /// <summary>The fields that are worth most, the best first.</summary>
    public async Task<List<RankedField>> RankAsync(string programmeId, FieldQuestion question, int count, CancellationToken cancellation)
    {
        var chooser = await ChooserAsync(programmeId, cancellation);
        return (await chooser.RankAsync(question, count, cancellation)).ConvertAll(candidate => candidate.Ranked(question.Time));
    }

    public Task<ChosenField?> ChooseAsync(string programmeId, FieldQuestion question, CancellationToken cancellation) =>
        Checkpoint.RunAsync(() => ChooseAndStoreAsync(programmeId, question, cancellation), cancellation);

    /// <summary>Stores a field of what remains at some place, for a night that somebody else plans.</summary>
    public async Task<Field> MakeFieldAsync(string programmeId, ProgrammeFieldRequest request, CancellationToken cancellation)
    {
        var programme = await AdoptAsync(programmeId, cancellation);
        var chooser = await ChooserAsync(programmeId, cancellation);
        var tile = chooser.Remaining.Tiles.Find(one => one.Number == request.Tile);
        if (request.Tile is not null && (tile?.RaDeg != request.RaDeg || tile.DecDeg != request.DecDeg))
            throw new ConflictException($"The tiling has no field {request.Tile} at that centre that is still to be observed.");

        var angleDeg = request.PositionAngleDeg ?? tile?.PositionAngleDeg ?? programme.PositionAngleDeg ?? 0;
        var aim = new Aim(SkyVector.Wrap(request.RaDeg), request.DecDeg, angleDeg);
        var field = await FieldMaker.MakeAsync(chooser, aim, request.Tile, new FieldQuestion(null, request.ExposureS), cancellation);
        return await store.AddFieldAsync(field, cancellation);
    }

    public async Task<IReadOnlyList<RankedField>> LikelyFieldsAsync(
        string programmeId, FieldQuestion first, int mostFields, CancellationToken cancellation)
    {
        var chooser = await ChooserAsync(programmeId, cancellation);
        var darkness = first.Time is { } now ? chooser.Limits.DarknessFrom(now) : null;
        var expected = new Dictionary<string, int>();
        var question = first with { Time = darkness?.Dusk, Expected = expected };
        var likely = new List<RankedField>();
        while (likely.Count < Math.Min(mostFields, MostLikelyFields) && !(question.Time >= darkness?.Dawn))
        {
            if (await chooser.RankAsync(question, count: 1, cancellation) is not [var best])
            {
                if (darkness is null)
                    break;
                question = question with { Time = question.Time?.AddSeconds(IdleStepS) };
                continue;
            }

            likely.Add(best.Ranked(question.Time));
            chooser.Expect(best);
            foreach (var want in best.Seated)
                expected[want.Entry.Target.Id] = expected.GetValueOrDefault(want.Entry.Target.Id) + 1;
            question = question with
            {
                Time = question.Time?.AddSeconds(Overheads.BetweenS(best.Prospect.SlewDeg) + question.ExposureS),
                Pointing = new SkyPlace(best.Aim.RaDeg, best.Aim.DecDeg),
                Seed = question.Seed + 1,
            };
        }

        return likely;
    }

    public async Task<ProgrammeForecast> ForecastAsync(
        string programmeId, DateTime from, double exposureS, double badWeatherShare, CancellationToken cancellation)
    {
        var chooser = await ChooserAsync(programmeId, cancellation);
        var programme = chooser.Remaining.Programme;
        var numbers = Enumerable.Range(programme.Exposures + 1 - Forecaster.RecentExposures, Forecaster.RecentExposures);
        var recent = await store.ExposuresAsync(programmeId, [.. numbers], cancellation);
        return Forecaster.Of(chooser, Obstacles.ReachOf(instrument.Value.Spec, programme.Limits), recent, from, exposureS, badWeatherShare);
    }

    public Task<TilingResult> TileAsync(OpenTask task, TileRequest request, CancellationToken cancellation) =>
        Checkpoint.RunAsync(() => new TileTask(store, kind, spec, jobs).RunAsync(task, request, cancellation), cancellation);

    private async Task<ChosenField?> ChooseAndStoreAsync(string programmeId, FieldQuestion question, CancellationToken cancellation)
    {
        var chooser = await ChooserAsync(programmeId, cancellation);
        if (await chooser.RankAsync(question, count: 1, cancellation) is not [var best])
            return null;

        var field = await FieldMaker.MakeAsync(chooser, best.Aim, best.Tile, question, cancellation);
        var stored = await store.AddFieldAsync(field, cancellation);
        return new ChosenField(stored, best.Prospect.LatestStart, chooser.Remaining.Programme.Version);
    }

    private async Task<Chooser> ChooserAsync(string programmeId, CancellationToken cancellation) =>
        new(await RemainingTargets.OpenAsync(store, programmeId, cancellation), instrument.Value);
}
