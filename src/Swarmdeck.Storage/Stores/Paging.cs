using System.Globalization;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>Which page of a list is wanted.</summary>
public sealed record PageRequest(string? Cursor = null, int? Limit = null)
{
    internal int Size => (int)Require.InRange(Limit ?? 100, 1, 1000, "limit");

    internal long? Number => Cursor switch
    {
        null or "" => null,
        _ when long.TryParse(Cursor, NumberStyles.None, CultureInfo.InvariantCulture, out var number) => number,
        _ => throw new InputException("The cursor is not one that this server gave."),
    };
}

internal static class Paging
{
    public static async Task<Page<T>> NewestFirstAsync<TRow, T>(
        this IQueryable<TRow> rows, PageRequest page, Func<TRow, T> read, CancellationToken cancellation)
        where TRow : NumberedRow
    {
        var before = page.Number ?? long.MaxValue;
        var found = await rows.Where(row => row.Number < before).OrderByDescending(row => row.Number).Take(page.Size + 1)
            .ToListAsync(cancellation);
        return new Page<T>([.. found.Take(page.Size).Select(read)], found.Count > page.Size ? found[^2].Cursor() : null);
    }

    public static string Cursor(this NumberedRow row) => row.Number.ToString(CultureInfo.InvariantCulture);
}
