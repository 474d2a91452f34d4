using Microsoft.AspNetCore.Components;
using MudBlazor;
using Swarmdeck.Web.Client;

namespace Swarmdeck.Web.Parts;

/// <summary>A part of a page that asks things of the server.</summary>
public abstract class ActingComponent : ComponentBase
{
    [Inject]
    protected Api Api { get; set; } = null!;

    [Inject]
    protected ISnackbar Snackbar { get; set; } = null!;

    /// <summary>True while an action is under way.</summary>
    protected bool Busy { get; private set; }

    /// <summary>Does something for the user, and shows the cause if it fails.</summary>
    protected async Task ActAsync(Func<Task> action)
    {
        Busy = true;
        try
        {
            await action();
        }
        catch (ApiException error)
        {
            Snackbar.Add(error.Message, MudBlazor.Severity.Error);
        }
        finally
        {
            Busy = false;
        }
    }
}
