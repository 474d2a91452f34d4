using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Storing;
using Swarmdeck.Files;

namespace Swarmdeck.Starbugs.Tests.Control;

public sealed class NightTests : IAsyncDisposable
{
    private static readonly DateTime Midnight = new(2027, 3, 1, 13, 30, 0, DateTimeKind.Utc);

    private readonly Rig rig = new(SmallPlate.Spec());
    private OpenTask night;

    public NightTests()
    {
        for (var seed = 1; seed <= 5; seed++)
            rig.Rehearsal.Store.Add(SmallPlate.Field(seed));
    }

    public ValueTask DisposeAsync() => rig.DisposeAsync();

    [Fact]
    public async Task EachFieldGoesThroughTheHandshakeOnRoutesPreparedDuringTheLastExposure()
    {
        await SubmitAsync(3);

        var report = await FinishAsync();

        NightPhase[] handshake = [NightPhase.Slewing, NightPhase.Configured, NightPhase.Exposing, NightPhase.Done];
        Assert.Equal([.. handshake, .. handshake, .. handshake], report.Timeline.Select(span => span.Phase));
        Assert.Equal([RouteSource.Planned, RouteSource.FromPrevious, RouteSource.FromPrevious], report.Fields.Select(field => field.Route));
        Assert.All(report.Fields, field => Assert.Equal((300, field.Assigned), (field.ExposureS, field.OnTarget)));
        Assert.Empty(rig.MovedWhileLocked);
    }

    [Fact]
    public async Task ReorderSkipAndInsertChangeWhatComesNext()
    {
        await SubmitAsync(4);
        When("Exposing: Field 1", () =>
        {
            Amend(new(NightAction.Reorder) { EntryIds = ["4"] });
            Amend(new(NightAction.Skip) { EntryId = "2" });
            Amend(new(NightAction.Insert) { FieldId = "f5", ExposureS = 100 });
        });

        var report = await FinishAsync();

        Assert.Equal(["f1", "f5", "f4", "f3"], report.Fields.Select(field => field.FieldId));
        Assert.Equal((1, 0), (report.FieldsSkipped, report.LostS.Count));
    }

    [Fact]
    public async Task AnUrgentTargetAndAPauseEachBreakOffAFieldThatIsThenDoneAgain()
    {
        await SubmitAsync(2);
        rig.After(10, () => Amend(new(NightAction.Insert) { FieldId = "f5", ExposureS = 100, Interrupt = true }));
        When("Configured: Field 2", () => Amend(new(NightAction.Pause) { DurationS = 600 }));

        var report = await FinishAsync();

        Assert.Equal(["f5", "f1", "f2"], report.Fields.Select(field => field.FieldId));
        Assert.InRange(report.LostS["opportunity"], 2, 10);
        Assert.InRange(report.LostS["weather"], 605, 700);
        Assert.All(report.Timeline.Zip(report.Timeline.Skip(1)), pair => Assert.Equal(pair.First.ToS, pair.Second.FromS, 0.01));
    }

    [Fact]
    public async Task TimeLostToAFaultIsReportedAndTheNightGoesOn()
    {
        await SubmitAsync(2);
        When("Slewing: Field 2", () => rig.Inject("droppedLink", durationS: 120));

        var report = await FinishAsync();

        Assert.Equal(2, report.FieldsDone);
        Assert.InRange(report.LostS["fault"], 120, 140);
    }

