using System.IO.Compression;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Tests;

public class TrackTests
{
    private const string Gpx = """
        <gpx version="1.0"><wpt lat="-33.5" lon="151.25"><ele>12</ele><name>007</name><desc>0,25 µSv/h</desc></wpt>
        <wpt lat="-33.6" lon="151.25"><desc>0.3 µSv/h</desc><fix>none</fix></wpt>
        <wpt lat="-33.7" lon="151.25"/></gpx>
        """;

    private const string Placemarks = """
        <kml><Document><Folder><Placemark><ExtendedData><Data name="Dose rate"><value>0.25</value></Data>
        <SchemaData><SimpleData name="battery">80</SimpleData></SchemaData></ExtendedData>
        <Point><coordinates> 151.25, -33.5, 12 </coordinates></Point></Placemark></Folder></Document></kml>
        """;

    private const string Track = """
        <kml xmlns:gx="http://www.google.com/kml/ext/2.2"><Placemark><gx:Track><when>2027-01-01T00:00:00Z</when>
        <gx:coord></gx:coord>
        <gx:coord>151.25 -33.5 12</gx:coord>
        <ExtendedData><SchemaData><gx:SimpleArrayData name="zinc"><gx:value>9</gx:value><gx:value>0.25</gx:value></gx:SimpleArrayData>
        </SchemaData></ExtendedData></gx:Track></Placemark></kml>
        """;

    [Fact]
    public void OneWalkReadsAlikeAsALogAndAsEitherTrack()
    {
        var log = Read(Example("walk.log"));

        Assert.Equal("The row on line 3 has no position fix, and is left out.", Assert.Single(log.Warnings));
        Assert.Equal((49, "cpm"), (log.Readings.Count, log.Unit));
        Assert.InRange(log.Readings[0].AtM.DistanceTo(new Vec2(-119.3333, 46.5)), 0, 1e-4);
        Assert.All([Example("walk.gpx"), Example("walk.kml"), Zipped(Example("walk.kml"))], file =>
            Assert.Equal(log.Readings, Read(file).Readings, (a, b) => a.Value == b.Value && a.AtM.DistanceTo(b.AtM) < 1e-7));
        Assert.InRange(Assert.Single(new ReadingMap(log, new FitOptions()).Chart.Scene.Leaks).Peak, 380, 480);
    }

    [Fact]
    public void ALogWhoseLinesEndInReturnsAloneIsStillALog() =>
        Assert.Equal(49, Read([.. Example("walk.log").Select(letter => letter == '\n' ? (byte)'\r' : letter)]).Readings.Count);

    [Theory]
    [InlineData("windows-1251")]
    [InlineData("utf-8")]
    public void ATrackIsReadInTheCodePageThatItDeclaresUnlessItWasSavedAgain(string savedAs)
    {
        var text = """<?xml version="1.0" encoding="windows-1251"?>""" + Placemarks.Replace("battery", "заряд");
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(savedAs) ?? Encoding.UTF8;

        Assert.Contains("'заряд'", Assert.Single(Read(encoding.GetBytes(text)).Warnings));
    }

    [Theory]
    [InlineData(Gpx, "line 2 has no position fix", "line 3 has no value")]
    [InlineData(Placemarks, "Not used: 'altitude', 'battery'")]
    [InlineData(Track, "line 2 has no position fix")]
    public void TheReadingIsFoundWhereverAProgramPutsIt(string text, params string[] warned)
    {
        var table = Read(Encoding.UTF8.GetBytes(text));

        Assert.Equal(new SurveyReading(new Vec2(151.25, -33.5), 0.25), Assert.Single(table.Readings));
        Assert.All(warned, part => Assert.Contains(table.Warnings, warning => warning.Contains(part, StringComparison.Ordinal)));
    }

