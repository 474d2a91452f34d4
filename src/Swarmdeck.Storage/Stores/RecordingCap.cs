using Microsoft.EntityFrameworkCore;

namespace Swarmdeck.Storage.Stores;

/// <summary>Keeps all installations' recordings together within a size, by deleting the oldest. Incidents do not count, and stay.</summary>
public sealed class RecordingCap(Database database)
{
    /// <summary>Small enough that a write which waits its turn behind one batch is not noticed.</summary>
    private const int BatchRows = 200;

    /// <summary>Gives the bytes that are left, and those that went.</summary>
    public async Task<(long Kept, long Deleted)> TrimAsync(long mostBytes, CancellationToken cancellation)
    {
        var total = await database.ReadAsync(context =>
            context.Recordings.Where(row => row.IncidentId == null).SumAsync(row => (long)row.Content.Length, cancellation));
        var kept = total;
        while (kept > mostBytes)
        {
            // A scene's time is that of the last clip that can need it, so no clip outlasts its scene.
            var oldest = await database.ReadAsync(context => context.Recordings
                .Where(row => row.Time != null)
                .OrderBy(row => row.Time)
                .Select(row => new { row.Number, Bytes = row.Content.Length })
                .Take(BatchRows)
                .ToListAsync(cancellation));
            if (oldest.Count == 0)
                break;

            var numbers = new List<long>();
            foreach (var piece in oldest.TakeWhile(_ => kept > mostBytes))
            {
                numbers.Add(piece.Number);
                kept -= piece.Bytes;
            }

            await database.WriteAsync(context =>
                context.Recordings.Where(row => numbers.Contains(row.Number)).ExecuteDeleteAsync(cancellation));
        }

        return (kept, total - kept);
    }
}
