using Swarmdeck.Core.Telemetry;

namespace Swarmdeck.Storage.Telemetry;

/// <summary>What was measured of one channel in one step of time.</summary>
public readonly record struct Sample(string Channel, DateTime Time, int StepS, Tally Tally);

/// <summary>
/// Samples as they are stored: for each channel its name and its number of points, and for each point its whole seconds from the block's
/// start, its count, its sum, its least and its greatest reading.
/// </summary>
internal static class TelemetryBlock
{
    private const int PointBytes = sizeof(int) + sizeof(int) + 3 * sizeof(float);

    public static byte[] Write(DateTime from, IEnumerable<Sample> samples)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var channel in samples.GroupBy(sample => sample.Channel))
        {
            writer.Write(channel.Key);
            writer.Write(channel.Count());
            foreach (var (_, time, _, tally) in channel)
            {
                writer.Write((int)Math.Round((time - from).TotalSeconds));
                writer.Write(tally.Count);
                writer.Write((float)tally.Sum);
                writer.Write((float)tally.Min);
                writer.Write((float)tally.Max);
            }
        }

        return bytes.ToArray();
    }

    /// <param name="wanted">Whether a channel is; the others are skipped unread.</param>
    public static IEnumerable<Sample> Read(DateTime from, int stepS, byte[] content, Func<string, bool> wanted)
    {
        using var reader = new BinaryReader(new MemoryStream(content));
        while (reader.BaseStream.Position < content.Length)
        {
            var channel = reader.ReadString();
            var points = reader.ReadInt32();
            if (!wanted(channel))
            {
                reader.BaseStream.Position += points * PointBytes;
                continue;
            }

            for (var point = 0; point < points; point++)
            {
                var time = from.AddSeconds(reader.ReadInt32());
                var tally = new Tally(reader.ReadInt32(), reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle());
                yield return new Sample(channel, time, stepS, tally);
            }
        }
    }
}
