using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Planning;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Control;

/// <summary>The parts of an installation that a survey works with.</summary>
internal sealed record SurveyContext(
    ControlRoom Room, Worksite Site, Rover Rover, RoverView View, SurveyArchive Archive, Mapper Mapper, Findings Findings);

/// <summary>
/// One stretch of work on a survey. After a stop, a fault or a restart, another goes on from the stored readings.
/// <list type="number">
/// <item>Recall the readings so far, and show their map.</item>
/// <item>Plan a leg, then drive to each of its stops and sample there, until there is a reason to end.</item>
/// <item>Bring the rover back.</item>
/// <item>Make the final map and its files, and report the leaks.</item>
/// </list>
/// </summary>
internal sealed class SurveyRun(SurveyContext context, OpenTask task)
{
    /// <summary>After drawing the live map, the survey works for this many times as long, so maps take a tenth of the wall time.</summary>
    private const int WorkPerChartTime = 9;

    /// <summary>Only a task that has succeeded shows as all done.</summary>
    private const double MostProgress = 0.99;

    /// <summary>A viewer gains nothing from maps that come faster than this. An assumption.</summary>
    private static readonly TimeSpan ShortestChartPeriod = TimeSpan.FromMilliseconds(400);

    private readonly ControlRoom room = context.Room;
    private readonly Worksite site = context.Site;
    private readonly Rover rover = context.Rover;
    private readonly RoverView view = context.View;
    private readonly Findings findings = context.Findings;
    private readonly RunningFit fit = new(context.Site.Settings);
    private List<SurveyReading> readings = [];
    private DateTime chartDue;
    private double beganS;

    public event Action<SurveyReading>? Sampled;

    /// <summary>As it is now, for the budget can be amended.</summary>
    private SurveyRequest Request => SurveyTasks.Survey.RequestOf(task.Info);

    private double ElapsedS => room.Clock.NowS - beganS;

    private MapArea MapArea => context.Mapper.MapArea;

    public async Task<TaskOutcome<SurveyResult>> RunAsync(CancellationToken cancellation)
    {
        try
        {
            await RecallAsync(cancellation);
            var ending = await SurveyAsync(cancellation);
            task.Report(TaskState.Running, "Retracting the rover");
            await ShowMapAsync(cancellation);
            await rover.RetractAsync(cancellation);
            return await FinishAsync(ending, cancellation);
        }
        catch (OperationCanceledException) when (task.Cancelled && readings.Count > 0)
        {
            task.Attach(MapExports.ReadingsName, MapExports.Readings(readings, site.Place.Georeference));
            throw;
        }
    }

    private async Task RecallAsync(CancellationToken cancellation)
    {
        task.Report(TaskState.Planning, "Recalling what is known");
        readings = await rover.Waiter.DuringAsync(token => context.Archive.ReadingsAsync(task.Info.Id, token), cancellation);
        var request = Request;
        if (request.RetryBlocked && readings.Count == 0)
            findings.ForgetBlockages();
        room.Log.SurveyBegun(task.Info.Id, request.Method, readings.Count, findings.Blocked.Count);

        var spentS = readings.Count == 0 ? 0 : readings[^1].TimeS;
        beganS = room.Clock.NowS - spentS;
        view.ShowBlockages(findings.BlockagesM);
        view.ShowMap(MapArea.Scene);
        await ShowMapAsync(cancellation);
    }

    private async Task<SurveyEnding> SurveyAsync(CancellationToken cancellation)
    {
        var planner = SurveyPlanners.For(Request, site, fit, context.Mapper.Prior, room.Spec.Driver.Seed);
        while (true)
        {
            task.Report(TaskState.Running, "Surveying");
            if (await PlanAsync(planner, hasTimeToSpare: Request.MaxTimeS is not null, cancellation) is not { } leg)
                return await NaturalEndingAsync(cancellation);
            if (await FollowAsync(leg, cancellation) is not { } ending)
                continue;

            // Running out of the time that was to spare is no shortfall.
            var wasSparing = ending == SurveyEnding.OutOfBudget && Request is { Method: SurveyMethods.Best, MaxTimeS: not null };
            var isDone = wasSparing && await PlanAsync(planner, hasTimeToSpare: false, cancellation) is null;
            return isDone ? await NaturalEndingAsync(cancellation) : ending;
        }
    }

    private async Task<SurveyEnding> NaturalEndingAsync(CancellationToken cancellation)
    {
        var searched = await ComputeAsync(() => context.Mapper.ClearanceOf(readings).Searched, cancellation);
        return searched >= Request.Confidence ? SurveyEnding.Confident : SurveyEnding.Complete;
    }

    private async Task<Leg?> PlanAsync(ISurveyPlanner planner, bool hasTimeToSpare, CancellationToken cancellation)
    {
        var known = new Knowledge([.. readings], rover.TetherM, findings.Blocked) { HasTimeToSpare = hasTimeToSpare };
        var method = Request.Method;
        var stopwatch = Stopwatch.StartNew();
        var leg = await ComputeAsync(() => planner.Next(known), cancellation);
        if (leg is not null)
            room.Log.LegPlanned(leg.Stops.Count, method, stopwatch.Elapsed);
        return leg;
    }

