using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Tests.Fields;

public class PlacedFieldTests
{
    /// <summary>A millimetre is an arcminute, and the plate is 2° across.</summary>
    private static readonly FocalPlaneSpec Spec =
        new(new Telescope { Optics = new() { PlateScaleArcsecPerMm = 60 } }, 60, 5, []) { SkyClearanceArcsec = 10 };

    [Fact]
    public void SkyKeepsFurtherFromABrighterStar()
    {
        var field = Field([Star("bright", -20, 3), Star("middling", 0, 9), Star("faint", 20, 20)]) with { CoverageDeg = 2 };
        var placed = PlacedField.Of(field, Spec, null);

        double[] clearancesMm = [9.98, 1.34, 1.0 / 6];
        foreach (var (star, clearanceMm) in placed.Targets.Zip(clearancesMm))
        {
            Assert.False(placed.BlankSky.Holds(star.PositionMm + new Vec2(0, 0.97 * clearanceMm)));
            Assert.True(placed.BlankSky.Holds(star.PositionMm + new Vec2(0, 1.03 * clearanceMm)));
            Assert.InRange(GeneratedMm(placed).Min(star.PositionMm.DistanceTo), clearanceMm, 60);
        }

        Assert.Empty(placed.Warnings);
    }

    [Fact]
    public void InferredSkyLiesNeitherBeyondTheCataloguesEdgeNorInAHoleOfIt()
    {
        var hole = new Vec2(30, 0);
        var random = new Random(1);
        var sourcesMm = Enumerable.Range(0, 3000)
            .Select(_ => new Vec2(70 * random.NextDouble(), 140 * random.NextDouble() - 70))
            .Where(placeMm => placeMm.DistanceTo(hole) > 15);
        var placed = PlacedField.Of(Field([.. sourcesMm.Select((mm, i) => new Target($"{i}", 150 + mm.X / 60, mm.Y / 60))]), Spec, null);

        Assert.InRange(GeneratedMm(placed).Count, 100, 1000);
        Assert.All(GeneratedMm(placed), placeMm => Assert.True(placeMm.X > 0 && placeMm.DistanceTo(hole) > 11, $"{placeMm}"));
        Assert.Contains("inferred", Assert.Single(placed.Warnings));
    }

    [Fact]
    public void NoSkyIsFoundBeyondTheRadiusThatTheFileWasCutTo() => Assert.InRange(
        GeneratedMm(PlacedField.Of(Field([Star("a", 0, 18)]) with { RadiusDeg = 0.5, CoverageDeg = 2 }, Spec, null)).Max(mm => mm.Length),
        20,
        30);

    [Fact]
    public void GeneratedSkyIsTheSameAtEveryTimeAndTakesNoTargetsId()
    {
        var field = Field([Star("sky-1", 0, 18)]) with { CoverageDeg = 2 };
        var plain = PlacedField.Of(field, Spec, null).Targets.Select(one => one.Target).ToList();
        Assert.Equal(
            plain, PlacedField.Of(field, Spec, new DateTime(2027, 3, 1, 11, 0, 0, DateTimeKind.Utc)).Targets.Select(one => one.Target));
        Assert.Distinct(plain.Select(target => target.Id));
    }

    [Fact]
    public void AFileWithAmpleSkyOfItsOwnGetsNoMore()
    {
        var own = Enumerable.Range(0, 20).Select(i => Star($"s{i}", i, null) with { Role = TargetRole.Sky });
        Assert.Empty(GeneratedMm(PlacedField.Of(Field([.. own]) with { CoverageDeg = 2 }, Spec, null)));
    }

    [Fact]
    public void ATargetBeyondItsRolesMagnitudesIsRuledOutButStillAvoidedAndOneOfAnotherFibreHasItsWavelength()
    {
        Target[] targets =
        [
            Star("bright", -20, 5), Star("right", -10, 15), Star("faint", 0, 21), Star("unknown", 10, null),
            Star("guide", 20, 5) with { Role = TargetRole.Guide }, Star("red", 30, 15) with { FibreType = "apogee" },
        ];
        var field = Field(targets) with { Quotas = null, CoverageDeg = 2, MagLimits = [new(TargetRole.Science, 12, 20)] };
        var apogee = new OtherSpectrograph("APOGEE", 1.66, new Dictionary<string, int>());

        var placed = PlacedField.Of(field, Spec with { FibreTypes = ["BOSS", "APOGEE"], OtherSpectrographs = [apogee] }, null);

        Assert.Equal(["right", "unknown", "guide", "red"], placed.Targets.Select(one => one.Target.Id));
        Assert.Equal([null, null, null, 1.66], placed.Targets.Select(one => one.Target.WavelengthUm));
        Assert.Equal([LeftOutReason.Magnitude, LeftOutReason.Magnitude], placed.RuledOut.Select(one => one.Reason));
        Assert.Single(placed.Warnings);
        Assert.False(placed.BlankSky.Holds(new Vec2(-20, 2)));
    }

    private static Target Star(string id, double eastMm, double? mag) => new(id, 150 + eastMm / 60, 0) { Mag = mag };

    private static Field Field(Target[] targets) =>
        new() { Id = "f", Name = "f", RaDeg = 150, Quotas = new() { Sky = 10 }, Targets = targets };

    private static List<Vec2> GeneratedMm(PlacedField placed) =>
        [.. placed.Targets.Where(one => one.IsGenerated).Select(one => one.PositionMm)];
}
