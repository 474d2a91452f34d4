using System.Runtime.InteropServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Storage.Recording;

/// <summary>
/// The stored form of a run of frames. Each number is rounded to its channel's step, and each robot's series of them is written as its
/// first or second differences, whichever are smaller, in variable-length integers. Brotli does the rest.
/// </summary>
public static class ClipCodec
{
    /// <summary>No clip has more numbers, so that a damaged one cannot ask for much memory.</summary>
    public const int MostValues = 8_000_000;

    private const byte Version = 1;
    private const int MostFrames = 10_000;
    private const int MostColumns = 1000;

    /// <summary>Second differences of counts up to this still fit in 64 bits.</summary>
    private const double LargestCount = 1e17;

    /// <summary>By the unit that ends a channel's name: as fine as the dashboard shows it. Any other channel is kept exactly.</summary>
    private static readonly (string Unit, double Step)[] Steps =
        [("Mm", 1e-4), ("Um", 0.1), ("Deg", 0.01), ("Km", 1e-3), ("M", 1e-3), ("Percent", 0.01)];

    public static byte[] Encode(IReadOnlyList<string> channels, IReadOnlyList<Frame> frames, IReadOnlyList<SentCommand> commands) =>
        Packed.Write(writer => Write(writer, channels, frames, commands));

    /// <exception cref="InvalidDataException">It is damaged, or of a later version.</exception>
    public static Clip Decode(byte[] content, DateTime sceneAt) => Packed.Read(content, reader => Read(reader, sceneAt));

    private static void Write(
        BinaryWriter writer, IReadOnlyList<string> channels, IReadOnlyList<Frame> frames, IReadOnlyList<SentCommand> commands)
    {
        // A row begins with the index of the robot's state, whose step is 1.
        double[] steps = [1, .. channels.Select(StepOf)];
        var robots = frames[0].Data.Length / sizeof(float) / steps.Length;
        writer.Write(Version);
        foreach (var count in new[] { frames.Count, robots, steps.Length, commands.Count })
            writer.Write7BitEncodedInt(count);

        foreach (var frame in frames)
        {
            writer.Write(frame.Sequence);
            writer.Write(UnixMs(frame.Time));
            writer.Write(frame.RobotTimeS);
            writer.Write(frame.SceneVersion);
            writer.Write((float)(frame.PlanS ?? double.NaN));
        }

        foreach (var command in commands)
        {
            writer.Write(UnixMs(command.Time));
            foreach (var text in new[] { command.Name, command.Detail, command.RobotId })
                writer.Write(text ?? "");
        }

        var series = new long?[frames.Count];
        foreach (var (column, step) in steps.Index())
        {
            writer.Write(step);
            for (var robot = 0; robot < robots; robot++)
            {
                for (var at = 0; at < series.Length; at++)
                    series[at] = Counted(MemoryMarshal.Cast<byte, float>(frames[at].Data)[robot * steps.Length + column], step);
                WriteSeries(writer, series);
            }
        }
    }

    private static Clip Read(BinaryReader reader, DateTime sceneAt)
    {
        Check(reader.ReadByte() == Version);
        var count = reader.Read7BitEncodedInt();
        var robots = reader.Read7BitEncodedInt();
        var columns = reader.Read7BitEncodedInt();
        var sent = reader.Read7BitEncodedInt();
        Check(count is > 0 and <= MostFrames);
        Check(robots >= 0 && columns is > 0 and <= MostColumns);
        Check(sent is >= 0 and <= MostFrames);
        Check((long)count * robots * columns <= MostValues);

        var frames = Enumerable.Range(0, count).Select(_ => ReadEmptyFrame(reader, robots * columns)).ToList();
        var commands = Enumerable.Range(0, sent).Select(_ => ReadCommand(reader)).ToList();

        var series = new long?[count];
        for (var column = 0; column < columns; column++)
        {
            var step = reader.ReadDouble();
            for (var robot = 0; robot < robots; robot++)
            {
                ReadSeries(reader, series);
                for (var at = 0; at < count; at++)
                    MemoryMarshal.Cast<byte, float>(frames[at].Data.AsSpan())[robot * columns + column] = ValueOf(series[at], step);
            }
        }

        return new Clip(sceneAt, frames, commands);
    }

