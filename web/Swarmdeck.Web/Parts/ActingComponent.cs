using Microsoft.AspNetCore.Components;
using MudBlazor;
using Swarmdeck.Contracts;
using Swarmdeck.Web.Client;

namespace Swarmdeck.Web.Parts;

/// <summary>A part of a page that asks things of the server.</summary>
public abstract class ActingComponent : ComponentBase
{
    [CascadingParameter]
    protected Session Session { get; set; } = null!;

    [Inject]
    protected SwarmdeckClient Api { get; set; } = null!;

    [Inject]
    protected Notices Notices { get; set; } = null!;

    [Inject]
    private IDialogService Questions { get; set; } = null!;

    /// <summary>True while an action is under way.</summary>
    protected bool Busy { get; private set; }

    /// <summary>Whether to offer something at all. The server decides; this only spares a refusal.</summary>
    protected bool May(Role role, string? installationId) => Session.Grants.Allow(role, installationId);

    /// <summary>Whether a button that submits this type of task is enabled.</summary>
    protected bool CanSubmit(TaskType type, Installation installation) => !Busy && May(type.Role, installation.Id);

    /// <summary>Asks before doing something that ends work, sets robots moving or cannot be undone.</summary>
    /// <param name="yes">On the button that does it.</param>
    protected async Task ActIfSureAsync(string question, string consequence, string yes, Func<Task> action)
    {
        if (await Questions.ShowMessageBoxAsync(question, consequence, yes, cancelText: "Not now") == true)
            await ActAsync(action);
    }

    protected Task CancelIfSureAsync(TaskInfo task) => ActIfSureAsync(
        $"Cancel {task.Title}?", "Its robots are halted, and what it has not done stays undone.", "Cancel the task",
        () => Api.CancelTaskAsync(task.Id));

    /// <summary>Submits a task, and tells the user that it is queued.</summary>
    protected async Task<TaskInfo> QueueAsync<TRequest, TResult>(
        Installation installation, TaskType<TRequest, TResult> type, TRequest request)
        where TRequest : class
        where TResult : class
    {
        var task = await Api.SubmitTaskAsync(installation.Id, type, request);
        Notices.Tell($"Queued: {task.Title}");
        return task;
    }

    /// <summary>Does something for the user, and shows the cause if it fails.</summary>
    protected async Task ActAsync(Func<Task> action)
    {
        Busy = true;
        Notices.ForgetFailure();
        try
        {
            await action();
        }
        catch (SwarmdeckException error)
        {
            Notices.Fail(error.Message);
        }
        finally
        {
            Busy = false;
        }
    }
}
