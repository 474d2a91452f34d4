using System.Text.Json;
using Swarmdeck.Core.Input;
using static Swarmdeck.Files.Tests.Samples;

namespace Swarmdeck.Files.Tests;

public class BinaryTableTests
{
    private const string Expected = "a 1.5 -2; b 3 4";
    private static readonly object[][] Sheet = [["Points"], [], ["name", "x", "y"], ["a", 1.5, "-2"], [], ["b", 3, 4]];

    [Theory]
    [InlineData("TABLEDATA")]
    [InlineData("BINARY")]
    [InlineData("BINARY2")]
    public void EveryFormOfVoTable(string form) => Assert.Equal(Expected, Points(Utf8("\n" + VoTable(form))));

    [Fact]
    public void AFitsTablePlainOrGzipped() => Assert.Equal((Expected, Expected), (Points(FitsTable()), Points(Gzip(FitsTable()))));

    [Fact]
    public void TheSheetWithTheColumnsIsFound() =>
        Assert.Equal(Expected, Points(Workbook(("Read me", [["About", "these"], ["made in", 2026]]), ("Empty", []), ("Points", Sheet))));

    [Fact]
    public void TwoSheetsThatWouldDoAreAskedAbout()
    {
        var book = Workbook(("Monday", Sheet), ("Tuesday", [["name", "x", "y"], ["c", 5, 6]]));
        var question = Assert.Throws<InputException>(() => Points(book));
        Assert.Equal(("sheet", "Monday|Tuesday"), (question.Option, string.Join('|', question.Choices)));
        Assert.Equal("c 5 6", Points(book, Options with { Sheet = "tuesday" }));
        Assert.Equal("sheet", Assert.Throws<InputException>(() => Points(book, Options with { Sheet = "Friday" })).Option);
    }

    [Fact]
    public void AnglesThatExcelTookForTimesComeBackAsTyped()
    {
        var book = Workbook(("S", [["name", "x", "y"], ["a", new TimeOnly(13, 28, 0, 510), new TimeSpan(1, 7, 30, 5)]]));
        using var table = TableReader.Open(new MemoryStream(book), Options);
        Assert.True(table.Read());
        Assert.Equal("13:28:00.510 31:30:05.000", $"{table[1]} {table[2]}");
    }

    [Theory]
    [InlineData("encoding='base64'", "href='rows.bin'", "another file")]
    [InlineData("BINARY", "FITS", "FITS stream")]
    [InlineData("\"short\"", "\"quad\"", "datatype 'quad'")]
    [InlineData("\"short\"", "\"long\"", "does not match its fields")]
    [InlineData("</VOTABLE>", "", "not well-formed")]
    public void AVoTableThatCannotBeReadSaysWhy(string sound, string broken, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Points(Utf8(VoTable("BINARY").Replace(sound, broken)))).Message);

    [Fact]
    public void AVoTableCannotDefineEntitiesOrNestForEver()
    {
        var entity = VoTable("TABLEDATA").Replace("<VOTABLE>", "<!DOCTYPE VOTABLE [<!ENTITY e 'a'>]><VOTABLE>").Replace("<TD>a", "<TD>&e;");
        Assert.Contains("entity", Assert.Throws<InputException>(() => Points(Utf8(entity))).Message);
        Assert.Throws<InputTooLargeException>(() => Points(Utf8("<VOTABLE>" + string.Concat(Enumerable.Repeat("<RESOURCE>", 40)))));
    }

    [Fact]
    public void AFitsTableThatIsCutShortIsRefused() =>
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Points(FitsTable()[..(2 * 2880 + 20)])).Message);

    [Theory]
    [InlineData("btable.fits")]
    [InlineData("dss.14.29.56-62.41.05.fits.gz")]
    public void ReferenceTablesReadAsAstropyReadsThem(string name)
    {
        using var reference = JsonDocument.Parse(File.ReadAllText(Checkout.Shared("data/sky/fits/expected.json")));
        var columns = reference.RootElement.GetProperty(name)[1].GetProperty("columns").EnumerateObject().ToList();
        using var file = File.OpenRead(Checkout.Shared($"data/sky/fits/{name}"));
        using var table = TableReader.Open(file);
        Assert.Equal(columns.Select(column => column.Name), table.Columns.Select(column => column.Name));
        for (var row = 0; row < columns[0].Value.GetArrayLength(); row++)
        {
            Assert.True(table.Read());
            foreach (var (i, cell) in columns.Select(column => column.Value[row]).Index())
                Assert.Equal(cell.ValueKind == JsonValueKind.Number ? $"{cell.GetDouble()}" : cell.GetString(), table[i].ToString());
        }

        Assert.False(table.Read());
    }

    [Fact]
    public async Task EveryTypeOfColumnThatAstropyWrites()
    {
        using var folder = new ScratchFolder();
        await Astropy.RunAsync(
            """
            import sys, os, numpy as np
            from astropy.table import Table, MaskedColumn
            from astropy.io import fits, votable
            os.chdir(sys.argv[1])
            t = Table({'id': np.array([6917528997577384321, 2]), 'flux': np.ones((2, 3), 'f4'), 'name': ['one two', 'x'],
                       'ok': [True, False], 'n': MaskedColumn([7, 0], mask=[0, 1], dtype='i2', fill_value=-9),
                       'v': np.array([-0.25, np.nan])})
            t.write('table.fits')
            for form in ('tabledata', 'binary', 'binary2'):
                v = votable.from_table(t)
                v.get_first_table().fields[4].values.null = -9
                v.to_xml(form, tabledata_format=form)
            fits.TableHDU.from_columns([fits.Column('name', 'A3', array=['a', 'b']), fits.Column('x', 'F8.3', array=[1.5, 3]),
                                        fits.Column('y', 'I4', array=[-2, 4])]).writeto('ascii.fits')
            Table({'name': np.array([2**64 - 1], 'u8'), 'x': np.array([65535], 'u2'), 'y': np.array([255], 'u1')}).write('unsigned.fits')
            """,
            folder.Root);

        Assert.Equal(Expected, Points(File.ReadAllBytes(folder.PathOf("ascii.fits"))));
        Assert.Equal("18446744073709551615 65535 255", Points(File.ReadAllBytes(folder.PathOf("unsigned.fits"))));
        foreach (var name in new[] { "table.fits", "tabledata", "binary", "binary2" })
        {
            using var table = TableReader.Open(new MemoryStream(File.ReadAllBytes(folder.PathOf(name))));
            Assert.True(table.Read());
            Assert.Equal("6917528997577384321|one two|7|-0.25", $"{table[0]}|{table[2]}|{table[4]}|{table[5]}");
            Assert.True(table.Read() && table.IsMissing(4) && table.IsMissing(5), name);
            Assert.False(table.Read());
        }
    }
}
