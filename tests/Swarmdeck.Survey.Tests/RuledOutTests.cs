using System.Text;
using System.Text.Json;
using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.Survey.Mapping;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;
using Swarmdeck.Survey.Simulation;
using static Swarmdeck.Survey.Tests.Sketch;

namespace Swarmdeck.Survey.Tests;

public class RuledOutTests
{
    private static readonly Worksite Hall = Worksites.Of(Spec(layout: Layout("[1, 1]", "[[[0, 0], [12, 0], [12, 12], [0, 12], [0, 0]]]")));

    [Fact]
    public void TheChanceOfAMissIsTheShareOfTheFloorOutOfSight()
    {
        var readings = Hall.Place.Bounds.Cells(3).Select(atM => new SurveyReading(atM, 20)).ToList();

        var ruledOut = new Clearance(new LeakPrior(Hall.Place), Hall.Settings, readings).Describe();

        // Each reading sees a disc within its square of 3 m, and the corners of the square are the last to be seen.
        var sight = Math.Sqrt(2 * Math.Log(50 / (6 * Hall.Settings.NoiseStd)));
        var row = ruledOut.ByRise.Single(one => one.Rise == 50);
        Assert.Equal(0.6, ruledOut.SpreadsM[9]);
        Assert.Equal(100 * (1 - Math.PI * Math.Pow(0.6 * sight - 0.1, 2) / 9), row.MissPercent[9], 1.0);
        Assert.Equal((0.95 * 1.5 * Math.Sqrt(2) + 0.1) / sight, row.RuledOutFromM.Value, 0.03);
        Assert.Equal(ruledOut.ByRise.OrderByDescending(one => one.MissPercent[9]), ruledOut.ByRise);
    }

    [Fact]
    public void WithNoReadingNothingIsRuledOut() => Assert.Equal(
        "No size of leak that rises 50 °C is ruled out. One of 0.6 m would be missed 100% of the time.",
        new Clearance(new LeakPrior(Hall.Place), Hall.Settings, []).Describe().Summary);

    [Fact]
    public void ASlopeAndMoreNoiseThanStatedAreNoLeakButAFaintPeakOnThemIs()
    {
        var random = new Random(2);
        var readings = Hall.Place.Bounds.Cells(1).Select(atM => new SurveyReading(atM, Normal.Sample(random, 20 + atM.X, 0.9))).ToList();
        Assert.Equal(0.9, new Baseline(readings, Hall.Settings).NoiseStd, 0.15);
        Assert.Empty(Leaks());

        // The two readings are nearly level, and the slope makes the lower one rise more.
        readings[50] = readings[50] with { Value = 32 };
        readings[51] = readings[51] with { Value = 32.2 };

        var leak = Assert.Single(Leaks());
        Assert.True(leak.Faint);
        Assert.InRange(leak.AtM.DistanceTo(new Vec2(3, 4.5)), 0, 0.7);

        IReadOnlyList<SuspectedLeak> Leaks() =>
            new Chart(MapArea.Of(Hall), readings, new RunningFit(Hall.Settings).After(readings)).Scene.Leaks;
    }

    [Theory]
    [InlineData(1.2, 2, 0, 1)]
    [InlineData(4, 2, 0, 1)]
    [InlineData(1.2, 1, 0, 1)]
    [InlineData(1.2, 2, 45, 2)]
    public void AShoulderIsASecondLeakButAPlumeOrASharpPeakIsOne(double longM, double falloff, double secondRise, int suspected)
    {
        var first = new SurveyHotSpot { AtM = new Vec2(5, 6), SpreadM = new Vec2(longM, 1.2), AngleDeg = 30, Falloff = falloff };
        var second = first with { AtM = new Vec2(8, 6), Rise = secondRise };
        var random = new Random(1);
        var readings = Array.ConvertAll(
            Hall.Place.Bounds.Cells(0.8),
            atM => new SurveyReading(atM, Normal.Sample(random, first.RiseAt(atM) + second.RiseAt(atM), 0.45)));

        var leaks = new Chart(MapArea.Of(Hall), readings, new RunningFit(Hall.Settings).After(readings)).Scene.Leaks;

        Assert.Equal(new[] { first.AtM, second.AtM }[..suspected], leaks.Select(leak => leak.AtM), (a, b) => a.DistanceTo(b) < 0.4);
    }

