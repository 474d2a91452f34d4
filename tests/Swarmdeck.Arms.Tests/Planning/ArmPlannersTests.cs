using System.Numerics;
using System.Text.Json;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;
using Swarmdeck.Arms.Planning.Navigation;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Arms.Tests.Planning;

public class ArmPlannersTests
{
    [Theory]
    [InlineData("change-547-b2.5-s1-s2", 0.7 * 86.75)]
    [InlineData("fold-547-b3.0-s2", 90)]
    public async Task OnKaijusCasesEveryRobotArrivesByTheReferee(string name, double mostS)
    {
        var problem = ArmCases.Read(Checkout.Shared($"data/arms/cases/{name}.json"));
        var ruling = await ArmCases.JudgeAsync(Checkout.Shared("tools/referee.js"), problem, Safe(problem).Plan);
        Assert.Equal((0, 547), (ruling.Faults.Count, ruling.Arrived));
        Assert.InRange(ruling.Makespan, ruling.Bound, mostS);
        Assert.InRange(ruling.SharpestDegPerS, 0, 12);
    }

    [Slow]
    [Fact]
    public async Task OnDesisPetalEveryRobotArrivesClearOfItsNeighboursOutlines()
    {
        var problem = ArmCases.Read(Checkout.Shared("data/arms/cases/desi-petal-1.json"));
        var ruling = await ArmCases.JudgeAsync(Checkout.Shared("tools/referee.js"), problem, Safe(problem).Plan);
        Assert.Equal((0, 502), (ruling.Faults.Count, ruling.Arrived));
        Assert.InRange(ruling.Makespan, ruling.Bound, 4.6);
        Assert.InRange(ruling.SharpestDegPerS, 0, 176);
    }

    [Theory]
    [InlineData("best", 1)]
    [InlineData("dnf", 30)]
    public void RobotsWithOutlinesKeepInsideAPolygonAndClearOfEachOther(string method, int mostLeft)
    {
        // The middle row's ends are 31.2 mm out, and an arm reaches 7.05 mm.
        var problem = ArmCases.Random(ArmPresets.DesiGeometry, 37, 10.4, 2);
        var wall = new KeepOut("edge", new Vec2(37, -50), 0) { ThroughMm = [new(37, 50), new(-50, 50), new(-50, -50)] };
        var robots = problem.Robots.Select(robot =>
            robot.BaseMm.X > 31 ? robot with { StartDeg = new Vec2(-120, 20), GoalDeg = new Vec2(100, 20) } : robot);

        var (_, verdict) = Safe(problem with { Robots = [.. robots], KeepOuts = [wall], Measured = true }, method);

        Assert.InRange(verdict.NotArrived.Count, 0, mostLeft);
    }

    [Theory]
    [InlineData("best", 30)]
    [InlineData("best", 0.5)]
    [InlineData("dnf", 30)]
    public void AStatedAccelerationIsKeptTo(string method, double degPerS2)
    {
        var geometry = new ArmGeometry { AccelerationDegPerS2 = new Vec2(degPerS2, degPerS2) };
        var (plan, _) = Safe(ArmCases.Random(geometry, 19, SdssPlate.PitchMm, 3), method);
        Assert.InRange(plan.Tracks.Max(track => SpeedChanges.WorstShare(track.Points, new Joints(1, 1))), 0.01, degPerS2 / 10);
    }

    [Fact]
    public void AGentleAccelerationCostsLittleMoreThanItsRamps()
    {
        var gentle = ArmCases.Row([0, 170, 300, 150]) with { Geometry = new ArmGeometry { AccelerationDegPerS2 = new Vec2(30, 30) } };
        Assert.InRange(Safe(gentle).Verdict.MakespanS, 25.3, 27);
    }

    [Fact]
    public void ArmsWithRoomGoStraightAndThoseAtTheirGoalsStayStill()
    {
        var (plan, verdict) = Safe(ArmCases.Row([0, 170, 120, 150], [10, 170]));
        Assert.All(plan.Tracks[0].Points, point => Assert.Equal(170 - point[1] / 6, point[2], 9));
        Assert.Single(plan.Tracks[1].Points);
        Assert.InRange(verdict.MakespanS, 10, 10.2);
    }

    [Fact]
    public void AnArmPassesADisabledNeighbourRetractingOnlyPartOfTheWay()
    {
        var (plan, verdict) = Safe(Disabling(ArmCases.Row([0, 0, 180, 0], [0, 180]), 1));
        Assert.True(verdict.Complete);
        Assert.InRange(plan.Tracks[0].Points.Max(point => point[2]), 30, 130);
    }

