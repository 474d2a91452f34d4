using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Sites.Files;
using static Swarmdeck.Fleet.Tests.Layouts;

namespace Swarmdeck.Fleet.Tests;

public class MapImageTests
{
    private const string Yaml = "image: hall.png\nresolution: 2\norigin: [0, 0, 0]\n";

    /// <summary>Each image is one row of four cells, 2 m wide.</summary>
    [Theory]
    [InlineData("free_thresh: 0.25", "254 205 0 254", "+--+")]
    [InlineData("free_thresh: 0.25", "254 200 0 180", "++--")]
    [InlineData("negate: 1", "0 205 254 20", "+--+")]
    [InlineData("mode: raw", "0 100 255 10", "+--+")]
    [InlineData("mode: Scale", "255 128 0 250", "+--+")]
    public void ShadesMeanWhatTheModeSays(string keys, string shades, string free) =>
        Assert.Equal(free, FreeCells(Yaml + keys, Encoding.ASCII.GetBytes($"P2 4 1 255 {shades}")));

    [Theory]
    [InlineData(0, 8, new byte[] { 254, 205, 0, 255 })]
    [InlineData(0, 1, new byte[] { 0b1001_0000 })]
    [InlineData(0, 16, new byte[] { 255, 255, 205, 205, 0, 0, 254, 0 })]
    [InlineData(2, 8, new byte[] { 254, 254, 254, 205, 205, 205, 255, 0, 0, 255, 255, 255 })]
    [InlineData(3, 2, new byte[] { 0b01_00_00_01 })]
    [InlineData(4, 8, new byte[] { 254, 255, 254, 0, 0, 255, 255, 255 })]
    [InlineData(6, 8, new byte[] { 254, 254, 254, 255, 255, 255, 255, 128, 0, 0, 0, 255, 255, 255, 255, 255 })]
    public void APngOfEveryColourTypeIsRead(byte colourType, byte depth, byte[] row) =>
        Assert.Equal("+--+", FreeCells(Yaml, PngOf(4, 1, colourType, depth, [0, .. row])));

    [Fact]
    public void APngThatWouldUnpackToTooMuchIsRefusedBeforeItIs()
    {
        Assert.Contains("limit of 64000000 pixels", Refusal(PngOf(60_000, 60_000, 0, 8, [0])));
        Assert.Contains("over 256 MB", Refusal(PngOf(8000, 8000, 6, 16, [0])));
        Assert.Contains("damaged", Refusal(PngOf(4, 1, 0, 8, new byte[1 << 20])));
        Assert.Contains("must be a PGM or a PNG", Refusal([.. "BM"u8]));

        static string Refusal(byte[] image) => Assert.ThrowsAny<InputException>(() => FreeCells(Yaml, image)).Message;
    }

    [Fact]
    public void ADamagedPngFailsCleanly() => Mutations.FailOnlyWith<InputException>(
        PngOf(4, 1, 3, 2, [0, 0b01_00_00_01]), 500, file => FreeCells(Yaml, ((MemoryStream)file).ToArray()));

    [Theory]
    [InlineData("cases/fleet/grey.yaml", 20.25)]
    [InlineData("cases/fleet/raw.yaml", 48)]
    [InlineData("fleet/sites/warehouse.yaml", 225.29)]
    [InlineData("cases/fleet/stations.map", 5)]
    public void TheMapsThatWereMisreadHaveTheirFloor(string path, double areaM2) =>
        Assert.Equal(areaM2, Shared(path).Map.Site.Floor.Area.Area, tolerance: 0.01);

    [Fact]
    public void FilesThatAreHandedOverTogetherNeedNotHaveTheUsualNames()
    {
        using var folder = new ScratchFolder();
        var graph = Collection(Line("'id': 'in'", 1, 1, 3, 1), Line("'id': 'beyond'", 3, 1, 9, 1), Line("'id': 'through'", 3, 1, 3, 3));
        var image = folder.Write("Scan.PGM", "P2 4 2 255 0 0 0 0 254 254 254 205");
        string[] more = [image, folder.Write("routes.geojson", graph), folder.Write("notes.txt", "")];
        using var map = new MemoryStream(Encoding.UTF8.GetBytes(Yaml));

        var inspection = new SiteInspector().Describe(folder.PathOf("map.yaml"), map, new InspectionExtras(more, Settings: null));

        var findings = WireJson.ToElement(inspection.Description).GetProperty("findings").As<SiteFinding[]>();
        Assert.Equal(SiteFindingCode.BlockedLane, Assert.Single(findings, finding => finding.Subject == "through").Code);
        var unmapped = Assert.Single(findings, finding => finding.Code == SiteFindingCode.UnmappedLane);
        AssertNear(new(6, 1), unmapped.AtM.Value, withinM: 0.06);
        Assert.Contains("These files are not used: 'notes.txt'.", inspection.Warnings);
    }

    private static string FreeCells(string yaml, byte[] image)
    {
        var floor = SiteReader.TryRead(yaml, name => name == "hall.png" ? image : null, new FleetSettings()).Floor;
        return string.Concat(Enumerable.Range(0, 4).Select(cell => floor.Holds(new Vec2(2 * cell + 1, 1)) ? '+' : '-'));
    }

    /// <summary>With a palette of black and white where it needs one, and no checksums, which the reader does not look at.</summary>
    private static byte[] PngOf(int width, int height, byte colourType, byte depth, byte[] rows)
    {
        using var packed = new MemoryStream();
        using (var packer = new ZLibStream(packed, CompressionLevel.Fastest))
            packer.Write(rows);
        byte[] palette = colourType == 3 ? Chunk("PLTE", [0, 0, 0, 255, 255, 255]) : [];
        var header = Chunk("IHDR", [.. BigEndian(width), .. BigEndian(height), depth, colourType, 0, 0, 0]);
        return [0x89, .. "PNG\r\n\u001a\n"u8, .. header, .. palette, .. Chunk("IDAT", packed.ToArray()), .. Chunk("IEND", [])];

        static byte[] BigEndian(int number) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(number));

        static byte[] Chunk(string type, byte[] data) => [.. BigEndian(data.Length), .. Encoding.ASCII.GetBytes(type), .. data, 0, 0, 0, 0];
    }
}
