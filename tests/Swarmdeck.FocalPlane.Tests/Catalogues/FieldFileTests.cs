using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Catalogues;
using static Swarmdeck.FocalPlane.Tests.Catalogues.CatalogueText;

namespace Swarmdeck.FocalPlane.Tests.Catalogues;

public class FieldFileTests
{
    private const string Fld = """
        * A remark
        LABEL Test field
        UTDATE 2026 04 15
        CENTRE 13 30 00.0 -00 30 00
        EQUINOX J2000.0
        PROPER_MOTIONS

        G1 13 30 00.0 -00 30 36.0 P_w1 8 18.5 1 0 0 a remark, 12 words or so
        UCAC4 12 13 31 00 +00 30 00 F 9 12.5 0 0.02 -0.01
        S1 13:32:00 -00:15:00 S 1 30 0 0 0
        bad 13 30 00 -95 00 00 P 1 1 1 0 0
        """;

    private const string FunnelWeb = """
        {"schemaID": 1, "tilePK": 4, "fieldCentre": {"ra": 202, "dec": -31.5}, "telModel": {"UT": "2026-04-15T14:00:00"},
         "targets": [
          {"bugLemoID": 46, "ra": 201, "dec": -31, "pmRA": 40, "pmDec": 0, "mag": 9.5, "targetID": "TYC 1",
           "type": "std_star", "xMicrons": 0},
          {"bugLemoID": 47, "ra": 202, "dec": -31, "type": "sky"},
          {"bugLemoID": 47, "ra": 203, "dec": -31, "targetID": "late", "type": "science"}]}
        """;

    [Fact]
    public void AFieldFileCarriesItsCentreRolesAndMotions()
    {
        var field = Read(Fld, new() { Cut = true });
        Assert.Equal(("fld", "Test field", 202.5, -0.5), (field.Format, field.Name, field.RaDeg, field.DecDeg));
        Assert.Equal(new Target("G1", 202.5, -0.51) { Priority = 8, Mag = 18.5, PmRaMasPerYr = 0, PmDecMasPerYr = 0 }, field.Targets[0]);
        Assert.Equal(("UCAC4 12", TargetRole.Guide, 20), (field.Targets[1].Id, field.Targets[1].Role, field.Targets[1].PmRaMasPerYr));
        Assert.Equal((TargetRole.Sky, -0.25), (field.Targets[2].Role, field.Targets[2].DecDeg));
        Assert.StartsWith("Left out line 11", field.Warnings[0]);
    }

    [Fact]
    public void AFieldFilesTypeNamesItsWavelength() => Assert.Equal(
        [0.48, null, null], Read(Fld.Replace("PROPER_MOTIONS", "WLEN1 4800\nPROPER_MOTIONS")).Targets.Select(one => one.WavelengthUm));

    [Fact]
    public void ATilesCentreMayBeSexagesimal() =>
        Assert.Equal(
            202, Read(FunnelWeb.Replace("""{"ra": 202, "dec": -31.5}""", """{"ra": "13:28:00", "dec": "-31:30"}""")).RaDeg.Value, 9);

    [Fact]
    public void AnOptionThatAFieldFileHasNoUseForIsNamed() =>
        Assert.Contains(
            Read(Fld, new() { RoleColumn = "type" }).Warnings, warning => warning.StartsWith("roleColumn", StringComparison.Ordinal));

    [Theory]
    [InlineData("J2000.0", "B1950", "line 5, EQUINOX")]
    [InlineData("CENTRE 13 30 00.0", "CENTRE 13 30", "line 4, CENTRE")]
    [InlineData("CENTRE", "* CENTRE", "centre")]
    public void AFieldFileWithABadHeaderIsRefused(string sound, string broken, string message) =>
        Assert.Contains(message, Refusal(Fld.Replace(sound, broken), new() { Cut = true }).Message);

