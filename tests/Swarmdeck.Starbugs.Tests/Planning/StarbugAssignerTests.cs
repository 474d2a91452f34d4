using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;
using static Swarmdeck.Contracts.LeftOutReason;
using static Swarmdeck.Starbugs.Tests.Model.Sketch;

namespace Swarmdeck.Starbugs.Tests.Planning;

public sealed class StarbugAssignerTests
{
    private static readonly StarbugLayout Row = new(
        new StarbugGeometry(), [new("west", new(-17, 0), false, 0), new("east", new(17, 0), false, 0), new("guide", new(0, 0), true, 0)]);

    [Fact]
    public void TwoTargetsThatOutweighTheOneBetweenThemWinAndOtherwiseLose()
    {
        Assert.Equal(["l", "r", null], Taken(Assign(new(Row, [At("l", -8, 20, 2), At("m", 0, 20, 3), At("r", 8, 20, 2)]))));
        Assert.Contains("m", Taken(Assign(new(Row, [At("l", -8, 20, 2), At("m", 0, 20, 5), At("r", 8, 20, 2)]))));
    }

    [Fact]
    public void AmongEqualTargetsTheNearestAreTaken() =>
        Assert.Equal(["w", "e", null], Taken(Assign(new(Row, [At("far", 0, 40), At("e", 20, 3), At("w", -20, 3), At("farther", 0, -45)]))));

    [Fact]
    public void ATargetOfNoPriorityIsBetterThanNone() => Assert.Contains("dull", Taken(Assign(new(Row, [At("dull", 30, 0, priority: 0)]))));

    [Fact]
    public void AnIdleBugMakesWayAndTheRestStayAtHome()
    {
        var robots = Assign(new(Row, [At("galaxy", 3, 0)])).Problem.Robots;
        Assert.Equal([null, "galaxy", null], robots.Select(robot => robot.TargetId));
        Assert.Equal(robots[0].HomeMm, robots[0].GoalMm);
        Assert.InRange(robots[2].GoalMm.Length, 8, 15);
    }

    [Fact]
    public void EachTargetLeftOutHasItsReason()
    {
        var field = Assign(new(Row,
        [
            At("w", -25, 0, 9), At("e", 25, 0, 9), At("star", 0, 5, role: TargetRole.Guide), At("off", 170, 0), At("far", 0, 100),
            At("twin", 25, 1), At("extra", 0, -30), At("blank", 0, 30, role: TargetRole.Sky), At("nowhere", double.NaN, 0),
        ])
        { Quotas = new FibreQuotas { Sky = 0 } });
        Assert.Equal(["w", "e", "star"], Taken(field));
        Assert.Equal([OffPlate, OutOfReach, TooClose, NoFreeRobot, QuotaFilled, OffPlate], field.LeftOut.Select(target => target.Reason));
        Assert.Contains("robot east on target e", field.LeftOut[2].Detail);
    }

    [Fact]
    public void AFilesOwnAssignmentsAreKeptOrReported()
    {
        var field = Assign(new(Row,
        [
            At("kept", 30, 0, 9, robot: "west"), At("second", -30, 0, robot: "west"), At("tangled", 0, 0, robot: "east"),
            At("close", 35, 0, robot: "east"), At("far", -40, 0, robot: "east"), At("stranger", 0, 30, robot: "north"),
            At("galaxy", 0, -30, robot: "guide"),
        ]));
        Assert.Equal(["kept", null, null], Taken(field));
        Assert.Equal(
            [RobotUnavailable, Umbilical, TooClose, OutOfReach, RobotUnavailable, RobotUnavailable], field.LeftOut.Select(t => t.Reason));
        Assert.Contains("6 of the file's own assignments", Assert.Single(field.Warnings));
    }

    [Fact]
    public void ATileKeepsAPairThatIsOnlyJustLegal() => Assert.Empty(
        Assign(new(Row, [At("a", -5.826, 0, robot: "west"), At("b", 5.826, 0, robot: "east")])).LeftOut);

    [Fact]
    public void QuotasAreMetAheadOfPrioritiesAndAShortfallIsAWarning()
    {
        var random = new Random(1);
        var roles = Enumerable.Repeat(TargetRole.Sky, 60).Append(TargetRole.Standard).Concat(Enumerable.Repeat(TargetRole.Science, 400));
        List<PlateTarget> targets = [.. roles.Select((role, id) => (Role: role, Id: id, Place: InDisc(random, 70)))
            .Select(t => At($"{t.Role}-{t.Id}", t.Place.X, t.Place.Y, t.Role == TargetRole.Science ? 100 : 1, t.Role))];
        var field = Assign(new(Crowds.Layout, targets) { Quotas = new FibreQuotas { Sky = 7, Standard = 3 } });
        var counts = Taken(field).OfType<string>().CountBy(id => id.Split('-')[0]).ToDictionary();
        Assert.Equal((7, 1, Crowds.Layout.Bugs.Count(bug => !bug.IsGuide) - 8), (counts["Sky"], counts["Standard"], counts["Science"]));
        Assert.Equal(["The field asks for 3 standard fibres, and only 1 could be placed."], field.Warnings);
    }

    [Theory]
    [InlineData(1000, 0.9, "a")]
    [InlineData(1000, 0.1, "b")]
    [InlineData(999, 1, "b")]
    public void ASubpriorityBreaksOnlyATie(double priority, double subpriority, string winner)
    {
        var a = At("a", 0, 30, priority);
        var b = At("b", 1, 30, 1000);
        PlateTarget[] rivals =
            [a with { Target = a.Target with { Subpriority = subpriority } }, b with { Target = b.Target with { Subpriority = 0.5 } }];
        Assert.Equal([winner], Taken(Assign(new(Row, rivals))).OfType<string>());
    }

