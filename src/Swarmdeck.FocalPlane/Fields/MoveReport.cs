using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>Where a positioner says how one change of field is going. On its own it is the whole task; in a night, only a part.</summary>
public sealed class MoveReport
{
    private readonly OpenTask task;
    private readonly Action? refreshNight;

    /// <param name="refreshNight">Given in a night, whose own report stands in for this one's progress and files.</param>
    internal MoveReport(OpenTask task, Action? refreshNight = null)
    {
        this.task = task;
        this.refreshNight = refreshNight;
    }

    public string TaskId => task.Info.Id;

    public void Planning() => Report(TaskState.Planning, "Assigning and routing", null);

    /// <summary>Keeps the first verified plan as <c>plan.json</c> beside its problem, and each later one under its number.</summary>
    public void Planned<TProblem>(TProblem problem, Plan plan, int replans)
    {
        if (refreshNight is not null)
            return;
        var suffix = replans == 0 ? "" : $"-{replans + 1}";
        task.AttachJson($"problem{suffix}.json", problem);
        task.AttachJson($"plan{suffix}.json", plan);
    }

    /// <param name="share">From 0 to 1.</param>
    public void Moving(double share) => Report(TaskState.Running, "Moving", share);

    private void Report(TaskState state, string detail, double? share)
    {
        if (refreshNight is null)
            task.Report(state, detail, share);
        else
            refreshNight();
    }
}
