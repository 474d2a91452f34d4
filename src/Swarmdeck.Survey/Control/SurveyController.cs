using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Survey.Drivers;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Control;

/// <summary>A survey installation's control loop. Whenever the rover has no work, or has met a fault, it comes back to the entry.</summary>
internal sealed class SurveyController : IController, ISerialWorker
{
    private readonly ControlRoom room;
    private readonly Driver driver;
    private readonly DriverGate gate;
    private readonly SurveyContext context;
    private readonly Rover rover;
    private bool hasStartedBefore;

    /// <summary>The task that last had the rover.</summary>
    private OpenTask? inHand;

    public SurveyController(ControlRoom room, Worksite site, Driver driver)
    {
        this.room = room;
        this.driver = driver;
        gate = new DriverGate(room, driver, Alarms.Link);
        var archive = new SurveyArchive(room.Store);
        var mapper = new Mapper(room, site, archive);
        var view = new RoverView(room, mapper.MapArea.Scene, site.TetherM);
        rover = new Rover(room, site, gate, view);
        rover.Advanced += () => inHand?.NoteProgress();
        context = new SurveyContext(room, site, rover, view, archive, mapper, new Findings(room, site, archive));
        Warnings = Worksites.Unreached(site, []);

        var requests = new SurveyRequests(room, site, archive, mapper);
        Tasks.Add(SurveyTasks.Survey, new TaskHandler<SurveyRequest, SurveyResult, SurveyResult, SurveyAmendment>
        {
            AcceptAsync = requests.AcceptAsync,
            Preview = requests.PreviewAsync,
            Amend = (task, budget, _) => Task.FromResult(SurveyRequests.Amended(task, budget)),
            Work = (task, _, cancellation) => SurveyAsync(task, cancellation),
        });
        Tasks.Add(SurveyTasks.Map, mapper.Handler);
        Tasks.Add(SurveyTasks.Retract, new TaskHandler<NoParameters, RoverRetractResult>
        {
            Accept = request => new TitledRequest<NoParameters>("Retract the rover", request),
            Work = (task, _, cancellation) => RetractAsync(task, cancellation),
        });
    }

    /// <summary>Raised on the loop's thread, so that a scenario can act at an exact point of a survey.</summary>
    public event Action<SurveyReading>? Sampled;

    public TaskHandlers Tasks { get; } = [];

    public IReadOnlyList<string> Warnings { get; }

    public Worksite Site => context.Site;

    public async Task RunAsync(CancellationToken shutdown)
    {
        if (await context.Archive.LastSceneAsync(shutdown) is { } lastScene)
            context.View.Scene = lastScene;
        await context.Findings.RecallAsync(shutdown);
        await SideTasks.RunBesideAsync(room, Tasks, () => RunRoverAsync(shutdown), shutdown);
    }

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) => gate.InjectAsync(fault, cancellation);

    /// <inheritdoc cref="AskTruth"/>
    public Task<RoverTruth> TruthAsync(CancellationToken cancellation) => rover.TruthAsync(cancellation);

    public async Task IdleAsync(Task wake, CancellationToken cancellation)
    {
        if (rover.IsHome || !rover.MayMove)
            await rover.Waiter.IdleAsync(wake, cancellation);
        else
            await rover.RetractOneTickAsync(cancellation);
        rover.RequireHealth();
    }

    public Task HaltAsync() => rover.HaltAsync();

    public void Dispose() => driver.Dispose();

    private async Task RunRoverAsync(CancellationToken shutdown)
    {
        try
        {
            await FaultRecovery.RunAsync(
                room,
                startUp: () => StartUpAsync(shutdown),
                work: () => SerialTasks.RunAsync(room, this, shutdown),
                makeSafe: _ => HaltAsync(),
                shutdown);
        }
        finally
        {
            await HaltAsync();
        }
    }

    /// <summary>After a restart of the server a sound rover goes on from where it is. After any fault it first comes back.</summary>
    private async Task StartUpAsync(CancellationToken shutdown)
    {
        await rover.ConnectAsync(shutdown);
        if (hasStartedBefore && !rover.IsHome)
        {
            room.Log.RetractingAfterFault();
            await rover.RetractAsync(shutdown);
        }

        hasStartedBefore = true;
        rover.RequireHealth();
    }

    private async Task<TaskOutcome<SurveyResult>> SurveyAsync(OpenTask task, CancellationToken cancellation)
    {
        await WaitUntilRoverMayMoveAsync(task, cancellation);
        var run = new SurveyRun(context, task);
        run.Sampled += reading => Sampled?.Invoke(reading);
        return await run.RunAsync(cancellation);
    }

    private async Task<TaskOutcome<RoverRetractResult>> RetractAsync(OpenTask task, CancellationToken cancellation)
    {
        await WaitUntilRoverMayMoveAsync(task, cancellation);
        task.Report(TaskState.Running, "Retracting the rover");
        var beganS = room.Clock.NowS;
        await rover.RetractAsync(cancellation);
        var result = new RoverRetractResult { DurationS = room.Clock.NowS - beganS };
        return new TaskOutcome<RoverRetractResult>(result, "The rover is at the entry");
    }

    private async Task WaitUntilRoverMayMoveAsync(OpenTask task, CancellationToken cancellation)
    {
        inHand = task;
        if (rover.MayMove)
            return;

        task.Report(TaskState.Queued, "Waiting until the rover may move");
        await rover.WaitUntilMayMoveAsync(cancellation);
    }
}
