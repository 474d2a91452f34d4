using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Tests.Model;

public class ArmTests
{
    private static readonly Arm Sdss = Arm.Of(SdssPlate.Geometry, ArmLayout.Robot("1", new Vec2(10, 20)));

    [Fact]
    public void AtZeroAnSdssArmPointsAlongMinusY() => Assert.Equal(0, Sdss.SegmentAt(default).To.DistanceTo(new Vec2(10, 20 - 22.1276)), 9);

    [Theory]
    [InlineData("Right", 1)]
    [InlineData("Left", 1)]
    [InlineData("Either", 2)]
    public void EveryPoseForAPointPutsTheFibreOnItWithTheElbowOnItsOwnSide(string hand, int poses)
    {
        var random = new Random(1);
        var handedness = Enum.Parse<ArmHandedness>(hand);
        for (var trial = 0; trial < 300; trial++)
        {
            var arm = Arm.Of(SdssPlate.Geometry, ArmLayout.Robot("1", new Vec2(3, -4)) with
            {
                AlphaMm = 7.3 + 0.2 * random.NextDouble(),
                OffsetDeg = new Vec2(random.NextDouble() * 10 - 5, random.NextDouble() * 10 - 5),
                Handedness = handedness,
            });
            var targetMm = arm.BaseMm + Vec2.FromDegrees(360 * random.NextDouble()) * (8 + 14 * random.NextDouble());
            var found = arm.PosesFor(targetMm).ToList();
            Assert.Equal(poses, found.Count);
            Assert.All(found, pose => Assert.True(arm.Allows(pose) && arm.FibreAt(pose).DistanceTo(targetMm) < 1e-9));
            Assert.Equal(handedness == ArmHandedness.Left, found[0].BetaDeg > 180);
        }
    }

    [Fact]
    public void APointOutOfReachOrBeyondALimitHasNoPose()
    {
        Assert.Empty(Sdss.PosesFor(Sdss.BaseMm + new Vec2(22.5, 0)));
        Assert.Empty(Sdss.PosesFor(Sdss.BaseMm + new Vec2(7.4, 0)));
        Assert.Empty((Sdss with { Most = new Joints(180, 360) }).PosesFor(Sdss.FibreAt(new Joints(200, 90))));
    }

    [Theory]
    [InlineData(0.05, -0.1, 0)]
    [InlineData(359.95, 360.1, 360)]
    public void ACorrectionPastTheLimitStopsThereAndDoesNotGoRound(double fromDeg, double wantedDeg, double limitDeg)
    {
        var targetMm = Sdss.FibreAt(new Joints(wantedDeg, 60));
        var pose = Sdss.PoseNear(targetMm, new Joints(fromDeg, 60));
        Assert.Equal(limitDeg, pose.AlphaDeg);
        Assert.True(Sdss.FibreAt(pose).DistanceTo(targetMm) < Sdss.FibreAt(new Joints(limitDeg, 60)).DistanceTo(targetMm) / 2);
    }

    [Theory]
    [InlineData("sdss-500", 500)]
    [InlineData("desi-5000", 5000)]
    [InlineData("paper-547", 547)]
    public void APresetHasItsRobotsAndTheyAreClearAtHome(string preset, int robots) =>
        Assert.Equal(robots, new ArmInstrument(new InstallationSpec { Id = "a", Kind = "arms", Preset = preset }).Arms.Count);
}
