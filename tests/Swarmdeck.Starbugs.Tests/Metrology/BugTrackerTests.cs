using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Metrology;
using static Swarmdeck.Starbugs.Tests.Metrology.Swarm;

namespace Swarmdeck.Starbugs.Tests.Metrology;

public sealed class BugTrackerTests
{
    private static readonly BugPose Bug = new(new Vec2(-40, 25), 30);

    [Fact]
    public void TouchingBugsKeepTheirIdentitiesAtFullSpeedWhileOthersFail()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 30; trial++)
        {
            var truth = Scattered(60, random, radiusMm: 50);
            var lit = Array.ConvertAll(truth, pose => SpotsOf(pose).Where(_ => random.Next(5) > 0).ToArray());
            var earlier = Array.ConvertAll(truth, pose =>
                new BugPose(pose.CentreMm + Vec2.FromDegrees(random.Next(360)) * 1.2, pose.HeadingDeg + random.Next(-8, 9)));
            foreach (var (sighting, pose, spots) in Track(lit.SelectMany(spots => spots), earlier).Zip(truth, lit))
            {
                Assert.Equal(
                    spots.Length switch { 3 => SightingKind.Good, 2 => SightingKind.DarkFibre, _ => SightingKind.Unseen }, sighting.Kind);
                Assert.True(sighting.Kind == SightingKind.Unseen || sighting.Pose.IsAt(pose));
            }
        }
    }

    [Theory]
    [InlineData(4)]
    [InlineData(15)]
    [InlineData(40)]
    public void LeaningBugIsTiltedWhicheverWayItLeans(double tiltDeg)
    {
        for (var towardsDeg = 0; towardsDeg < 360; towardsDeg += 5)
        {
            var sighting = Track(TiltedSpotsOf(Bug, tiltDeg, towardsDeg), Bug)[0];
            Assert.Equal(SightingKind.Tilted, sighting.Kind);
            Assert.True(sighting.Pose.IsAt(Bug));
        }
    }

    [Fact]
    public void StraySpotNeitherSpoilsABugNorStandsInForItsDarkFibre()
    {
        var spots = SpotsOf(Bug);
        var stray = spots[0] + new Vec2(0.3, 0.2);
        Assert.True(Track([stray, .. spots], Bug) is [{ Kind: SightingKind.Good } whole] && whole.Pose.IsAt(Bug));
        Assert.True(Track([stray, .. spots[1..]], Bug) is [{ Kind: SightingKind.DarkFibre } dark] && dark.Pose.IsAt(Bug));
    }

    [Fact]
    public void BugAwayFromWhereItIsExpectedIsUnseen()
    {
        Assert.Equal(SightingKind.Unseen, Track(SpotsOf(Bug), Bug with { CentreMm = Bug.CentreMm + new Vec2(2, 0) })[0].Kind);
        Assert.Equal(SightingKind.Unseen, Track(SpotsOf(Bug), Bug with { HeadingDeg = 150 })[0].Kind);
        Assert.Equal(SightingKind.Unseen, Track([new Vec2(double.NaN, 0)], Bug)[0].Kind);
    }

    [Fact]
    public void TwoBugsExpectedOnOneTripletAreBothUnseen() =>
        Assert.All(Track(SpotsOf(Bug), Bug, Bug with { HeadingDeg = 33 }), sighting => Assert.Equal(SightingKind.Unseen, sighting.Kind));

    [Fact]
    public void TwoTripletsWhereOneBugIsExpectedAreNotGuessedBetween() =>
        Assert.Equal(SightingKind.Unseen, Track([.. SpotsOf(Bug), .. SpotsOf(Bug with { CentreMm = new Vec2(-40.5, 25) })], Bug)[0].Kind);

    [Fact]
    public void HeadingRunsOnPastHalfATurn() =>
        Assert.Equal(182, Track(SpotsOf(Bug with { HeadingDeg = -178 }), Bug with { HeadingDeg = 179 })[0].Pose.HeadingDeg, 1e-6);

    [Fact]
    public void ScienceFibreTurnsWithTheBug()
    {
        // The science fibre is 1 mm along the bug's x from the middle of its triplet.
        var shape = Shape.At(new BugPose(new Vec2(-1, 0), 0));
        var middle = Bug with { HeadingDeg = 90 };

        var (pose, _) = TripletFit.Align(shape, Shape.At(middle));

        Assert.True(pose.IsAt(middle with { CentreMm = new Vec2(-40, 26) }));
    }

    [Fact]
    public void LaterFramesAllocateNothing()
    {
        var tracker = new BugTracker();
        TripletShape[] shapes = [Shape, Shape];
        var spots = SpotsOf(Bug).ToList();
        var sightings = new Sighting[2];
        BugPose?[] expected = [Bug, null];
        tracker.Match(spots, shapes, expected, ToleranceMm, sightings);
        var before = GC.GetAllocatedBytesForCurrentThread();
        tracker.Match(spots, shapes, expected, ToleranceMm, sightings);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal([SightingKind.Good, SightingKind.Unseen], sightings.Select(sighting => sighting.Kind));
    }
}
