using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Survey.Planning;
using Swarmdeck.Survey.Simulation;
using static Swarmdeck.Survey.Tests.Sketch;

namespace Swarmdeck.Survey.Tests;

public class SurveyTests
{
    private static readonly object Best = new { type = "survey" };

    [Slow]
    [Theory]
    [InlineData(1001)]
    [InlineData(1002)]
    [InlineData(1003)]
    public async Task InThePapersTrialBestHalvesTheErrorEarlyAndPlacesTheLeak(int seed)
    {
        var metrics = await new TankScenario(new SurveyKind()).TrialAsync(new TankTrials(), null, seed, CancellationToken.None);

        // On average a sweep meets the leak half way.
        Assert.InRange(metrics["timeToHalfLocalRmseS"], 10, 0.3 * metrics["fullSweepS"] / 2);
        Assert.InRange(metrics["leakErrorM"], 0, 0.3);
        Assert.Equal((0, 1), (metrics["tetherViolations"], metrics["suspectedLeaks"]));
    }

    [Fact]
    public async Task ARunThatStopsShortIsChargedAFullSweep()
    {
        var metrics = await new TankScenario(new SurveyKind()).TrialAsync(new TankTrials { MaxTimeS = 5 }, null, 1, CancellationToken.None);

        Assert.Equal((metrics["fullSweepS"], 0), (metrics["timeToHalfLocalRmseS"], metrics["samples"]));
    }

    [Slow]
    [Theory]
    [InlineData("hanford-ay", 0)]
    [InlineData("hanford-ay", 35)]
    [InlineData("store-room", 20)]
    public async Task BestFindsThreeLeaksOnAnUnknownBackgroundAndStopsByItself(string preset, double ambient)
    {
        var leaksM = preset == "store-room" ? Points(1.5, 10, 9.5, 5.3, 16.5, 2) : Points(0.4, -10.5, -6, 5, -2, 6);
        var leaks = WireJson.ToElement(leaksM.Zip([100, 70, 55], (atM, rise) => new { atM, rise, spreadM = new Vec2(0.8, 1) }));
        await using var survey = new SurveyRehearsal(
            Spec($$""" "simulation": {"ambient": {{ambient}}, "leaks": {{leaks}} } """, preset: preset));

        var result = await survey.RunAsync(Best);

        Assert.Equal(SurveyEnding.Confident, result.Ending);
        Assert.Equal(leaksM, result.Leaks.Select(leak => leak.AtM), (truth, found) => truth.DistanceTo(found) < 0.3);
        Assert.InRange(result.Samples, 20, survey.Controller.Site.Place.Sites.Length / 3);
        Assert.InRange(result.SearchedPercent.Value, 98, 100);
        Assert.Equal(["suspectedLeak"], survey.AlarmCodes);
    }

    [Fact]
    public async Task ASoundTankRaisesNoAlarm()
    {
        await using var survey = new SurveyRehearsal(Spec(""" "estimateNoise": true, "simulation": {"leakCount": 0, "ambient": 25} """));

        var result = await survey.RunAsync(Best);

        Assert.Equal((SurveyEnding.Confident, 0, "parked"), (result.Ending, result.Leaks.Count, survey.Rover.State));
        Assert.Empty(survey.AlarmCodes);
    }

    [Fact]
    public async Task ExhaustiveSamplesEverySiteOnceInTheTimeOfASweep()
    {
        await using var survey = new SurveyRehearsal(Spec(SmallTank));

        var result = await survey.RunAsync(new { type = "survey", method = "exhaustive" });

        var site = survey.Controller.Site;
        Assert.Equal(site.Place.Sites, result.Scene.Readings.Select(reading => site.Place.VertexAt(reading.AtM)).Order());
        Assert.Equal(new RasterPlanner(site).SweepS(), result.Scene.Readings[^1].TimeS, 0.01);
        Assert.Equal(["readings.csv", "map.csv", "map.geojson", "report.html"],
            survey.Rehearsal.Store.All<TaskFileWritten>().Select(file => file.Name));
    }

