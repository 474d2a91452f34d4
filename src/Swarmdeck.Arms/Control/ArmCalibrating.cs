using Swarmdeck.Arms.Files;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>The <c>calibrateArms</c> task: an <see cref="ArmSweep"/>, and its result as a positioner table.</summary>
internal sealed class ArmCalibrating(ControlRoom room, ArmSubsystems subsystems)
{
    private readonly FieldLoader fields = new(room, subsystems.Array.Instrument.Spec);

    public void AddTo(TaskHandlers handlers) => handlers.Add(ArmTasks.CalibrateArms, new() { Accept = Accept, Work = WorkAsync });

    private TitledRequest<NoParameters> Accept(NoParameters request) => subsystems.Traits.HasCamera
        ? new("Calibrate the arms", request)
        : throw new ConflictException("The arms are calibrated by a camera, and there is none. Set can.camera, and connect its adapter.");

    private async Task<TaskOutcome<ArmSweepResult>> WorkAsync(OpenTask task, NoParameters request, CancellationToken cancellation)
    {
        using var motion = await subsystems.Waiter.BeginMotionAsync(task, cancellation);
        Report(0);
        await subsystems.Waiter.DuringAsync(fields.Series.LeaveAsync, cancellation);
        var result = await new ArmSweep(room, subsystems).RunAsync(Report, cancellation);

        var array = subsystems.Array;
        if (PositionerTable.Write(array.Instrument.Layout, array.Fibres, array.Calibrated) is { } table)
            task.Attach(PositionerTable.FileName, table);
        return new(result, $"{result.Robots.Count(robot => robot.Calibration is not null)} of {result.Robots.Count} robots are calibrated");

        void Report(double share) => task.Report(TaskState.Running, "Sweeping the joints", share);
    }
}
