using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Programmes.Tests;

/// <summary>Nights of a programme, under the real control loop and on the simulator.</summary>
public class ObserveTests
{
    private static readonly ObserveRequest Night = new() { ProgrammeId = Books.Id, ExposureS = 600, StartTime = Books.Evening };

    [Fact]
    public async Task ANightGoesOnUntilTheProgrammeIsFinishedAndObservesNothingTwice()
    {
        var books = await new Books().WithAsync([.. Books.Patch(170, -30, 45, sizeDeg: 6), new Target("north", 170, 60)]);
        await using var rehearsal = books.Rehearse();

        var task = await rehearsal.RunAsync(FibreTasks.Observe.Body(Night));

        Assert.EndsWith("The programme is finished", task.Detail);
        Assert.Equal((45, 1), (books.Programme.Completed, books.Programme.Unobservable));
        Assert.Equal(45, FibreTasks.Observe.ResultOf(task).FibresOnTarget);
        await AssertLedgerIsTheTablesAsync(books, task);
    }

    [Fact]
    public async Task ANightWaitsForDuskAndForItsFieldToRiseAndEndsAtDawn()
    {
        var books = await new Books().WithAsync(Books.Patch(330, -40, 8, sizeDeg: 2), exposuresEach: 50);
        await using var rehearsal = books.Rehearse();

        var task =
            await rehearsal.RunAsync(FibreTasks.Observe.Body(Night with { StartTime = Books.Evening.AddHours(-4), ExposureS = 3000 }));

        var report = FibreTasks.Observe.ResultOf(task);
        Assert.EndsWith("It is dawn", task.Detail);
        Assert.InRange(report.LostS["daylight"], 2 * 3600, 2.6 * 3600);
        Assert.InRange(report.LostS["nothing to observe"], 7 * 3600, 10 * 3600);
        Assert.InRange(report.FieldsDone, 2, 4);
        Assert.All(report.Fields, field => Assert.True(field.Sky is { AltitudeDeg: > 30, Sun.AltitudeDeg: < -12 }));
    }

    [Slow]
    [Fact]
    public async Task APauseASkipAndAnOpportunityEachCostTheExposureInHandAndCreditNothingForIt()
    {
        var books = await new Books().WithAsync([.. Books.Patch(150, -30, 60), .. Books.Patch(175, -30, 61, prefix: "east")]);
        books.Room.Add(SmallPlate.Field(1, count: 5));
        await using var rehearsal = books.Rehearse();
        var task = await rehearsal.SubmitAsync(FibreTasks.Observe.Body(Night with { MaxFields = 1 }));
        var amendments = new Queue<NightAmendment>(
        [
            new(NightAction.Pause) { DurationS = 300 },
            new(NightAction.Insert) { FieldId = "f1", ExposureS = 60, Interrupt = true },
            new(NightAction.Weather) { Weather = new() { TemperatureC = 2 } },
            new(NightAction.Skip) { EntryId = "1" },
        ]);
        AtEachExposure(books, () => Amend(rehearsal, task, amendments.TryDequeue(out var next) ? next : null));

        var ended = await rehearsal.FinishAsync(task);

        var report = FibreTasks.Observe.ResultOf(ended);
        var skipped =
            await books.Room.FindFieldAsync(FibreTasks.Observe.RequestOf(ended).Amended.Single(one => one.Skipped).FieldId, default);
        var observed = await books.Room.FindFieldAsync(report.Fields[^1].FieldId, default);
        Assert.Equal(["T1", "2"], report.Fields.Select(field => field.EntryId));
        Assert.Equal(["opportunity", "skipped", "weather"], report.LostS.Keys.Order());
        Assert.InRange(Math.Abs(observed.RaDeg - skipped.RaDeg) + Math.Abs(observed.DecDeg - skipped.DecDeg), 2, 40);
        Assert.Equal((1, report.Fields[^1].OnTarget), (books.Programme.Exposures, books.Programme.Completed));
    }

    [Fact]
    public async Task ATargetWhoseRobotFailsDuringTheExposureIsNotCreditedAndComesBackInALaterField()
    {
        var books = await new Books().WithAsync(Books.Patch(170, -30, 20, sizeDeg: 2.5));
        await using var rehearsal = books.Rehearse();
        var task = await rehearsal.SubmitAsync(FibreTasks.Observe.Body(Night));
        string[] victim = null;
        AtEachExposure(books, () =>
        {
            victim ??= OnTargetIn(books, "1").First();
            rehearsal.Room.Interlock.DisableAsync(victim[0], "It has failed");
        });

        var ended = await rehearsal.FinishAsync(task);

        Assert.Equal(
            [TargetEventType.Missed, TargetEventType.Exposed], (await books.TargetAsync(victim[1])).History.Select(line => line.Type));
        Assert.True(books.Programme.Finished);
        await AssertLedgerIsTheTablesAsync(books, ended);
    }

