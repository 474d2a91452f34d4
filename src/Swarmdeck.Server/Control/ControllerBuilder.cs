using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Server.Control;

/// <summary>Makes a stored installation's controller on a thread of its own, so that a slow one holds up no other.</summary>
internal static partial class ControllerBuilder
{
    [AlarmCode("The installation cannot be built for want of disk or memory. It is tried every 2 s.", Until = "it is built")]
    private const string CannotStart = "cannotStart";

    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(2);

    public static async Task<IController> BuildAsync(IKind kind, ControlRoom room, HostServices services, CancellationToken closing)
    {
        while (true)
        {
            try
            {
                services.CheckFit(kind, room.Spec);
                var controller = await Checkpoint.ComputeAsync(() => kind.CreateController(room), closing);
                room.Conditions.Gone(CannotStart);
                return controller;
            }
            catch (Exception error) when (error is IOException or OutOfMemoryException)
            {
                var cause = $"{room.Spec.Id} cannot start: {error.Message}";
                room.Report(InstallationState.Faulted, cause);
                room.Conditions.Present(new Alarm(
                    Severity.Critical, CannotStart, cause, "It is tried again by itself. Check the server's disk and memory."));
                await Task.Delay(RetryPeriod, services.Time, closing);
            }
            catch (Exception error) when (!closing.IsCancellationRequested)
            {
                if (error is not InputException)
                    LogCrash(room.Log, error);
                return new UnusableController(room, error.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "The controller could not be made")]
    private static partial void LogCrash(ILogger logger, Exception error);
}
