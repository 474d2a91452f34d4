using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Nights;
using Swarmdeck.Programmes.Choosing;
using Swarmdeck.Programmes.Geometry;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Programmes.Tiling;

namespace Swarmdeck.Programmes.Simulation;

/// <summary>
/// One run of <see cref="SeasonScenario"/>. The chooser and the ledger are the server's own. Only sampled fields go through the control
/// loop; in the others the plate's rules give out the fibres, and some miss at random.
/// </summary>
internal sealed class Season : IAsyncDisposable
{
    /// <summary>The share of fibres that miss their targets in a field that is not sampled. It is an assumption.</summary>
    private const double MissShare = 0.02;

    private const double IdleS = 600;

    // The survey is this wide in right ascension, about the meridian of the season's middle midnight, and this high about the zenith.
    private const double WidthDeg = 200;
    private const double HeightDeg = 50;

    private static readonly DateTime FirstDay = new(2027, 4, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly IFibreKind kind;
    private readonly InstallationSpec spec;
    private readonly SeasonSettings settings;
    private readonly IProgress<string> progress;
    private readonly CancellationToken cancellation;
    private readonly IInstrument instrument;
    private readonly Rehearsal rehearsal;
    private readonly MemoryProgrammes store;
    private readonly PlateRules rules;
    private readonly SkyLimits limits;
    private readonly Random misses;
    private readonly List<Exposure> exposures = [];
    private readonly List<(int Planned, FieldResult Result)> samples = [];
    private int spoilt;

    public Season(
        IFibreKind kind, InstallationSpec spec, SeasonSettings settings, IProgress<string> progress, CancellationToken cancellation)
    {
        this.kind = kind;
        this.spec = spec;
        this.settings = settings;
        this.progress = progress;
        this.cancellation = cancellation;
        instrument = kind.Describe(spec);
        rehearsal = new Rehearsal(kind, spec);
        var programme = new Programme { Id = "season", Name = "Generated survey" };
        store = new MemoryProgrammes(programme with { Reach = Obstacles.ReachOf(instrument.Spec, programme.Limits) }, rehearsal.Store.Add);
        rules = PlateRules.Of(instrument, quotas: null);
        limits = SkyLimits.Of(programme.Limits, Site, FieldRecipe.RadiusDeg(rules));
        misses = new Random(spec.Driver.Seed);
    }

    private TelescopeSite Site => instrument.Spec.Telescope.Site;

    private string Caveat =>
        $"The control loop is skipped{(settings.SampleEvery > 0 ? $" but for one field in {settings.SampleEvery}" : "")}. "
        + $"Without it the plate's rules give out the fibres, and {100 * MissShare:0}% are assumed to miss.";

    public async Task<ScenarioOutcome> RunAsync(string method)
    {
        progress.Report(Caveat);
        var firstNoon = FirstDay.AddHours(12 - Site.LongitudeDeg / 15);
        var meridianDeg = new SunAndMoon(firstNoon.AddDays(settings.Nights / 2 + 0.5), Site).Zenith.RaDeg;
        var targets = new GeneratedSurvey(meridianDeg, Site.LatitudeDeg, WidthDeg, HeightDeg).Targets(settings.Targets, spec.Driver.Seed);
        var catalogue = new ProgrammeCatalogue(targets.ConvertAll(target => new Entry(target)));
        await new Bookkeeper(store, TimeProvider.System).AddAsync(store.Programme.Id, catalogue, cancellation);

        const double Completeness = 0.95;
        var problem = new TilingProblem(kind, spec, new FieldRecipe(), targets, [], Completeness);
        var strategy = method == Strategies.Best
            ? Strategies.Choosing(store, instrument, cancellation)
            : await Strategies.TakingTheHighestAsync(problem, rules, limits, new PlanningBudget(spec.Driver.Seed, null, cancellation));

        var skies = new Random(-spec.Driver.Seed);
        var faults = 0;
        for (var night = 0; night < settings.Nights; night++)
        {
            var darkness = limits.DarknessFrom(firstNoon.AddDays(night));
            var weather = new Weather(darkness, settings.BadWeatherShare, skies);
            faults += weather.HasFault ? 1 : 0;
            await ObserveAsync(strategy, darkness, weather);
            progress.Report($"Night {night + 1}: {exposures.Count} fields so far, and {store.Programme.Completed} targets completed");
        }

        return Outcome(faults);
    }

    public ValueTask DisposeAsync() => rehearsal.DisposeAsync();

    private async Task ObserveAsync(Strategy strategy, Darkness darkness, Weather weather)
    {
        SkyPlace? pointing = null;
        for (var time = darkness.Dusk; time.AddSeconds(settings.ExposureS) < darkness.Dawn;)
        {
            cancellation.ThrowIfCancellationRequested();
            if (weather.Spoils(time, time) is { } reopening)
            {
                time = reopening;
                continue;
            }

            var question = new FieldQuestion(time, settings.ExposureS) { Pointing = pointing, Seed = spec.Driver.Seed };
            if (await strategy(question) is not { } pick)
            {
                time = time.AddSeconds(IdleS);
                continue;
            }

            pointing = new SkyPlace(pick.Aim.RaDeg, pick.Aim.DecDeg);
            var start = time.AddSeconds(Overheads.BetweenS(pick.SlewDeg));
            var end = start.AddSeconds(settings.ExposureS);
            var resumption = weather.Spoils(time, end);
            if (resumption is null)
                await BookAsync(pick, pointing, start);
            else
                spoilt++;
            time = resumption ?? end;
        }
    }

    private async Task BookAsync(Pick pick, SkyPlace centre, DateTime start)
    {
        var onTarget = settings.SampleEvery > 0 && exposures.Count % settings.SampleEvery == 0
            ? await PlaceAsync(pick, start)
            : pick.TargetIds.Where(_ => misses.NextDouble() >= MissShare).ToList();
        exposures.Add(new Exposure(centre.RaDeg, centre.DecDeg, start, settings.ExposureS));
        await store.CreditAsync("season", new ExposureCredit(store.Programme.Id, "", centre, FieldRecipe.RadiusDeg(rules), onTarget, [])
        {
            EntryId = $"{exposures.Count}",
            Start = start,
            ExposureS = settings.ExposureS,
        });
        pick.Observed?.Invoke();
    }

    /// <summary>Gives the targets whose fibres are on them, as measured and in truth.</summary>
    private async Task<List<string>> PlaceAsync(Pick pick, DateTime start)
    {
        var field = await pick.MakeAsync() with { Id = $"sample-{samples.Count + 1}" };
        rehearsal.Store.Add(field);
        var request = new ConfigureFieldRequest { FieldId = field.Id, Time = start, ExposureS = settings.ExposureS };
        var task = await rehearsal.RunAsync(FibreTasks.ConfigureField.Body(request), cancellation);
        var result = FibreTasks.ConfigureField.ResultOf(task) ?? new FieldResult(0, []);
        samples.Add((pick.TargetIds.Count, result));
        var placed =
            result.Robots.Where(fibre => fibre.Status == FibreStatus.OnTarget && !(fibre.TrueErrorUm > instrument.Spec.ToleranceUm));
        return [.. placed.Select(fibre => fibre.TargetId).OfType<string>()];
    }

    private ScenarioOutcome Outcome(int faults)
    {
        var programme = store.Programme;
        var breaks = exposures.Count(BreaksALimit);
        var collisions = samples.Sum(sample => sample.Result.Collisions ?? 0);
        var metrics = new Dictionary<string, double>
        {
            ["nights"] = settings.Nights,
            ["targets"] = programme.Targets,
            ["completed"] = programme.Completed,
            ["weightedCompleted"] = programme.Priorities.Sum(band => band.From * band.Completed),
            ["weightedTargets"] = programme.Priorities.Sum(band => band.From * band.Targets),
            ["fields"] = exposures.Count,
            ["fieldsSpoilt"] = spoilt,
            ["faults"] = faults,
            ["limitsBroken"] = breaks,
            ["sampledFields"] = samples.Count,
            ["sampledPlanned"] = samples.Sum(sample => sample.Planned),
            ["sampledOnTarget"] = samples.Sum(sample => sample.Result.OnTarget),
            ["collisions"] = collisions,
        };
        var kept = new { limits.MinAltitudeDeg, limits.MaxSunAltitudeDeg, limits.MinMoonSeparationDeg };
        var log = exposures.Select(one => new { one.RaDeg, one.DecDeg, one.Start, ExposureS = one.LengthS });
        return new ScenarioOutcome(metrics, breaks == 0 && collisions == 0)
        {
            Details = WireJson.ToElement(new { Note = Caveat, Site, Limits = kept, Exposures = log }),
        };
    }

    /// <summary>Judged afresh at each minute, by none of the chooser's code.</summary>
    private bool BreaksALimit(Exposure exposure) => Enumerable.Range(0, (int)(exposure.LengthS / 60) + 1).Any(minute =>
    {
        var sky = new SunAndMoon(exposure.Start.AddMinutes(minute), Site);
        var moon = sky.MoonFrom(exposure.RaDeg, exposure.DecDeg);
        return sky.AltitudeDeg(exposure.RaDeg, exposure.DecDeg) < limits.MinAltitudeDeg
            || sky.SunAltitudeDeg > limits.MaxSunAltitudeDeg
            || (moon.AltitudeDeg > 0 && moon.SeparationDeg < limits.MinMoonSeparationDeg);
    });
}
