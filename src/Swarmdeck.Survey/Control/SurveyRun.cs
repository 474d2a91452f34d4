using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Storing;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Planning;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Control;

/// <summary>What the tasks of one installation work with.</summary>
internal sealed record Outfit(ControlRoom Room, Worksite Site, Rover Rover, Display Display, SurveyLog Log, MapDesk Desk);

/// <summary>
/// One stretch of work on a survey, from whatever readings it has stored: plan, drive, sample, until there is a reason to end.
/// </summary>
internal sealed class SurveyRun
{
    /// <summary>The live map is drawn no more often than this, and takes no more than a tenth of the wall time.</summary>
    private static readonly TimeSpan ShortestChartPeriod = TimeSpan.FromMilliseconds(400);

    private readonly ControlRoom room;
    private readonly Outfit outfit;
    private readonly OpenTask task;
    private readonly RunningFit fit;
    private readonly HidingPlaces hiding;
    private List<SurveyReading> readings = [];
    private IReadOnlyList<Segment> blocked = [];
    private DateTime chartDue;
    private double beganS;

    public SurveyRun(Outfit outfit, OpenTask task)
    {
        this.outfit = outfit;
        room = outfit.Room;
        this.task = task;
        fit = new RunningFit(outfit.Site.Settings);
        hiding = new HidingPlaces(outfit.Site);
    }

    public event Action<SurveyReading>? Sampled;

    private Rover Rover => outfit.Rover;

    private SurveySettings Settings => outfit.Site.Settings;

    /// <summary>As it is now, for the budget can be amended.</summary>
    private SurveyRequest Request => task.Info.Parameters.As<SurveyRequest>();

    private double ElapsedS => room.Clock.NowS - beganS;

    public static ISurveyPlanner PlannerFor(
        SurveyRequest request, Worksite site, RunningFit fit, HidingPlaces hiding, int seed) => request.Method switch
        {
            SurveyRequest.Exhaustive => new RasterPlanner(site),
            SurveyRequest.Ucb => new UcbPlanner(site, request.Weights!, fit, seed),
            _ => new LookaheadPlanner(site, hiding, request.Confidence!.Value, seed),
        };

    /// <summary>Surveys, and brings the rover back.</summary>
    /// <param name="violations">Asks a simulator for its count.</param>
    public async Task RunAsync(Func<Task<int?>> violations, CancellationToken cancellation)
    {
        try
        {
            await RecallAsync(cancellation);
            var ending = await SurveyAsync(cancellation);
            task.Report(TaskState.Running, "Retracting the rover");
            await ChartAsync(cancellation);
            await Rover.RetractAsync(cancellation);
            await FinishAsync(ending, await violations(), cancellation);
        }
        catch (OperationCanceledException) when (task.Cancelled && readings.Count > 0)
        {
            task.Attach(MapExports.ReadingsName, MapExports.Readings(readings, outfit.Site.Place.Georeference));
            throw;
        }
    }

    private bool IsRecalled() => room.Tasks.Open.Any(open => open.Info.Type == SurveyController.Retract);

    private async Task RecallAsync(CancellationToken cancellation)
    {
        task.Report(TaskState.Planning, "Recalling what is known");
        (readings, blocked) = await Rover.Waiter.DuringAsync(
            async token => (await outfit.Log.ReadingsAsync(task.Info.Id, token), await outfit.Log.BlockagesAsync(token)), cancellation);
        SetBlocked(Request.RetryBlocked && readings.Count == 0 ? [] : blocked);
        beganS = room.Clock.NowS - (readings.LastOrDefault()?.TimeS ?? 0);
        outfit.Display.ShowMap(outfit.Desk.Backdrop.Scene);
        await ChartAsync(cancellation);
    }

    private async Task<SurveyEnding> SurveyAsync(CancellationToken cancellation)
    {
        var planner = PlannerFor(Request, outfit.Site, fit, hiding, room.Spec.Driver.Seed);
        while (true)
        {
            task.Report(TaskState.Running, "Surveying");
            var known = new Knowledge([.. readings], Rover.TetherM, blocked);
            var next = await Rover.Waiter.DuringAsync(token => room.Jobs.RunHereAsync(_ => planner.Next(known), token), cancellation);
            if (next is not { } leg)
                return hiding.Searched(readings) >= Request.Confidence ? SurveyEnding.Confident : SurveyEnding.Complete;

            foreach (var tetherM in leg.Stops.Select(stop => leg.TetherM.Take(stop + 1).ToList()))
            {
                if (!CanAfford(tetherM))
                    return SurveyEnding.OutOfBudget;
                if (await Rover.DriveAsync(tetherM, blocked, IsRecalled, cancellation) is { } way)
                {
                    SetBlocked([.. blocked, way]);
                    room.Raise(Alarms.Blockage(Rover.TetherM[^1]) with { RobotId = Display.RoverId, TaskId = task.Info.Id });
                    break;
                }

                if (IsRecalled())
                    return SurveyEnding.Recalled;
                await SampleAsync(cancellation);
            }
        }
    }

