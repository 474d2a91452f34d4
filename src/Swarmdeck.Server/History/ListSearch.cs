using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.History;

/// <summary>Searches a list by reading it, so that what is searched can be words that are not stored, in any language and case.</summary>
/// <param name="list">Gives a page of the list.</param>
/// <param name="textOf">What is searched in an item.</param>
/// <param name="search">Words that must all be in it; null for any item.</param>
internal sealed class ListSearch<T>(Func<PageRequest, Task<Page<T>>> list, Func<T, string> textOf, string? search)
{
    private const int LongestSearch = 200;
    private const int UsualLimit = 100;
    private const int ItemsPerRead = 500;

    /// <summary>One request reads no more than this many times. Its page may then be short, or empty, and still have a next.</summary>
    private const int MostReads = 20;

    private readonly string[] words = string.IsNullOrWhiteSpace(search)
        ? []
        : Require.Text(search, LongestSearch, "search").Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public async Task<Page<T>> PageAsync(string? cursor, int? limit)
    {
        if (words.Length == 0)
            return await list(new PageRequest(cursor, limit));

        var wanted = (int)Require.InRange(limit ?? UsualLimit, 1, 1000, "limit");
        var found = new List<T>();
        for (var read = 0; read < MostReads; read++)
        {
            var page = await list(new PageRequest(cursor, ItemsPerRead));
            var matches = page.Items.Index().Where(item => Matches(item.Item)).Take(wanted - found.Count).ToList();
            found.AddRange(matches.Select(match => match.Item));

            // The next page begins after the last match, which only a read that ends there can name.
            if (found.Count == wanted)
                return new Page<T>(found, (await list(new PageRequest(cursor, matches[^1].Index + 1))).Next);
            cursor = page.Next;
            if (cursor is null)
                break;
        }

        return new Page<T>(found, cursor);
    }

    public async IAsyncEnumerable<T> AllAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        string? cursor = null;
        do
        {
            cancellation.ThrowIfCancellationRequested();
            var page = await list(new PageRequest(cursor, ItemsPerRead));
            foreach (var item in page.Items.Where(Matches))
                yield return item;
            cursor = page.Next;
        }
        while (cursor is not null);
    }

    private bool Matches(T item)
    {
        var text = words.Length == 0 ? "" : textOf(item);
        return Array.TrueForAll(words, word => text.Contains(word, StringComparison.OrdinalIgnoreCase));
    }
}
