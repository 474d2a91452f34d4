using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Tasks;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Nights;

namespace Swarmdeck.FocalPlane.Control;

/// <summary>
/// The control loop of every kind that places fibres. It recalls what was stored, starts the subsystems, and does one task at a time. At a
/// fault it makes the subsystems safe and starts them again, until that works. A kind adds its own handlers to <see cref="Tasks"/>.
/// </summary>
public sealed class FibreController : IController, ISerialWorker
{
    private readonly ControlRoom room;
    private readonly Driver driver;
    private readonly IFibreSubsystems subsystems;
    private readonly BrokenOffNight brokenOffNight;

    /// <param name="driver">Only to be disposed of: commands go through the subsystems' gate.</param>
    public FibreController(ControlRoom room, Driver driver, IFibreSubsystems subsystems, IPositioner positioner)
    {
        this.room = room;
        this.driver = driver;
        this.subsystems = subsystems;
        Plane = positioner.Spec;
        brokenOffNight = new BrokenOffNight(room);
        new FieldHandlers(room, positioner, subsystems.Waiter).AddTo(Tasks);
        new NightHandler(room, positioner, subsystems.Waiter).AddTo(Tasks);
        new ProgrammeHandlers(room, positioner, subsystems.Waiter).AddTo(Tasks);
        subsystems.Camera.AddTo(Tasks);
    }

    public FocalPlaneSpec Plane { get; }

    public TaskHandlers Tasks { get; } = [];

    public required IReadOnlyList<string> Warnings { get; init; }

    public InputException? Excused { get; init; }

    public Task RunAsync(CancellationToken shutdown) => SideTasks.RunBesideAsync(room, Tasks, () => RunLoopAsync(shutdown), shutdown);

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) => subsystems.Gate.InjectAsync(fault, cancellation);

    public Task ReadyForExposureAsync() => subsystems.ReadyForExposureAsync();

    public Task IdleAsync(Task wake, CancellationToken cancellation)
    {
        brokenOffNight.BookTime(fault: null);
        return subsystems.Waiter.IdleAsync(wake, cancellation);
    }

    public Task HaltAsync() => subsystems.HaltAsync();

    public void Dispose() => driver.Dispose();

    private async Task RunLoopAsync(CancellationToken shutdown)
    {
        await subsystems.RecallAsync(shutdown);
        try
        {
            await FaultRecovery.RunAsync(
                room,
                startUp: () => StartUpAsync(shutdown),
                work: () => SerialTasks.RunAsync(room, this, shutdown),
                MakeSafeAsync,
                shutdown);
        }
        finally
        {
            await subsystems.ShutDownAsync();
        }
    }

    private async Task MakeSafeAsync(Alarm fault)
    {
        await subsystems.MakeSafeAsync(fault);

        // An adapter that has yet to find a server which has just started says nothing against the fibres.
        if (room.Status.State != InstallationState.Starting)
            brokenOffNight.BookTime(fault);
    }

    private Task StartUpAsync(CancellationToken shutdown)
    {
        // Who is out of service is known without the link, so this holds even while every start-up fails.
        subsystems.Roster.ReviewConditions();
        return subsystems.StartUpAsync(shutdown);
    }
}
