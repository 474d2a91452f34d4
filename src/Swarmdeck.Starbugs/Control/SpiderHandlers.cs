using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Starbugs.Control;

/// <summary>The tasks that put the bugs on the plate and take them off.</summary>
internal sealed class SpiderHandlers(StarbugSubsystems subsystems)
{
    public void AddTo(TaskHandlers handlers)
    {
        handlers.Add(StarbugTasks.Deploy, HandlerOf("Deploy the bugs", subsystems.DeployAsync));
        handlers.Add(StarbugTasks.Retract, HandlerOf("Retract the bugs", subsystems.StowAsync));
    }

    private TaskHandler<NoParameters, StarbugDeployment> HandlerOf(string title, Func<CancellationToken, Task> moveSpider) => new()
    {
        Accept = request => new(title, request),
        Work = (task, _, cancellation) => WorkAsync(task, moveSpider, cancellation),
    };

    private async Task<TaskOutcome<StarbugDeployment>> WorkAsync(
        OpenTask task, Func<CancellationToken, Task> moveSpider, CancellationToken cancellation)
    {
        using var motion = await subsystems.Waiter.BeginMotionAsync(task, cancellation);
        task.Report(TaskState.Running, task.Info.Title);
        await moveSpider(cancellation);

        var deployed = subsystems.Plate.Deployed;
        return new(new StarbugDeployment(deployed), deployed ? "The bugs are on the plate" : "The bugs are off the plate");
    }
}
