using System.Text;
using Swarmdeck.Core.Input;
using static Swarmdeck.Files.Tests.Samples;

namespace Swarmdeck.Files.Tests;

public class TextTableTests
{
    private const string Expected = "a 1.5 -2; b 3 4";

    [Theory]
    [InlineData("name,x,y\na,1.5,-2\nb,3,4")]
    [InlineData("name,x,y\r\na,1.5,-2\rb,3,4\r\n\r\n,,\n\u001A")]
    [InlineData("NAME;X;Y\na;1,5;\u22122\nb;3;4\n")]
    [InlineData("sep=;\nname;x;y;\na;1,5;-2;\nb;3;4;\n")]
    [InlineData("name\tx (mm)\ty [mm]\na\t1,5\t-2\nb\t3e0\t+4\n")]
    [InlineData("\"name\", \"x\", \"y\"\n\"a\", \"1,5\", -2\n b , 3 , 4\n")]
    [InlineData("name,\"x\n(mm)\",y\na,1.5,-2\nb,3,4")]
    [InlineData("# name x y\n  a   1.5 -2\n# a remark\n  b 3\t4\n")]
    [InlineData("name x (mm) y (mm)\na 1.5 -2\nb 3 4\n")]
    [InlineData("# the columns are name, x, y\nname,x,y\na,1.5,-2\nb,3,4")]
    [InlineData("Survey of 2026,,\nExported,2026-04-15,\n\nname,x,y\n,mm,mm\na,1.5,-2\n\nb,3,4\nTotal,4.5,2")]
    [InlineData("who,where,where\nname,x,y\na,1.5,-2\nb,3,4")]
    [InlineData("| name | x | y |\n|---|--:|--:|\n| a | 1.5 | -2 |\n| b | 3 | 4 |")]
    [InlineData("\\fixlen = T\n| name|   x|  y|\n| char|real|int|\n|     |  mm| mm|\n    a   1.5  -2\n    b     3   4")]
    [InlineData("name x y\na 1.5 -2 # a remark\nname x y\nb 3 4")]
    [InlineData("name,x,y\n=\"a\",1.5,-2\nb,3,4")]
    [InlineData(",y,name,x\n0,-2,a,1.5\n1,4,b,3")]
    [InlineData("name,x,y,remark\na,1.5,-2\nb,3,4")]
    [InlineData("name,x,y,remark\na,1.5,-2,\"two\nlines; \"\"quoted\"\", too\"\nb,3,4,5\" disc")]
    public void TheSamePointsSavedInAnotherWay(string text) => Assert.Equal(Expected, Points(Utf8(text)));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void AccentsSurviveEveryCommonEncoding(string name, bool mark)
    {
        const string Text = "name,x,y\nBoötes,1,2\n";
        var encoding = Encoding.GetEncoding(name);
        byte[] file = [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)];
        Assert.Equal("Boötes 1 2", Points(file));
        Assert.Equal("Boötes 1 2", Points(Gzip(file)));
        Assert.Equal(Text, TextFile.ReadAll(new MemoryStream(file), 1000));
    }

    [Fact]
    public void ACyrillicCodePageIsAskedFor()
    {
        var file = CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes("name,x,y\nВега,1,2\n");
        var question = Assert.Throws<InputException>(() => Points(file));
        Assert.Equal("encoding", question.Option);
        Assert.Contains("windows-1251", question.Choices);
        Assert.Equal("Вега 1 2", Points(file, Options with { Encoding = "windows-1251" }));
    }

    [Fact]
    public void ALatinByteFarIntoTheFileIsReadAndReported()
    {
        var file = Encoding.Latin1.GetBytes($"name,x,y\n{string.Concat(Enumerable.Repeat("a,1,2\r\n", 60_000))}é,1,2");
        using var table = TableReader.Open(new MemoryStream(file), Options);
        var last = "";
        while (table.Read())
            last = $"{table.Place}: {table[0]}";
        Assert.Equal("line 60002: é", last);
        Assert.Contains("Windows-1252", Assert.Single(table.Notes.ToList()));
    }

    [Theory]
    [InlineData("name,x,y\na,\"1,234\",0.5", "a 1234 0.5")]
    [InlineData("name;x;y\na;1,234;0,5", "a 1.234 0.5")]
    [InlineData("name;x;y\na;1.234,5;1\u00A0234,5", "a 1234.5 1234.5")]
    [InlineData("name,x,y\na,\"1,234,567.5\",1.5D2", "a 1234567.5 150")]
    public void OtherNumbersTellWhatACommaMeans(string text, string expected) => Assert.Equal(expected, Points(Utf8(text)));

    [Theory]
    [InlineData("name;x;y\na;1,234;2", "line 2, x '1,234' could have a decimal mark or a thousands mark")]
    [InlineData("name;x;y\na;1.234;2,5", "line 2, x '1.234' could have")]
    [InlineData("name,x,y\na,1,2\nb,1,5,2\nc,1,2", "line 3, there are 4 cells for 3 columns")]
    [InlineData("name,x,y,z\na,1,2,3\nb,1,2", "line 3, there are 3 cells for 4 columns")]
    [InlineData("name,x,y\na,NaN,2", "line 2, x 'NaN' is not a number")]
    [InlineData("name,x,y\na,1,2\n\"b,1,2\nc,1,2", "quote opened on line 3")]
    [InlineData("name,x,y\na,1,2\nname,y,x\nb,3,4", "line 3, a second table begins")]
    [InlineData("", "empty")]
    [InlineData("\u0089PNG\u0001\u0002\u0003\u0004", "not a table")]
    [InlineData("<html><body>Not found</body></html>", "not a VOTable")]
    public void AFaultIsNamedWithItsPlace(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Points(Utf8(text))).Message);

    [Theory]
    [InlineData("name,east,y\na,1,2", "name|east|y")]
    [InlineData("name,x,X,y\na,1,2,3", "x|X")]
    [InlineData("name,x,x,y\na,1,2,3", "column 2|column 3")]
    [InlineData("a,1,2\nb,3,4", "column 1|column 2|column 3")]
    public void AColumnInDoubtIsAskedFor(string text, string choices)
    {
        var question = Assert.Throws<InputException>(() => Points(Utf8(text)));
        Assert.Equal(("xColumn", choices), (question.Option, string.Join('|', question.Choices)));
    }

    [Fact]
    public void ATableIsReadWithoutAnyWantedColumn()
    {
        using var table = TableReader.Open(new MemoryStream(Utf8("Tank readings\n\nprobe;depth;value\n;m;%\np1;0,5;7\np2;1,5;8\n")));
        Assert.Equal(["probe", "depth", "value"], table.Columns.Select(column => column.Name));
        Assert.Equal("m", table.Columns[1].Unit);
        Assert.True(table.Read());
        Assert.Equal((5, 0.5), (table.RowNumber, table.Number(1)));
    }

    [Fact]
    public void ARowThatBeginsLikeACommentIsReported()
    {
        using var table = TableReader.Open(new MemoryStream(Utf8("name,x,y\n#12,1,2\n")), Options);
        Assert.False(table.Read());
        Assert.StartsWith("Line 2 looks like data", Assert.Single(table.Notes.ToList()));
    }

    [Fact]
    public void AGzipFileThatIsCutShortIsNotTakenForAShorterTable()
    {
        var packed = Gzip(Utf8("name,x,y\n" + string.Concat(Enumerable.Range(0, 2000).Select(i => $"p{i},{i},1\n"))));
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Points(packed[..(packed.Length / 2)])).Message);
    }

    [Fact]
    public void LimitsAreKept()
    {
        Assert.Throws<InputTooLargeException>(() => Points(Utf8(new string('x', TableLimits.MaxRowLength + 1))));
        Assert.Throws<InputTooLargeException>(() => Points(Utf8(string.Join(',', Enumerable.Repeat(1, TableLimits.MaxColumns + 1)))));
        Assert.Throws<InputTooLargeException>(() => TextFile.ReadAll(new MemoryStream(new byte[101]), 100));
        Assert.Throws<InputTooLargeException>(() => TextFile.ReadAll(new MemoryStream(Gzip(Utf8(new string('x', 2 << 20)))), 1 << 20));
    }

    [Fact]
    public void WrittenTextStaysTextInASpreadsheet()
    {
        var file = new MemoryStream();
        using (var csv = new CsvWriter(file))
            csv.WriteRow("=1+1", " @home", "-00:24", -2.5, null, double.NaN, "say \"a,b\"", "plain");
        Assert.Equal("'=1+1,' @home,'-00:24,-2.5,,,\"say \"\"a,b\"\"\",plain\r\n", Encoding.UTF8.GetString(file.ToArray()));
    }
}