    [Theory]
    [InlineData(NightPhase.Configured)]
    [InlineData(NightPhase.Exposing)]
    public async Task AVacuumLossEndsThePhaseAtOnceTellsTheObservatoryAndIsBooked(NightPhase phase)
    {
        var before = $"{phase}: Field 1";
        await SubmitAsync(1, Handshake.External);
        if (phase == NightPhase.Exposing)
            When("Configured: Field 1", () => rig.Room.Interlock.BeginExposureAsync());
        When(before, () => rig.Inject("vacuumLoss"));

        await rig.Rehearsal.StartAsync();
        await Eventually.Async(() => FibreTasks.Night.ResultOf(night.Info)?.LostS.GetValueOrDefault("fault") > 60);

        var events = rig.Rehearsal.Store.All<TaskChanged>().Select(changed => changed.Task);
        var next = events.SkipWhile(task => task.Detail != before).First(task => task.Detail != before);
        var told = FibreTasks.Night.ResultOf(next);
        Assert.StartsWith("Lost: Field 1. The vacuum fell", next.Detail);
        Assert.Equal((NightPhase.Lost, null, 0), (told.Phase, told.Current, told.FieldsDone));

        await rig.MendAsync();
        await rig.Room.Interlock.EndExposureAsync();
        await Eventually.Async(() => night.Info.Detail == "Configured: Field 1");
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(8, true)]
    public async Task FibresThatLeaveDuringAnExposureAreNotCountedAndManyCostTheField(int leaving, bool isPlacedAgain)
    {
        await SubmitAsync(1);
        When("Exposing: Field 1", () =>
        {
            var (scene, frame) = rig.Room.View.Newest;
            foreach (var (_, id) in scene.RobotIds.Index().Where(bug => scene.StateOf(frame, bug.Index) == "onTarget").Take(leaving))
                _ = rig.Room.Interlock.DisableAsync(id, "By the test");
        });

        var report = await FinishAsync();

        var field = Assert.Single(report.Fields);
        Assert.Equal(isPlacedAgain ? 0 : leaving, field.Assigned - field.OnTarget);
        Assert.Equal(isPlacedAgain, report.LostS.ContainsKey("lost fibres"));
        Assert.Equal(isPlacedAgain, rig.Alarms.Any(alarm => alarm.Code == "fibresLost"));
    }

    [Fact]
    public async Task NoFibreMovesDuringAnOutsideExposureAndNoExposureBeginsDuringAMove()
    {
        await SubmitAsync(2, Handshake.External);
        Exception refusal = null;
        rig.After(5, () => refusal = Record.Exception(() => { _ = rig.Room.Interlock.BeginExposureAsync(); }));
        var finishing = FinishAsync();

        await Eventually.Async(() => night.Info.Detail == "Configured: Field 1");
        await rig.Room.Interlock.BeginExposureAsync();
        await Eventually.Async(() => night.Info.Detail == "Exposing: Field 1");
        var moves = rig.Moves;
        Amend(new(NightAction.Skip) { EntryId = "1" });
        await Eventually.Async(() => night.Info.Detail == "Waiting for an exposure to end");
        Assert.Equal(moves, rig.Moves);
        await rig.Room.Interlock.EndExposureAsync();

        await Eventually.Async(() => night.Info.Detail == "Configured: Field 2");
        await rig.Room.Interlock.BeginExposureAsync();
        await rig.Room.Interlock.EndExposureAsync();

        Assert.Equal("f2", Assert.Single((await finishing).Fields).FieldId);
        Assert.IsType<ConflictException>(refusal);
        Assert.Empty(rig.MovedWhileLocked);
    }

    [Fact]
    public async Task ADryRunMovesNothingAndComesCloseToTheNight()
    {
        var request = TaskRequest.From(WireJson.ToElement(Request(3, null)), new StarbugsKind().Info.TaskTypes);

        var estimate = (await rig.Rehearsal.Controller.Tasks.PreviewAsync(request, default)).As<NightReport>();
        Assert.Empty(rig.Rehearsal.Store.All<Change>());
        await SubmitAsync(3);
        var report = await FinishAsync();

        Assert.InRange(estimate.FibresAssigned, report.FibresOnTarget - 2, report.FibresOnTarget + 2);
        Assert.Equal(report.DurationS, estimate.DurationS, 0.03 * report.DurationS);
    }

    [Fact]
    public async Task AFieldBelowTheHorizonIsWarnedOf()
    {
        var result = await rig.ConfigureAsync(SmallPlate.Field(1), time: new DateTime(2027, 3, 1, 1, 30, 0, DateTimeKind.Utc));

        Assert.Contains(result.Warnings, warning => warning.Contains("horizon"));
    }

