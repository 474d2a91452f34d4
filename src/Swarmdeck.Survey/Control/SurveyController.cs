using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Storing;
using Swarmdeck.Survey.Drivers;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Planning;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Control;

/// <summary>A survey installation's control loop. Whenever the rover has no work, or has met a fault, it comes back to the entry.</summary>
internal sealed class SurveyController : IController, ISerialWorker
{
    public const string Survey = "survey", Map = "map", Retract = "retract";
    public const string LastSceneName = "survey/last";

    private readonly ControlRoom room;
    private readonly IRoverDriver driver;
    private readonly Outfit outfit;
    private readonly Rover rover;
    private bool hasWorked;

    public SurveyController(ControlRoom room, Worksite site, IRoverDriver driver)
    {
        var log = new SurveyLog(room.Store);
        var desk = new MapDesk(site, log);
        var display = new Display(room, desk.Backdrop.Scene, site.TetherM);
        this.room = room;
        this.driver = driver;
        rover = new Rover(room, site, driver, display);
        outfit = new Outfit(room, site, rover, display, log, desk);
    }

    /// <summary>Raised on the loop's thread, so that a scenario can act at an exact point of a survey.</summary>
    public event Action<SurveyReading>? Sampled;

    public Worksite Site => outfit.Site;

    public async Task RunAsync(CancellationToken shutdown)
    {
        outfit.Display.Scene = await room.Store.RecallAsync<SurveyScene>(LastSceneName, shutdown) ?? outfit.Display.Scene;
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        var maps = Task.Run(() => MapTasks.RunAsync(room, outfit.Desk, ending.Token), CancellationToken.None);
        try
        {
            await FaultRecovery.RunAsync(
                room,
                startUp: () => LinkedAsync(() => StartUpAsync(shutdown)),
                work: () => LinkedAsync(() => SerialTasks.RunAsync(room, this, shutdown)),
                makeSafe: _ => HaltAsync(),
                shutdown);
        }
        finally
        {
            await HaltAsync();
            await ending.CancelAsync();
            await maps.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async Task<AcceptedTask> AcceptAsync(TaskRequest request, CancellationToken cancellation)
    {
        switch (request.Type)
        {
            case Survey:
                var survey = await CheckedAsync(request.Read<SurveyRequest>(), cancellation);
                return new AcceptedTask(survey.Name ?? $"Survey ({survey.Method})", WireJson.ToElement(survey));
            case Map:
                var map = request.Read<MapRequest>();
                await outfit.Desk.CheckAsync(map, cancellation);
                return new AcceptedTask(map.Name ?? "Map of readings", WireJson.ToElement(map));
            default:
                return new AcceptedTask("Retract the rover", WireJson.ToElement(request.Read<RetractRequest>()));
        }
    }

    /// <summary>A map's whole result; of a survey, the first leg and what is out of reach.</summary>
    public async Task<JsonElement> PreviewAsync(TaskRequest request, CancellationToken cancellation)
    {
        if (request.Type != Survey)
        {
            return request.Type == Map
                ? WireJson.ToElement((await outfit.Desk.MapAsync(request.Read<MapRequest>(), cancellation)).Result)
                : throw new InputException("A retract task has no preview: the rover follows its tether.");
        }

        var survey = await CheckedAsync(request.Read<SurveyRequest>(), cancellation);
        var blocked = survey.RetryBlocked ? [] : await outfit.Log.BlockagesAsync(cancellation);
        var leg = SurveyRun.PlannerFor(survey, Site, new RunningFit(Site.Settings), new HidingPlaces(Site), room.Spec.Driver.Seed)
            .Next(new Knowledge([], [Site.Place.EntryM], blocked)) ?? new Leg([], []);
        return WireJson.ToElement(new SurveyResult
        {
            Method = survey.Method,
            Warnings = Worksites.Unreached(Site, blocked),
            Scene = outfit.Desk.Backdrop.Scene with { RouteM = leg.TetherM, NextM = [.. leg.Stops.Select(stop => leg.TetherM[stop])] },
        });
    }

    public Task<JsonElement> AmendAsync(TaskInfo task, JsonElement amendment, CancellationToken cancellation)
    {
        if (task.Type != Survey)
            throw new InputException("Only a survey can be amended.");
        var was = task.Parameters.As<SurveyRequest>();
        var budget = StrictJson.Read<Budget>(amendment);
        var amended = was with { MaxTimeS = budget.MaxTimeS ?? was.MaxTimeS, MaxSamples = budget.MaxSamples ?? was.MaxSamples };
        return Task.FromResult(WireJson.ToElement(amended.Checked()));
    }

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) => driver.InjectAsync(fault, cancellation);

    /// <inheritdoc cref="IRoverDriver.TruthAsync"/>
    public Task<RoverTruth> TruthAsync(CancellationToken cancellation) => driver.TruthAsync(cancellation);

    public async Task IdleAsync(Task wake, CancellationToken cancellation)
    {
        await (rover.IsHome || !rover.MayMove ? rover.Waiter.IdleAsync(wake, cancellation) : rover.RetractOneTickAsync(cancellation));
        rover.RequireHealth();
    }

    public bool Takes(OpenTask task) => task.Info.Type != Map;

    public Task WorkAsync(OpenTask task, CancellationToken cancellation) => LinkedAsync(async () =>
    {
        if (!rover.MayMove)
        {
            task.Report(TaskState.Queued, "Waiting until the rover may move");
            await rover.Waiter.UntilAsync(() => rover.MayMove, double.PositiveInfinity, cancellation);
        }

        await (task.Info.Type == Survey ? SurveyAsync(task, cancellation) : RetractAsync(task, cancellation));
    });

    public Task HaltAsync() => rover.HaltAsync();

    public void Dispose() => driver.Dispose();

    /// <summary>A failure of the driver is a fault of the whole installation, and not of the task in hand.</summary>
    private static async Task LinkedAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (DriverException error)
        {
            throw new InstallationFaultException(Alarms.Link(error.Message));
        }
    }

    private async Task<SurveyRequest> CheckedAsync(SurveyRequest request, CancellationToken cancellation)
    {
        if (request.CompareWith is { } earlier)
            await outfit.Log.RequireAsync(earlier, "compareWith", cancellation);
        return request.Checked();
    }

    /// <summary>After a restart of the server a sound rover goes on from where it is. After any fault it first comes back.</summary>
    private async Task StartUpAsync(CancellationToken shutdown)
    {
        await rover.ConnectAsync(shutdown);
        var afterFault = hasWorked;
        hasWorked = true;
        if (afterFault)
            await rover.RetractAsync(shutdown);
        rover.RequireHealth();
    }

    private Task SurveyAsync(OpenTask task, CancellationToken cancellation)
    {
        var run = new SurveyRun(outfit, task);
        run.Sampled += reading => Sampled?.Invoke(reading);
        return run.RunAsync(async () => room.Simulated ? (await TruthAsync(cancellation)).TetherViolations : null, cancellation);
    }

    private async Task RetractAsync(OpenTask task, CancellationToken cancellation)
    {
        task.Report(TaskState.Running, "Retracting the rover");
        var beganS = room.Clock.NowS;
        await rover.RetractAsync(cancellation);
        task.Succeed(new { durationS = room.Clock.NowS - beganS }, "The rover is at the entry");
    }

    private sealed record Budget(double? MaxTimeS = null, int? MaxSamples = null);
}
