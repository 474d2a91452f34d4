using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Catalogues;
using static Swarmdeck.FocalPlane.Tests.Catalogues.CatalogueText;

namespace Swarmdeck.FocalPlane.Tests.Catalogues;

public class TableCatalogueTests
{
    [Theory]
    [InlineData("id,ra,dec\nA,202.5,-0.51")]
    [InlineData("Name;RAJ2000;DEJ2000\nA;202,500;\u22120,510")]
    [InlineData("ID,RA_deg,Dec_deg,ra_err,dec_err\nA,2.025E2,-.51,1,1")]
    [InlineData("Object,R.A. (J2000),Decl. (J2000)\nA,13:30:00.0,-00:30:36")]
    [InlineData("id;ra;dec\nA;13 30 00,0;-00 30 36,0")]
    [InlineData("id\tra\tdec\nA\t13h30m00s\t\u221200°30′36″")]
    [InlineData("id,ra,dec\nA,202d30m00s,-0d30'36\"")]
    [InlineData("id,ra,dec\nA,13:30,'-0:30.6")]
    [InlineData("id,ra,dec\nA,202.5°,-0.51°")]
    [InlineData("id,ra_hours,dec\nA,13.5,-0.51")]
    [InlineData("id,ra,dec\n,h,deg\nA,13.5,-0.51")]
    [InlineData("id,RA [rad],Dec [rad]\nA,3.534291735288517,-0.00890117918517")]
    [InlineData("# name ra dec mag\nA 13 30 00.0 -00 30 36 17.5")]
    [InlineData("name  ra           dec\nA     13 30 00.0   -00 30 36")]
    [InlineData("Name|RAh|RAm|RAs|DE-|DEd|DEm|DEs\nA|13|30|0|-|0|30|36")]
    [InlineData("# %ECSV 1.0\n# - {name: ra, unit: hourangle, datatype: float64}\nid ra dec\nA 13.5 -0.51")]
    [InlineData("#VizieR\n\nName\t_RAJ2000\t_DEJ2000\n \t\"h:m:s\"\t\"d:m:s\"\n---\t---\t---\nA\t13 30 00\t-00 30 36")]
    public void OnePositionWrittenInManyWays(string text)
    {
        var catalogue = Read(text);
        var target = Assert.Single(catalogue.Targets);
        Assert.Equal(("A", 202.5, -0.51), (target.Id, Math.Round(target.RaDeg, 9), Math.Round(target.DecDeg, 9)));
        Assert.Empty(catalogue.Warnings);
    }

    [Fact]
    public void RandomPositionsSurviveSexagesimal()
    {
        var random = new Random(3);
        var places = Enumerable.Range(0, 500).Select(_ => (Ra: random.Next(86_400_000), Dec: random.Next(-7_200_000, 7_200_000))).ToList();
        var text = "ra dec\n" + string.Join(
            '\n', places.Select(place => $"{Write(place.Ra)} {(place.Dec < 0 ? '-' : '+')}{Write(Math.Abs(place.Dec))}"));
        Assert.Equal(
            places, Read(text).Targets.Select(target => ((int)Math.Round(target.RaDeg * 240_000), (int)Math.Round(target.DecDeg * 3.6e6))));

        static string Write(int thousandths) => $"{TimeSpan.FromMilliseconds(thousandths):hh\\ mm\\ ss\\.fff}";
    }

    [Fact]
    public void AListWithoutNamesIsReadOnceItsColumnsAreChosen()
    {
        const string Text = "A 13 30 00 -00 30 36\nB 13 31 00 +00 30 36";
        Assert.Equal("raColumn", Refusal(Text).Option);
        Assert.Equal("decColumn", Refusal(Text, new() { RaColumn = "column 2" }).Option);
        var catalogue = Read(Text, new() { IdColumn = "1", RaColumn = "column 2", DecColumn = "5" });
        Assert.Equal(new Target("A", 202.5, -0.51), catalogue.Targets[0]);
    }

