using System.IO.Compression;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Survey.Files;

/// <summary>Tells the logs and tracks that are no tables by their content, and reads them.</summary>
internal static class ReadingFile
{
    /// <summary>Room for the most readings, at the 1,300 bytes that a wordy placemark takes.</summary>
    private const int MostBytes = 256 << 20;

    public static bool IsLogOrTrack(string opening) => SafecastLog.Resembles(opening) || TrackFile.Resembles(opening);

    /// <summary>Null for any other file, which is then back at its start.</summary>
    /// <param name="file">It must be able to seek.</param>
    public static ReadingTable? TryRead(Stream file, ReadingOptions options)
    {
        var isZip = (file.ReadByte(), file.ReadByte(), file.ReadByte()) is ('P', 'K', 3);
        file.Position = 0;
        var table = isZip ? TryReadKmz(file, options) : TryReadText(file, options);
        file.Position = 0;
        return table;
    }

    private static ReadingTable? TryReadKmz(Stream file, ReadingOptions options)
    {
        try
        {
            using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            var entry = archive.Entries.FirstOrDefault(one => one.Name.EndsWith(".kml", StringComparison.OrdinalIgnoreCase));
            using var kml = entry?.Open();
            return kml is null ? null : TryReadText(kml, options);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"The file is a damaged zip archive: {Notes.OneLine(error.Message)}");
        }
    }

    private static ReadingTable? TryReadText(Stream file, ReadingOptions options)
    {
        using var content = ContentStream.Open(file, MostBytes);
        var opening = TextFile.Preview(content);
        if (!IsLogOrTrack(opening))
            return null;
        if ((options.XColumn ?? options.YColumn ?? options.Sheet) is not null)
            throw new InputException("xColumn, yColumn and sheet are for tables. A log or a track has its positions in their own place.");

        var notes = new Notes();
        using var text = TextFile.Open(content, options.Encoding, notes);
        return TrackFile.Resembles(opening) ? TrackFile.Read(text, options, notes) : SafecastLog.Read(text, options, notes);
    }
}
