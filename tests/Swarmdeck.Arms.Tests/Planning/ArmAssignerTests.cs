using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Tests.Planning;

public class ArmAssignerTests
{
    private static readonly ArmInstrument Sdss = new(new InstallationSpec { Id = "a", Kind = "arms" });
    private static readonly ArmProblem Two = ArmCases.Row([10, 170], [10, 170]);

    [Fact]
    public void ATargetBetweenTwoRobotsMovesOverForOneThatOnlyTheFirstCanReach() =>
        Assert.Equal(["west", "between"], Assign(Two, At("between", 10, 8, priority: 9), At("west", -15, 0))
            .Problem.Robots.Select(robot => robot.TargetId));

    [Fact]
    public void OfTwoTargetsTooCloseTogetherTheHigherPriorityWinsAndEachLossHasItsReason()
    {
        var assignment = Assign(Two, At("low", 11, 9), At("high", 11.5, 9, priority: 5), At("hole", -1, 0), At("far", 500, 0));
        Assert.Equal(["high"], assignment.Problem.Robots.Select(robot => robot.TargetId).OfType<string>());
        Assert.Equal(
            [("far", LeftOutReason.OffPlate), ("hole", LeftOutReason.OutOfReach), ("low", LeftOutReason.TooClose)],
            assignment.LeftOut.Select(target => (target.TargetId, target.Reason)).Order());
    }

    [Fact]
    public void NoTargetIsGivenAcrossAPolygonsEdge()
    {
        // Reaching this target puts the whole beta arm inside the box.
        var box = new KeepOut("camera", new Vec2(3.5, -40), 0) { ThroughMm = [new(60, -40), new(60, 40), new(3.5, 40)] };
        var one = ArmCases.Row([270, 90]) with { KeepOuts = [box] };
        Assert.Contains("keep-out camera", Assert.Single(Assign(one, At("inside", 22, 0)).LeftOut).Detail);
    }

    [Fact]
    public void AQuotaComesBeforeScienceAndAStuckOrSpareFibreIsSky()
    {
        var standard = At("standard", -15, 0, priority: 0);
        var three = ArmCases.Row([10, 170], [10, 170], [10, 170]);
        var stuck = three with { Robots = [.. three.Robots.Select(robot => robot with { Disabled = robot.Id == "3" })] };
        var request = new AssignmentRequest(stuck,
            [At("science", -15, 5, 9), standard with { Target = standard.Target with { Role = TargetRole.Standard } }, At("east", 60, 0)])
        {
            Quotas = new FibreQuotas { Standard = 1, Sky = 3 },
            Sky = Field(targets: 0, seed: 1).BlankSky,
        };
        var assignment = ArmAssigner.Assign(request, new PlanningBudget());
        Assert.Equal(
            [("standard", null), (null, true), (null, true)], assignment.Problem.Robots.Select(robot => (robot.TargetId, robot.Sky)));
        Assert.Contains(assignment.LeftOut, target => target is { TargetId: "east", Reason: LeftOutReason.RobotUnavailable });
        Assert.Contains("asks for 3 sky fibres, and only 2", Assert.Single(assignment.Warnings));
    }

    [Theory]
    [InlineData(300)]
    [InlineData(3000)]
    public void AssignedFibresLieOnTheirTargetsAndNoGoalTouchesAnother(int targets)
    {
        var field = Field(targets, 1);
        var (problem, leftOut, _) = ArmAssigner.Assign(Sdss.Request(Sdss.Home, field), new PlanningBudget());
        var taken = problem.Robots.Zip(Sdss.Arms).Where(one => one.First.TargetId is not null).ToList();
        Assert.Equal(targets, taken.Count + leftOut.Count);
        Assert.InRange(taken.Count, Math.Min(targets / 2, 490), 500);
        Assert.All(taken, one => Assert.InRange(
            one.Second.FibreAt(one.First.GoalDeg)
                .DistanceTo(field.Targets.First(target => target.Target.Id == one.First.TargetId).PositionMm), 0, 1e-6));
        (problem with { Robots = [.. problem.Robots.Select(robot => robot with { StartDeg = robot.GoalDeg })] }).Validate();
    }

    [Theory]
    [InlineData(800, 1)]
    [InlineData(2000, 2)]
    public void AfterEveryExposureOfASeriesAtLeastAsManyAreCoveredAsByDraining(int targets, int seed)
    {
        var field = Field(targets, seed);
        var shares = ArmAssigner.Share(Sdss.Request(Sdss.Home, field), 4, new PlanningBudget());
        Assert.Equal(shares.Sum(seats => seats.Count), shares.SelectMany(seats => seats.Keys).Distinct().Count());
        Assert.All(Drain.Covered(Sdss.Home, field.Targets, 4).Index(), drained =>
            Assert.InRange(shares.Take(drained.Index + 1).Sum(seats => seats.Count), drained.Item, targets));
    }

    private static PlacedField Field(int targets, int seed) =>
        PlacedField.Of(GeneratedSky.Field("f", "f", 10, 30, Sdss.Spec, targets, 0, seed), Sdss.Spec, null);

    private static PlateTarget At(string id, double xMm, double yMm, double priority = 1) =>
        new(new Target(id, 0, 0) { Priority = priority }, new Vec2(xMm, yMm));

    private static Assignment Assign(ArmProblem now, params PlateTarget[] targets) =>
        ArmAssigner.Assign(new AssignmentRequest(now, targets), new PlanningBudget());
}
