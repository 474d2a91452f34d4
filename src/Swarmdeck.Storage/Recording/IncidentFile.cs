using System.IO.Compression;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Storage.Recording;

/// <summary>
/// A stretch of a recording as one zip file: <c>incident.json</c>, and its pieces as they are stored, named by their place in it.
/// </summary>
public sealed record IncidentFile(
    string InstallationId, string Kind, string Name, IReadOnlyList<LiveEvent> Events, IReadOnlyList<Piece> Pieces)
{
    public const int LargestBytes = 128 << 20;
    public const int MostPieces = 20_000;

    private const int Version = 1;
    private const string ManifestName = "incident.json";

    /// <summary>The moment that it is about; null if it was exported without one.</summary>
    public DateTime? At { get; init; }

    /// <summary>Reads a file from anywhere, and so tries every piece of it.</summary>
    public static IncidentFile Read(Stream file)
    {
        try
        {
            using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            long leftBytes = LargestBytes;
            byte[] Entry(string name)
            {
                using var entry = (zip.GetEntry(name) ?? throw new InvalidDataException($"It has no {name}.")).Open();
                var content = Packed.Limited(entry, leftBytes).ToArray();
                leftBytes -= content.Length;
                return content;
            }

            var json = JsonSerializer.Deserialize<JsonElement>(Entry(ManifestName));
            if (json.As<Header>().Version is > Version and var version)
                throw new InputException($"This incident is of version {version}, from a newer Swarmdeck. Upgrade this one.");
            var manifest = StrictJson.Read<Manifest>(json, ManifestName);
            Require.InRange(manifest.Pieces.Count, 2, MostPieces, "The number of pieces");
            var pieces = manifest.Pieces.Select((piece, n) => new Piece(piece.IsScene, piece.From, piece.To, Entry($"pieces/{n}")))
                .ToList();
            Check(pieces);
            return new IncidentFile(Require.Text(manifest.InstallationId, 64, "installationId"), Require.Text(manifest.Kind, 64, "kind"),
                Require.Text(manifest.Name, 100, "name"), manifest.Events, pieces)
            {
                At = manifest.At,
            };
        }
        catch (Exception error) when (error is InvalidDataException or JsonException or IOException or NotSupportedException
            or ArgumentException or InvalidOperationException)
        {
            throw new InputException($"This is not an incident file, or it is damaged: {error.Message}");
        }
    }

    public byte[] Write()
    {
        using var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            var manifest = new Manifest(
                Version, InstallationId, Kind, Name, Events, [.. Pieces.Select(piece => new Listed(piece.IsScene, piece.From, piece.To))],
                At);
            using (var entry = zip.CreateEntry(ManifestName).Open())
                JsonSerializer.Serialize(entry, manifest, WireJson.Options);
            foreach (var (n, piece) in Pieces.Index())
            {
                using var entry = zip.CreateEntry($"pieces/{n}", CompressionLevel.NoCompression).Open();
                entry.Write(piece.Content);
            }
        }

        return file.ToArray();
    }

    private static void Check(List<Piece> pieces)
    {
        var scene = default(Scene);
        var leftValues = 2_000_000_000L;
        foreach (var (n, piece) in pieces.Index())
        {
            Checkpoint.Pass();
            if (piece.IsScene)
            {
                scene = Packed.ToScene(piece.Content);
                continue;
            }

            var frames = ClipCodec.Decode(piece.Content, default).Frames;
            if (scene is null || frames[0].Data.Length != sizeof(float) * scene.RobotIds.Count * (scene.Channels.Count + 1))
                throw new InvalidDataException($"Piece {n} does not fit the scene before it.");
            leftValues -= (long)frames.Count * frames[0].Data.Length / sizeof(float);
            if (leftValues < 0)
            {
                throw new InputTooLargeException(
                    "The incident holds more than 2,000 million numbers, which is the limit. Export a shorter one.");
            }
        }

        if (pieces.TrueForAll(piece => piece.IsScene))
            throw new InvalidDataException("It has no frames.");
    }

    private sealed record Header(int Version);

    private sealed record Manifest(
        int Version, string InstallationId, string Kind, string Name, IReadOnlyList<LiveEvent> Events, IReadOnlyList<Listed> Pieces,
        DateTime? At = null);

    private sealed record Listed(bool IsScene, DateTime From, DateTime To);
}
