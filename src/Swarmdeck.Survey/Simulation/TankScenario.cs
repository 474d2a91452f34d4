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

    /// <summary>
    /// False leaves out the time to halve the error, which for a leak that is never mapped well takes most of a trial's work.
    /// </summary>
    public bool TimesHalving { get; init; } = true;

    public string? Preset { get; init; }

    /// <summary>The simulator's.</summary>
    [AllowedValues(DriverSpec.Ideal, DriverSpec.Rough)]
    public string? Profile { get; init; }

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

    /// <summary>Of the leaks that were said to be ruled out at 99%. Chance alone takes a few hundred trials some way past 1%.</summary>
    private const double MostMissedShare = 0.03;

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

        // A rough leak may be too small to map, so there a survey has only to be as good as its word.
        var judgesHalving = trials.StopWhenHalved || (trials.TimesHalving && trials.Profile != DriverSpec.Rough);
        var isGood = judgesHalving ? metrics[Halved] == 100 : metrics[TrialJudge.RuledOutMissed] <= MostMissedShare * metrics["ruledOut"];
        return new ScenarioOutcome(metrics, metrics[Violations] == 0 && isGood);
    }

    public async Task<Dictionary<string, double>> TrialAsync(TankTrials trial, string? method, int seed, CancellationToken cancellation)
    {
        var spec = new InstallationSpec { Id = Name, Kind = kind.Info.Name, Preset = trial.Preset, Settings = trial.Settings };
        await using var rehearsal = new Rehearsal(kind, spec with { Driver = new DriverSpec { Seed = seed, Profile = trial.Profile } });
        var controller = (SurveyController)rehearsal.Controller;
        var truth = new HiddenField(controller.Site, seed, trial.Profile);
        Require.InRange(truth.Leaks.Count, 1, 2 * SurveySimulationSettings.MostLeaks, "The number of leaks in a trial");

        var timer = trial.TimesHalving || trial.StopWhenHalved ? new ErrorHalvingTimer(controller.Site, truth) : null;
        var sweepS = new RasterPlanner(controller.Site).SweepS();
        var request = new SurveyRequest { Method = method, Weights = trial.Weights, MaxTimeS = trial.MaxTimeS };
        var task = await rehearsal.SubmitAsync(SurveyTasks.Survey.Body(request));
        controller.Sampled += reading =>
        {
            timer?.See(reading);
            if (trial.StopWhenHalved && timer?.HalvedAtS is not null)
                _ = task.CancelAsync();
        };
        var ended = await rehearsal.FinishAsync(task, cancellation);
        if (ended.State == TaskState.Failed)
            throw new InvalidOperationException(ended.Detail);

        var entryM = controller.Site.Place.EntryM;
        var metrics = trial.StopWhenHalved ? [] : TrialJudge.Judge(SurveyTasks.Survey.ResultOf(ended)!, truth.Leaks, entryM);
        metrics[Violations] = (await controller.TruthAsync(cancellation)).TetherViolations;
        metrics["fullSweepS"] = sweepS;
        if (timer is not null)
        {
            metrics["timeToHalfLocalRmseS"] = timer.HalvedAtS ?? sweepS;
            metrics[Halved] = timer.HalvedAtS is null ? 0 : 100;
        }

        return metrics;
    }
}
