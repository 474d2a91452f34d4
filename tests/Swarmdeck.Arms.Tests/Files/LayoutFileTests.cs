using Swarmdeck.Arms.Files;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Arms.Tests.Files;

public class LayoutFileTests
{
    [Theory]
    [InlineData("apo", "wokCoords positionerTable fiducialCoords")]
    [InlineData("lco", "fiducialCoords positionerTable wokCoords")]
    [InlineData("apo", "positionerTable")]
    [InlineData("lco", "wokCoords")]
    public void SdssTablesAreReadAsTheyAreAloneOrTogether(string site, string tables)
    {
        var instrument = Instrument(string.Concat(tables.Split(' ').Select(table => Shared($"sdss_{site}_{table}"))));
        Assert.Equal((500, 60, 66), (instrument.Arms.Count, instrument.FiducialsMm.Count, instrument.Home.KeepOuts.Count));
    }

    [Fact]
    public void AnSdssRobotsFibreIsWhereThePublishedFormulaPutsIt()
    {
        var text = Shared("sdss_apo_positionerTable");
        var row = text.Split('\n')[0].Trim().Split(',').Zip(text.Split('\n')[1].Split(',')).ToDictionary();
        double Of(string key) => double.Parse(row[key], System.Globalization.CultureInfo.InvariantCulture);
        var a = 30 + Of("alphaOffset");
        var b = 100 + Of("betaOffset");
        var local = new Vec2(Of("dx"), Of("dy")) + Vec2.FromDegrees(a) * Of("alphaArmLen")
            + new Vec2(Of("bossX"), Of("bossY")).Rotated(a + b);

        Assert.Equal("R-1C14", row["holeID"]);
        var instrument = Instrument(Shared("sdss_apo_wokCoords") + text);
        var fibreMm = instrument.Arms[instrument.IndexOf[row["positionerID"]]].FibreAt(new Joints(30, 100));
        Assert.InRange(fibreMm.DistanceTo(new Vec2(11.2 + local.Y, -19.399 - local.X)), 0, 1e-4);
    }

    [Fact]
    public void TheSdssPresetIsTheNominalDesign()
    {
        var design = Instrument(Shared("sdss_nominal_wokCoords") + Shared("sdss_nominal_positionerTable"));
        var preset = Instrument(null);
        Assert.All(design.Arms,
            arm => Assert.Contains(preset.Arms, ours => ours.BaseMm.DistanceTo(arm.BaseMm) < 1e-3 && ours.FibreMm == arm.FibreMm));
        Assert.All(design.FiducialsMm, light => Assert.Contains(preset.FiducialsMm, ours => ours.DistanceTo(light) < 1e-3));
    }

    [Fact]
    public void DesisTableGivesItsPositionersAndOneKeepOutForEachOtherDevice()
    {
        var instrument = Instrument(Shared("desi_focal_plane"));
        Assert.Equal((5000, 20), (instrument.Arms.Count, instrument.Home.KeepOuts.Count - instrument.FiducialsMm.Count));
        Assert.Equal(new Vec2(-25.9155, 12.2341), instrument.Arms[instrument.IndexOf["7000"]].BaseMm);
    }

    [Fact]
    public void APlainTableGivesEachRobotItsOwnBuild()
    {
        var layout = LayoutFile.Read("id;x_mm;y_mm;role;alpha_mm;handedness\na;0;0;;7,5;left\nb;22,4;0;robot;;\nf;0;30;fiducial;;\n",
            new ArmGeometry());
        Assert.Equal([(7.5, ArmHandedness.Left), (null, null)], layout.Robots.Select(robot => (robot.AlphaMm, robot.Handedness)));
        Assert.Equal(new Vec2(0, 30), Assert.Single(layout.KeepOuts).FromMm);
    }

    [Theory]
    [InlineData("id,x,y\n1,0,0\n1,30,0\n", "used by two robots")]
    [InlineData("id,x,y\n1,0,0\n2,1,0\n", "start 1 mm apart")]
    [InlineData("id,x,y\n1,0,0\n2,far,0\n", "line 3")]
    [InlineData("id,x\n1,0\n", "no column ymm")]
    [InlineData("id,x,y,role\n1,0,0,\nedge,50,0,corner\nEdge,50,9,corner\n", "'edge' needs three corners")]
    [InlineData("holeID,xWok,yWok\nF1,0,0\n", "no robots")]
    public void ABadLayoutIsRefusedWithItsCause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Instrument(text)).Message);

    [Theory]
    [InlineData("id,x_mm,y_mm,fibre_types\n1,,0,red", Likeness.Possible)]
    [InlineData("id,x_mm,y_mm\n1,0,0", Likeness.Faint)]
    [InlineData("id,alpha,delta,fibre_type\n1,150,30,BOSS", Likeness.Faint)]
    public void OnlyAColumnThatArmsAloneHaveSpeaksForAPlainTable(string text, Likeness likeness) =>
        Assert.Equal(likeness, new LayoutFile().LikenessOf(text));

    [Fact]
    public void SettingsReplaceOnlyTheKeysThatTheyGive()
    {
        var settings = WireJson.ToElement(new { geometry = new { bufferMm = 0.8 } });
        var spec = new InstallationSpec { Id = "a", Kind = "arms", Preset = "paper-547", Settings = settings };
        Assert.Equal(ArmPresets.PaperGeometry with { BufferMm = 0.8 }, new ArmInstrument(spec).Home.Geometry);
        var misspelt = spec with { Settings = WireJson.ToElement(new { geometry = new { buffer = 1 } }) };
        Assert.Contains("bufferMm", Assert.Throws<InputException>(() => new ArmInstrument(misspelt)).Message);
    }

    private static string Shared(string name) => File.ReadAllText(Checkout.Shared($"data/arms/{name}.csv"));

    private static ArmInstrument Instrument(string layout) => new(new InstallationSpec { Id = "a", Kind = "arms", Layout = layout });
}
