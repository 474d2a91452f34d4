using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Time;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Editing;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>
/// A simulated site under the production control loop, for scenarios and tests. The loop and its caller take turns: the loop runs only
/// within <see cref="UntilAsync"/>, and is otherwise held at its clock's tick. So a caller acts at an exact time, may read the loop's
/// state, and gets the same run from the same seed.
/// </summary>
internal sealed class SiteRehearsal : IAsyncDisposable
{
    private static readonly InstallationSpec Spec = new() { Id = "rehearsal", Kind = "fleet" };

    private readonly JobRunner jobs;
    private readonly double timeScale;
    private CancellationTokenSource shutdown = null!;
    private Task loop = Task.CompletedTask;

    // The loop asks the first at each tick. If it must stop, it completes the second and waits for the third.
    private Func<bool> mustHold = null!;
    private TaskCompletionSource held = new();
    private TaskCompletionSource released = new();

    private SiteRehearsal(FleetSetup setup, int seed, JobRunner jobs, double timeScale)
    {
        this.jobs = jobs;
        this.timeScale = timeScale;
        Setup = setup;
        Simulator = new FleetSimulator(setup, seed, dataFolder: null);
    }

    public FleetSetup Setup { get; }

    public FleetSimulator Simulator { get; }

    public RehearsalStore Store { get; } = new();

    /// <summary>Another one after each kill, as is all that belongs to it.</summary>
    public FleetController Controller { get; private set; } = null!;

    public Dispatch Dispatch => Controller.Dispatch;

    public FleetState Fleet => Dispatch.Fleet;

    public ControlRoom Room => Fleet.Room;

    public bool HasOpenTasks => Room.Tasks.Open.Count > 0;

    /// <summary>Gives the site after the loop's first turn.</summary>
    /// <param name="timeScale">With any but the default, planning takes the time that it takes, and a run does not repeat.</param>
    public static async Task<SiteRehearsal> StartAsync(
        FleetSetup setup, int seed, JobRunner? jobs = null, double timeScale = RobotClock.Unpaced)
    {
        var run = new SiteRehearsal(setup, seed, jobs ?? new JobRunner(TimeProvider.System), timeScale);
        await run.StartLoopAsync();
        return run;
    }

    public Task<OpenTask> SubmitAsync<TRequest, TResult>(TaskType<TRequest, TResult> type, TRequest request)
        where TRequest : class
        where TResult : class => SubmitAsync(TaskRequest.From(type.Body(request), [type.Name]));

    public async Task<OpenTask> SubmitAsync(TaskRequest request)
    {
        var accepted = await Controller.Tasks.AcceptAsync(request, shutdown.Token);
        var task = new TaskInfo
        {
            Id = $"task-{Store.Tasks.Count + 1}",
            InstallationId = Spec.Id,
            Type = request.Type,
            Title = accepted.Title,
            Parameters = accepted.Parameters,
        };
        Store.Tasks.Add(task.Id, task);
        return Room.Tasks.Add(task);
    }

    /// <summary>Null mends all faults.</summary>
    public Task InjectAsync(Fault? fault) => Controller.InjectAsync(fault, shutdown.Token);

    /// <summary>Runs the loop until a condition holds after a turn, or some robot time has passed, and says whether it holds.</summary>
    public async Task<bool> UntilAsync(Func<bool> condition, double atMostS, CancellationToken cancellation = default)
    {
        var endS = Simulator.NowS + atMostS;
        mustHold = () => condition() || Simulator.NowS >= endS || cancellation.IsCancellationRequested;
        if (!mustHold())
        {
            held = new TaskCompletionSource();
            released.SetResult();
            await held.Task;
        }

        cancellation.ThrowIfCancellationRequested();
        return condition();
    }

    public Task PassAsync(double seconds, CancellationToken cancellation = default) => UntilAsync(() => false, seconds, cancellation);

    public Task<bool> FinishAsync(double atMostS, CancellationToken cancellation = default) =>
        UntilAsync(() => !HasOpenTasks, atMostS, cancellation);

    /// <summary>Loses all that was not stored, with no word to the robots, which go on with what they were given.</summary>
    public async Task KillAsync(double downS)
    {
        // Without its lease, the halts that the loop sends as it ends reach no robot.
        Room.Lease.End();
        await EndLoopAsync();
        Simulator.Advance(downS);
        await StartLoopAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await EndLoopAsync();
        Controller.Dispose();
    }

    private Task StartLoopAsync()
    {
        var clock = new RobotClock(TimeProvider.System, timeScale) { BeforeTick = HoldIfAsked };
        var room = new ControlRoom(Spec, Store.Switches, Store, clock, dataFolder: null) { Jobs = jobs };
        room.Conditions.Inherit(Store.Inbox.ActiveCauses());
        foreach (var task in Store.Tasks.Values.Where(task => !task.Finished))
            room.Tasks.Add(task);

        Controller = new FleetController(room, EditedSite.Restore(Setup, Store.Document(ISiteCalls.Document)), Simulator);
        shutdown = new CancellationTokenSource();
        mustHold = () => true;
        held = new TaskCompletionSource();
        loop = RunLoopAsync();
        return held.Task;
    }

    private async Task RunLoopAsync()
    {
        try
        {
            await Controller.RunAsync(shutdown.Token);
        }
        catch (Exception error)
        {
            // A caller that is waiting gets the error. After a shutdown none is.
            held.TrySetException(error);
        }
    }

    private ValueTask HoldIfAsked()
    {
        if (!mustHold())
            return ValueTask.CompletedTask;

        // The caller may go on inside SetResult, and even kill this loop.
        released = new TaskCompletionSource();
        var hold = released.Task;
        held.SetResult();
        return new ValueTask(hold);
    }

    private async Task EndLoopAsync()
    {
        await shutdown.CancelAsync();
        released.TrySetResult();
        await loop;
        shutdown.Dispose();
        Room.Dispose();
    }
}
