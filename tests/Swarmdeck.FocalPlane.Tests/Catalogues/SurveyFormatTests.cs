using System.Text;
using System.Text.RegularExpressions;
using ICSharpCode.SharpZipLib.BZip2;
using Parquet;
using Parquet.Schema;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Catalogues;
using static Swarmdeck.FocalPlane.Tests.Catalogues.CatalogueText;

namespace Swarmdeck.FocalPlane.Tests.Catalogues;

public class SurveyFormatTests
{
    private static readonly Dictionary<string, Func<string, byte[]>> Savings = new()
    {
        ["as it is"] = Encoding.UTF8.GetBytes,
        ["UTF-8 with a mark"] = text => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
        ["UTF-16"] = text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
        ["Latin-1"] = Encoding.Latin1.GetBytes,
        ["CRLF"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
        ["CR"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
        ["blank rows"] = text => Encoding.UTF8.GetBytes($"\n{text.ReplaceLineEndings("\n\n")}\n \n"),
        ["upper case"] = text => Encoding.UTF8.GetBytes(text.ToUpperInvariant()),
        ["lower case"] = text => Encoding.UTF8.GetBytes(text.ToLowerInvariant()),
        ["spaces at the ends"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("  \n")),
        ["bzip2 in two streams"] = text => [.. Bzip2(text[..200]), .. Bzip2(text[200..])],
    };

    public static MatrixTheoryData<string, string> FormatsAndSavings => new(["par", "cds", "sextractor", "ecsv"], Savings.Keys);

    [Theory]
    [MemberData(nameof(FormatsAndSavings))]
    public void EachFormatReadsAlikeHoweverItIsSaved(string format, string saving) =>
        Assert.Equal(
            SurveyFiles.Targets, Places(CatalogueReader.Read(new MemoryStream(Savings[saving](SurveyFiles.Named(format))), new())));

    [Theory]
    [InlineData("par", "\t")]
    [InlineData("sextractor", "\t")]
    [InlineData("sextractor", ",")]
    [InlineData("sextractor", ";")]
    public void RowsMayHaveAnotherSeparator(string format, string separator) =>
        Assert.Equal(SurveyFiles.Targets, Places(Read(Separated(format, separator))));

    [Theory]
    [InlineData("\t", "it has a tab")]
    [InlineData(",", "not at the bytes described")]
    public void RowsOfFixedWidthWithASeparatorAreRefused(string separator, string cause) =>
        Assert.Contains(cause, Refusal(Separated("cds", separator)).Message);

    [Fact]
    public void RowsOfAParameterFileWithCommasAreNamedAndNotMisread()
    {
        var catalogue = Read(Separated("par", ","));
        Assert.Equal(("2", 2), (Ids(catalogue), catalogue.Warnings.Count(warning => warning.Contains("is not read"))));
    }

    [Fact]
    public void AShiftedRowOfFixedWidthIsLeftOutAndNotMisread()
    {
        var catalogue = Read(SurveyFiles.Cds.Replace("\n 2 10", "\n2 10"));
        Assert.Equal("1 3", Ids(catalogue));
        Assert.StartsWith("Left out line 22: something stands in the gap", Assert.Single(catalogue.Warnings));
    }

    [Fact]
    public void AParameterFileGivesItsFieldAndItsText()
    {
        var catalogue = Read(SurveyFiles.Par, new() { KeepColumns = "note, FLUX_0" });
        Assert.Equal(
            ("par", 150, -30, 55, new DateTime(2024, 4, 26, 12, 0, 0)),
            (catalogue.Format, catalogue.RaDeg, catalogue.DecDeg, catalogue.PositionAngleDeg, catalogue.Time));
        Assert.Equal(["née a \"star\"", "1.5", "", "2", "plain", "4"], catalogue.Targets.SelectMany(target => target.Kept.Values));
        Assert.Contains("no position", Assert.Single(catalogue.Warnings));
    }

    [Theory]
    [InlineData("cds", 12.5, null, null)]
    [InlineData("sextractor", 12.5, null, 14.5)]
    public void AFormatsOwnMarkIsNoMagnitude(string format, double? first, double? second, double? third) =>
        Assert.Equal([first, second, third], Read(SurveyFiles.Named(format)).Targets.Select(target => target.Mag));

    [Theory]
    [InlineData("(J2000)", "(1950)", "J2000")]
    [InlineData("\n 1 10 01", "\nByte-by-byte Description of file: table2.dat\n 1 10 01", "second table")]
    public void ADescriptionThatCannotBeFollowedIsRefused(string sound, string changed, string message) =>
        Assert.Contains(message, Refusal(SurveyFiles.Cds.Replace(sound, changed)).Message);

    [Fact]
    public void AReadMeWithoutItsDataSaysSo() =>
        Assert.Contains(
            "ReadMe", Refusal(SurveyFiles.Cds[..SurveyFiles.Cds.IndexOf(" 1 10 01", StringComparison.Ordinal)] + "(End)").Message);

    [Fact]
    public void ACutShortBzip2FileIsRefused() => Assert.Contains(
        "bzip2", Assert.Throws<InputException>(() => CatalogueReader.Read(new MemoryStream(Bzip2(SurveyFiles.Cds)[..^9]), new())).Message);

    [Theory]
    [InlineData("id,ra,dec\n#1,150,-30\n2,151,-30\n#3,152,-30")]
    [InlineData("# A remark\n#id,ra,dec\n#1,150,-30\n2,151,-30\n#3,152,-30")]
    public void RowsThatBeginWithAHashAreDataIfTheUserSaysSo(string text)
    {
        Assert.Equal("#1 2 #3", Ids(Read(text, new() { HashRows = "data" })));
        Assert.Equal("2", Ids(Read(text)));
        Assert.Contains("hashRows", Read(text).Warnings[0]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ParquetIsCutToAFieldAsTheSameRowsInTextAre(bool packed)
    {
        var stars = Stars(600);
        var text = "name,RA,Dec,pmra,pmdec,serial\n" + string.Concat(
            stars.Select(star => $"{star.Name},{star.Ra},{star.Dec},{star.Motion},{star.Motion},{star.Serial}\n"));
        var options = Around(150, -30) with { KeepColumns = "serial" };
        var parquet = await ParquetAsync(stars);

        var fromText = Read(text, options);
        var fromParquet = CatalogueReader.Read(new MemoryStream(packed ? Bzip2(parquet) : parquet), options);

        Assert.InRange(fromText.Targets.Count, 100, 300);
        Assert.Equal(WireJson.ToElement(fromText.Targets).ToString(), WireJson.ToElement(fromParquet.Targets).ToString());
        Assert.Equal(("parquet", 600, fromText.RowsOutside), (fromParquet.Format, fromParquet.RowsRead, fromParquet.RowsOutside));
        Assert.Contains("Left out row 78: Dec is empty.", fromParquet.Warnings);
    }

    [Theory]
    [InlineData("par")]
    [InlineData("cds")]
    [InlineData("sextractor")]
    [InlineData("bzip2")]
    [InlineData("parquet")]
    public async Task ADamagedFileGivesOnlyACleanError(string format)
    {
        var sound = format switch
        {
            "parquet" => await ParquetAsync(Stars(20)),
            "bzip2" => Bzip2(SurveyFiles.Ecsv),
            _ => Encoding.UTF8.GetBytes(SurveyFiles.Named(format)),
        };
        Mutations.FailOnlyWith<InputException>(sound, 100, file => CatalogueReader.Read(file, new()));
    }

    private static (string, double, double)[] Places(Catalogue catalogue) =>
        [.. catalogue.Targets.Select(target => (target.Id, Math.Round(target.RaDeg, 8), Math.Round(target.DecDeg, 8)))];

    /// <summary>The lines of data, with a separator for each run of spaces.</summary>
    private static string Separated(string format, string separator) => Regex.Replace(
        SurveyFiles.Named(format),
        @"^(FIBERMAP [13]| +[123] +[0-9]).*",
        row => Regex.Replace(row.Value.Trim(), " +", separator),
        RegexOptions.Multiline);

    private static byte[] Bzip2(string text) => Bzip2(Encoding.UTF8.GetBytes(text));

    private static byte[] Bzip2(byte[] bytes)
    {
        var packed = new MemoryStream();
        BZip2.Compress(new MemoryStream(bytes), packed, isStreamOwner: false, level: 1);
        return packed.ToArray();
    }

    /// <summary>Some have no name or no motion, and the 78th has no declination.</summary>
    private static Star[] Stars(int count)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(1, count).Select(number => new Star(
            number % 9 == 0 ? null : $"é{number}",
            145 + 10 * random.NextDouble(),
            number == 78 ? null : -35 + 10 * random.NextDouble(),
            number % 4 == 0 ? null : random.Next(-40, 40),
            5_000_000_000_000_000_000 + number))];
    }

    private static async Task<byte[]> ParquetAsync(Star[] stars)
    {
        DataField[] fields =
        [
            new DataField<string>("name"), new DataField<double>("RA"), new DataField<double?>("Dec"), new DataField<int?>("pmra"),
            new DataField<int?>("pmdec"), new DataField<long>("serial"),
        ];
        var file = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file))
        {
            foreach (var rows in stars.Chunk(250))
            {
                using var group = writer.CreateRowGroup();
                await group.WriteAsync(fields[0], Array.ConvertAll(rows, star => star.Name));
                await group.WriteAsync<double>(fields[1], Array.ConvertAll(rows, star => star.Ra));
                await group.WriteAsync<double>(fields[2], Array.ConvertAll(rows, star => star.Dec));
                await group.WriteAsync<int>(fields[3], Array.ConvertAll(rows, star => star.Motion));
                await group.WriteAsync<int>(fields[4], Array.ConvertAll(rows, star => star.Motion));
                await group.WriteAsync<long>(fields[5], Array.ConvertAll(rows, star => star.Serial));
            }
        }

        return file.ToArray();
    }

    private sealed record Star(string Name, double Ra, double? Dec, int? Motion, long Serial);
}
