using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Export;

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
            },
            new("8", FibreStatus.Unmeasured) { Reason = "dark fibre" },
        ]);

    [Fact]
    public void CsvLeavesTheUnknownEmptyAndTextAsText()
    {
        var file = new MemoryStream();
        FibreTable.WriteCsv(file, Result);
        Assert.Equal(
            "\uFEFFrobot_id,target_id,role,ra_deg,dec_deg,commanded_x_mm,commanded_y_mm,"
            + "measured_x_mm,measured_y_mm,error_um,status,reason\r\n"
            + "7,\"'=Boötes, 1\",guide,202.5,-31.25,1,-2,1.003,-2,3,onTarget,\r\n8,,,,,,,,,,unmeasured,dark fibre\r\n",
            Encoding.UTF8.GetString(file.ToArray()));
    }

    [Fact]
    public async Task AstropyOpensTheFitsTableWithoutAWarning()
    {
        using var folder = new ScratchFolder();
        var name = string.Concat(Enumerable.Repeat("Shapley's core, ", 9)) + "end";
        using (var file = File.Create(folder.PathOf("full.fits")))
            FibreTable.WriteFits(file, Result, new FibreTableHeader("taipan", name, 202, -31.5));
        using (var file = File.Create(folder.PathOf("empty.fits")))
            FibreTable.WriteFits(file, new FieldResult(0, []), new FibreTableHeader("taipan", null, null, null));

        var printed = await Astropy.RunAsync(
            """
            import sys, warnings
            from astropy.io import fits
            from astropy.table import Table
            warnings.simplefilter('error')
            with fits.open(sys.argv[1]) as f:
                f.verify('exception')
                print(f[0].header['OBJECT'], f['FIBRES'].header['DEC'], f[1].header['NONTARG'], sep='|')
                print(*f[1].data[0], f[1].data['measured_x_mm'][1], sep='|')
            print(Table.read(sys.argv[1])['error_um'].unit, len(Table.read(sys.argv[2])))
            """,
            folder.PathOf("full.fits"),
            folder.PathOf("empty.fits"));
        Assert.Equal($"{name}|-31.5|1\n7|=Bo\\u00f6tes, 1|guide|202.5|-31.25|1.0|-2.0|1.003|-2.0|3.0|onTarget||nan\num 0\n", printed);
    }
}
