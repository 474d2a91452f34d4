using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Survey.Drivers;
using static Swarmdeck.Survey.Tests.Sketch;

namespace Swarmdeck.Survey.Tests;

public class RecoveryTests
{
    private static readonly object Sweep = new { type = "survey", method = "exhaustive", maxSamples = 45 };

    [Fact]
    public async Task ABlockedDuctIsLearnedOnceAndItsFarSideIsReachedTheOtherWay()
    {
        var ring = Layout("[0, 0]", "[[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]");
        await using var survey = new SurveyRehearsal(
            Spec(""" "sampleSpacingM": 1, "tetherM": 20, "simulation": {"leakCount": 0, "debrisM": [[2.5, 0]]} """, ring));

        var first = await survey.RunAsync(Sweep);
        var second = await survey.RunAsync(Sweep);

        Assert.Equal((16, 16), (first.Samples, second.Samples));
        Assert.Equal([new Vec2(2.5, 0)], second.Scene.BlockagesM);
        Assert.Equal(["blockedSlot"], survey.AlarmCodes);
        await survey.RunAsync(new { type = "survey", retryBlocked = true, method = "exhaustive" });
        Assert.Equal(["blockedSlot", "blockedSlot"], survey.AlarmCodes);
    }

    [Fact]
    public async Task TheFlightRecorderGetsEachCommand()
    {
        await using var survey = new SurveyRehearsal(Spec(""" "sampleSpacingM": 1 """, Layout("[0, 0]", "[[0, 0], [3, 0]]")));

        await survey.RunAsync(Sweep);

        var commands = survey.Room.Commands.TakeBefore(DateTime.MaxValue);
        Assert.Equal(["halt", "advance", "reverse"], commands.Select(command => command.Name).Distinct());
    }

    [Fact]
    public async Task ASurveyThatCouldNotReachMuchOfTheTankDoesNotClaimToBeConfident()
    {
        await using var survey = new SurveyRehearsal(Spec(""" "tetherM": 15, "simulation": {"leakCount": 0} """));

        var result = await survey.RunAsync(new { type = "survey" });

        Assert.Equal(SurveyEnding.Complete, result.Ending);
        Assert.InRange(result.SearchedPercent.Value, 15, 60);
        Assert.Contains("out of reach", Assert.Single(result.Warnings));
    }

    [Slow]
    [Theory]
    [InlineData("best", "hanford-ay")]
    [InlineData("ucb", "hanford-ay")]
    [InlineData("best", "store-room")]
    [InlineData("ucb", "store-room")]
    public async Task DebrisThatFallsInTheWayIsPlannedAround(string method, string preset)
    {
        await using var survey = new SurveyRehearsal(Spec(preset: preset));
        survey.AfterSample(3, () => survey.Controller.InjectAsync(new Fault { Type = "blockedSlot" }, CancellationToken.None));

        var result = await survey.RunAsync(new { type = "survey", method, maxSamples = 20 });

        Assert.Equal(20, result.Samples);
        Assert.NotEmpty(result.Scene.BlockagesM);
    }

    [Theory]
    [InlineData("sensorFailure", "sensorFailure")]
    [InlineData("tetherSnag", "tetherSnag")]
    [InlineData("droppedLink", "roverLink")]
    public async Task AFaultBringsTheRoverBackAndTheSurveyGoesOnWhenItClears(string fault, string code)
    {
        await using var survey = new SurveyRehearsal(Spec($$"""{{SmallTank}}, "simulation": {"leakCount": 0}"""));
        survey.AfterSample(30, () => survey.Controller.InjectAsync(new Fault { Type = fault, DurationS = 300 }, CancellationToken.None));
        var resumedFromM = double.NaN;
        survey.Rehearsal.Store.Written += change =>
            resumedFromM = change is StatusChanged { Status.State: InstallationState.Busy }
                ? survey.Rover.Values["tetherM"]
                : resumedFromM;

        var result = await survey.RunAsync(Sweep);

        Assert.Equal([code], survey.AlarmCodes);
        Assert.Equal((45, 0), (result.Scene.Readings.DistinctBy(reading => reading.AtM).Count(), resumedFromM));
    }

