using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Catalogues;
using static Swarmdeck.Contracts.TargetRole;
using static Swarmdeck.FocalPlane.Tests.Catalogues.CatalogueText;

namespace Swarmdeck.FocalPlane.Tests.Catalogues;

/// <summary>What other surveys mean by their columns.</summary>
public class ConventionTests
{
    private const string LowFirst = "obj_id,ra,dec,priority\nmost-wanted,150,-30,0\nleast-wanted,150.001,-30,9\nunranked,150.002,-30,";
    private const string BothEpochs = "Source,RA_ICRS,DE_ICRS,Epoch,pmRA,pmDE,RAJ2000,DEJ2000\n1,150,-30,2016.0,0,100,150,-30.000444444";
    private const string GaiaWithoutEpoch = "source_id,ra,dec,pmra,pmdec\n5000000000000000001,150.0,-30.0,100.0,0.0";

    [Fact]
    public void ASurveyThatRanksLowerFirstIsWarnedOfAndTheOptionReversesIt()
    {
        var reversed = Read(LowFirst, new() { PriorityOrder = "lowerFirst" });
        Assert.Equal([(10, 0), (1, 9), (0, null)], reversed.Targets.Select(target => (target.Priority, target.CataloguePriority)));
        Assert.Contains(Read(LowFirst).Warnings, warning => warning.Contains("PFS") && warning.Contains("priorityOrder"));
        Assert.DoesNotContain(Read(LowFirst, new() { PriorityOrder = "higherFirst" }).Warnings, warning => warning.Contains("PFS"));
        Assert.Contains("lowerFirst", Refusal(LowFirst, new() { PriorityOrder = "lowfirst" }).Message);
    }

    [Fact]
    public void DesisPrioritiesAndBitsAreRead()
    {
        var catalogue = Read($"""
            TARGETID,RA,DEC,PRIORITY_INIT,SUBPRIORITY,DESI_TARGET
            1,150,-30,3400,0.9,4
            2,151,-30,1000,0.1,{(1L << 60) + 1}
            3,152,-30,-1,0.5,{1L << 32}
            4,153,-30,-1,0.5,{(1L << 61) + (1L << 33)}
            5,154,-30,3000,0.5,{(1L << 51) + 1}
            """);
        Assert.Equal(
            [(3400, 0.9, Science), (1000, 0.1, Science), (1, 0.5, Sky), (1, 0.5, Standard)],
            catalogue.Targets.Select(target => (target.Priority, target.Subpriority.Value, target.Role)));
        Assert.StartsWith("Left out line 6: DESI_TARGET marks it", catalogue.Warnings[0]);
    }

    [Fact]
    public void HectospecsFirstRankIsWantedMost()
    {
        var targets = Read(
            "ra\tdec\tobject\trank\ttype\tmag\n--\t---\t------\t----\t----\t---\n10:00:00.0\t-30:00:00\tbest\t1\tTARGET\t19\n"
            + "10:00:01.0\t-30:00:00\tworst\t5\tTARGET\t19\n10:01:00.0\t-30:10:00\tg1\t\tguide\t14").Targets;
        Assert.Equal(
            [("best", 5, Science), ("worst", 1, Science), ("g1", 0, Guide)], targets.Select(one => (one.Id, one.Priority, one.Role)));
    }

    [Fact]
    public void SdssCategoriesAreRolesAndItsCatalogueNumbersAreIds() => Assert.Equal(
        [("27021597910082936", Science, "BOSS"), ("27021597910082937", Sky, "BOSS"), ("27021597910082938", Standard, "APOGEE")],
        Read("""
            catalogid,ra,dec,category,fiberType
            27021597910082936,150.00,30.00,science,BOSS
            27021597910082937,150.20,30.10,sky_boss,BOSS
            27021597910082938,149.80,29.90,standard_apogee,APOGEE
            """).Targets.Select(target => (target.Id, target.Role, target.FibreType)));

    [Theory]
    [InlineData("category,fiberType", "science,BOSS", "sky,BOSS", null)]
    [InlineData("class,fibre_type", "QSO,science", ",sky", null)]
    [InlineData("type,class", "PSF,science", "PSF,sky", null)]
    [InlineData("purpose,type", "science,science", "sky,science", "purpose")]
    [InlineData("code,z", "gal,1", "S,2", "code")]
    [InlineData("ob_code,target_type", "x,1", "y,2", null)]
    public void NoOtherColumnShadowsTheRoles(string names, string first, string second, string? chosen) => Assert.Equal(
        [Science, Sky],
        Read($"id,ra,dec,{names}\na,150,30,{first}\nb,150.2,30.1,{second}", new() { RoleColumn = chosen }).Targets.Select(one => one.Role));

