using System.Text;
using System.Xml.Linq;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Export;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Tests.Export;

public class FibreTableTests
{
    private static readonly FieldResult Result = new(
        41.5,
        [
            new("7", FibreStatus.OnTarget)
            {
                TargetId = "=Boötes, 1",
                Role = TargetRole.Guide,
                RaDeg = 202.5,
                DecDeg = -31.25,
                CommandedMm = new(1, -2),
                MeasuredMm = new(1.003, -2),
                ErrorUm = 3,
                UncertaintyUm = 0.42,
            },
            new("8", FibreStatus.Unmeasured) { Reason = "dark fibre" },
        ]);

    private static readonly string LongName = string.Concat(Enumerable.Repeat("Shapley's <core>, ", 9)) + "end";

    private static readonly FocalPlaneSpec Spec =
        new(new Telescope(), 166.5, 4.5, []) { Slits = new Dictionary<string, int> { ["7"] = 42 } };

    private static readonly Target Star = new("=Boötes, 1", 202.5, -31.25)
    {
        Role = TargetRole.Guide,
        CataloguePosition = new(202.5001, -31.25, 2016),
        PmRaMasPerYr = 19,
        PmDecMasPerYr = 0,
        ParallaxMas = -0.5,
        Mag = 12.5,
        Priority = 10,
        CataloguePriority = 0,
        WavelengthUm = 0.54,
        FibreType = "BOSS",
        Kept = new Dictionary<string, string> { ["cz (km/s)"] = "-12.5", ["Mag"] = "007", ["gaia"] = "5000000000000000001" },
    };

    private static readonly PlacedField Field = PlacedField.Of(
        new Field
        {
            Id = "f",
            Name = LongName,
            RaDeg = 202,
            DecDeg = -31.5,
            PositionAngleDeg = 55,
            Targets = [Star],
            KeptColumns = [.. Star.Kept.Keys],
            Warnings = ["It is 5° off by 2 µm."],
        },
        Spec,
        new DateTime(2026, 4, 15, 14, 0, 0, DateTimeKind.Utc),
        exposureS: 900);

    [Fact]
    public void CsvLeavesTheUnknownEmptyAndTextAsText()
    {
        var file = new MemoryStream();
        new FibreTable("taipan", Spec, Field, Result).WriteCsv(file);
        var lines = Encoding.UTF8.GetString(file.ToArray()).Split("\r\n");

        Assert.StartsWith(
            "\uFEFFrobot_id,target_id,role,ra_deg,dec_deg,"
            + "commanded_x_mm,commanded_y_mm,measured_x_mm,measured_y_mm,error_um,status,reason,uncertainty_um,",
            lines[0]);
        Assert.EndsWith(
            ",slit,cat_ra_deg,cat_dec_deg,cat_epoch,pmra_mas_yr,pmdec_mas_yr,parallax_mas,mag,priority,wavelength_um,fibre_type,"
            + "cz__km_s_,cat_Mag,gaia",
            lines[0]);
        Assert.StartsWith("7,\"'=Boötes, 1\",guide,202.5,-31.25,1,-2,1.003,-2,3,onTarget,,0.42,", lines[1]);
        Assert.EndsWith(",42,202.5001,-31.25,2016,19,0,-0.5,12.5,0,0.54,BOSS,-12.5,007,5000000000000000001", lines[1]);
        Assert.Equal("8,,,,,,,,,,unmeasured,dark fibre", lines[2].TrimEnd(','));
    }

    [Fact]
    public async Task AstropyOpensTheFitsTableWithoutAWarning()
    {
        using var folder = new ScratchFolder();
        using (var file = File.Create(folder.PathOf("full.fits")))
            new FibreTable("taipan", Spec, Field, Result with { Sky = Field.Sky }).WriteFits(file);
        using (var file = File.Create(folder.PathOf("empty.fits")))
            new FibreTable("taipan", Spec, null, new FieldResult(0, [])).WriteFits(file);

        var printed = await Astropy.RunAsync(
            """
            import sys, warnings
            from astropy.io import fits
            from astropy.table import Table
            warnings.simplefilter('error')
            with fits.open(sys.argv[1]) as f:
                f.verify('exception')
                print(f[0].header['OBJECT'], f['FIBRES'].header['DEC'], f[1].header['NONTARG'], sep='|')
                print(*f[1].data[0][:12], f[1].data['measured_x_mm'][1], sep='|')
                print(*(f[1].data[name][0] for name in ['slit', 'cat_epoch', 'cz__km_s_', 'gaia']))
                print(*(f[0].header[key] for key in 'POSANG EXPSTATE DATE-OBS DATE-END EXPTIME TWILIGHT NWARN WARN001'.split()))
            print(Table.read(sys.argv[1])['error_um'].unit, len(Table.read(sys.argv[2])))
            """,
            folder.PathOf("full.fits"),
            folder.PathOf("empty.fits"));
        Assert.Equal(
            $"""
            {LongName}|-31.5|1
            7|=Bo\u00f6tes, 1|guide|202.5|-31.25|1.0|-2.0|1.003|-2.0|3.0|onTarget||nan
            42.0 2016.0 -12.5 5000000000000000001
            55.0 planned 2026-04-15T14:00:00.000 2026-04-15T14:15:00.000 900.0 night 1 It is 5 deg off by 2 um.
            um 0
            """,
            printed.TrimEnd());
    }

    [Fact]
    public void ThePictureHasEachRobotWithYUpAndKeepsNamesAsText()
    {
        AssignedFibre[] fibres = [new("7", [default, new Vec2(0, 100)], Star.Id), new("8", [default, default], null)];
        var file = new MemoryStream();
        new PlatePicture(Field, new AssignedField(default, fibres, "", [], [])).Write(file);

        var picture = XElement.Parse(Encoding.UTF8.GetString(file.ToArray()));
        var svg = picture.Name.Namespace;
        Assert.Equal(["Robot 7, slit 42: =Boötes, 1", "Robot 8: parked"], picture.Elements(svg + "g").Select(robot => robot.Value));
        Assert.Equal("450,500 450,253.8", picture.Descendants(svg + "polyline").First().Attribute("points").Value);
        Assert.Contains(picture.Elements(svg + "text"), text => text.Value == LongName);
    }
}