    private static Frame ReadEmptyFrame(BinaryReader reader, int values) => new(
        Sequence: reader.ReadInt64(),
        Time: TimeOf(reader.ReadInt64()),
        RobotTimeS: Finite(reader.ReadDouble()) ?? 0,
        SceneVersion: reader.ReadInt64(),
        Data: new byte[sizeof(float) * values],
        PlanS: Finite(reader.ReadSingle()));

    private static SentCommand ReadCommand(BinaryReader reader) => new(
        Time: TimeOf(reader.ReadInt64()),
        Name: reader.ReadString(),
        Detail: NullIfEmpty(reader.ReadString()),
        RobotId: NullIfEmpty(reader.ReadString()));

    private static string? NullIfEmpty(string text) => text.Length > 0 ? text : null;

    /// <summary>0 for a channel that is kept exactly.</summary>
    private static double StepOf(string channel) =>
        Array.Find(Steps, known => channel.EndsWith(known.Unit, StringComparison.Ordinal)).Step;

    private static long UnixMs(DateTime time) => (time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMillisecond;

    private static DateTime TimeOf(long unixMs) => DateTimeOffset.FromUnixTimeMilliseconds(unixMs).UtcDateTime;

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static void Check(bool sound)
    {
        if (!sound)
            throw new InvalidDataException("The clip's header is wrong.");
    }

    /// <summary>A step of 0 counts the float's own bits.</summary>
    private static long? Counted(float value, double step)
    {
        if (!float.IsFinite(value))
            return null;
        return step == 0 ? BitConverter.SingleToInt32Bits(value) : (long)Math.Clamp(Math.Round(value / step), -LargestCount, LargestCount);
    }

    private static float ValueOf(long? count, double step)
    {
        if (count is not { } known)
            return float.NaN;
        return step == 0 ? BitConverter.Int32BitsToSingle((int)known) : (float)(known * step);
    }

    private static void WriteSeries(BinaryWriter writer, long?[] series)
    {
        int Cost(bool gliding)
        {
            var forecast = new Forecast(gliding);
            var bits = 0;
            foreach (var value in series)
                bits += (int)ulong.Log2((ulong)forecast.Encode(value));
            return bits;
        }

        var chosen = new Forecast(Cost(gliding: true) < Cost(gliding: false));
        writer.Write(chosen.Gliding);
        foreach (var value in series)
            writer.Write7BitEncodedInt64(chosen.Encode(value));
    }

    private static void ReadSeries(BinaryReader reader, long?[] series)
    {
        var forecast = new Forecast(reader.ReadBoolean());
        for (var at = 0; at < series.Length; at++)
            series[at] = forecast.Decode(reader.Read7BitEncodedInt64());
    }

    /// <summary>
    /// Expects the last value again or, gliding, the last change again. A code is 0 for unknown, or 1 more than the zigzagged miss.
    /// </summary>
    private struct Forecast(bool gliding)
    {
        private long? last;
        private long change;

        public readonly bool Gliding => gliding;

        private readonly long Expected => (last ?? 0) + (gliding ? change : 0);

        public long Encode(long? value)
        {
            if (value is not { } known)
                return 0;
            var miss = known - Expected;
            Learn(known);
            return ((miss << 1) ^ (miss >> 63)) + 1;
        }

        public long? Decode(long code) => code == 0 ? null : Learn(Expected + (((code - 1) >>> 1) ^ -((code - 1) & 1)));

        private long Learn(long value)
        {
            change = value - last ?? 0;
            last = value;
            return value;
        }
    }
}