    [Fact]
    public void AnEpochIsGivenByTheOptionOrByViziersComments()
    {
        const string Rows =
            "RA_ICRS\tDE_ICRS\tSource\tpmRA\tpmDE\ndeg\tdeg\t \tmas/yr\tmas/yr\n---\t---\t---\t---\t---\n150\t-30\t1\t100\t0";
        Catalogue[] catalogues =
        [
            Read(GaiaWithoutEpoch, new() { Epoch = 2016 }),
            Read($"#\n#Coosys\tH_2016.000:\tICRS\n{Rows}"),
            Read($"#Coosys\tJ2000:\teq_FK5 J2000\n#Column\tRA_ICRS\t(F15.11)\tRight ascension (ICRS) at Ep=2016.0\n{Rows}"),
        ];
        Assert.All(catalogues, catalogue => Assert.Equal(
            (149.9994868, new DatedPosition(150, -30, 2016)),
            (Math.Round(catalogue.Targets[0].RaDeg, 7), catalogue.Targets[0].CataloguePosition)));
        Assert.Matches("option epoch.*2016", Assert.Single(Read(GaiaWithoutEpoch).Warnings));
        Assert.Contains("J2000", Refusal($"#Coosys\tB1950:\teq_FK4 B1950\n{Rows}").Message);
    }

    [Theory]
    [InlineData(null, null)]
    [InlineData("RAJ2000", "DEJ2000")]
    public void APositionThatIsAlreadyCarriedIsNotCarriedAgain(string? ra, string? dec) =>
        Assert.Equal(-30.000444, Read(BothEpochs, new() { RaColumn = ra, DecColumn = dec }).Targets[0].DecDeg, 6);

    [Fact]
    public void HalfAChosenPositionIsNotCompletedFromAnotherEpoch() =>
        Assert.Equal("decColumn", Refusal(BothEpochs, new() { RaColumn = "RAJ2000" }).Option);

    [Theory]
    [InlineData("-999,-999", true)]
    [InlineData("-9999.0,3", true)]
    [InlineData("999.9,999.9", true)]
    [InlineData("-9999.990234,-9999.990234", true)]
    [InlineData("99.99,99.99", true)]
    [InlineData("1e20,1e20", true)]
    [InlineData("99,-12", false)]
    [InlineData("-998,1000", false)]
    public void AMissingValueMarkIsNoMotion(string motion, bool isMark)
    {
        var catalogue = Read($"id,ra,dec,pmra,pmdec,epoch\nstar,150,-30,12.5,-3.1,2015.5\nother,150.5,-30,{motion},2015.5");
        Assert.Equal((isMark, isMark), (catalogue.Targets[1].PmDecMasPerYr is null, catalogue.Targets[1].RaDeg == 150.5));
        Assert.Equal(isMark, catalogue.Warnings.Any(warning => warning.Contains("line 3") && warning.Contains("no proper motion")));
    }

    [Fact]
    public void AMarkDoesNotDecideTheUnitOfTheMotions() =>
        Assert.Equal("pmUnit", Refusal("id,ra,dec,pmra,pmdec\na,150,-30,0.02,0.01\nb,151,-30,-999,-999").Option);

    [Fact]
    public void OtherMarksAreMissingTooAndEachIsWarnedOf()
    {
        var catalogue = Read("id,ra,dec,mag,parallax,wavelength,priority\na,150,-30,99.99,-999,-999,-999\nb,-999,-999,1,1,1,1");
        Assert.Equal(new Target("a", 150, -30), Assert.Single(catalogue.Targets));
        Assert.Equal(5, catalogue.Warnings.Count(warning => warning.Contains("missing-value mark")));
    }

    [Theory]
    [InlineData("4.06322E+18", true)]
    [InlineData("\"4,06322E+18\"", true)]
    [InlineData("1E0657", false)]
    public void AnIdThatASpreadsheetRoundedIsWarnedOf(string id, bool warned) =>
        Assert.Equal(warned, Read($"source_id,ra,dec\n{id},150,-30").Warnings.Any(warning => warning.Contains("digits were lost")));

