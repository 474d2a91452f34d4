using Swarmdeck.Core.Input;
using static Swarmdeck.Files.Tests.Samples;

namespace Swarmdeck.Files.Tests;

public class DamagedFileTests
{
    private const string Csv = "# remark\nname,x,y\n,mm,mm\n\"a, b\",1.5,-2\nc,3,4\n";

    [Slow]
    [Theory]
    [InlineData("csv")]
    [InlineData("spaces")]
    [InlineData("gzip")]
    [InlineData("xlsx")]
    [InlineData("fits")]
    [InlineData("TABLEDATA")]
    [InlineData("BINARY")]
    [InlineData("BINARY2")]
    public void ADamagedTableGivesOnlyCleanErrors(string format)
    {
        var sound = format switch
        {
            "csv" => Utf8(Csv),
            "spaces" => Utf8("# name x y\n\"a b\" 1.5 -2\nc  3  4\n"),
            "gzip" => Gzip(Utf8(Csv)),
            "xlsx" => Workbook(("S", [["name", "x", "y", "at"], ["a", 1.5, -2, TimeSpan.FromHours(3)]])),
            "fits" => FitsTable(),
            _ => Utf8(VoTable(format)),
        };
        Mutations.FailOnlyWith<InputException>(sound, 1000, file => Points(file));
    }

    [Fact]
    public void ADamagedImageGivesOnlyCleanErrors() => Mutations.FailOnlyWith<InputException>(
        Samples.FitsImage(16, [8, 8, 1], new byte[128], new("BZERO", 32768), new("BSCALE", 1.0), new("BLANK", 7)), 2000, ReadCounts);

    [Fact]
    public void ADamagedRiceImageGivesOnlyCleanErrors() =>
        Mutations.FailOnlyWith<InputException>(File.ReadAllBytes(Checkout.Shared("data/sky/fits/m13_rice.fits")), 500, ReadCounts);

    private static void ReadCounts(Stream file) => Assert.NotEmpty(FitsImage.Read(file).ToCounts());
}
