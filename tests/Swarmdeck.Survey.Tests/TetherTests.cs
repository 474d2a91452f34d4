using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Planning;
using static Swarmdeck.Survey.Tests.Sketch;

namespace Swarmdeck.Survey.Tests;

public class TetherTests
{
    private const string Square = "[[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]]";

    [Fact]
    public void ARoverReversesOutOfOneSlotToEnterItsNeighbour()
    {
        var site = Worksites.Of(Spec());
        var neighbourM = Vec2.FromDegrees(275) * 6.9;
        var inSlot = Nearest(site, new Vec2(0, -6.9));
        var inNeighbour = Nearest(site, neighbourM);
        var first = TetherSearch.FromEntry(site, []);

        var second = new TetherSearch(site, first.PointsOf(first.To(inSlot)), []).To(inNeighbour);

        Assert.InRange(site.Place.VerticesM[inSlot].DistanceTo(site.Place.VerticesM[inNeighbour]), 0, 1);
        Assert.Equal(first.To(inSlot).LengthM + first.To(inNeighbour).LengthM, second.TravelM, 1e-9);
    }

    [Fact]
    public void TheTetherReachesEverySiteOfTheTankButNotRoundIt()
    {
        var site = Worksites.Of(Spec());

        Assert.Empty(Worksites.Unreached(site, []));
        Assert.InRange(site.TetherM, Math.PI * site.Settings.Tank.RadiusM, 1.5 * Math.PI * site.Settings.Tank.RadiusM);
    }

    [Theory]
    [InlineData(100, 1)]
    [InlineData(5.5, 7)]
    public void AShortTetherMakesTheRoverGoBackAndRoundTheOtherWay(double tetherM, double travelM)
    {
        var site = Graph($""" "tetherM": {tetherM} """, Square);

        var search = new TetherSearch(site, Points(0, 0, 1, 0, 2, 0, 2, 1, 2, 2, 1, 2), []);

        Assert.Equal(travelM, search.To(site.Place.VertexAt(new Vec2(0, 2))).TravelM, 1e-9);
    }

    [Fact]
    public void HoweverLongTheTetherItNeverClosesTheCircle()
    {
        var site = Graph(""" "tetherM": 100 """, Square, "[[0, 0], [0, -1]]");

        var search = new TetherSearch(site, Points(0, 0, 1, 0, 2, 0, 2, 1, 2, 2, 1, 2, 0, 2, 0, 1), []);

        Assert.Equal(Points(0, 0, 0, -1), search.PointsOf(search.To(site.Place.VertexAt(new Vec2(0, -1)))));
    }

    /// <summary>Algorithm 1 as printed keeps one state for each vertex, the cheap one here, and so never finds the far end.</summary>
    [Fact]
    public void ADearerRouteIsKeptBecauseItHasTetherToSpare()
    {
        var site = Graph(""" "tetherM": 8.5 """, Square, "[[0, 2], [-5, 2]]");

        var search = new TetherSearch(site, Points(0, 0, 1, 0, 2, 0, 2, 1, 2, 2, 1, 2), []);

        Assert.Equal(
            (2, 12), (search.To(site.Place.VertexAt(new Vec2(-1, 2))).TravelM, search.To(site.Place.VertexAt(new Vec2(-5, 2))).TravelM));
    }

    [Theory]
    [InlineData("does not begin", new[] { 1.0, 0, 2, 0 })]
    [InlineData("no way", new[] { 0.0, 0, 2, 2 })]
    [InlineData("turn of 180", new[] { 0.0, 0, 1, 0, 0, 0 })]
    [InlineData("turn of 135", new[] { 0.0, 0, 1, 0, 0.5, 0.5 })]
    [InlineData("loop", new[] { 0.0, 0, 1, 0, 2, 0, 2, 1, 2, 2, 1, 2, 0, 2, 0, 1, 0, 0 })]
    [InlineData("needs 8 m", new[] { 0.0, 0, 1, 0, 2, 0, 2, 1, 2, 2, 1, 2, 0, 2, -1, 2, -2, 2 })]
    [InlineData("blocked", new[] { 0.0, 0, 0, -1 })]
    public void TheVerifierNamesEachBrokenRule(string named, double[] path)
    {
        var site = Graph(""" "tetherM": 7.5 """, Square, "[[1, 0], [0.5, 0.5]]", "[[0, 2], [-2, 2]]", "[[0, 0], [0, -1]]");

        Assert.Contains(named, site.Verifier.FaultOf(Points(path), [new Segment(new Vec2(0, -1), default)]));
    }

    [Theory]
    [InlineData("no way", new[] { 0.5, 0.5, 6, 6 })]
    [InlineData("loop", new[] { 0.5, 0.5, 2.5, 1, 2.5, 2, 1.5, 2, 1.5, 0.2 })]
    public void OnAnOpenFloorTheVerifierRefusesObstaclesAndCrossings(string named, double[] path) =>
        Assert.Contains(named, Worksites.Of(Spec(preset: "store-room")).Verifier.FaultOf(Points(path), []));

    [Theory]
    [InlineData("hanford-ay")]
    [InlineData("store-room")]
    public void WhereverARoverWandersEveryRouteIsVerifiedAndCostsWhatWasSaid(string preset)
    {
        var site = Worksites.Of(Spec(preset: preset));
        var random = new Random(3);
        List<Vec2> tetherM = [site.Place.EntryM];
        for (var leg = 0; leg < 60; leg++)
        {
            var search = new TetherSearch(site, tetherM, []);
            var paths = Array.ConvertAll(site.Place.Sites, search.To);
            Assert.DoesNotContain(null, paths);
            var chosen = paths[random.Next(paths.Length)];
            Assert.Equal(Polyline.Travel(tetherM, search.PointsOf(chosen)), chosen.TravelM, 1e-6);
            Assert.Equal(chosen.TravelM, new TetherPathTree([search.Now, chosen]).TravelsM(0)[1] + search.Now.TravelM, 1e-6);

            tetherM = (site.Place.IsOpen ? search.ToPoint(site.Place.Bounds.Draw(random)) : null) ?? search.PointsOf(chosen);
            Assert.Null(site.Verifier.FaultOf(tetherM, []));
        }
    }

    private static int Nearest(Worksite site, Vec2 pointM) =>
        site.Place.Sites.MinBy(vertex => site.Place.VerticesM[vertex].DistanceTo(pointM));
}
