using Microsoft.AspNetCore.Components;
using MudBlazor;
using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Parts;

/// <summary>A part of a page that asks things of the server.</summary>
public abstract class ActingComponent : ComponentBase
{
    [CascadingParameter]
    protected Session Session { get; set; } = null!;

    [Inject]
    protected SwarmdeckClient Api { get; set; } = null!;

    [Inject]
    protected ISnackbar Snackbar { get; set; } = null!;

    /// <summary>True while an action is under way.</summary>
    protected bool Busy { get; private set; }

    /// <summary>Whether a button that submits this type of task is enabled. The server decides; this only spares a refusal.</summary>
    protected bool CanSubmit(TaskType type, Installation installation) => !Busy && Session.Grants.Allow(type.Role, installation.Id);

    /// <summary>Submits a task, and tells the user that it is queued.</summary>
    protected async Task<TaskInfo> QueueAsync<TRequest, TResult>(
        Installation installation, TaskType<TRequest, TResult> type, TRequest request)
        where TRequest : class
        where TResult : class
    {
        var task = await Api.SubmitTaskAsync(installation.Id, type, request);
        Snackbar.Add($"Queued: {task.Title}");
        return task;
    }

    /// <summary>Does something for the user, and shows the cause if it fails.</summary>
    protected async Task ActAsync(Func<Task> action)
    {
        Busy = true;
        try
        {
            await action();
        }
        catch (SwarmdeckException error)
        {
            Snackbar.Add(error.Message, MudBlazor.Severity.Error);
        }
        finally
        {
            Busy = false;
        }
    }
}
