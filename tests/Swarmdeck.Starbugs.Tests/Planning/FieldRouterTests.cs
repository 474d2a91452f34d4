using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;
using static Swarmdeck.Starbugs.Tests.Model.Sketch;

namespace Swarmdeck.Starbugs.Tests.Planning;

public sealed class FieldRouterTests
{
    // Its target lies straight behind a disabled bug, where its umbilical cannot follow.
    private static readonly ProblemRobot Blocked =
        Bug("blocked", new(-17, 0), goal: new(20, 0)) with { TargetId = "galaxy", Interchangeable = true };
    private static readonly ProblemRobot Post = Bug("post", new(0, 0)) with { Disabled = true };
    private static readonly ProblemRobot Spare = Bug("spare", new(8.5, 30)) with { Interchangeable = true };

    [Theory]
    [InlineData("best")]
    [InlineData("tiered")]
    public void AnIdleBugTakesOverATargetThatAnotherCannotReach(string method) =>
        Assert.Equal([null, null, "galaxy"], Route(method, Blocked, Post, Spare).Targets);

    [Fact]
    public void TwoBugsExchangeTargets() =>
        Assert.Equal(
            ["star", null, "galaxy"], Route("best", Blocked, Post, Spare with { GoalMm = new(-5, 25), TargetId = "star" }).Targets);

    [Fact]
    public void TheTargetOfABugThatHasFailedPassesToAnIdleOne() =>
        Assert.Equal([null, "galaxy"], Route("best", Blocked with { Disabled = true }, Spare).Targets);

    [Fact]
    public void AGuideBugOrOneBoundByAFileIsNeverDrawnIntoAnExchange()
    {
        Assert.Equal(["blocked"], Route("best", Blocked, Post, Spare with { Interchangeable = false }).Lost);
        Assert.Equal(["blocked"], Route("best", Blocked with { Interchangeable = false }, Post, Spare).Lost);
    }

    [Fact]
    public void AnIdleBugThatCannotReachItsParkingPlaceIsParkedElsewhere() =>
        Assert.Empty(Route("best", Blocked with { TargetId = null }, Post).Lost);

    private static (string[] Targets, IReadOnlyList<string> Lost) Route(string method, params ProblemRobot[] robots)
    {
        var (problem, plan) = FieldRouter.Route(Problem(robots), method, 1, new PlanningBudget());
        var lost = Crowds.Sound(problem, plan).NotArrived;
        Assert.Equal(new Vec2(20, 0), problem.Robots.SingleOrDefault(robot => robot.TargetId == "galaxy")?.GoalMm ?? robots[0].GoalMm);
        return ([.. problem.Robots.Select(robot => lost.Contains(robot.Id) ? null : robot.TargetId)], lost);
    }
}