    [Fact]
    public async Task BestSaysThatSmallLeaksMayRemainAndSpendsSpareTimeOnThem()
    {
        await using var survey = new SurveyRehearsal(Spec($$""" {{SmallTank}}, "simulation": {"leakCount": 0} """));

        var first = await survey.RunAsync(new { type = "survey" });
        var spared = await survey.RunAsync(new { type = "survey", maxTimeS = 2 * first.DurationS });

        Assert.Equal((SurveyEnding.Confident, SurveyEnding.Confident), (first.Ending, spared.Ending));
        Assert.Equal(0.3, first.RuledOut.SpreadsM[4]);
        Assert.InRange(first.RuledOut.ByRise[2].MissPercent[4], 20, 80);
        Assert.InRange(first.RuledOut.ByRise[2].RuledOutFromM.Value, 0.5, 0.6);
        Assert.InRange(spared.RuledOut.ByRise[2].RuledOutFromM.Value, 0.2, 0.45);
        Assert.InRange(spared.DurationS.Value, 1.8 * first.DurationS.Value, 2 * first.DurationS.Value);
        var report = survey.Rehearsal.Store.All<TaskFileWritten>().First(file => file.Name == "report.html");
        Assert.Contains("would be missed", Encoding.UTF8.GetString(report.Content));
    }

    [Fact]
    public async Task RoughLeaksAreMissedNoMoreOftenThanIsStated()
    {
        var trials = new TankTrials { Trials = 6, Profile = DriverSpec.Rough, TimesHalving = false, Settings = Spec(SmallTank).Settings };

        var (metrics, succeeded) = await new TankScenario(new SurveyKind())
            .RunAsync(WireJson.ToElement(trials), null, seed: 300, new Progress<string>(), CancellationToken.None);

        Assert.True(succeeded);
        Assert.Equal((0, 0), (metrics["ruledOutMissed"], metrics["falseLeaks"]));
        Assert.InRange(metrics["ruledOut"], 0.2, 2);
        Assert.InRange(metrics["missed"], 0, metrics["statedMisses"] + 0.1);
    }

    [Fact]
    public void TheJudgeCountsALeakThatWasRuledOutAndIsThere()
    {
        var readings = Hall.Place.Bounds.Cells(1).Select(atM => new SurveyReading(atM, 0)).ToList();
        var ruledOut = new Clearance(new LeakPrior(Hall.Place), Hall.Settings, readings).Describe();
        var result = new SurveyResult { DurationS = 1, RuledOut = ruledOut };
        var large = new SurveyHotSpot { AtM = new Vec2(5, 5), SpreadM = new Vec2(1, 1) };

        var metrics = TrialJudge.Judge(result, [large, large with { SpreadM = new Vec2(1, 0.1) }], default);

        Assert.Equal((2, 1, 1), (metrics["missed"], metrics["ruledOut"], metrics["ruledOutMissed"]));
    }

    [Fact]
    public void ThePapersLeaksAreStandardDeviationsOfFourAndAHalfToEighteenFeet()
    {
        var scenario = JsonElement.Parse(File.ReadAllText(Path.Combine(Checkout.Root, "examples", "paper-leaks.json")));
        var site = Worksites.Of(Spec() with { Settings = scenario.GetProperty("settings") });

        var spreadsFt = Enumerable.Range(0, 400)
            .Select(seed => new HiddenField(site, seed).Leaks[0].SpreadM.X / SurveySettings.FootM).ToList();

        Assert.Equal(4.5, spreadsFt.Min(), 0.3);
        Assert.Equal(18, spreadsFt.Max(), 0.3);
        Assert.Equal(11.25, spreadsFt.Average(), 0.5);
    }
}
