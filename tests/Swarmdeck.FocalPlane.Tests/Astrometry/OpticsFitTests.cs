using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Tests.Astrometry;

public class OpticsFitTests
{
    private static readonly Field Field = new() { Id = "f", Name = "f", RaDeg = 202, DecDeg = -31.5, PositionAngleDeg = 293 };
    private static readonly DateTime Time = new(2026, 4, 15, 11, 0, 0, DateTimeKind.Utc);
    private static readonly TelescopeOptics Truth =
        new() { PlateScaleArcsecPerMm = 15, RotationDeg = -140, Distortion3 = -20, Distortion5 = 9000 };
    private static readonly OpticsFit Fit = new(Field, Time, new Telescope());

    [Fact]
    public void KnownOpticsAreFoundThroughNoiseAndStrayFibres()
    {
        var random = new Random(2);
        var known = Places()
            .Select((one, i) => one with { PositionMm = one.PositionMm + Gaussian.Scatter(random, i % 20 == 0 ? 5 : 0.005) });

        var (optics, used) = Fit.Fit([.. known]);

        Assert.Equal(190, used.Count);
        Assert.InRange(Fit.MissesMm(Places(), optics).Max(missMm => missMm.Length), 0, 0.003);
        Assert.Equal((15, -140), (Math.Round(optics.PlateScaleArcsecPerMm, 3), Math.Round(optics.RotationDeg, 3)));
    }

    [Theory]
    [InlineData(-1, 1, "mirror image")]
    [InlineData(1000, 1000, "millimetres")]
    public void PlacesThatNoOpticsGiveAreRefused(double xFactor, double yFactor, string message)
    {
        var known = Places().ConvertAll(one => one with { PositionMm = new Vec2(xFactor * one.PositionMm.X, yFactor * one.PositionMm.Y) });
        Assert.Contains(message, Assert.Throws<InputException>(() => Fit.Fit(known)).Message);
    }

    private static List<PlateTarget> Places()
    {
        var random = new Random(1);
        var targets = Enumerable.Range(0, 200)
            .Select(i => new Target($"{i}", 201 + 2 * random.NextDouble(), -32.5 + 2 * random.NextDouble()));
        return [.. PlateProjection.Of(Field, Time, new Telescope { Optics = Truth }).Project(targets)];
    }
}
