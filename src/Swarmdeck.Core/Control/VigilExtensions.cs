using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Control;

public static class VigilExtensions
{
    /// <summary>Claims the robots for a task's motion. While an exposure forbids that, the task shows as queued and says why.</summary>
    public static Task<IDisposable> BeginMotionAsync(this Vigil vigil, OpenTask task, CancellationToken cancellation) =>
        vigil.BeginMotionAsync(() => task.Report(TaskState.Queued, "Waiting for the exposure to end"), cancellation);
}
