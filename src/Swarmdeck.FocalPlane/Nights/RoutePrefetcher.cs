using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>Has the next field's routes prepared while this one is exposed.</summary>
internal sealed class RoutePrefetcher(FieldLoader fields, IPositioner positioner) : IDisposable
{
    private volatile Work? work;

    /// <summary>Starts on an entry, in place of any other. Asking again for the same one does nothing.</summary>
    public void Start(NightEntry entry, Placing placing, string? method)
    {
        if (work?.IsFor(entry) == true)
            return;

        Abandon();
        var cancellation = new CancellationTokenSource();
        work = new Work(entry, cancellation, PrepareAsync(entry, placing, method, cancellation.Token));
    }

    /// <summary>
    /// Waits for the routes of this entry if they are under way. A failure here is left for the move itself to meet and report.
    /// </summary>
    public async Task WaitForAsync(NightEntry entry)
    {
        if (work is { } started && started.IsFor(entry))
            await started.Running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => Abandon();

    private void Abandon()
    {
        work?.Cancellation.Cancel();
        work?.Cancellation.Dispose();
        work = null;
    }

    /// <summary>The robots' places are taken here, on the control loop, so that a seed always gives the same routes.</summary>
    private async Task PrepareAsync(NightEntry entry, Placing placing, string? method, CancellationToken cancellation)
    {
        await positioner.PrepareAsync(PlaceAsync(), method, keep: true, cancellation).ToListAsync(cancellation);

        async IAsyncEnumerable<PlacedField> PlaceAsync()
        {
            // All the rest is done off the loop, which must not be held up even by the read of the field.
            await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            yield return await fields.PlaceAsync(entry.FieldId, placing, cancellation);
        }
    }

    private sealed record Work(NightEntry Entry, CancellationTokenSource Cancellation, Task Running)
    {
        /// <summary>A programme's entry may get another field under the same number.</summary>
        public bool IsFor(NightEntry other) => other.Id == Entry.Id && other.FieldId == Entry.FieldId;
    }
}
