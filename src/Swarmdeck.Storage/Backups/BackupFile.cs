using System.Buffers;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Storage.Backups;

/// <summary>A backup is gzipped lines of JSON: a <see cref="Head"/>, each table's <see cref="Mark"/> and rows, and a last mark.</summary>
internal static class BackupFile
{
    public const string Format = "swarmdeck-backup";
    public const int Version = 1;

    /// <summary>Above the largest row, which is a field made from the largest upload.</summary>
    private const int LongestLineBytes = 1 << 30;

    public static JsonSerializerOptions Json { get; } =
        new(WireJson.Options) { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    /// <summary>Each element is valid only until the next is asked for.</summary>
    public static async IAsyncEnumerable<JsonElement> LinesAsync(Stream file, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using var text = new GZipStream(file, CompressionMode.Decompress, leaveOpen: true);
        var block = new byte[1 << 16];
        var line = new ArrayBufferWriter<byte>();
        while (await text.ReadAsync(block, cancellation) is > 0 and var count)
        {
            var rest = block.AsMemory(0, count);
            while (rest.Span.IndexOf((byte)'\n') is >= 0 and var end)
            {
                line.Write(rest.Span[..end]);
                using (var document = JsonDocument.Parse(line.WrittenMemory))
                    yield return document.RootElement;
                line.ResetWrittenCount();
                rest = rest[(end + 1)..];
            }

            if (line.WrittenCount + rest.Length > LongestLineBytes - block.Length)
                throw new InputTooLargeException($"A row is larger than {LongestLineBytes >> 20} MB, which is the limit.");
            line.Write(rest.Span);
        }
    }

    /// <param name="Keys">Those that its secrets are under, unless they are kept apart.</param>
    public sealed record Head(string? Format, int Version, DateTime MadeAt, string?[]? Keys = null);

    /// <summary>Begins a table or, with only <paramref name="Rows"/>, ends the file.</summary>
    public sealed record Mark(string? Table = null, string?[]? Columns = null, long? Rows = null);
}