    /// <summary>Whether the budget covers one more sample and the way back from it.</summary>
    private bool CanAfford(List<Vec2> tetherM)
    {
        var request = Request;
        var driveM = Polyline.Travel(Rover.TetherM, tetherM) + Polyline.Length(tetherM);
        return readings.Count < request.MaxSamples && !(ElapsedS + driveM / Settings.SpeedMPerS + Settings.SampleS > request.MaxTimeS);
    }

    private async Task SampleAsync(CancellationToken cancellation)
    {
        var reading = await Rover.SampleAsync(cancellation) with { TimeS = Math.Round(ElapsedS, 3) };
        readings.Add(reading);
        outfit.Log.KeepNewest(task.Info.Id, readings);
        outfit.Display.Scene = outfit.Display.Scene with { Readings = [.. readings] };
        Sampled?.Invoke(reading);
        if (room.Clock.UtcNow >= chartDue)
            await ChartAsync(cancellation);
    }

    private void SetBlocked(IReadOnlyList<Segment> ways)
    {
        if (ways.Count != blocked.Count)
            outfit.Log.KeepBlockages(ways);
        blocked = ways;
        outfit.Display.Scene = outfit.Display.Scene with { BlockagesM = [.. ways.Select(way => Vec2.Lerp(way.From, way.To, 0.5))] };
    }

    /// <summary>Brings the live map, the progress and the result so far up to date.</summary>
    private async Task ChartAsync(CancellationToken cancellation)
    {
        var began = room.Clock.UtcNow;
        var request = Request;
        var taken = readings.ToArray();
        if (taken.Length > 0)
        {
            var (chart, searched) = await Rover.Waiter.DuringAsync(
                _ => Task.FromResult((new Chart(outfit.Desk.Backdrop, taken, fit.After(taken)), hiding.Searched(taken))), cancellation);
            outfit.Display.ShowMap(chart.Scene);
            var done = request.Method == SurveyRequest.Best ? searched : (double)taken.Length / outfit.Site.Place.Sites.Length;
            var progress = Math.Max(done, Math.Max((double)taken.Length / request.MaxSamples!.Value, ElapsedS / request.MaxTimeS ?? 0));
            var soFar = chart.ToResult() with
            {
                Method = request.Method,
                DurationS = ElapsedS,
                SearchedPercent = 100 * searched,
                Scene = null,
            };
            task.Report(task.Info.State, task.Info.Detail ?? "", Math.Min(progress, 0.99), WireJson.ToElement(soFar));
        }

        var now = room.Clock.UtcNow;
        chartDue = now + TimeSpan.FromTicks(Math.Max(ShortestChartPeriod.Ticks, 9 * (now - began).Ticks));
    }

    private async Task FinishAsync(SurveyEnding ending, int? violations, CancellationToken cancellation)
    {
        var request = Request;
        var durationS = ElapsedS;
        var blockagesM = outfit.Display.Scene.BlockagesM;
        var result = await Rover.Waiter.DuringAsync(async token =>
        {
            var chart = readings.Count == 0 ? null : new Chart(outfit.Desk.Backdrop, readings, fit.After(readings));
            var mapped = chart is null
                ? new SurveyResult { Scene = outfit.Desk.Backdrop.Scene }
                : await outfit.Desk.ResultAsync(chart, request.CompareWith, token);
            var whole = mapped with
            {
                Method = request.Method,
                Ending = ending,
                DurationS = durationS,
                SearchedPercent = 100 * hiding.Searched(readings),
                TetherViolations = violations,
                Warnings = Worksites.Unreached(outfit.Site, blocked),
                Scene = mapped.Scene! with { BlockagesM = blockagesM },
            };
            if (chart is not null)
                new Mapped(chart, whole).AttachTo(task);
            return whole;
        }, cancellation);

        outfit.Display.Scene = result.Scene!;
        room.Store.Keep(SurveyController.LastSceneName, result.Scene);
        if (result.Leaks.Count > 0)
            room.Raise(Alarms.Leaks(result.Leaks, Settings.Unit) with { TaskId = task.Info.Id });
        task.Succeed(result, Mapped.Summary(result));
    }
}
