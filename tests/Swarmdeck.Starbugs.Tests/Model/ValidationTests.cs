using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Starbugs.Model;
using static Swarmdeck.Starbugs.Tests.Model.Sketch;

namespace Swarmdeck.Starbugs.Tests.Model;

public sealed class ValidationTests
{
    private static readonly ProblemRobot Seven = Bug("7", new(0, 0));

    [Fact]
    public void AWrongValueIsNamedWithItsRobotAndKey()
    {
        Refused(Problem(Seven with { StartMm = new(double.NaN, 0) }).Validate, "Robot '7': startMm");
        Refused(Problem(Seven with { GoalMm = new(0, 1e300) }).Validate, "Robot '7': goalMm");
        Refused(Problem(Seven with { HomeMm = new(double.PositiveInfinity, 0) }).Validate, "Robot '7': homeMm");
        Refused(Problem(Seven with { StartHeadingDeg = double.NaN }).Validate, "Robot '7': startHeadingDeg");
        Refused(Problem(Seven with { Group = -1 }).Validate, "Robot '7': group");
        Refused(new StarbugGeometry { SpeedMmPerS = 0 }.Validate, "geometry.speedMmPerS");
        Refused(new StarbugGeometry { MinSeparationMm = double.NaN }.Validate, "geometry.minSeparationMm");
    }

    [Fact]
    public void RobotsMustBeThereAndHaveIdsOfTheirOwn()
    {
        Refused(Problem().Validate, "at least one robot");
        Refused(Problem(Seven, null).Validate, "robots[1] must not be null");
        Refused(Problem(Seven with { Id = " " }).Validate, "robots[0].id");
        Refused(Problem(Seven, Bug("7", new(17, 0))).Validate, "robots[1].id '7' is already the id of robots[0]");
    }

    [Theory]
    [InlineData(ModelLimits.MostRobots + 1, "at most 20000 robots")]
    [InlineData(5000, "pairs of robots can meet")]
    public void AProblemPastALimitOfSizeIsRefused(int count, string expected) =>
        Refused(Problem([.. Enumerable.Range(0, count).Select(id => Seven with { Id = $"{id}" })]).Validate, expected);

    [Fact]
    public void EveryHomeOfALayoutMustBeAPlaceToStand()
    {
        Refused(Layout(new(0, 0), new(10, 0)).Validate, "Robots '0' and '1': their homeMm are 10 mm apart");
        Refused(Layout(new(0, 0), new(170, 0)).Validate, "Robot '1': homeMm (170, 0) is beyond plateRadiusMm");

        static StarbugLayout Layout(params Vec2[] homes) =>
            new(new(), [.. homes.Select((home, id) => new BugHome($"{id}", home, false, 0))]);
    }

    private static void Refused(Action validate, string expected) =>
        Assert.Contains(expected, Assert.ThrowsAny<InputException>(validate).Message);
}
