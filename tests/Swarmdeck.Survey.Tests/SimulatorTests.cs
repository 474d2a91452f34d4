using MathNet.Numerics.Statistics;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Drivers;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Simulation;
using static Swarmdeck.Survey.Tests.Sketch;

namespace Swarmdeck.Survey.Tests;

public class SimulatorTests
{
    private const string Room = "[[[-1, -1], [9, -1], [9, 9], [-1, 9], [-1, -1]], [[5, 5], [7, 5], [7, 7], [5, 7]]]";
    private const string Ring = "[[0, 0], [3, 0], [3, 3], [0, 3], [0, 0]]";

    [Theory]
    [InlineData(Ring, 0, new double[] { 3, 0, 3, 3, 0, 3 })]
    [InlineData(Ring, 1, new double[] { 3, 0, 3, 3, 0, 3, 0, 0 })]
    [InlineData(Ring, 1, new double[] { 3, 3 })]
    [InlineData(Room, 0, new double[] { 4, 0, 4, 4, 1, 4 })]
    [InlineData(Room, 1, new double[] { 4, 0, 2, 1 })]
    [InlineData(Room, 1, new double[] { 8, 8 })]
    [InlineData(Room, 1, new double[] { 8, 0, 8, 8 })]
    [InlineData(Room, 1, new double[] { 3, 0, 3, 2, 1, 2, 1, -0.5 })]
    public async Task ARoverSentPastTheVerifierCountsEachRuleThatItBreaks(string shape, int violations, double[] route)
    {
        using var rover = new RoverSimulator(Worksites.Of(Spec(""" "tetherM": 14 """, Layout("[0, 0]", shape))), seed: 1, dataFolder: null);

        foreach (var waypointM in Points(route))
            await DriveAsync(rover, waypointM);

        Assert.Equal(violations, (await rover.SendAsync(new AskTruth(), default)).TetherViolations);
    }

    [Theory]
    [InlineData(DriverSpec.Ideal, 1, 1)]
    [InlineData(DriverSpec.Rough, 1.4, 2)]
    public async Task OnlyTheRoughSensorLagsAndIsNoisierThanStated(string profile, double leastShare, double mostShare)
    {
        var site = Graph(""" "simulation": {"leaks": [{"atM": [8, 0], "spreadM": [1, 1]}]} """, "[[0, 0], [8, 0]]");
        using var rover = new RoverSimulator(site, seed: 1, dataFolder: null, profile);
        await rover.SendAsync(new Measure(0), default);
        await DriveAsync(rover, new Vec2(8, 0));

        var early = await ReadAsync(1);
        var settled = new List<double>();
        for (var timeS = 100; timeS < 10_000; timeS += 10)
            settled.Add(await ReadAsync(timeS));

        Assert.Equal(profile == DriverSpec.Rough, early < 50);
        Assert.InRange(settled.StandardDeviation() / site.Settings.NoiseStd, leastShare - 0.1, mostShare + 0.1);

        async Task<double> ReadAsync(double timeS)
        {
            await rover.SendAsync(new Measure(timeS), default);
            return (await rover.SendAsync(new ReadSensor(), default)).Value.Value;
        }
    }

    [Fact]
    public void RoughFieldsHaveEveryShapeAndASlope()
    {
        var site = Worksites.Of(Spec());
        var fields = Enumerable.Range(1, 60).Select(seed => new HiddenField(site, seed, DriverSpec.Rough)).ToList();
        var leaks = fields.SelectMany(field => field.Leaks).ToList();

        Assert.Equal([1, 2, 3], leaks.Select(leak => leak.Falloff).Distinct().Order());
        Assert.Contains(fields, field => field.Leaks.Count == 2);
        Assert.Contains(leaks, leak => leak.SpreadM.Y < 0.2);
        Assert.All(leaks.Where(leak => leak.SpreadM.X > 2 * leak.SpreadM.Y), plume => Assert.True(site.Place.IsNearSeam(plume.AtM, 1e-6)));
        var rim = Polyline.Ellipse(default, 11, 11, 0, 12);
        Assert.All(fields, field => Assert.True(rim.Max(field.At) - rim.Min(field.At) > 3 * site.Settings.NoiseStd));
    }

    private static async Task DriveAsync(RoverSimulator rover, Vec2 toM)
    {
        do
            await rover.SendAsync(new Advance(toM, 0.25), default);
        while ((await rover.SendAsync(new Measure(0), default)).PastM > 0);
    }
}
