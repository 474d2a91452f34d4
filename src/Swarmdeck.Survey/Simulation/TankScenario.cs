using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Survey.Control;
using Swarmdeck.Survey.Planning;

namespace Swarmdeck.Survey.Simulation;

/// <summary>The keys of a <c>survey-tank</c> scenario file.</summary>
internal sealed record TankTrials
{
    /// <summary>How many, with the seeds that follow the given one. The metrics are their means, and the sum of their violations.</summary>
    [Range(1, 10_000)]
    public int Trials { get; init; } = 1;

    /// <summary>Ends each trial once the error is halved, which is much quicker and gives no <c>leakErrorM</c>.</summary>
    public bool StopWhenHalved { get; init; }

    public string? Preset { get; init; }

    /// <summary>The installation's.</summary>
    public JsonElement? Settings { get; init; }

    public SurveyWeights? Weights { get; init; }

    public double? MaxTimeS { get; init; }
}

/// <summary>The paper's trial: one survey of the tank, with a leak drawn from the seed, under the real controller.</summary>
internal sealed class TankScenario(IKind kind) : IScenario
{
    private const string Violations = "tetherViolations";
    private const string Halved = "halvedPercent";

    public string Name => "survey-tank";

    public async Task<ScenarioOutcome> RunAsync(
        JsonElement? settings, string? method, int seed, IProgress<string> progress, CancellationToken cancellation)
    {
        var trials = settings is { } given ? StrictJson.Read<TankTrials>(given) : new TankTrials();
        var all = new List<KeyValuePair<string, double>>();
        for (var trial = 0; trial < trials.Trials; trial++)
        {
            progress.Report($"Trial {trial + 1} of {trials.Trials}");
            all.AddRange(await TrialAsync(trials, method, unchecked(seed + trial), cancellation));
        }

        var metrics = all.GroupBy(one => one.Key, one => one.Value)
            .ToDictionary(one => one.Key, one => one.Key == Violations ? one.Sum() : one.Average());
        return new ScenarioOutcome(metrics, metrics[Violations] == 0 && metrics[Halved] == 100);
    }

    public async Task<Dictionary<string, double>> TrialAsync(TankTrials trial, string? method, int seed, CancellationToken cancellation)
    {
        var spec = new InstallationSpec { Id = Name, Kind = kind.Info.Name, Preset = trial.Preset, Settings = trial.Settings };
        await using var rehearsal = new Rehearsal(kind, spec with { Driver = new DriverSpec { Seed = seed } });
        var controller = (SurveyController)rehearsal.Controller;
        var truth = new HiddenField(controller.Site, seed);
        Require.InRange(truth.Leaks.Count, 1, 100, "The number of leaks in a trial");

        var timer = new ErrorHalvingTimer(controller.Site, truth);
        var sweepS = new RasterPlanner(controller.Site).SweepS();
        var request = new SurveyRequest { Method = method, Weights = trial.Weights, MaxTimeS = trial.MaxTimeS };
        var task = await rehearsal.SubmitAsync(SurveyTasks.Survey.Body(request));
        controller.Sampled += reading =>
        {
            timer.See(reading);
            if (trial.StopWhenHalved && timer.HalvedAtS is not null)
                _ = task.CancelAsync();
        };
        var ended = await rehearsal.FinishAsync(task, cancellation);
        if (ended.State == TaskState.Failed)
            throw new InvalidOperationException(ended.Detail);

        var metrics = new Dictionary<string, double>
        {
            ["timeToHalfLocalRmseS"] = timer.HalvedAtS ?? sweepS,
            [Violations] = (await controller.TruthAsync(cancellation)).TetherViolations,
            [Halved] = timer.HalvedAtS is null ? 0 : 100,
            ["fullSweepS"] = sweepS,
        };
        if (!trial.StopWhenHalved)
            Judge(SurveyTasks.Survey.ResultOf(ended)!, truth, controller.Site.Place.EntryM, metrics);
        return metrics;
    }

    /// <summary>With no leak suspected, the guess is the highest reading.</summary>
    private static void Judge(SurveyResult result, HiddenField truth, Vec2 entryM, Dictionary<string, double> metrics)
    {
        var highestM = result.Scene?.Readings.MaxBy(reading => reading.Value)?.AtM ?? entryM;
        var guessesM = result.Leaks.Select(leak => leak.AtM).DefaultIfEmpty(highestM).ToList();
        metrics["leakErrorM"] = truth.Leaks.Max(leak => guessesM.Min(guess => guess.DistanceTo(leak.AtM)));
        metrics["inRegionPercent"] = truth.Leaks.Average(leak => result.Leaks.Any(suspected => Holds(suspected, leak.AtM)) ? 100.0 : 0);
        metrics["suspectedLeaks"] = result.Leaks.Count;
        metrics["samples"] = result.Samples;
        metrics["durationS"] = result.DurationS!.Value;
    }

    private static bool Holds(SuspectedLeak leak, Vec2 pointM)
    {
        var offset = (pointM - leak.AtM).Rotated(-leak.AngleDeg);
        return new Vec2(offset.X / leak.SemiMajorM, offset.Y / leak.SemiMinorM).Length <= 1;
    }
}