    [Fact]
    public void ATargetThatOnlyAWalledInBugCouldTakeIsUnroutable()
    {
        var wall = Enumerable.Range(0, 6).Select(k => new BugHome($"{k}", Vec2.FromDegrees(60 * k) * 17, false, 0));
        BugHome[] bugs = [new("inside", default, false, 0), .. wall];
        var starts = bugs.Select(bug => new BugStart(bug.HomeMm, 0, Disabled: bug.Id != "inside"));
        var field = Assign(new(Row with { Bugs = bugs }, [At("beyond", 0, 35, 9), At("within", 1, 1)]) { Starts = [.. starts] });
        Assert.Equal("within", Taken(field)[0]);
        Assert.Equal(Unroutable, Assert.Single(field.LeftOut).Reason);
    }

    [Slow]
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ACrowdIsAssignedAroundBugsThatFailedInTheLastField(int seed)
    {
        var starts = Crowds.FieldChange(seed).Robots.Select((robot, k) => new BugStart(robot.GoalMm, 0, Disabled: k % 17 == 8));
        var field = Assign(new(Crowds.Layout, Crowds.Cluster(seed + 50)) { Starts = [.. starts] });
        Assert.All(field.Problem.Robots.Where(robot => robot.Disabled), robot =>
            Assert.Equal((robot.StartMm, null), (robot.GoalMm, robot.TargetId)));
        Assert.InRange(Taken(field).Count(id => id is not null), 30, 52);
    }

    [Slow]
    [Fact]
    public void WhereTheBugsStartHasNoSayAndTheWayHomeIsOpen()
    {
        var request = new AssignmentRequest(Crowds.Layout, Crowds.Cluster(7));
        var field = Assign(request);
        var elsewhere =
            Assign(request with { Starts = [.. Crowds.Solved.Value.Problem.Robots.Select(robot => new BugStart(robot.GoalMm, 5, false))] });
        Assert.Equal(Taken(field), Taken(elsewhere));
        AssertRoutable(
            field.Problem with { Robots = [.. field.Problem.Robots.Select(r => r with { StartMm = r.GoalMm, GoalMm = r.HomeMm })] });
    }

    [Fact]
    public void TheFewBestOfAHugeCatalogueAreNotLostInIt()
    {
        var random = new Random(1);
        var precious = Enumerable.Range(0, 8).Select(k => Vec2.FromDegrees(45 * k) * 40)
            .Select((place, k) => At($"rare{k}", place.X, place.Y, 50));
        var common = Enumerable.Range(0, 200_000).Select(id => new PlateTarget(new Target($"{id}", 0, 0), InDisc(random, 80)));
        var taken = Taken(Assign(new(Crowds.Layout, [.. common, .. precious])));
        Assert.Equal(8, taken.Count(id => id?.StartsWith('r') ?? false));
        Assert.Equal(Crowds.Layout.Bugs.Count(bug => !bug.IsGuide), taken.Count(id => id is not null));
    }

    [Fact]
    public void AnEmptyFieldLeavesEveryBugAtHome() =>
        Assert.All(Assign(new(Row, [])).Problem.Robots, robot => Assert.Equal(robot.HomeMm, robot.GoalMm));

    [Fact]
    public void ANegativeQuotaIsRefused() =>
        Assert.Contains(
            "quotas.sky", Assert.Throws<InputException>(() => Assign(new(Row, []) { Quotas = new FibreQuotas { Sky = -1 } })).Message);

    [Slow]
    [Theory]
    [InlineData(159, 150)]
    [InlineData(309, 297)]
    public void ShapleyFillsTheRealLayouts(int bugs, int least) =>
        Assert.InRange(Taken(Assign(ShapleyField.Request(Checkout.Shared("data/sky"), bugs))).Count(id => id is not null), least, bugs - 9);

    private static PlateTarget At(string id, double x, double y, double priority = 1, TargetRole role = default, string robot = null) =>
        new(new Target(id, 0, 0) { Priority = priority, Role = role, RobotId = robot }, new Vec2(x, y));

    private static string[] Taken(FieldAssignment field) => [.. field.Problem.Robots.Select(robot => robot.TargetId)];

    /// <summary>Assigns, and checks what every assignment promises.</summary>
    private static FieldAssignment Assign(AssignmentRequest request)
    {
        var field = StarbugAssigner.Assign(request, new PlanningBudget());
        var accounted = Taken(field).OfType<string>().Concat(field.LeftOut.Select(target => target.TargetId));
        Assert.Equal(request.Targets.Select(target => target.Target.Id).Order(), accounted.Order());
        AssertRoutable(field.Problem);

        var insetMm = request.Targets.Count > 0 && request.Targets.All(target => target.Target.RobotId is not null) ? 0.0004 : 0.0199;
        var tighter = new StarbugGeometry
        {
            PlateRadiusMm = 166.5 - insetMm,
            PatrolRadiusMm = 49.5 - insetMm,
            MinSeparationMm = 11.65 + insetMm,
            UmbilicalSeparationMm = 3 + insetMm,
        };
        var standing = Problem([.. field.Problem.Robots.Select(bug => bug with { StartMm = bug.GoalMm })]) with { Geometry = tighter };
        Assert.Empty(StarbugVerifier.Verify(standing, new Plan([])).Faults);
        return field;
    }

    private static void AssertRoutable(StarbugProblem problem) =>
        Assert.Empty(Crowds.Sound(problem, StarbugPlanners.Named(null).Plan(problem, Crowds.FirstPlan)).NotArrived);
}
