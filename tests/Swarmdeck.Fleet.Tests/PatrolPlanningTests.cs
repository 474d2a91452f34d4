using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Planning.Patrols;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Tests;

public class PatrolPlanningTests
{
    [Fact]
    public void AMatchingCostsWhatTheBestOfAllDoes()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var rows = random.Next(1, 5);
            var more = random.Next(3);
            double[][] costs = [.. Enumerable.Range(0, rows)
                .Select(_ => Enumerable.Range(0, rows + more).Select(_ => (double)random.Next(20)).ToArray())];
            var columns = Matching.Cheapest(costs);

            Assert.Distinct(columns);
            Assert.Equal(Least(0, 0), columns.Select((column, row) => costs[row][column]).Sum());

            double Least(int row, int used) => row == rows ? 0 : Enumerable.Range(0, rows + more).Where(column => (used >> column & 1) == 0)
                .Min(column => costs[row][column] + Least(row + 1, used | 1 << column));
        }
    }

    [Fact]
    public void LazyPrmGoesRoundAWallAndARobotAndChecksFewOfItsEdges()
    {
        var wall = Obstacle.Box(new(9, -1), new(11, 12));
        var robot = new Vec2(10, 14);
        var checks = 0;
        var prm = new LazyPrm(default, new(20, 20), 200, seed: 1, way => ++checks > 0 && !wall.IsWithin(0.5, way));
        checks = 0;

        var corners = prm.Find(new(2, 2), 0, new(18, 2), 0.01, way => way.DistanceTo(robot) > 2);

        Assert.Equal(new Vec2(18, 2), corners[^1]);
        Assert.DoesNotContain(corners.Prepend(new(2, 2)).Zip(corners, (from, to) => new Segment(from, to)),
            way => wall.IsWithin(0.5, way) || way.DistanceTo(robot) <= 2);
        Assert.InRange(checks, corners.Count, 500);
        Assert.Null(prm.Find(new(2, 2), 0, new(10, 5), 0.01, _ => true));
    }
}