    [Fact]
    public void TwoRightAscensionsAreAskedAbout()
    {
        const string Text = "id,ra,RAJ2000,dec\nA,100,200,-30";
        Assert.Equal(["ra", "RAJ2000"], Refusal(Text).Choices);
        var catalogue = Read(Text, new() { RaColumn = "RAJ2000" });
        Assert.Equal((200, "RAJ2000"), (catalogue.Targets[0].RaDeg, catalogue.Columns["ra"]));
    }

    [Fact]
    public void SmallRightAscensionsAreSettledByTheFieldOrAskedAbout()
    {
        const string Hours = "id,ra,dec\nA,13.4,-31\nB,13.5,-32.5\nC,13.45,-30.5";
        const string Degrees = "id,ra,dec\nA,12.4,-31\nB,14.5,-32.5\nC,13.45,-30.5";
        Assert.Equal("raUnit", Refusal(Hours).Option);
        Assert.Equal("raUnit", Refusal(Hours, Around(202, -31.5)).Option);
        Assert.Equal(201, Read(Hours, Around(202, -31.5) with { RaUnit = "hours" }).Targets[0].RaDeg);
        Assert.Contains("read as degrees", Assert.Single(Read(Degrees).Warnings));
        Assert.Equal("A B C", Ids(Read(Hours, Around(13.5, -31.5))));
        Assert.Equal("raUnit", Refusal("id,ra,dec\nA,3.52,-0.55\nB,3.53,-0.54").Option);
        Assert.Equal("raUnit", Refusal("id,ra,dec\nA,202:30:00,-31:00:00\nB,202:31:00,-31:00:00").Option);
    }

    [Theory]
    [InlineData("id,RA_B1950,Dec_B1950\nA,202,-31")]
    [InlineData("id,RA (B1950),Dec (B1950)\nA,202,-31")]
    [InlineData("id,ra,dec,equinox\nA,202,-31,1950")]
    [InlineData("<VOTABLE><COOSYS ID='c' system='eq_FK4'/><TABLE><FIELD name='ra' ref='c'/><FIELD name='dec' ref='c'/></TABLE></VOTABLE>")]
    public void AnotherEquinoxIsRefused(string text) => Assert.Contains("J2000", Refusal(text).Message);

    [Fact]
    public void BadRowsAndDuplicatesAreReportedByLine()
    {
        var catalogue =
            Read("id,ra,dec,priority\nA,202,-31,5\nB,,-31,1\nC,202,-91,1\nD,13:61:00,-31,1\nE,202,-30,high\nA,203,-31,2\nF,202,-31,3");
        Assert.Equal(("A A#2 F", 7), (Ids(catalogue), catalogue.RowsRead));
        Assert.Equal(
            [
                "Left out line 3: ra is empty.",
                "Left out line 4: dec '-91' is out of range.",
                "Left out line 5: ra '13:61:00' is not an angle.",
                "Left out line 6: priority 'high' is not a number.",
                "Duplicate id 'A' on line 7, first used on line 2; it is called 'A#2'.",
                "Duplicate position: 'F' on line 8 is where 'A' on line 2 is.",
            ],
            catalogue.Warnings);
    }

    [Fact]
    public void ThousandsOfBadRowsGiveAShortReport()
    {
        var warnings = Read("id,ra,dec\nA,202,-31\n" + string.Concat(Enumerable.Repeat("B,202,99\n", 5000))).Warnings;
        Assert.Equal((101, "4900 more unusable rows are not listed."), (warnings.Count, warnings[^1]));
    }

    [Theory]
    [InlineData(0, 0, "east west")]
    [InlineData(45, -90, "near across")]
    public void TheCutHasNoSeam(double ra, double dec, string ids)
    {
        var catalogue = Read("id,ra,dec\neast,3,0\nwest,357,1\nfar,356,0\nnear,10,-87\nacross,190,-87\nlow,10,-86", Around(ra, dec));
        Assert.Equal((ids, 6, 4), (Ids(catalogue), catalogue.RowsRead, catalogue.RowsOutside));
    }