    [Fact]
    public async Task AnOutsideExposureThatOutlastsAStopIsCreditedOnce()
    {
        var books = await new Books().WithAsync(Books.Patch(170, -30, 20));
        await using var rehearsal = books.Rehearse();
        var interlock = rehearsal.Room.Interlock;
        var task = await rehearsal.SubmitAsync(FibreTasks.Observe.Body(Night with { MaxFields = 1, Handshake = Handshake.External }));
        var finishing = rehearsal.FinishAsync(task);

        await Eventually.Async(() => task.Info.Detail?.StartsWith("Configured", StringComparison.Ordinal) == true);
        await interlock.BeginExposureAsync();
        await Eventually.Async(() => task.Info.Detail.StartsWith("Exposing", StringComparison.Ordinal));
        await interlock.StopAsync();
        await Eventually.Async(() => task.Info.State == TaskState.Queued);
        await interlock.EndExposureAsync();
        Assert.Equal(0, books.Programme.Exposures);
        await interlock.ResumeAsync();

        await AssertLedgerIsTheTablesAsync(books, await finishing);
        Assert.Equal(1, books.Programme.Exposures);
    }

    [Theory]
    [InlineData(false, RouteSource.FromPrevious)]
    [InlineData(true, RouteSource.Planned)]
    public async Task TheNextFieldIsRoutedDuringTheExposureBeforeAndChosenAgainIfTheProgrammeChanges(bool changes, RouteSource route)
    {
        var books = await new Books().WithAsync(Books.Patch(170, -30, 30, sizeDeg: 7));
        await using var rehearsal = books.Rehearse();
        var task = await rehearsal.SubmitAsync(FibreTasks.Observe.Body(Night with { ExposureS = 60, Handshake = Handshake.External }));
        await rehearsal.StartAsync();

        await Eventually.Async(() => task.Info.Detail?.StartsWith("Configured", StringComparison.Ordinal) == true);
        await rehearsal.Room.Interlock.BeginExposureAsync();
        await Eventually.Async(() => books.Room.All<DocumentWritten>().Any(document => document.Name.Contains("routes")));
        if (changes)
            await books.ChangeAsync(new TargetChange { TargetId = "G1", Priority = 2 });
        await rehearsal.Room.Interlock.EndExposureAsync();
        await Eventually.Async(() => FibreTasks.Observe.ResultOf(task.Info) is { Current.EntryId: "2", Phase: NightPhase.Configured });

        Assert.Equal(route, FibreTasks.Observe.ResultOf(task.Info).Current.Route);
        Assert.Empty(OnTargetIn(books, "1").Select(row => row[1]).Intersect(OnTargetIn(books, "2").Select(row => row[1])));
    }

    [Fact]
    public async Task AFieldWhoseShutterHasNotOpenedInTimeIsGivenUp()
    {
        var books = await new Books().WithAsync(Books.Patch(97, -31, 6, sizeDeg: 1));
        await using var rehearsal = new Rehearsal(books.Kind, books.Spec, books.Room, clock: new RobotClock(TimeProvider.System, 2000));
        rehearsal.Room.Programmes = books.Planner;
        var task = await rehearsal.SubmitAsync(FibreTasks.Observe.Body(Night with { Handshake = Handshake.External }));
        await rehearsal.StartAsync();

        await Eventually.Async(() => FibreTasks.Observe.ResultOf(task.Info)?.LostS.ContainsKey("nothing to observe") == true);

        Assert.Contains("too late", FibreTasks.Observe.ResultOf(task.Info).LostS.Keys);
        Assert.Equal(0, books.Programme.Exposures);
    }

    [Fact]
    public async Task AnOutsideSchedulersNightOfARankedFieldIsCredited()
    {
        var books = await new Books().WithAsync(Books.Patch(170, -30, 20));
        await using var rehearsal = books.Rehearse();
        var best = (await books.Planner.RankAsync(Books.Id, new FieldQuestion(Books.Evening, 600), 1, default))[0];
        var field = await books.Planner.MakeFieldAsync(Books.Id, new() { RaDeg = best.RaDeg, DecDeg = best.DecDeg }, default);

        var task = await rehearsal.RunAsync(FibreTasks.Night.Body(new() { Fields = [new() { FieldId = field.Id, ExposureS = 600 }] }));

        Assert.InRange(books.Programme.Completed, best.Targets, 20);
        await AssertLedgerIsTheTablesAsync(books, task);
    }

    private static void AtEachExposure(Books books, Action act)
    {
        var last = "";
        books.Room.Written += change =>
        {
            if (change is not TaskChanged { Task.Detail: { } detail } || detail == last)
                return;
            last = detail;
            if (detail.StartsWith("Exposing", StringComparison.Ordinal))
                act();
        };
    }

    private static void Amend(Rehearsal rehearsal, OpenTask task, NightAmendment amendment)
    {
        if (amendment is null)
            return;
        var amending = rehearsal.Controller.Tasks.AmendAsync(task.Info, WireJson.ToElement(amendment), default);
        task.AmendAsync(amending.GetAwaiter().GetResult());
    }

    /// <summary>The rows of an entry's fibre table, which begin with the robot and the target.</summary>
    private static IEnumerable<string[]> OnTargetIn(Books books, string entryId) =>
        Encoding.UTF8.GetString(books.Room.All<TaskFileWritten>().Last(file => file.Name == $"fibres-{entryId}.csv").Content)
            .Split("\r\n").Select(line => line.Split(',')).Where(cells => cells.Contains("onTarget"));

    private static async Task AssertLedgerIsTheTablesAsync(Books books, TaskInfo night)
    {
        var tables = FibreTasks.Night.ResultOf(night).Fields.SelectMany(field => OnTargetIn(books, field.EntryId)).Select(row => row[1]);
        var ledger = (await books.LedgerAsync()).SelectMany(target => Enumerable.Repeat(target.Id, target.Exposures));
        Assert.NotEmpty(tables);
        Assert.Equal(tables.Order(), ledger.Order());
    }
}
