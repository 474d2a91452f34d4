using Swarmdeck.Arms;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Programmes.Geometry;
using Swarmdeck.Starbugs;

namespace Swarmdeck.Programmes.Tests;

public class GeometryTests
{
    [Fact]
    public void TheCellsWithinACircleHoldAllOfItAcrossRaZeroAndThePoles()
    {
        var random = new Random(1);
        var grid = new SkyGrid(2);
        foreach (var (raDeg, decDeg) in new[] { (0.0, 0.0), (359.9, -31), (-10, 86), (123, -90), (180, 89), (20, 60) })
        {
            foreach (var radiusDeg in new[] { 0.1, 3.3, 40 })
            {
                var cells = grid.CellsWithin(raDeg, decDeg, radiusDeg).ToList();
                var inside = Enumerable.Range(0, 300).Select(_ => new Aim(raDeg, decDeg, 0).Nudged(radiusDeg * 0.99, random));

                Assert.Distinct(cells);
                Assert.All(inside, place => Assert.Contains(grid.CellOf(place.RaDeg, place.DecDeg), cells));
            }
        }
    }

    [Fact]
    public void ASearchPutsTargetsWhereTheInstrumentsOwnProjectionDoes()
    {
        var instrument = new ArmsKind().Describe(new InstallationSpec { Id = "a", Kind = "arms", Preset = "sdss-apo" });
        var plate = new Plate(PlateRules.Of(instrument, null));
        var random = new Random(2);
        foreach (var aim in new Aim[] { new(10, 20, 0), new(359.9, -45, 90), new(77, 89.7, 233) })
        {
            var place = aim.Nudged(1.2, random);
            var own = PlateProjection.Gnomonic(aim.RaDeg, aim.DecDeg, instrument.Spec.Telescope.Optics, aim.PositionAngleDeg);

            Assert.True(new Seating(plate, aim).TryProject(place.Axis(), out var placeMm));
            Assert.InRange(placeMm.DistanceTo(own.ToPlate(new Target("t", place.RaDeg, place.DecDeg)).Value), 0, 1e-6);
        }
    }

    [Fact]
    public void ASeatingKeepsItsTargetsApartAndInReachWhateverIsDoneToIt()
    {
        var rules = PlateRules.Of(new StarbugsKind().Describe(SmallPlate.Spec()), new FibreQuotas { Sky = 4 });
        var plate = new Plate(rules);
        var seating = new Seating(plate, new Aim(150, -30, 25));
        var places = Books.Patch(150, -30, 600).ConvertAll(target => SkyVector.Towards(target.RaDeg, target.DecDeg));
        foreach (var (target, place) in places.Index())
        {
            if (seating.TryAdd(target, place) && target % 7 == 0)
                seating.Remove(target);
        }

        seating.Untangle();

        var seats = seating.Held.ToArray().Index().Where(seat => seat.Item != Seating.None).Select(seat => (seat.Index, Mm(seat.Item)))
            .ToList();
        Assert.Equal(SmallPlate.Bugs - 4, seats.Count);
        Assert.All(seats, seat => Assert.True(plate.Reaches(seat.Index, seat.Item2)));
        Assert.All(seats, seat => Assert.Single(seats, other => other.Item2.DistanceTo(seat.Item2) < rules.Reach.SeparationMm));

        Vec2 Mm(int target) => seating.TryProject(places[target], out var placeMm) ? placeMm : throw new InvalidOperationException();
    }
}
