using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>Prepares the next field's routes on another thread while this one is exposed.</summary>
internal sealed class Lookahead(FieldDesk desk) : IDisposable
{
    private volatile Work? work;

    /// <summary>Starts on an entry, in place of any other. Asking again for the same one does nothing.</summary>
    public void Prepare(NightEntry entry, DateTime? time, string? method)
    {
        if (work?.EntryId == entry.Id)
            return;
        Dispose();
        var abandon = new CancellationTokenSource();
        var token = abandon.Token;
        work = new Work(entry.Id, abandon, Task.Run(async () =>
        {
            var field = await desk.PlaceAsync(entry.FieldId, time, entry.ExposureS, token);
            await desk.Positioner.PrepareAsync([field], method, keep: true, token).ToListAsync(token);
        }, token));
    }

    /// <summary>
    /// Waits for the routes of this entry if they are under way. A failure here is left for the move itself to meet and report.
    /// </summary>
    public Task SettleAsync(NightEntry entry) =>
        work is { } now && now.EntryId == entry.Id ? Task.WhenAny(now.Running) : Task.CompletedTask;

    public void Dispose()
    {
        work?.Abandon.Cancel();
        work?.Abandon.Dispose();
        work = null;
    }

    private sealed record Work(string EntryId, CancellationTokenSource Abandon, Task Running);
}