    [Fact]
    public async Task ARetractTaskEndsTheSurveyWithWhatItHas()
    {
        await using var survey = new SurveyRehearsal(Spec(SmallTank));
        survey.AfterSample(12, () => survey.Rehearsal.SubmitAsync(new { type = "retract" }));

        var result = await survey.RunAsync(Sweep);

        Assert.Equal((SurveyEnding.Recalled, 12, 0), (result.Ending, result.Samples, survey.Rover.Values["tetherM"]));
    }

    [Fact]
    public async Task ACancelledSurveyKeepsItsReadingsAndItsRoverComesBack()
    {
        await using var survey = new SurveyRehearsal(Spec(SmallTank));
        var task = await survey.Rehearsal.SubmitAsync(Sweep);
        survey.AfterSample(12, () => task.CancelAsync());

        await survey.Rehearsal.FinishAsync(task);
        await Eventually.Async(() => survey.Rover.State == "parked");

        Assert.Equal("readings.csv", Assert.Single(survey.Rehearsal.Store.All<TaskFileWritten>()).Name);
        Assert.Equal(12, (await survey.RunAsync(new { type = "map", surveyId = task.Info.Id })).Samples);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AStoppedOrDisabledRoverStaysWhereItIs(bool stop)
    {
        await using var survey = new SurveyRehearsal(Spec(SmallTank));
        var heldAtM = new TaskCompletionSource<double>();
        survey.AfterSample(12, () =>
        {
            _ = stop ? survey.Room.Interlock.StopAsync() : survey.Room.Interlock.DisableAsync("rover", "A test");
            heldAtM.SetResult(survey.Rover.Values["tetherM"]);
        });
        var running = survey.RunAsync(Sweep);

        var atM = await heldAtM.Task;
        var seen = survey.Room.View.Newest.Frame.Sequence;
        await Eventually.Async(() => survey.Room.View.Newest.Frame.Sequence > seen + 5);

        Assert.Equal((atM, stop ? "waiting" : "disabled"), (survey.Rover.Values["tetherM"], survey.Rover.State));
        Assert.Equal(12, (await survey.RunAsync(new { type = "map", surveyId = "task-1", next = 0 })).Samples);
        await (stop ? survey.Room.Interlock.ResumeAsync() : survey.Room.Interlock.EnableAsync("rover"));
        Assert.Equal(45, (await running).Samples);
    }

    [Fact]
    public async Task AfterARestartASurveyGoesOnFromItsStoredReadingsAndFromWhereItsRoverIs()
    {
        using var folder = new ScratchFolder();
        var store = new MemoryStore();
        await using (var before = new SurveyRehearsal(Spec(SmallTank), store, folder.Root))
        {
            before.AfterSample(32, () => before.Room.Interlock.StopAsync());
            _ = before.Rehearsal.FinishAsync(await before.Rehearsal.SubmitAsync(Sweep));
            await Eventually.Async(() => before.Room.Interlock.Locked);
        }

        await using var after = new SurveyRehearsal(Spec(SmallTank), store, folder.Root);
        await using var undisturbed = new SurveyRehearsal(Spec(SmallTank));
        var taken = 0;
        after.Controller.Sampled += _ => taken++;
        var resumed = await after.RunAsync(Sweep);
        var whole = await undisturbed.RunAsync(Sweep);

        Assert.Equal(45 - 32, taken);
        Assert.Equal(whole.Scene.Readings.Select(reading => reading.AtM), resumed.Scene.Readings.Select(reading => reading.AtM));
        Assert.Equal(whole.DurationS.Value, resumed.DurationS.Value, 0.01);
    }

    [Fact]
    public async Task TheEmulatorObeysTheProtocolAndCountsADriveThroughAWall()
    {
        using var emulator = new SurveyKind().CreateEmulator(Spec(""" "sampleSpacingM": 1 """, Layout("[0, 0]", "[[0, 0], [3, 0]]")), null);
        Task<object> SendAsync(string command, object args) =>
            emulator.HandleAsync(command, WireJson.ToElement(args), CancellationToken.None);

        await SendAsync("advance", new { toM = new Vec2(1, 0), distanceM = 5 });
        await SendAsync("advance", new { toM = new Vec2(1, 1), distanceM = 0.75 });
        await SendAsync("reverse", new { distanceM = 0.25 });

        var status = (RoverStatus)await SendAsync("measure", new { timeS = 9 });
        Assert.Equal(Points(0, 0, 1, 0, 1, 0.5), status.WaypointsM.Append(status.AtM));
        Assert.Equal(new RoverTruth(1), await SendAsync("truth", new { }));
    }
}