    /// <returns>Why the survey must end; null if it goes on with another leg.</returns>
    private async Task<SurveyEnding?> FollowAsync(Leg leg, CancellationToken cancellation)
    {
        foreach (var stop in leg.Stops)
        {
            var tetherM = leg.TetherM.Take(stop + 1).ToList();
            if (!CanAfford(tetherM))
                return SurveyEnding.OutOfBudget;

            if (await rover.DriveAsync(tetherM, findings.Blocked, IsRecalled, cancellation) is { } blockedWay)
            {
                room.Log.LegBlocked(blockedWay.From, blockedWay.To);
                findings.AddBlockage(blockedWay, rover.TetherM[^1], task.Info.Id);
                view.ShowBlockages(findings.BlockagesM);
                return null;
            }

            if (IsRecalled())
                return SurveyEnding.Recalled;
            await SampleAsync(cancellation);
        }

        return null;
    }

    private bool IsRecalled() => room.Tasks.Open.Any(open => open.Info.Type == SurveyTasks.Retract.Name);

    /// <summary>Whether the budget covers one more sample and the way back from it.</summary>
    private bool CanAfford(List<Vec2> tetherM)
    {
        var request = Request;
        var driveM = Polyline.Travel(rover.TetherM, tetherM) + Polyline.Length(tetherM);
        var homeAtS = ElapsedS + driveM / site.Settings.SpeedMPerS + site.Settings.SampleS;
        return readings.Count < request.MaxSamples && homeAtS <= (request.MaxTimeS ?? double.PositiveInfinity);
    }

    private async Task SampleAsync(CancellationToken cancellation)
    {
        var sample = await rover.SampleAsync(cancellation);
        var reading = sample with { TimeS = Math.Round(ElapsedS, 3) };
        readings.Add(reading);
        context.Archive.KeepNewest(task.Info.Id, readings);
        view.Scene = view.Scene with { Readings = [.. readings] };
        Sampled?.Invoke(reading);
        if (room.Clock.UtcNow >= chartDue)
            await ShowMapAsync(cancellation);
    }

    /// <summary>Brings the live map, the progress and the result so far up to date.</summary>
    private async Task ShowMapAsync(CancellationToken cancellation)
    {
        var began = room.Clock.UtcNow;
        var taken = readings.ToArray();
        if (taken.Length > 0)
        {
            var (chart, searched) = await ComputeAsync(() => (ChartOf(taken), context.Mapper.ClearanceOf(taken).Searched), cancellation);
            view.ShowMap(chart.Scene);
            ReportProgress(chart, searched);
        }

        var now = room.Clock.UtcNow;
        var pause = WorkPerChartTime * (now - began);
        chartDue = now + (pause > ShortestChartPeriod ? pause : ShortestChartPeriod);
    }

    /// <summary>A survey ends with its work or with either of its budgets, so it is as far on as the furthest of those.</summary>
    private void ReportProgress(Chart chart, double searchedShare)
    {
        var request = Request;
        var workShare = request.Method == SurveyMethods.Best ? searchedShare : (double)readings.Count / site.Place.Sites.Length;
        var sampleShare = (double)readings.Count / request.MaxSamples!.Value;
        var timeShare = request.MaxTimeS is { } maxTimeS ? ElapsedS / maxTimeS : 0;
        var progress = Math.Max(workShare, Math.Max(sampleShare, timeShare));
        var soFar = chart.ToResult() with
        {
            Method = request.Method,
            DurationS = ElapsedS,
            SearchedPercent = 100 * searchedShare,
            Scene = null,
        };
        task.Report(task.Info.State, task.Info.Detail ?? "", Math.Min(progress, MostProgress), WireJson.ToElement(soFar));
    }

    private async Task<TaskOutcome<SurveyResult>> FinishAsync(SurveyEnding ending, CancellationToken cancellation)
    {
        var truth = room.Simulated ? await rover.TruthAsync(cancellation) : null;
        var request = Request;
        var durationS = ElapsedS;
        var outcome = await rover.Waiter.DuringAsync(
            async token =>
            {
                var earlier = await context.Mapper.EarlierAsync(request.CompareWith, token);
                return await room.Jobs.RunHereAsync(_ => Conclude(earlier), token);
            },
            cancellation);

        var result = outcome.Result;
        room.Log.SurveyEnded(task.Info.Id, ending, result.Samples, result.Leaks.Count);
        view.Scene = result.Scene!;
        findings.NoteLeaks(result, task.Info.Id);
        context.Archive.KeepLastScene(view.Scene);
        return outcome;

        TaskOutcome<SurveyResult> Conclude(EarlierSurvey? earlier)
        {
            var chart = readings.Count == 0 ? null : ChartOf(readings);
            var mapped = chart is null ? new SurveyResult { Scene = MapArea.Scene } : context.Mapper.ResultOf(chart, earlier);
            var clearance = context.Mapper.ClearanceOf(readings);
            return Mapper.Conclude(task, chart, mapped with
            {
                Method = request.Method,
                Ending = ending,
                DurationS = durationS,
                SearchedPercent = 100 * clearance.Searched,
                RuledOut = clearance.Describe(),
                TetherViolations = truth?.TetherViolations,
                Warnings = Worksites.Unreached(site, findings.Blocked),
                Scene = mapped.Scene! with { BlockagesM = findings.BlockagesM },
            });
        }
    }

    private Chart ChartOf(IReadOnlyList<SurveyReading> taken) => new(MapArea, taken, fit.After(taken));

    /// <summary>Works something out on another thread, while the loop keeps looking at the rover.</summary>
    private Task<T> ComputeAsync<T>(Func<T> work, CancellationToken cancellation) =>
        rover.Waiter.DuringAsync(token => room.Jobs.RunHereAsync(_ => work(), token), cancellation);
}
