using System.Text;
using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.Arms.Tests.Control;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Catalogues;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Tests.Planning;

/// <summary>From a survey's file to the fibres.</summary>
public class SurveyFieldTests(ITestOutputHelper output)
{
    private static readonly ArmInstrument Sdss = Preset("sdss-500");

    [Theory]
    [InlineData("obj_id,ra,dec,priority\nlost,150.3,30,9\nwon,150.3,30.001,0", "lowerFirst")]
    [InlineData("TARGETID,RA,DEC,PRIORITY_INIT,SUBPRIORITY\nlost,150.3,30,1000,0.9\nwon,150.3,30.001,3400,0.1", null)]
    [InlineData("TARGETID,RA,DEC,PRIORITY_INIT,SUBPRIORITY\nlost,150.3,30,1000,0.1\nwon,150.3,30.001,1000,0.9", null)]
    [InlineData("TARGETID,RA,DEC,PRIORITY_INIT,SUBPRIORITY\nwon,150.3,30,1000,0.9\nlost,150.3,30.001,1000,0.1", null)]
    [InlineData("object,ra,dec,rank\nlost,150.3,30,5\nwon,150.3,30.001,1", null)]
    public void OfTwoTargetsTooCloseTogetherTheOneThatTheSurveyWantsGetsTheFibre(string text, string? order)
    {
        var assignment = Assign(FieldOf(text, new() { PriorityOrder = order }));
        Assert.Equal(["won"], assignment.Problem.Robots.Select(robot => robot.TargetId).OfType<string>());
    }

    [Fact]
    public void NoFibreIsCalledSkyWhereTheFieldWasCutAway()
    {
        var field = FieldOf("id,ra,dec,mag\ngal,150.0,30.0,18\nbright-star,150.290997,28.805779,3", new() { RadiusDeg = 0.5 });

        var inferred = Assign(field);
        var stated = Assign(field with { CoverageDeg = 3 });

        Assert.DoesNotContain(inferred.Problem.Robots, robot => robot.Sky == true);
        Assert.Contains("inferred", Assert.Single(inferred.Warnings));
        var skyMm = stated.Problem.Robots.Zip(Sdss.Arms)
            .Where(one => one.First.Sky == true)
            .Select(one => one.Second.FibreAt(one.First.GoalDeg));
        Assert.InRange(skyMm.Max(placeMm => placeMm.Length) * 16.53 / 3600, 0.3, 0.5);
    }

    [Fact]
    public void QuotasAreMetInACrowdedFieldAndSpreadOverPlateAndSlit()
    {
        var crowded = GeneratedSky.Field("f", "f", 150, 30, Sdss.Spec, galaxies: 4000, guideStars: 300, seed: 1);
        var targets = crowded.Targets
            .Select(one => one.Role == TargetRole.Guide ? one with { Role = TargetRole.Standard, Priority = 0 } : one);
        var placed = PlacedField.Of(crowded with { Targets = [.. targets], Quotas = new() { Sky = 50, Standard = 20 } }, Sdss.Spec, null);
        var slits = Sdss.Home.Robots.Index().ToDictionary(robot => robot.Item.Id, robot => 137 * robot.Index % 500);

        var assignment = ArmAssigner.Assign(Sdss.Request(Sdss.Home, placed) with { Slits = slits }, new PlanningBudget());

        var byId = placed.TargetsById();
        foreach (var (role, quota) in new[] { (TargetRole.Sky, 50), (TargetRole.Standard, 20) })
        {
            var serving = assignment.Problem.Robots.Where(robot => robot.TargetId is { } id && byId[id].Target.Role == role).ToList();
            var furthestMm = Sdss.Arms.Max(arm => serving.Min(robot => byId[robot.TargetId].PositionMm.DistanceTo(arm.BaseMm)));
            Assert.Equal(Enumerable.Range(0, quota), serving.Select(robot => slits[robot.Id] * quota / 500).Order());
            Assert.InRange(furthestMm, 0, 1.2 * Math.Sqrt(Math.PI / quota) * Sdss.Spec.PlateRadiusMm);
        }

        Assert.DoesNotContain(assignment.LeftOut, target => byId[target.TargetId].IsGenerated);
    }

    [Fact]
    public void TheApoPresetIsTheFitToHalfOfJaegersFieldAndPlacesTheOtherHalf()
    {
        using var file = File.OpenRead(Checkout.Shared("data/sky/peers/confSummary-test.par"));
        var (catalogue, known) = PlacedCatalogue.Read(file, new(), null, null);
        var telescope = Preset("sdss-apo").Spec.Telescope;
        var field = new Field { Id = "f", Name = "f", RaDeg = catalogue.RaDeg.Value, DecDeg = catalogue.DecDeg.Value };
        var fit = new OpticsFit(field, catalogue.Time, telescope);

        var (fitted, _) = fit.Fit([.. known.Where((_, index) => index % 2 == 0)]);
        var missesMm = fit.MissesMm(known.Where((_, index) => index % 2 == 1), telescope.Optics);
        var rmsUm = 1000 * Math.Sqrt(missesMm.Average(missMm => missMm.LengthSquared));

        output.WriteLine($"{rmsUm:0.0} µm RMS on {missesMm.Count} targets, worst {1000 * missesMm.Max(missMm => missMm.Length):0.0}");
        Assert.InRange(rmsUm, 0, 30);
        Assert.All(
            fit.MissesMm(known, fitted).Zip(fit.MissesMm(known, telescope.Optics)),
            pair => Assert.InRange((pair.First - pair.Second).Length, 0, 0.0005));
    }

    [Theory]
    [InlineData("sdss-500", null, "BOSS", -0.376)]
    [InlineData("sdss-apo", null, "BOSS", -0.376)]
    [InlineData("sdss-apo-apogee", null, "APOGEE", 0.376)]
    [InlineData("sdss-apo-apogee", SdssScienceFibre.Boss, "BOSS", -0.376)]
    [InlineData("desi-5000", null, null, 0)]
    public void APresetSaysWhichFibreItPutsOnTargets(string preset, SdssScienceFibre? setting, string? type, double asideMm)
    {
        var settings = WireJson.ToElement(new { scienceFibre = setting });
        var instrument = new ArmInstrument(ArmRig.Spec with { Preset = preset, Settings = settings });
        Assert.Equal((type, asideMm), (instrument.Spec.FibreTypes.ElementAtOrDefault(0), instrument.Arms[0].FibreMm.Y));
    }

    [Fact]
    public void ALayoutGivesSlitNumbers() => Assert.Equal(
        new Dictionary<string, int> { ["a"] = 12 },
        new ArmInstrument(ArmRig.Spec with { Layout = "id,x,y,Slit No\na,0,0,12\nb,22.4,0,-999\nc,44.8,0," }).Spec.Slits);

    private static ArmInstrument Preset(string name) => new(new InstallationSpec { Id = "a", Kind = "arms", Preset = name });

    private static Field FieldOf(string text, CatalogueOptions options)
    {
        var catalogue = CatalogueReader.Read(
            new MemoryStream(Encoding.UTF8.GetBytes(text)), options with { Ra = 150, Dec = 30, Cut = true });
        return new Field { Id = "f", Name = "f", RaDeg = 150, DecDeg = 30, RadiusDeg = options.RadiusDeg, Targets = catalogue.Targets };
    }

    private static Assignment Assign(Field field) =>
        ArmAssigner.Assign(Sdss.Request(Sdss.Home, PlacedField.Of(field, Sdss.Spec, null)), new PlanningBudget());
}