    [Fact]
    public void FunnelWebTilesAreReadByTheirKeys()
    {
        var tile = Read(FunnelWeb);
        Assert.Equal(
            (202, "tile 4", new DateTime(2026, 4, 15, 14, 0, 0), DateTimeKind.Utc), (tile.RaDeg, tile.Name, tile.Time, tile.Time?.Kind));
        Assert.Equal(
            [
                new("TYC 1", 201, -31) { Role = TargetRole.Standard, Mag = 9.5, PmRaMasPerYr = 40, PmDecMasPerYr = 0, RobotId = "46" },
                new Target("sky-47", 202, -31) { Role = TargetRole.Sky, RobotId = "47" },
            ],
            tile.Targets);
        Assert.Contains("Left out targets[2]: bug '47' already has the target of targets[1].", tile.Warnings);
    }

    [Theory]
    [InlineData("targets/shapley-6deg.csv", 1613, 0, 0)]
    [InlineData("targets/openngc-lmc.csv", 276, 0, 0)]
    [InlineData("targets/openngc-ra0-equator.csv", 14, 0, 0)]
    [InlineData("targets/aat-cluster-body.fld", 362, 48, 100)]
    [InlineData("targets/aat-cluster-constructed-header.fld", 362, 48, 100)]
    [InlineData("tiles/constructed-schema1.json", 159, 9, 20)]
    [InlineData("tiles/constructed-schema2.json", 159, 9, 20)]
    public void EveryReferenceFileLoads(string name, int count, int guides, int skies)
    {
        var targets = Shared(name).Targets;
        Assert.Equal(
            (count, guides, skies),
            (targets.Count, targets.Count(t => t.Role == TargetRole.Guide), targets.Count(t => t.Role == TargetRole.Sky)));
    }

    [Theory]
    [InlineData("targets/shapley-6deg.csv", "targets/shapley-6deg.fits")]
    [InlineData("targets/shapley-6deg.csv", "targets/shapley-6deg.vot")]
    [InlineData("targets/aat-cluster-body.fld", "targets/aat-cluster-constructed-header.fld")]
    public void TheSameRowsInAnotherFormatGiveTheSameTargets(string first, string second) =>
        Assert.Equal(Shared(first).Targets, Shared(second).Targets);

    [Fact]
    public void ReferenceFilesHaveWhatTheirNotesSay()
    {
        var shapley = Shared("targets/shapley-6deg.csv");
        Assert.Equal((15 + 1, 108), (shapley.Warnings.Count, shapley.Targets.Count(target => target.Mag is null)));
        Assert.Equal(1489, Shared("targets/shapley-6deg.fits", Around(202, -31.5) with { RadiusDeg = 3 }).Targets.Count);
        Assert.Equal(5, Shared("targets/openngc-ra0-equator.csv").Targets.Count(target => target.DecDeg is < 0 and > -1));
        Assert.Equal(Pairs("tiles/constructed-schema1.json"), Pairs("tiles/constructed-schema2.json"));

        static IEnumerable<(string, string)> Pairs(string name) =>
            Shared(name).Targets.Select(target => (target.RobotId, target.Id)).Order();
    }

    [Slow]
    [Theory]
    [InlineData(Fld)]
    [InlineData(FunnelWeb)]
    [InlineData("id,ra,dec,priority,type,pmra,pmdec,epoch\nA,202.5,-31,1,P,30,1,2016\nA,13:30:00,-00:30:36,2,S,,,\n")]
    [InlineData("# name ra dec mag\nA 13 30 00.0 -00 30 36 17.5\nNGC 1 13 31 00.0 -00 30 36 17.5\n")]
    [InlineData("Name|RAh|RAm|RAs|DE-|DEd|DEm|DEs\nA|13|30|0|-|0|30|36")]
    public void ADamagedCatalogueGivesOnlySoundTargetsOrACleanError(string text) => Mutations.FailOnlyWith<InputException>(
        Encoding.UTF8.GetBytes(text),
        1000,
        file =>
        {
            var targets = CatalogueReader.Read(file, new()).Targets;
            Assert.Distinct(targets.Select(target => target.Id));
            Assert.All(
                targets,
                target => Assert.True(target is { Id.Length: > 0, RaDeg: >= 0 and < 360, DecDeg: >= -90 and <= 90, Priority: >= 0 }));
        });
}