    [Fact]
    public void OfTwoRobotsWithClashingGoalsOneArrivesAndTheOtherIsNamed()
    {
        var (plan, verdict) = Safe(ArmCases.Row([10, 170, 90, 0], [10, 170, 270, 0]));
        Assert.Equal(["2"], verdict.NotArrived);
        Assert.Equal(new UnroutedRobot("2", "Its goal is too close to robot 1."), Assert.Single(plan.Unrouted));
    }

    [Fact]
    public void ARobotThatIsWalledInIsNamedAndDoesNotSlowTheRest()
    {
        var problem = ArmCases.Row([0, 170, 180, 170], [10, 170, 40, 170]) with { KeepOuts = [new KeepOut("post", new Vec2(7.4, 0), 0.5)] };
        var (plan, verdict) = Safe(problem);
        Assert.Equal(new UnroutedRobot("1", "It found no way past keep-out post."), Assert.Single(plan.Unrouted));
        Assert.InRange(verdict.MakespanS, 2.5, 20);
    }

    [Slow]
    [Theory]
    [InlineData("best")]
    [InlineData("dnf")]
    public void WithRobotsDisabledAtRandomEveryPlanIsSafeNamesWhoIsLeftAndRepeats(string method)
    {
        for (var seed = 1; seed <= 4; seed++)
        {
            var problem = Disabling(ArmCases.Random(new ArmGeometry { BufferMm = 2.5 }, 37, SdssPlate.PitchMm, seed), seed, 18, 25);
            var (plan, verdict) = Safe(problem, method);
            Assert.Equal(verdict.NotArrived, plan.Unrouted.Select(robot => robot.Id));
            Assert.InRange(verdict.NotArrived.Count, 0, method == "best" ? 6 : 30);
            Assert.Equal(JsonSerializer.Serialize(plan), JsonSerializer.Serialize(Safe(problem, method).Plan));
            Assert.All(
                plan.Tracks.SelectMany(track => track.Points), point => Assert.Equal(Math.Round(point[0] * 2000), point[0] * 2000, 6));
        }
    }

    [Fact]
    public void WhenTheTimeIsSpentThePlanIsStillSafe()
    {
        var problem = ArmCases.Random(new ArmGeometry { BufferMm = 3 }, 127, SdssPlate.PitchMm, 1);
        Assert.Contains("time", Safe(problem, budget: new PlanningBudget(TimeLimit: TimeSpan.FromTicks(1))).Plan.Unrouted[0].Reason);
        Assert.Throws<OperationCanceledException>(
            () => Safe(problem, budget: new PlanningBudget(Cancellation: new CancellationToken(true))));
    }

    [Fact]
    public void TheNavigationFunctionsPushIsMinusTheSlopeOfItsCollisionTerm()
    {
        static double Term(double r) => Math.Max(0, (16 - r * r) / (r * r - 4));
        foreach (var r in new[] { 2.2, 3, 3.9, 4.5 })
        {
            Assert.Equal((Term(r - 1e-6) - Term(r + 1e-6)) / 2e-6,
                r * NavigationFunction.Push(new Vector<float>((float)(r * r)), new Vector<float>(4))[0], 0.001);
        }
    }

    [Fact]
    public void ThePapersLawBringsMostTipsInButIsNotSafeForWholeArms()
    {
        var problem = ArmCases.Random(ArmPresets.PaperGeometry, 217, ArmPresets.PaperPitchMm, 1);
        var tips = new NavigationPlanner().Descend(problem, wholeArms: false, new PlanningBudget());
        Assert.InRange(tips.ConvergedS.Count(timeS => timeS < 2.5), 150, 217);
        Assert.False(ArmVerifier.Verify(problem, tips.Plan).Safe);
        Assert.InRange(Safe(problem, "dnf").Verdict.NotArrived.Count, 0, 60);
    }

    private static ArmProblem Disabling(ArmProblem problem, params int[] robots) => problem with
    {
        Robots = [.. problem.Robots.Select((robot, index) => robots.Contains(index)
            ? robot with { Disabled = true, GoalDeg = robot.StartDeg } : robot)],
    };

    private static (Plan Plan, Verdict Verdict) Safe(ArmProblem problem, string method = null, PlanningBudget budget = null)
    {
        problem.Validate();
        var plan = ArmPlanners.Named(method).Plan(problem, budget ?? new PlanningBudget());
        var verdict = ArmVerifier.Verify(problem, plan);
        Assert.Empty(verdict.Faults);
        return (plan, verdict);
    }
}
