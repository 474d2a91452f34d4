using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using static Swarmdeck.Survey.Tests.Sketch;

namespace Swarmdeck.Survey.Tests;

/// <summary>A survey installation's conditions, locks and set-up.</summary>
public class ControlTests
{
    private const string LeakAt3 = """{"atM": [3, 0], "spreadM": [1, 1]}""";
    private const string LeakAt12 = """{"atM": [12, 0], "spreadM": [1, 1]}""";

    private static readonly Cause Leak = new("suspectedLeak");
    private static readonly Cause Blockage = new("blockedSlot", "rover");
    private static readonly SurveyRequest Sweep = new() { Method = SurveyMethods.Exhaustive };

    [Fact]
    public async Task ALeakStaysActiveAcrossRestartsUntilAFinishedSurveyFindsNone()
    {
        var store = new MemoryStore();
        await SurveyAfterRestartAsync(store, Duct(leaks: LeakAt12), Sweep);
        Assert.Equal([Leak], store.ActiveCauses());

        // The leak has been mended, but a survey that stops short of it cannot know.
        await SurveyAfterRestartAsync(store, Duct(), Sweep with { MaxSamples = 3 });
        await using (var idle = new SurveyRehearsal(Duct(), store))
            await idle.Rehearsal.StartAsync();
        Assert.Equal([Leak], store.ActiveCauses());
        Assert.Empty(store.All<AttentionWithdrawn>());

        await SurveyAfterRestartAsync(store, Duct(), Sweep);
        Assert.Empty(store.ActiveCauses());
    }

    [Fact]
    public async Task AFurtherLeakIsNewsAndAKnownOneIsNot()
    {
        var store = new MemoryStore();
        await SurveyAfterRestartAsync(store, Duct(leaks: LeakAt12), Sweep);
        await SurveyAfterRestartAsync(store, Duct(leaks: LeakAt12), Sweep);
        Assert.DoesNotContain(store.All<AttentionRaised>(), raised => raised.Spread);

        await SurveyAfterRestartAsync(store, Duct(leaks: $"{LeakAt3}, {LeakAt12}"), Sweep);

        var news = Assert.Single(store.All<AttentionRaised>(), raised => raised.Spread).Alarm;
        Assert.Equal(Leak, news.Cause);
        Assert.Matches(@"^A new leak is suspected at \([23]\.\d\d, .* 2 are suspected in all\.$", news.Message);
        Assert.Equal([Leak], store.ActiveCauses());
    }

    [Fact]
    public async Task ABlockageStaysActiveAcrossARestartUntilItsWayIsTriedAgain()
    {
        var store = new MemoryStore();
        await SurveyAfterRestartAsync(store, Duct(debris: "[4.5, 0]"), Sweep);
        await SurveyAfterRestartAsync(store, Duct(), Sweep);
        Assert.Equal([Blockage], store.ActiveCauses());
        Assert.Empty(store.All<AttentionWithdrawn>());

        await SurveyAfterRestartAsync(store, Duct(), Sweep with { RetryBlocked = true });

        Assert.Empty(store.ActiveCauses());
    }

    [Fact]
    public async Task AFaultThatWasMendedDuringARestartIsWithdrawn()
    {
        var store = new MemoryStore();
        await using (var before = new SurveyRehearsal(Duct(), store))
        {
            await before.Controller.InjectAsync(new Fault { Type = "tetherSnag" }, CancellationToken.None);
            await before.Rehearsal.StartAsync();
            await Eventually.Async(() => store.ActiveCauses().Contains(new Cause("tetherSnag")));
        }

        await using var after = new SurveyRehearsal(Duct(), store);
        await after.Rehearsal.StartAsync();

        Assert.Empty(store.ActiveCauses());
    }

