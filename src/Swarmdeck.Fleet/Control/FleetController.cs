using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Fleet.Drivers;

namespace Swarmdeck.Fleet.Control;

/// <summary>A fleet installation's control loop, which keeps <see cref="Dispatch"/> turning.</summary>
internal sealed class FleetController : IController
{
    /// <summary>
    /// The most robot time that passes unwatched, however fast a simulator runs, so that idle batteries are looked after.
    /// </summary>
    private const double LongestRestS = 60;

    private readonly ControlRoom room;
    private readonly FleetSetup setup;
    private readonly IFleetDriver driver;
    private volatile Dispatch dispatch;

    public FleetController(ControlRoom room, FleetSetup setup, IFleetDriver driver)
    {
        this.room = room;
        this.setup = setup;
        this.driver = driver;
        dispatch = new Dispatch(new FleetState(room, setup, driver));
        dispatch.ShowFirst();
    }

    public IOperatorCalls Supervision => dispatch.Supervision;

    public async Task RunAsync(CancellationToken shutdown)
    {
        try
        {
            await dispatch.StartAsync(shutdown);
            while (true)
            {
                var changed = room.Changed.Next;
                dispatch.Turn();
                if (dispatch.Fleet.Thinking is { } thinking)
                    await room.Clock.RestDuringAsync(thinking, shutdown);
                else if (dispatch.AtRest)
                    await room.Clock.RestAsync(changed, dispatch.Fleet.Unpaced ? double.PositiveInfinity : LongestRestS, shutdown);
                else
                    await room.Clock.TickAsync(Dispatch.PeriodS, shutdown);
            }
        }
        finally
        {
            dispatch.Fleet.Robots.ForEach(robot => driver.Halt(robot.Id));
            dispatch = new Dispatch(new FleetState(room, setup, driver));
        }
    }

    public TaskHandlers Tasks => dispatch.Tasks;

    public IReadOnlyList<string> Warnings => setup.Map.Site.Warnings;

    public Task InjectAsync(Fault? fault, CancellationToken cancellation)
    {
        driver.Inject(fault);
        return Task.CompletedTask;
    }

    public void Dispose() => driver.Dispose();
}
