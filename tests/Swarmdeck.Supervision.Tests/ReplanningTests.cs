using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Supervision.Model;
using Swarmdeck.Supervision.Planning;
using Swarmdeck.Supervision.Routes;

namespace Swarmdeck.Supervision.Tests;

public class ReplanningTests
{
    [Theory]
    [InlineData("rrt", 1, true)]
    [InlineData("best", 1, true)]
    [InlineData("rrt", 15, false)]
    [InlineData("best", 15, false)]
    public void ARobotGoesRoundAZoneOnlyWhereThatBeatsWaiting(string method, int halfWidth, bool goesRound)
    {
        var zones = new bool[20, 41];
        for (var x = 5; x < 15; x++)
        {
            for (var y = 21 - halfWidth; y < 20 + halfWidth; y++)
                zones[x, y] = true;
        }

        IRoute[] routes = [GridRoute.Between(zones, new(0, 20), new(19, 20)), GridRoute.Between(zones, new(19, 20), new(0, 20))];

        var schedule = new SupervisionPlanner(method).Schedule(routes, 1, 0, new PlanningBudget());

        Assert.Empty(Cases.Verify(schedule, 1).Faults);
        Assert.Equal(goesRound ? (21, 1) : (30, 0), (schedule.MakespanS, schedule.Routes.Except(routes).Count()));
    }

    [Theory]
    [InlineData("rrt")]
    [InlineData("best")]
    public void TheTwoArmsFinishSoonerForWithdrawingFreeWaypointsAndStillPickAndPlace(string method)
    {
        var path = Path.Combine(Checkout.Root, "examples", "two-arms.json");
        var problem = StrictJson.Read<SupervisionProblem>(StrictJson.Parse(File.ReadAllText(path), path));
        problem.Validate();
        var rigid = problem with { Robots = [.. problem.Robots.Select(arm => new SupervisedRobot(arm.Id, problem.LegsOf(arm)))] };

        var plan = new SupervisionPlanner(method).Plan(problem, new PlanningBudget());

        var verdict = SupervisionVerifier.Verify(problem, plan);
        Assert.Empty(verdict.Faults.Concat(verdict.NotArrived));
        Assert.True(
            verdict.MakespanS
                < SupervisionVerifier.Verify(rigid, new SupervisionPlanner(method).Plan(rigid, new PlanningBudget())).MakespanS);
        Assert.Equal(
            problem.Robots[1].Waypoints.Where(point => point.Fixed).Select(point => point.AtM),
            plan.Tracks[1].Waypoints.Where(point => point.Fixed).Select(point => point.AtM));
    }

    [Fact]
    public void OnRandomMapsReplanningIsSafeAndNeverLater()
    {
        for (var seed = 1; seed <= 10; seed++)
        {
            var routes = Cases.OnRandomMap(seed, 5);
            var planner = new SupervisionPlanner();
            var waiting = planner.Schedule([.. routes.Select(route => new FixedRoute(route.Legs))], 1, 0, new PlanningBudget());

            var replanned = planner.Schedule(routes, 1, 0, new PlanningBudget());

            Assert.Empty(Cases.Verify(replanned, 1).Faults);
            Assert.InRange(replanned.MakespanS, 0, waiting.MakespanS);
        }
    }

    [Fact]
    public void LegsAreCutWhereTheMotionEntersAndLeavesOverlappingBoxesAndAConcavePolygon()
    {
        Zone[] zones =
        [
            new("a") { MinM = [1, -1], MaxM = [3, 1] },
            new("b") { MinM = [2, -1], MaxM = [4, 1] },
            new("u") { PolygonM = [new(6, -2), new(9, -2), new(9, 1), new(8, 1), new(8, -1), new(7, -1), new(7, 1), new(6, 1)] },
        ];

        var legs = Trajectory.Cut([new(0, [0, 0]), new(2, [2, 0]), new(7, [2, 0]), new(15, [10, 0])], zones);

        Assert.Equal<Leg>([new(1, false), new(8, true), new(2, false), new(1, true), new(1, false), new(1, true), new(1, false)], legs);
    }
}
