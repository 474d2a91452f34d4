using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;
using static Swarmdeck.Starbugs.Tests.Model.Sketch;
using static Swarmdeck.Starbugs.Tests.Planning.Crowds;

namespace Swarmdeck.Starbugs.Tests.Planning;

public sealed class StarbugPlannersTests
{
    public static TheoryData<string> Methods => [.. StarbugPlanners.Names];

    [Theory]
    [MemberData(nameof(Methods))]
    public void BugsThatAreAlreadyThereDoNotStir(string method) =>
        Assert.Equal(0,
            Complete(method, Problem(Bug("a", new(0, 0)), Bug("b", new(11.65, 0))), marginMm: 1).Tracks.Max(track => track.Points[^1][0]));

    [Theory]
    [MemberData(nameof(Methods))]
    public void ALongSlantingWalkIsWorthATurnAndAShortOneIsNot(string method)
    {
        var plan = Complete(method, Problem(Bug("far", new(0, 0), goal: new(30, 30)), Bug("near", new(-60, 0), goal: new(-55, 5))));
        Assert.Equal(45, Math.Abs(plan.Tracks[0].Points[^1][3]));
        Assert.Equal(3 + 15 * Math.Sqrt(2), plan.Tracks[0].Points[^1][0], tolerance: 0.05);
        Assert.Equal(0, plan.Tracks[1].Points[^1][3]);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ABugGoesRoundADisabledOneOnTheSideThatItsUmbilicalAllows(string method)
    {
        var problem = Problem(Bug("a", new(0, 17), new(-20, -5), new(20, -5)), Bug("b", new(0, 0)) with { Disabled = true });
        Assert.Contains(Complete(method, problem).Tracks[0].Points, point => point[2] > 10);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ABugFleesADisabledOneThatItHasHaltedTooNear(string method) => Complete(
        method, Problem(Bug("a", new(17, 0), new(0, 10.9), new(0, -14)), Bug("b", new(0, 0)) with { Disabled = true }), 1,
            fromMeasured: true);

    [Theory]
    [MemberData(nameof(Methods))]
    public void ABugComesBackFromBeyondItsPatrolAndTwist(string method) =>
        Complete(method, Problem(Bug("a", new(0, 0), new(50, 0), new(0, 49.48)) with { StartHeadingDeg = 92 }), 1, fromMeasured: true);

    [Theory]
    [MemberData(nameof(Methods))]
    public void GoalsThatCannotBeReachedAreNamedAndCostNoOtherBugItsGoal(string method)
    {
        var problem = Problem(
            Bug("off", new(150, 0), goal: new(170, 0)), Bug("far", new(100, 0), goal: new(100, 60)),
            Bug("first", new(0, 0), goal: new(8, 20)), Bug("second", new(17, 0), goal: new(9, 20)),
            Bug("dead", new(-100, 0), goal: new(-100, 9)) with { Disabled = true }, Bug("behind", new(-83, 0), goal: new(-120, 0)));
        var plan = StarbugPlanners.Named(method).Plan(problem, new PlanningBudget());
        Sound(problem, plan);
        UnroutedRobot[] expected =
        [
            new("off", "Its goal is off the plate."), new("far", "Its goal is outside its patrol radius."),
            new("second", "Its goal is too close to the goal of robot first."), new("dead", "It is disabled."),
            new("behind", "At its goal its umbilical would foul that of disabled robot dead."),
        ];
        Assert.Equal(expected, plan.Unrouted);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ABugWalledInByDisabledOnesIsTheOnlyOneLeft(string method)
    {
        var wall = Enumerable.Range(0, 6).Select(k => Bug($"wall{k}", Vec2.FromDegrees(60 * k) * 17) with { Disabled = true });
        var problem = Problem([Bug("inside", new(0, 0), goal: new(0, 35)), Bug("outside", new(60, 0), goal: new(40, 20)), .. wall]);
        Assert.Equal(["inside"], Sound(problem, StarbugPlanners.Named(method).Plan(problem, new PlanningBudget())).NotArrived);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheMarginIsKeptWhereThereIsRoomAndGivenUpWhereThereIsNone(string method)
    {
        var walker = Bug("a", new(0, 12), new(-30, 3), new(30, 3));
        var post = Bug("b", new(0, 0)) with { Disabled = true };
        var open = Problem(walker, post);
        Sound(open with { Geometry = new() { MinSeparationMm = 12.6 } }, Complete(method, open, marginMm: 1));
        Complete(method,
            Problem(walker with { StartMm = new(-30, 12), GoalMm = new(30, 12) }, post, Bug("c", new(0, 24)) with { Disabled = true }), 2);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void NoRouteGoesByAHomeThatIsOffThePlate(string method)
    {
        // Bugs a and b each stand on the other's goal, which forces the routes by way of home.
        var problem = Problem(
            Bug("rim", new(175, 0), new(160, 0), new(150, 10)),
            Bug("a", new(0, 20), new(-6, 1), new(6, 1)), Bug("b", new(0, -20), new(6, -1), new(-6, -1)));
        Complete(method, problem);
    }

    [Fact]
    public void TieredSaysWhichTierRoutedEachBug()
    {
        var problem = Problem(
            Bug("across", new(0, -5), new(-20, 0), new(20, 0)), Bug("up", new(-15, -20), new(0, -20), new(0, 20)),
            Bug("round", new(100, 17), new(80, 0), new(120, 0)), Bug("post", new(100, 0)) with { Disabled = true });
        Assert.Equal(
            ["simpleVector", "trafficLights", "cooperativeAStar"], Complete("tiered", problem).Tracks.Take(3).Select(track => track.Tier));
    }

    [Fact]
    public void BestMovesAParkedBugAsideAndBack()
    {
        var problem = Problem(
            Bug("walker", new(0, 12), new(-30, 12), new(30, 12)), Bug("parked", new(0, 24), new(0, 17)),
            Bug("post", new(0, 0)) with { Disabled = true });
        Assert.Contains(Complete("best", problem).Tracks[1].Points, point => point[2] > 22);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void BestTakesOneTightCrowdToAnotherAndResumesFromAHaltWithErrors(int seed)
    {
        var problem = FieldChange(seed);
        var random = new Random(seed);
        var plan = Complete("best", problem);
        var haltS = Sound(problem, plan).MakespanS * 0.3 * (seed - 1);
        var halted =
            problem.Robots.Zip(plan.Tracks, (robot, track) => robot with { StartMm = PlaceAt(track, haltS) + InDisc(random, 0.7) });
        problem = problem with { Robots = [.. halted] };
        Assert.False(StarbugVerifier.Verify(problem, new Plan([])).Safe);
        Complete("best", problem, marginMm: 1, fromMeasured: true);
    }

    [Fact]
    public void BestRepeatsWithoutATimeLimitAndImprovesOnItsFirstPlan()
    {
        var (problem, plan) = Solved.Value;
        Assert.Equal(JsonSerializer.Serialize(plan), JsonSerializer.Serialize(Complete("best", problem)));
        var first = Sound(problem, StarbugPlanners.Named("best").Plan(problem, FirstPlan));
        Assert.True(first.Complete);
        Assert.True(Sound(problem, plan).MakespanS < first.MakespanS);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void WhateverTheProblemThePlanIsSafeAndHonest(string method)
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            var geometry = new StarbugGeometry
            {
                PlateRadiusMm = Pick(40, 166.5),
                PatrolRadiusMm = Pick(5, 30, 49.5),
                MinSeparationMm = Pick(2, 11.65, 17),
                UmbilicalSeparationMm = Pick(0, 3, 14),
                MaxTwistDeg = Pick(0, 20, 90),
                SpeedMmPerS = Pick(0.001, 2, 1000),
            };
            var pitchMm = Pick(0, 8, 17, 25);
            var strayMm = Pick(0.1, 0.5, 1.05) * geometry.PatrolRadiusMm;
            var robots = Enumerable.Range(0, random.Next(1, 13)).Select(k => (Id: $"{k}", Home: new Vec2(k % 4 - 1, k / 4 - 1) * pitchMm))
                .Select(bug => Bug(bug.Id, bug.Home, bug.Home + InDisc(random, strayMm), bug.Home + InDisc(random, strayMm)))
                .Select(bug => bug with { StartHeadingDeg = random.Next(-100, 100), Disabled = random.Next(10) == 0 });
            var problem = new StarbugProblem { Geometry = geometry, Robots = [.. robots] };
            Sound(problem, StarbugPlanners.Named(method, seed % 3).Plan(problem, new PlanningBudget(seed)), fromMeasured: true);

            double Pick(params double[] values) => values[random.Next(values.Length)];
        }
    }

    [Theory, Slow]
    [InlineData(159)]
    [InlineData(309)]
    public async Task TheRefereeFindsNoFaultAndBestBringsEveryBugIn(int bugs)
    {
        var tools = new ReferenceTools(Checkout.Shared("tools"));
        var problem = await tools.MakeCaseAsync(seed: 101, bugs);
        var rulings =
            await tools.JudgeAsync(problem, Complete("best", problem), StarbugPlanners.Named("tiered").Plan(problem, new PlanningBudget()));
        Assert.All(rulings, ruling => Assert.Empty(ruling.Faults));
        Assert.Equal(bugs, rulings[0].Arrived);
        Assert.InRange(rulings[0].Makespan / rulings[0].Bound, 1, 1.5);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void PlanningCanBeCancelled(string method) => Assert.ThrowsAny<OperationCanceledException>(
        () => StarbugPlanners.Named(method)
            .Plan(Solved.Value.Problem, new PlanningBudget(Cancellation: new CancellationToken(canceled: true))));

    [Fact]
    public void AnUnknownMethodGetsASuggestion() =>
        Assert.Contains("Did you mean 'tiered'", Assert.Throws<InputException>(() => StarbugPlanners.Named("tired")).Message);

    private static Plan Complete(string method, StarbugProblem problem, double marginMm = 0, bool fromMeasured = false)
    {
        var plan = StarbugPlanners.Named(method, marginMm).Plan(problem, new PlanningBudget());
        Assert.Empty(Sound(problem, plan, fromMeasured).NotArrived);
        return plan;
    }
}