    [Theory]
    [InlineData("wavelength", "0.54")]
    [InlineData("wavelength", "540")]
    [InlineData("lambda_eff", "5400")]
    [InlineData("wavelength (nm)", "540")]
    public void AWavelengthComesOutInMicrons(string name, string value) =>
        Assert.Equal(0.54, Read($"id,ra,dec,{name}\na,150,-30,{value}").Targets[0].WavelengthUm);

    [Theory]
    [InlineData("prio_final", "5", "priorityColumn")]
    [InlineData("is_sky", "1", "roleColumn")]
    [InlineData("gaia_pmra", "5", "pmRaColumn")]
    [InlineData("psfmag_r", "18", "magColumn")]
    [InlineData("gaia_epoch", "2016", "epochColumn")]
    [InlineData("prio_final", "0", null)]
    [InlineData("redshift", "0.1", null)]
    public void AColumnThatLooksAsIfItMattersNamesItsOptionAndAnyOtherIsOnlyListed(string name, string value, string? option)
    {
        var catalogue = Read($"id,ra,dec,{name}\na,150,-30,{value}");
        Assert.Equal([name], catalogue.UnusedColumns);
        if (option is null)
            Assert.Empty(catalogue.Warnings);
        else
            Assert.Contains(option, Assert.Single(catalogue.Warnings));
    }

    [Fact]
    public void APreviewShowsTheColumnsEvenWhileItAsks()
    {
        const string Text = "name,lon,dec,type\nA,150,-30,science\nB,151,-30,sky";
        var asking = Preview(new());
        var answered = Preview(new() { RaColumn = "lon" });

        Assert.Equal(("raColumn", 0), (asking.Question.Option, asking.Targets.Count));
        Assert.Equal(["150", "151"], asking.Columns[1].Cells);
        Assert.Equal(["id", null, "dec", null], asking.Columns.Select(column => column.Meaning));
        Assert.Equal(["id", "ra", "dec", "role"], answered.Columns.Select(column => column.Meaning));
        Assert.Equal((null, 1), (answered.Question, answered.Roles["sky"]));

        static CataloguePreview Preview(CatalogueQuery query) =>
            CataloguePreviewer.Preview(new MemoryStream(Encoding.UTF8.GetBytes(Text)), query);
    }

    [Theory]
    [InlineData("confSummary-test.par", "SDSS-V", 500, 56, 71, "catalogid")]
    [InlineData("manual_design_test.fits", "SDSS-V", 140, 0, 0, "catalogID")]
    [InlineData("desi-targets.fits", "DESI", 1001, 0, 1, null)]
    [InlineData("pfs-perseus.csv", "PFS", 539, 0, 0, "obj_id")]
    [InlineData("gaia-tap.csv", "Gaia", 1, 0, 0, "source_id")]
    [InlineData("gaia-tap.ecsv", "Gaia", 1, 0, 0, "source_id")]
    [InlineData("cds.dat", "VizieR", 1, 0, 0, "Index")]
    public void EachPeersFileLoadsAsItIs(string name, string convention, int count, int skies, int standards, string? idColumn)
    {
        var catalogue = Shared($"peers/{name}");
        var roles = catalogue.Targets.Select(target => target.Role).ToList();
        Assert.Equal(
            (convention, count, skies, standards, idColumn),
            (Assert.Single(catalogue.Conventions), roles.Count, roles.Count(role => role == Sky), roles.Count(role => role == Standard),
                catalogue.Columns.GetValueOrDefault("id")));
    }

    [Fact]
    public void PeersFilesHaveWhatTheirNotesSay()
    {
        using var ecsv = File.OpenRead(Checkout.Shared("data/sky/peers/gaia-tap.ecsv"));
        var cds = Shared("peers/cds.dat").Targets[0];
        var pixelsOnly = Assert.Throws<Core.Input.InputException>(() => Shared("peers/sextractor2.dat"));

        Assert.Equal("mas.yr**-1", CataloguePreviewer.Preview(ecsv, new()).Columns.Single(column => column.Name == "pmra").Unit);
        Assert.Equal((52.162875, 31.100528), (Math.Round(cds.RaDeg, 6), Math.Round(cds.DecDeg, 6)));
        Assert.Contains(Shared("peers/confSummary-test.par").Warnings, warning => warning.StartsWith("54 rows", StringComparison.Ordinal));
        Assert.Contains("no sky positions", pixelsOnly.Message);
        Assert.Equal(["NUMBER", "XWIN_IMAGE"], pixelsOnly.Choices.Take(2));
    }
}
