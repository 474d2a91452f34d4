using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Core.Kinds;

/// <summary>What a remedy may use.</summary>
/// <param name="Task">The task that the request names, if it names one that is still stored.</param>
/// <param name="SubmitAsync">Queues a task, whatever role its type needs: the kind has vouched for it by declaring the remedy.</param>
public sealed record RemedyContext(
    ControlRoom Room, IController Controller, AttentionRequest Request, TaskInfo? Task, Func<JsonElement, Task> SubmitAsync)
{
    public string RobotId => Request.RobotId ?? throw new ConflictException("This request names no robot.");
}

/// <summary>The declaration of a remedy, with what it does.</summary>
public sealed record RemedyHandler(Remedy Remedy, Func<RemedyContext, Task> ApplyAsync)
{
    /// <summary>Those that every kind has.</summary>
    public static IReadOnlyList<RemedyHandler> Common { get; } = [CancelTask(Watchdog.NoProgress), SubmitAgain(SerialTasks.TaskFailed)];

    public static RemedyHandler Enable(IReadOnlyList<string> codes) => new(
        new("enable", "Put it back in service", codes) { Caution = "It will be moved again. If it fails again, it is taken out again." },
        context => context.Room.Interlock.EnableAsync(context.RobotId));

    public static RemedyHandler CancelTask(params string[] codes) => new(
        new("cancelTask", "Cancel the task", codes) { Caution = "Its robots are halted, and what it has not done stays undone." },
        context => (context.Room.Tasks.Find(context.Request.TaskId ?? "") ?? throw new ConflictException("That task is over."))
            .CancelAsync());

    public static RemedyHandler SubmitAgain(params string[] codes) => new(
        new("submitAgain", "Submit it again", codes) { Caution = "The task is queued again as it was, and begins from its start." },
        context => context.SubmitAsync(BodyOf(context.Task ?? throw new ConflictException("That task is no longer stored."))));

    public static RemedyHandler MendSimulator(params string[] codes) => new(
        new("mendSimulator", "Mend the simulator", codes) { SimulatedOnly = true },
        context => context.Controller.InjectAsync(null, CancellationToken.None));

    /// <summary>A remedy that queues a task.</summary>
    public static RemedyHandler Submit(Remedy remedy, Func<RemedyContext, JsonElement> body) =>
        new(remedy, context => context.SubmitAsync(body(context)));

    private static JsonElement BodyOf(TaskInfo task)
    {
        var keys = task.Parameters.As<Dictionary<string, JsonElement>>();
        keys["type"] = WireJson.ToElement(task.Type);
        return WireJson.ToElement(keys);
    }
}
