using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Files;
using Swarmdeck.Server.OpenApi;

namespace Swarmdeck.Server.History;

/// <summary>An answer that is a table of any length, sent as it is read.</summary>
internal static class CsvDownload
{
    private const string ContentType = "text/csv; charset=utf-8";
    private const int RowsPerWrite = 500;

    public static DownloadMetadata Metadata { get; } = new([ContentType]);

    public static PushStreamHttpResult Of(string name, object?[] header, IAsyncEnumerable<object?[]> rows) =>
        TypedResults.Stream(body => WriteAsync(body, rows.Prepend(header)), ContentType, $"{name}.csv");

    private static async Task WriteAsync(Stream body, IAsyncEnumerable<object?[]> rows)
    {
        await foreach (var some in rows.Chunk(RowsPerWrite))
        {
            using var text = new MemoryStream();
            using (var csv = new CsvWriter(text))
                Array.ForEach(some, row => csv.WriteRow(row));
            await body.WriteAsync(text.ToArray());
        }
    }
}
