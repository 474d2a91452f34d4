using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Tasks;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>The <c>night</c> task: its editor accepts and amends it, an estimate is its dry run, and a run does it.</summary>
internal sealed class NightHandler(ControlRoom room, IPositioner positioner, LoopWaiter waiter)
{
    private readonly NightEditor editor = new(room, positioner.Spec);

    public void AddTo(TaskHandlers handlers) => handlers.Add(FibreTasks.Night, new()
    {
        AcceptAsync = AcceptAsync,
        Preview = PreviewAsync,
        Amend = editor.AmendAsync,

        // The run reads the schedule afresh at each step, as it may be amended at any moment.
        Work = (task, _, cancellation) => new NightRun(room, positioner, waiter, task).RunAsync(cancellation),
    });

    private async Task<TitledRequest<NightSchedule>> AcceptAsync(NightSchedule given, CancellationToken cancellation)
    {
        var schedule = await editor.CompleteAsync(given, cancellation);
        return new($"Night of {FieldHandlers.CountOfFields(schedule.Fields.Count)}", schedule);
    }

    private async Task<NightReport> PreviewAsync(NightSchedule given, CancellationToken cancellation)
    {
        var schedule = await editor.CompleteAsync(given, cancellation);
        return await NightEstimate.MakeAsync(room, positioner, schedule, cancellation);
    }
}
