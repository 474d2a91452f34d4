using Microsoft.AspNetCore.Components;
using Swarmdeck.Contracts;
using Swarmdeck.Web.Client;

namespace Swarmdeck.Web.Parts;

/// <summary>
/// A part of a page that loads something and keeps it fresh: after each event that concerns it, and at its own period if it has one.
/// </summary>
public abstract class LiveComponent : ActingComponent, IDisposable
{
    /// <summary>However many events come, it loads no more often than this.</summary>
    private static readonly TimeSpan ShortestPeriod = TimeSpan.FromMilliseconds(300);

    private TaskCompletionSource stale = new();
    private object? subject;
    private bool disposed;

    [Inject]
    protected LiveLink Link { get; set; } = null!;

    /// <summary>Why the last load failed. What was loaded before stays, and is stale.</summary>
    protected SwarmdeckException? Failure { get; private set; }

    /// <summary>For what changes with no event, such as progress.</summary>
    protected virtual TimeSpan Period => Timeout.InfiniteTimeSpan;

    /// <summary>What is shown; when new parameters change it, it is loaded again.</summary>
    protected virtual object? Subject => null;

    public virtual void Dispose()
    {
        disposed = true;
        Link.Changed -= OnChanged;
        Reload();
        GC.SuppressFinalize(this);
    }

    protected abstract Task LoadAsync();

    protected virtual bool Concerns(LiveEvent change) => true;

    protected void Reload() => stale.TrySetResult();

    protected override void OnInitialized()
    {
        subject = Subject;
        Link.Changed += OnChanged;
        _ = KeepFreshAsync();
    }

    protected override void OnParametersSet()
    {
        if (!Equals(subject, Subject))
            Reload();
        subject = Subject;
    }

    private void OnChanged(LiveEvent? change)
    {
        if (change is null || Concerns(change))
            Reload();
    }

    private async Task KeepFreshAsync()
    {
        while (!disposed)
        {
            stale = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            try
            {
                await LoadAsync();
                Failure = null;
            }
            catch (SwarmdeckException error)
            {
                Failure = error;
            }
            catch (Exception error)
            {
                await DispatchExceptionAsync(error);
                return;
            }

            StateHasChanged();
            await Task.Delay(ShortestPeriod);
            await stale.Task.WaitAsync(Period).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
