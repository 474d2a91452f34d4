using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Metrology;
using static Swarmdeck.Starbugs.Tests.Metrology.Swarm;

namespace Swarmdeck.Starbugs.Tests.Metrology;

public sealed class BugIdentifierTests
{
    private readonly BugPose[] truth = Scattered(159, new Random(1));

    [Theory]
    [InlineData(1, 6)]
    [InlineData(159, 14)]
    [InlineData(309, 15)]
    public void CodesAreShortAndDifferInFourFrames(int bugs, int frames)
    {
        var identifier = IdentifierOf(bugs);
        Assert.Equal(frames, identifier.FrameCount);
        int Distance(int a, int b) => Enumerable.Range(0, frames).Count(frame => identifier.IsLit(frame, a) != identifier.IsLit(frame, b));
        for (var a = 0; a < bugs; a++)
        {
            for (var b = 0; b < a; b++)
                Assert.InRange(Distance(a, b), 4, frames);
        }
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(9)]
    public void EveryBugIsFoundDespiteStraySpotsAndOneDarkFrame(int darkFrame)
    {
        var random = new Random(2);
        var sightings = Identify((frame, lit) => frame == darkFrame ? [] :
            [.. lit.SelectMany(bug => SpotsOf(truth[bug])), truth[0].CentreMm,
                new Vec2(random.Next(-160, 160), random.Next(-160, 160))]).Resolve();
        Assert.All(sightings.Zip(truth), pair => Assert.True(pair.First.Kind == SightingKind.Good && pair.First.Pose.IsAt(pair.Second)));
    }

    [Fact]
    public void FallenTiltedAndStuckOnBugsAreNamedForWhatTheyAre()
    {
        var sightings = Identify((frame, lit) => lit.Append(3).Distinct().SelectMany(bug => bug switch
        {
            0 => [],
            1 => frame < 3 ? SpotsOf(truth[1]) : [],
            2 => TiltedSpotsOf(truth[2], 12, 70),
            4 => [.. SpotsOf(truth[4]), truth[4].CentreMm + new Vec2(30, 1)],
            _ => SpotsOf(truth[bug]),
        })).Resolve();
        Assert.Equal(
            [SightingKind.Unseen, SightingKind.Unseen, SightingKind.Tilted, SightingKind.Unseen, SightingKind.Good],
            sightings[..5].Select(sighting => sighting.Kind));
        Assert.True(sightings[2].Pose.IsAt(truth[2]) && sightings[4].Pose.IsAt(truth[4]));
        Assert.All(sightings[5..], sighting => Assert.Equal(SightingKind.Good, sighting.Kind));
    }

    [Fact]
    public void DarkFibreGivesTwoPosesUntilTheLastKnownOneChooses()
    {
        var identifier = Identify((_, lit) => lit.SelectMany(bug => SpotsOf(truth[bug]).Where((_, fibre) => fibre != bug % 3)));
        Assert.All(identifier.Resolve().Zip(truth), pair =>
            Assert.True(pair.First is { Kind: SightingKind.DarkFibre, Alternative: { } other }
                && (pair.First.Pose.IsAt(pair.Second) || other.IsAt(pair.Second))));
        Assert.All(identifier.Resolve([.. truth.Select(pose => (BugPose?)pose)]).Zip(truth), pair =>
            Assert.True(pair.First is { Kind: SightingKind.DarkFibre, Alternative: null } && pair.First.Pose.IsAt(pair.Second)));
    }

    [Fact]
    public void ThreeBadFramesNeverGiveAWrongIdentity()
    {
        var random = new Random(3);
        var found = 0;
        for (var trial = 0; trial < 100; trial++)
        {
            int[] bad = [random.Next(14), random.Next(14), random.Next(14)];
            var sightings = Identify((frame, lit) =>
            {
                var litShare = random.Next(3) / 2.0;
                return (bad.Contains(frame) ? Enumerable.Range(0, truth.Length).Where(_ => random.NextDouble() < litShare) : lit)
                    .SelectMany(bug => SpotsOf(truth[bug]));
            }).Resolve();
            found += sightings.Count(sighting => sighting.Kind == SightingKind.Good);
            Assert.All(sightings.Zip(truth), pair =>
                Assert.True(pair.First.Kind == SightingKind.Unseen || pair.First.Pose.IsAt(pair.Second)));
        }

        Assert.InRange(found, 1000, 10_000);
    }

    [Fact]
    public void SpotsThatAreMissedNowAndThenCostNoBug()
    {
        var random = new Random(4);

        var sightings = Identify((_, lit) => lit.SelectMany(bug => SpotsOf(truth[bug])).Where(_ => random.NextDouble() > 0.01)).Resolve();

        Assert.All(sightings.Zip(truth), pair => Assert.True(pair.First.Kind == SightingKind.Good && pair.First.Pose.IsAt(pair.Second)));
    }

    [Fact]
    public void CameraThatRunsAFrameLateIdentifiesNobody()
    {
        var identifier = IdentifierOf(truth.Length);
        for (var frame = 0; frame < identifier.FrameCount; frame++)
        {
            var shown = (frame + identifier.FrameCount - 1) % identifier.FrameCount;
            identifier.Add(frame, [.. truth.Where((_, bug) => identifier.IsLit(shown, bug)).SelectMany(SpotsOf)]);
        }

        Assert.All(identifier.Resolve(), sighting => Assert.Equal(SightingKind.Unseen, sighting.Kind));
    }

    private BugIdentifier Identify(Func<int, IEnumerable<int>, IEnumerable<Vec2>> show)
    {
        var identifier = IdentifierOf(truth.Length);
        for (var frame = 0; frame < identifier.FrameCount; frame++)
            identifier.Add(frame, [.. show(frame, Enumerable.Range(0, truth.Length).Where(bug => identifier.IsLit(frame, bug)))]);
        return identifier;
    }
}