    [Fact]
    public void RowsOutsideTheFieldTakeNoMemory()
    {
        Assert.InRange(Allocated(200_000) - Allocated(50_000), -100_000, 100_000);

        static long Allocated(int rows)
        {
            var file =
                new MemoryStream([.. "id,ra,dec\n"u8, .. Enumerable.Repeat("far,100.25,10.5\n"u8.ToArray(), rows).SelectMany(row => row)]);

            // Any one read may have to replace a pooled buffer that another test or the collector has taken.
            return Enumerable.Range(0, 4).Min(_ =>
            {
                file.Position = 0;
                var before = GC.GetAllocatedBytesForCurrentThread();
                CatalogueReader.Read(file, Around(202, -31));
                return GC.GetAllocatedBytesForCurrentThread() - before;
            });
        }
    }

    [Fact]
    public void AnglesThatASpreadsheetClippedAreRefused() =>
        Assert.Contains("spreadsheet", Refusal("id,ra,dec\nA,04:10.5,-31:30:00").Message);

    [Fact]
    public void ACutNeedsACentre() => Assert.Equal("ra", Refusal("id,ra,dec\nA,202,-31", new() { Cut = true }).Option);

    [Theory]
    [InlineData("pmra,pmdec", "-35,2", null, -35.0)]
    [InlineData("pmRA (arcsec/yr),pmDE (arcsec/yr)", "-0.035,0.002", null, -35.0)]
    [InlineData("pmra_masyr,pmdec_masyr", "0.5,0.2", null, 0.5)]
    [InlineData("pmra,pmdec", "-0.035,0.002", "arcsec/yr", -35.0)]
    [InlineData("pmra,pmdec", "-0.035,0.002", "none", null)]
    public void ProperMotionsComeOutInMilliarcseconds(string names, string values, string? unit, double? expected) =>
        Assert.Equal(expected, Read($"id,ra,dec,{names}\nA,202,-31,{values}", new() { PmUnit = unit }).Targets[0].PmRaMasPerYr);

    [Theory]
    [InlineData("pmra,pmdec")]
    [InlineData("pmra (s/yr),pmdec (arcsec/yr)")]
    public void ProperMotionsInDoubtAreAskedAbout(string names) =>
        Assert.Equal("pmUnit", Refusal($"id,ra,dec,{names}\nA,202,-31,0.03,0.01").Option);

    [Fact]
    public void GaiaStarsAreCarriedBackToEpoch2000()
    {
        var star = Read("source_id,ref_epoch,ra,dec,pmra,pmdec\n6917528997577384321,2016.0,202,-31,0,225").Targets[0];
        Assert.Equal(("6917528997577384321", -31.001), (star.Id, Math.Round(star.DecDeg, 9)));
    }

    [Theory]
    [InlineData("role", "Science", "GUIDE", "sky", "Science Guide Sky")]
    [InlineData("type", "P", "F", "S", "Science Guide Sky")]
    [InlineData("type", "E", "F", "S", "Science Science Science")]
    [InlineData("type", "galaxy", "guide", "std_star", "Science Guide Standard")]
    [InlineData("role", "science", "gide", "sky", "Science Sky")]
    public void RolesAreToldFromMorphologies(string column, string first, string second, string third, string roles) => Assert.Equal(
        roles, string.Join(
            ' ', Read($"ra,dec,{column}\n201,-31,{first}\n202,-31,{second}\n203,-31,{third}").Targets.Select(target => target.Role)));

    [Fact]
    public void ANameWithASpaceInSpaceSeparatedText() =>
        Assert.Equal(
            new Target("NGC 5128", 202.5, -0.51), Read("name ra dec\nA 13 31 00 -00 30 36\nNGC 5128 13 30 00 -00 30 36").Targets[1]);
}