    [Fact]
    public async Task UcbThatWeighsOnlySeamsEndsEachLegOnOneAndSamplesOnTheWay()
    {
        await using var survey = new SurveyRehearsal(Spec());
        var weights = new SurveyWeights { Mean = 0, Uncertainty = 0, Seam = 1 };
        var request = SurveyTasks.Survey.Body(new SurveyRequest { Method = "ucb", Weights = weights });

        var preview = await survey.Controller.Tasks.PreviewAsync(Core.Kinds.TaskRequest.From(request, ["survey"]), CancellationToken.None);

        var scene = preview.As<SurveyResult>().Scene;
        var place = survey.Controller.Site.Place;
        Assert.True(place.IsNearSeam(scene.RouteM[^1], 0.31));
        Assert.Equal(scene.RouteM.Where(point => place.Sites.Contains(place.VertexAt(point))), scene.NextM);
    }

    [Fact]
    public async Task InAnOpenAreaUcbLeavesTheLatticeAndClosesInOnTheLeak()
    {
        await using var survey =
            new SurveyRehearsal(Spec(""" "simulation": {"leaks": [{"atM": [9, 5.5], "spreadM": [2, 2]}]} """, preset: "store-room"));

        var weights = new SurveyWeights { Mean = 1, Uncertainty = 0.5, Seam = 0 };
        var result = await survey.RunAsync(new { type = "survey", method = "ucb", weights, maxSamples = 30 });

        Assert.Equal((SurveyEnding.OutOfBudget, 30), (result.Ending, result.Samples));
        Assert.InRange(result.Scene.Readings.Count(reading => survey.Controller.Site.Place.VertexAt(reading.AtM) < 0), 25, 30);
        Assert.InRange(result.Leaks[0].AtM.DistanceTo(new Vec2(9, 5.5)), 0, 0.3);
    }

    [Fact]
    public async Task TheBudgetOfTimeCoversTheWayBack()
    {
        await using var survey = new SurveyRehearsal(Spec());

        var result = await survey.RunAsync(new { type = "survey", maxTimeS = 600 });

        Assert.Equal(SurveyEnding.OutOfBudget, result.Ending);
        Assert.InRange(result.DurationS.Value, 400, 600);
    }

    [Slow]
    [Fact]
    public async Task ALeakThatOpensBetweenTwoSurveysIsNewAndTheOtherIsKnown()
    {
        await using var survey = new SurveyRehearsal(Spec(seed: 2));
        await survey.RunAsync(Best);
        await survey.Controller.InjectAsync(new Fault { Type = "newLeak" }, CancellationToken.None);

        var second = await survey.RunAsync(new { type = "survey", compareWith = "task-1" });
        var backwards = await survey.RunAsync(new { type = "map", surveyId = "task-1", compareWith = "task-2" });

        var truth = new HiddenField(survey.Controller.Site, 2);
        Assert.Equal([LeakHistory.New, LeakHistory.Known], second.Comparison.Leaks.Select(leak => leak.History).Order());
        Assert.InRange(second.Comparison.Leaks.Single(leak => leak.History == LeakHistory.New).AtM.DistanceTo(truth.Spare.AtM), 0, 0.3);
        Assert.InRange(second.Comparison.ChangedPercent, 0.1, 15);
        Assert.Equal([LeakHistory.Known, LeakHistory.NotFound], backwards.Comparison.Leaks.Select(leak => leak.History));
        Assert.All(backwards.Scene.NextM, point => Assert.Contains(
            survey.Controller.Site.Place.VertexAt(point), survey.Controller.Site.Place.Sites));
    }

    [Theory]
    [InlineData("""{"type": "survey", "method": "raster"}""", "exhaustive")]
    [InlineData("""{"type": "survey", "weights": {"mean": 1, "uncertainty": 0, "seam": 1}}""", "method is best")]
    [InlineData("""{"type": "survey", "compareWith": "nothing"}""", "no readings of a survey 'nothing'")]
    [InlineData("""{"type": "survey", "maxSamples": 0}""", "maxSamples")]
    [InlineData("""{"type": "map"}""", "one of readings")]
    [InlineData("""{"type": "map", "readingsBase64": "x,y"}""", "Base64")]
    [InlineData("""{"type": "map", "readings": "x,y,value\n900,0,1", "onPlace": true}""", "far outside")]
    public async Task ABadRequestIsRefusedByName(string request, string named)
    {
        await using var survey = new SurveyRehearsal(Spec(SmallTank));

        Assert.Contains(named, (
            await Assert.ThrowsAnyAsync<InputException>(() => survey.Rehearsal.SubmitAsync(StrictJson.Parse(request, "")))).Message);
    }
}