    [Fact]
    public async Task AnExposureHoldsTheRoverWhereItIsAndTheSurveyThenGoesOn()
    {
        await using var survey = new SurveyRehearsal(Duct());
        survey.AfterSample(5, () => survey.Room.Interlock.BeginExposureAsync());
        var running = survey.RunAsync(SurveyTasks.Survey.Body(Sweep));

        Assert.Equal(4, await TetherOnceHeldAsync(survey));

        await survey.Room.Interlock.EndExposureAsync();
        Assert.Equal(16, (await running).Samples);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task TheWayHomeAfterAFaultWaitsForAStopOrAnExposureToEnd(bool stop)
    {
        await using var survey = new SurveyRehearsal(Duct());
        var interlock = survey.Room.Interlock;
        survey.AfterSample(5, () => survey.Controller.InjectAsync(new Fault { Type = "sensorFailure" }, CancellationToken.None));
        survey.Rehearsal.Store.Written += change =>
        {
            if (change is AttentionRaised)
                _ = stop ? interlock.StopAsync() : interlock.BeginExposureAsync();
        };
        await survey.Rehearsal.SubmitAsync(SurveyTasks.Survey.Body(Sweep));
        await survey.Rehearsal.StartAsync();

        Assert.InRange(await TetherOnceHeldAsync(survey), 4, 4.2);

        await (stop ? interlock.ResumeAsync() : interlock.EndExposureAsync());
        await Eventually.Async(() => survey.Rover.State == "parked");
    }

    [Fact]
    public async Task AnAmendmentChangesOnlyTheBudgetThatItGivesAndWithinItsLimits()
    {
        await using var survey = new SurveyRehearsal(Duct());
        var task = await survey.Rehearsal.SubmitAsync(SurveyTasks.Survey.Body(Sweep with { MaxTimeS = 600 }));

        Assert.Equal(Sweep with { MaxTimeS = 600, MaxSamples = 7 }, await AmendAsync(new SurveyAmendment { MaxSamples = 7 }));
        await Assert.ThrowsAsync<InputException>(() => AmendAsync(new SurveyAmendment { MaxSamples = 0 }));

        async Task<SurveyRequest> AmendAsync(SurveyAmendment amendment)
        {
            var parameters = await survey.Controller.Tasks.AmendAsync(task.Info, WireJson.ToElement(amendment), CancellationToken.None);
            return parameters.As<SurveyRequest>();
        }
    }

    [Fact]
    public async Task WarningsComeBackForALayoutAndForAnUpload()
    {
        await using var survey = new SurveyRehearsal(Spec(layout: Layout("[0, 0]", "[[0, 0], [5, 0]]", "[[0, 3], [5, 3]]")));
        var body = SurveyTasks.Map.Body(new SurveyMapRequest { Readings = "x,y,value\n1,2,3\n2,2,\n" });

        var accepted = await survey.Controller.Tasks.AcceptAsync(TaskRequest.From(body, ["map"]), CancellationToken.None);

        Assert.Contains("out of reach", Assert.Single(survey.Controller.Warnings));
        Assert.Contains("has no value", Assert.Single(accepted.Warnings));
    }

    [Fact]
    public void AnErrorInASpecCarriesItsKey()
    {
        Assert.Equal("layout", KeyOf(Spec(layout: """{"type": "Circle"}""")));
        Assert.Equal("preset", KeyOf(Spec(preset: "cellar")));
        Assert.Equal("settings", KeyOf(Spec(""" "sampleS": 0 """)));
        Assert.Equal("settings", KeyOf(Spec(""" "tank": {"radiusM": 5} """)));

        static string KeyOf(InstallationSpec spec) => Assert.ThrowsAny<InputException>(() => Worksites.Of(spec)).Key;
    }

    /// <summary>A straight duct of 15 m, with a site at each metre.</summary>
    private static InstallationSpec Duct(string leaks = "", string debris = "") => Spec(
        $$""" "sampleSpacingM": 1, "simulation": {"leaks": [{{leaks}}], "debrisM": [{{debris}}]} """,
        Layout("[0, 0]", "[[0, 0], [15, 0]]"));

    private static async Task SurveyAfterRestartAsync(MemoryStore store, InstallationSpec spec, SurveyRequest request)
    {
        await using var survey = new SurveyRehearsal(spec, store);
        var accepted = await survey.Rehearsal.SubmitAsync(SurveyTasks.Survey.Body(request));

        // Every rehearsal numbers its tasks from 1, and a survey goes on from the readings that are stored under its id.
        await accepted.CancelAsync();
        await survey.ResultAsync(survey.Room.Tasks.Add(accepted.Info with { Id = $"{Guid.NewGuid()}", State = TaskState.Queued }));
    }

    /// <summary>The tether that is out once the rover has been locked for several looks.</summary>
    private static async Task<double> TetherOnceHeldAsync(SurveyRehearsal survey)
    {
        await Eventually.Async(() => survey.Room.Interlock.Locked);
        var seen = survey.Room.View.Newest.Frame.Sequence;
        await Eventually.Async(() => survey.Room.View.Newest.Frame.Sequence > seen + 5);
        return survey.Rover.Values["tetherM"];
    }
}
