using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Core.Tests;

public class GeometryTests
{
    [Fact]
    public void TheGridFindsWhatASearchOfEveryPointFinds()
    {
        var random = new Random(1);
        Vec2 Anywhere(double reach) => new(reach * (random.NextDouble() - 0.5), reach * (random.NextDouble() - 0.5));
        for (var trial = 0; trial < 300; trial++)
        {
            var points = Enumerable.Range(0, random.Next(60)).Select(_ => Anywhere(100)).ToList();
            var centre = Anywhere(200);
            var radius = 80 * random.NextDouble();

            var found = new PointGrid(points, 0.01 + 30 * random.NextDouble()).Within(centre, radius);

            Assert.Equal(Enumerable.Range(0, points.Count).Where(n => points[n].DistanceTo(centre) <= radius), found.Order());
        }
    }

    [Theory]
    [InlineData(5, -1, 5, 1, 0)]
    [InlineData(0, 2, 10, 2, 2)]
    [InlineData(13, 0, 20, 0, 3)]
    [InlineData(13, 4, 13, 4, 5)]
    public void SegmentsThatCrossRunBesideFollowOrAreAPoint(double x0, double y0, double x1, double y1, double distance) =>
        Assert.Equal(distance, new Segment(default, new Vec2(10, 0)).DistanceTo(new Segment(new Vec2(x0, y0), new Vec2(x1, y1))), 1e-12);
}
