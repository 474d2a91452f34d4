using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Fleet.Drivers;

namespace Swarmdeck.Fleet.Control;

/// <summary>A fleet installation's control loop, which keeps <see cref="Control.Dispatch"/> turning.</summary>
internal sealed class FleetController : IController
{
    /// <summary>
    /// The most robot time that passes unwatched, however fast a simulator runs, so that idle batteries are looked after.
    /// </summary>
    private const double LongestRestS = 60;

    private readonly ControlRoom room;
    private readonly FleetDriver driver;
    private volatile Dispatch dispatch;

    public FleetController(ControlRoom room, FleetSetup setup, FleetDriver driver)
    {
        this.room = room;
        this.driver = driver;
        dispatch = new Dispatch(new FleetState(room, setup, driver));
        dispatch.ShowFirst();
    }

    /// <summary>All that the loop knows. It is replaced when the loop ends, so that the next run begins from nothing known.</summary>
    public Dispatch Dispatch => dispatch;

    public TaskHandlers Tasks => dispatch.Tasks;

    public InputException? Excused => Setup.Excused;

    public IReadOnlyList<string> Warnings => Setup.Warnings;

    public IReadOnlyList<SiteFinding> Findings => Setup.Findings;

    public IOperatorCalls Supervision => dispatch.OperatorCalls;

    public ISiteCalls Site => dispatch.SiteEditing;

    private FleetSetup Setup => dispatch.Fleet.Setup;

    public async Task RunAsync(CancellationToken shutdown)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        try
        {
            await dispatch.StartAsync(ending.Token);
            while (true)
            {
                var changed = room.Changed.Next;
                dispatch.Turn();
                await WaitForNextTurnAsync(changed, shutdown);
            }
        }
        finally
        {
            dispatch.Fleet.Robots.ForEach(dispatch.Fleet.Halt);
            dispatch = new Dispatch(new FleetState(room, Setup, driver));
            await ending.CancelAsync();
        }
    }

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) => dispatch.Fleet.Gate.InjectAsync(fault, cancellation);

    public void Dispose() => driver.Dispose();

    private async ValueTask WaitForNextTurnAsync(Task changed, CancellationToken shutdown)
    {
        var planners = dispatch.Fleet.Planners;
        if (planners.AreBusy)
            await planners.WaitAsync(shutdown);
        else if (dispatch.IsAtRest)
            await room.Clock.RestAsync(changed, room.Clock.IsUnpaced ? double.PositiveInfinity : LongestRestS, shutdown);
        else
            await room.Clock.TickAsync(Dispatch.PeriodS, shutdown);
    }
}
