using Swarmdeck.Contracts;

namespace Swarmdeck.Programmes.Ledger;

/// <summary>
/// A block's entries as bytes: about 50 for a plain target. Stores and backups hold this form, so a change to it needs a new version,
/// and the old one must stay readable.
/// </summary>
internal static class BlockCodec
{
    private const byte Version = 1;

    [Flags]
    private enum Marks : byte
    {
        None = 0,
        Done = 1,
        Withdrawn = 2,

        /// <summary>The target has some of the properties that few have.</summary>
        Rich = 4,
    }

    public static byte[] Write(List<Entry> entries)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Version);
        writer.Write7BitEncodedInt(entries.Count);
        foreach (var entry in entries)
            Write(writer, entry);
        return bytes.ToArray();
    }

    public static List<Entry> Read(byte[] content)
    {
        using var reader = new BinaryReader(new MemoryStream(content));
        if (reader.ReadByte() is var version and not Version)
            throw new InvalidDataException($"A programme's block is of version {version}, which this Swarmdeck cannot read.");

        var count = reader.Read7BitEncodedInt();
        var entries = new List<Entry>(count);
        while (entries.Count < count)
            entries.Add(ReadEntry(reader));
        return entries;
    }

    private static void Write(BinaryWriter writer, Entry entry)
    {
        var target = entry.Target;
        var isRich = target != new Target(target.Id, target.RaDeg, target.DecDeg)
        {
            Role = target.Role,
            Priority = target.Priority,
            Mag = target.Mag,
        };
        var marks = (entry.IsDone ? Marks.Done : 0) | (entry.IsWithdrawn ? Marks.Withdrawn : 0) | (isRich ? Marks.Rich : 0);
        writer.Write((byte)marks);
        writer.Write(target.Id);
        writer.Write(target.RaDeg);
        writer.Write(target.DecDeg);
        writer.Write((byte)target.Role);
        writer.Write(target.Priority);
        WriteOptional(writer, target.Mag);
        if (isRich)
            WriteRarities(writer, target);

        writer.Write7BitEncodedInt(entry.NeededExposures);
        WriteOptional(writer, entry.NeededS > 0 ? entry.NeededS : null);
        writer.Write7BitEncodedInt(entry.History?.Count ?? 0);
        foreach (var mark in entry.History ?? [])
        {
            writer.Write((byte)mark.Type);
            writer.Write(mark.Time.Ticks);
            writer.Write(mark.Value);
            writer.Write(mark.ExposureS);
        }
    }

    private static Entry ReadEntry(BinaryReader reader)
    {
        var marks = (Marks)reader.ReadByte();
        var target = new Target(reader.ReadString(), reader.ReadDouble(), reader.ReadDouble())
        {
            Role = (TargetRole)reader.ReadByte(),
            Priority = reader.ReadDouble(),
            Mag = ReadOptional(reader),
        };
        if ((marks & Marks.Rich) != 0)
            target = WithRarities(reader, target);

        var entry = new Entry(target, reader.Read7BitEncodedInt(), ReadOptional(reader) ?? 0)
        {
            IsDone = (marks & Marks.Done) != 0,
            IsWithdrawn = (marks & Marks.Withdrawn) != 0,
        };

        // The totals are not stored, so they cannot disagree with the history.
        for (var left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            var type = (TargetEventType)reader.ReadByte();
            var mark = new Mark(type, new DateTime(reader.ReadInt64(), DateTimeKind.Utc), reader.ReadDouble(), reader.ReadDouble());
            if (type == TargetEventType.Exposed)
                entry.Credit((int)mark.Value, mark.ExposureS, mark.Time);
            else
                entry.Note(mark);
        }

        return entry;
    }

    private static void WriteRarities(BinaryWriter writer, Target target)
    {
        WriteOptional(writer, target.Subpriority);
        WriteOptional(writer, target.PmRaMasPerYr);
        WriteOptional(writer, target.PmDecMasPerYr);
        WriteOptional(writer, target.ParallaxMas);
        WriteOptional(writer, target.WavelengthUm);
        writer.Write(target.FibreType ?? "");
        WriteOptional(writer, target.CataloguePosition?.RaDeg);
        if (target.CataloguePosition is { } dated)
        {
            writer.Write(dated.DecDeg);
            writer.Write(dated.Epoch);
        }

        writer.Write7BitEncodedInt(target.Kept?.Count ?? 0);
        foreach (var (column, cell) in target.Kept ?? Enumerable.Empty<KeyValuePair<string, string>>())
        {
            writer.Write(column);
            writer.Write(cell);
        }
    }

    private static Target WithRarities(BinaryReader reader, Target target) => target with
    {
        Subpriority = ReadOptional(reader),
        PmRaMasPerYr = ReadOptional(reader),
        PmDecMasPerYr = ReadOptional(reader),
        ParallaxMas = ReadOptional(reader),
        WavelengthUm = ReadOptional(reader),
        FibreType = reader.ReadString() is { Length: > 0 } fibreType ? fibreType : null,
        CataloguePosition = ReadOptional(reader) is { } raDeg ? new DatedPosition(raDeg, reader.ReadDouble(), reader.ReadDouble()) : null,
        Kept = reader.Read7BitEncodedInt() is > 0 and var count
            ? Enumerable.Range(0, count).ToDictionary(_ => reader.ReadString(), _ => reader.ReadString())
            : null,
    };

    private static void WriteOptional(BinaryWriter writer, double? value)
    {
        writer.Write(value is not null);
        if (value is { } number)
            writer.Write(number);
    }

    private static double? ReadOptional(BinaryReader reader) => reader.ReadBoolean() ? reader.ReadDouble() : null;
}