    [Fact]
    public void ATrackWithSeveralNumbersAsksWhichIsTheReading()
    {
        var file = Encoding.UTF8.GetBytes(Placemarks.Replace("Dose rate", "zinc"));

        var asked = Assert.Throws<InputException>(() => Read(file));

        Assert.Equal("valueColumn", asked.Option);
        Assert.Equal(["altitude", "zinc", "battery"], asked.Choices);
        Assert.Equal(12, Read(file, new ReadingOptions(ValueColumn: "altitude")).Readings[0].Value);
    }

    [Fact]
    public void ADamagedLineOfALogIsNamedAndTheRestIsRead()
    {
        var lines = Encoding.UTF8.GetString(Example("walk.log")).Split('\n');
        lines[4] = lines[4].Replace("A,46", "A,47");
        lines[5] = lines[5][..40];
        lines[6] = lines[6][..^3].Replace("A,46", "V,46");

        var table = Read(Encoding.Unicode.GetBytes(string.Join("\r\n", lines)));

        Assert.Equal(46, table.Readings.Count);
        Assert.Equal(
            ["line 3 has no position fix", "line 5 has a wrong checksum", "line 6 is not a whole sentence", "line 7 has no valid count"],
            table.Warnings.Select(warning => warning["The row on ".Length..warning.IndexOf(',')]));
    }

    [Fact]
    public void ALostFixDoesNotHideALeak()
    {
        var good = Read(File.ReadAllBytes(Checkout.Shared("data/cases/survey/readings-good.csv")));
        var lost = Read(File.ReadAllBytes(Checkout.Shared("data/cases/survey/readings-no-fix-first.csv")));

        Assert.Equal(good.Readings, lost.Readings);
        Assert.Contains("line 2 has no position fix", Assert.Single(lost.Warnings));
        Assert.Equal(441, Assert.Single(new ReadingMap(lost, new FitOptions()).Chart.Scene.Leaks).Peak, 5.0);
    }

    [Theory]
    [InlineData("0,0,7\n0,0,8\n0,0,9", false, 30, "line 34 is at (0, 0), far from all the others")]
    [InlineData("0,0,7", true, 31, null)]
    [InlineData(",,7", false, 30, "line 32 has no position fix")]
    [InlineData("500040,4000000,7", false, 31, null)]
    [InlineData("600000,4000000,7\n600001,4000000,7\n600002,4000000,7", false, 33, null)]
    public void StraysAreLeftOutButNotAnOutpostOrASecondSite(string rows, bool keepFar, int kept, string? warned)
    {
        var crowd = Enumerable.Range(0, 30).Select(at => $"{500_000 + 3 * (at % 6)},{4_000_000 + 3 * (at / 6)},1\n");

        var table = Read(Encoding.UTF8.GetBytes($"x,y,value\n{string.Concat(crowd)}{rows}\n"), new ReadingOptions { KeepFar = keepFar });

        Assert.Equal(kept, table.Readings.Count);
        Assert.Equal(warned is null, table.Warnings.Count == 0);
        Assert.Contains(warned ?? "", string.Join(' ', table.Warnings));
    }

    [Fact]
    public void DamagedLogsAndTracksFailCleanly()
    {
        var tracks = Array.ConvertAll([Gpx, Placemarks, Track], Encoding.UTF8.GetBytes);
        byte[][] files = [Example("walk.log")[..400], Zipped(tracks[1]), .. tracks];
        foreach (var file in files)
            Mutations.FailOnlyWith<InputException>(file, 200, stream => ReadingTable.Read(stream, new ReadingOptions()));
        Assert.Throws<InputTooLargeException>(() => Read(Encoding.UTF8.GetBytes($"<kml>{string.Concat(Enumerable.Repeat("<a>", 100))}")));
    }

    private static byte[] Example(string name) => File.ReadAllBytes(Path.Combine(Checkout.Root, "examples", name));

    private static ReadingTable Read(byte[] file, ReadingOptions options = null) =>
        ReadingTable.Read(new MemoryStream(file), options ?? new ReadingOptions());

    private static byte[] Zipped(byte[] kml)
    {
        using var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        using (var entry = archive.CreateEntry("doc.kml").Open())
            entry.Write(kml);
        return file.ToArray();
    }
}
