using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>Requests at and past the server's limits.</summary>
internal static class HeavyInputs
{
    public static string FieldPath => $"fields?ra={SmallPlate.RaDeg}&dec={SmallPlate.DecDeg}";

    /// <summary>Every target is on the plate.</summary>
    public static byte[] Catalogue(int targets)
    {
        var random = new Random(targets);
        var text = new StringBuilder("id,ra,dec,priority,mag\n");
        for (var row = 0; row < targets; row++)
        {
            var raDeg = SmallPlate.RaDeg - 1 + 2 * random.NextDouble();
            var decDeg = SmallPlate.DecDeg - 1 + 2 * random.NextDouble();
            var mag = 12 + 8 * random.NextDouble();
            text.Append(CultureInfo.InvariantCulture, $"T{row},{raDeg:F7},{decDeg:F7},{random.Next(1, 10)},{mag:F2}\n");
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    /// <summary>Members of a gzip file follow each other, so one is packed and repeated.</summary>
    public static byte[] BlankLines(int megabytes)
    {
        using var member = new MemoryStream();
        using (var packing = new GZipStream(member, CompressionLevel.Optimal))
            packing.Write(Encoding.UTF8.GetBytes(new string('\n', 1 << 20)));
        return [.. Enumerable.Repeat(member.ToArray(), megabytes).SelectMany(bytes => bytes)];
    }

    public static Vec2[] Rectangle(double width, double height) => [new(0, 0), new(width, 0), new(width, height), new(0, height)];

    public static InstallationSpec Floor(string id, double width, double height, object settings = null) => new()
    {
        Id = id,
        Kind = "fleet",
        Layout = JsonSerializer.Serialize(
            new
            {
                type = "Feature",
                properties = new { role = "floor" },
                geometry = new { type = "Polygon", coordinates = new[] { Rectangle(width, height).Append(new Vec2(0, 0)) } },
            },
            WireJson.Options),
        Settings = settings is null ? null : WireJson.ToElement(settings),
    };
}