    [Fact]
    public async Task FieldsThatCannotBeObservedAreRaisedAndNeitherSlewedToNorCounted()
    {
        rig.Rehearsal.Store.Add(SmallPlate.Field(1) with { Id = "set", Name = "Set", RaDeg = 330 });
        var request = FibreTasks.Night.Body(new() { Fields = [Entry("set"), Entry("f1"), Entry("set")], StartTime = Midnight });
        var dryRun = await rig.Rehearsal.Controller.Tasks.PreviewAsync(TaskRequest.From(WireJson.ToElement(request), ["night"]), default);
        night = await rig.Rehearsal.SubmitAsync(request);

        NightReport[] reports = [await FinishAsync(), dryRun.As<NightReport>()];

        Assert.All(reports, report => Assert.Equal([false, true, false], report.Fields.Select(field => field.Sky.Observable)));
        Assert.All(reports, report => Assert.Equal((1, report.Fields[1].Assigned), (report.FieldsDone, report.FibresAssigned)));
        Assert.Equal(2, rig.Alarms.Count(alarm => alarm.Code == "unobservableField" && alarm.Message.Contains("below the horizon")));
        Assert.DoesNotContain(rig.Rehearsal.Store.All<TaskChanged>(), change => change.Task.Detail == "Slewing: Set");
        Assert.StartsWith("1 fields done, 2 not observed", night.Info.Detail);
    }

    [Fact]
    public async Task WeatherPostedInANightHoldsForTheNextFieldAndItsTableHasTheTrueTimes()
    {
        var schedule = new NightSchedule
        {
            Fields = [Entry("f1"), Entry("f2")],
            StartTime = Midnight,
            Weather = new() { TemperatureC = -5 },
        };
        night = await rig.Rehearsal.SubmitAsync(FibreTasks.Night.Body(schedule));
        When("Exposing: Field 1", () => Amend(new(NightAction.Weather) { Weather = new() { PressureHpa = 700 } }));

        var report = await FinishAsync();

        using var first = TableOf("fibres-1.fits");
        using var second = TableOf("fibres-2.fits");
        var opened = Midnight.AddSeconds(report.Timeline.Last(span => span.Phase == NightPhase.Exposing).FromS);
        Assert.Equal(("885.0", "700.0", "-5.0"), (first.Keyword("PRESSURE"), second.Keyword("PRESSURE"), second.Keyword("AIRTEMP")));
        Assert.Equal(("finished", "300.0"), (second.Keyword("EXPSTATE"), second.Keyword("EXPTIME")));
        Assert.Equal(opened, Require.Time(second.Keyword("DATE-OBS"), "DATE-OBS"), TimeSpan.FromSeconds(0.02));
    }

    private static NightEntry Entry(string fieldId) => new() { FieldId = fieldId, ExposureS = 300 };

    private TableReader TableOf(string name) =>
        TableReader.Open(new MemoryStream(rig.Rehearsal.Store.All<TaskFileWritten>().Last(file => file.Name == name).Content));

    private static object Request(int fields, Handshake? handshake) =>
        new { type = "night", handshake, fields = Enumerable.Range(1, fields).Select(n => new { fieldId = $"f{n}", exposureS = 300 }) };

    private async Task SubmitAsync(int fields, Handshake? handshake = null) =>
        night = await rig.Rehearsal.SubmitAsync(Request(fields, handshake));

    private async Task<NightReport> FinishAsync()
    {
        var ended = await rig.Rehearsal.FinishAsync(night);
        Assert.True(ended.State == TaskState.Succeeded, ended.Detail);
        return ended.Result.Value.As<NightReport>();
    }

    private void Amend(NightAmendment amendment)
    {
        var amending = rig.Rehearsal.Controller.Tasks.AmendAsync(night.Info, WireJson.ToElement(amendment), default);
        night.AmendAsync(amending.GetAwaiter().GetResult());
    }

    /// <summary>Acts once, on the control loop's thread, as the night announces something.</summary>
    private void When(string detail, Action act) => rig.Rehearsal.Store.Written += change =>
    {
        if (change is TaskChanged(var task) && task.Detail == detail)
            Interlocked.Exchange(ref act, null)?.Invoke();
    };
}
