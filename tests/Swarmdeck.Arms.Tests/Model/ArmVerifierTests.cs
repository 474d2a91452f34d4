using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Tests.Planning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Tests.Model;

public class ArmVerifierTests
{
    [Fact]
    public void AnArmThatSweepsThroughItsNeighbourBetweenTwoClearPointsIsCaught() =>
        Assert.Contains("robot 1 and robot 2 are too close", FaultOf(ArmCases.Row([0, 0, 180, 0], [0, 180]), [0, 0, 0], [15, 180, 0]));

    [Theory]
    [InlineData(-0.002, false)]
    [InlineData(0.002, true)]
    public void AGrazeOfAKeepOutIsJudgedToMicrons(double spareMm, bool safe)
    {
        var problem = ArmCases.Row([0, 0, 180,
            0]) with
        { KeepOuts = [new KeepOut("lamp", Vec2.FromDegrees(17.3) * (22.1276 + 5 + spareMm), 3)] };
        Assert.Equal(safe, FaultOf(problem, [0, 0, 0], [15, 180, 0]) is null);
    }

    [Theory]
    [InlineData(1, 40, 170, "too fast")]
    [InlineData(9, -1, 170, "outside its joints' ranges")]
    [InlineData(0, 10, 170, "do not rise")]
    [InlineData(9, double.NaN, 170, "three numbers")]
    public void ABadPointIsNamed(double timeS, double alphaDeg, double betaDeg, string fault) =>
        Assert.Contains(fault, FaultOf(ArmCases.Row([10, 170]), [0, 10, 170], [timeS, alphaDeg, betaDeg]));

    [Fact]
    public void ADisabledRobotMayNotMoveAndNoneMayJumpToItsFirstPoint()
    {
        var problem = ArmCases.Row([10, 170]);
        Assert.Contains("disabled",
            FaultOf(problem with { Robots = [problem.Robots[0] with { Disabled = true }] }, [0, 10, 170], [1, 11, 170]));
        Assert.Contains("does not begin", FaultOf(problem, [0, 11, 170]));
    }

    [Fact]
    public void AReversalAtFullSpeedIsAFaultOnlyUnderAStatedAcceleration()
    {
        var free = ArmCases.Row([10, 170]);
        var held = free with { Geometry = free.Geometry with { AccelerationDegPerS2 = new Vec2(120, 120) } };
        Assert.Null(FaultOf(free, [0, 10, 170], [1, 22, 170], [2, 10, 170]));
        Assert.Contains("acceleration", FaultOf(held, [0, 10, 170], [1, 22, 170], [1.05, 22, 170], [2.05, 10, 170]));
        Assert.Null(FaultOf(held, [0, 10, 170], [1, 22, 170], [1.1, 22, 170], [2.1, 10, 170]));
    }

    [Fact]
    public void ArmsMeasuredTooCloseMayPartButNotPress()
    {
        var problem = ArmCases.Row([82, 0], [180, 180]);
        problem = problem with { Robots = [problem.Robots[0], problem.Robots[1] with { StartDeg = new Vec2(90, 180) }] };
        Assert.Contains("start", Assert.Throws<InputException>(problem.Validate).Message);
        Assert.Null(FaultOf(problem with { Measured = true }, [0, 82, 0], [2, 60, 0]));
        Assert.NotNull(FaultOf(problem with { Measured = true }, [0, 82, 0], [2, 83, 0]));
    }

    [Fact]
    public async Task ItAgreesWithTheRefereeOnStraightMoves()
    {
        var referee = Checkout.Shared("tools/referee.js");
        var verdicts = new HashSet<bool>();
        for (var seed = 1; seed <= 6; seed++)
        {
            var problem = ArmCases.Random(new ArmGeometry(), 2 + seed * seed / 2, SdssPlate.PitchMm, seed);
            var plan = new Plan([.. problem.Robots.Select(robot => new Track(robot.Id,
                [((Joints)robot.StartDeg).At(0), ((Joints)robot.GoalDeg).At(30)]))]);
            var faults = ArmVerifier.Verify(problem, plan).Faults;
            Assert.Equal(Math.Min(10, faults.Count), (await ArmCases.JudgeAsync(referee, problem, plan)).Faults.Count);
            verdicts.Add(faults.Count == 0);
        }

        Assert.Contains(false, verdicts);
    }

    private static string FaultOf(ArmProblem problem, params double[][] points) =>
        ArmVerifier.Verify(problem, new Plan([new Track("1", points)])).Faults is [var fault, ..] ? fault : null;
}
