using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Control.Alarms;
using Swarmdeck.Fleet.Control.Zones;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public sealed class ZoneTests : IAsyncDisposable
{
    /// <summary>Across three parallel lanes, from 10 to 30 m along them.</summary>
    private static readonly SupervisedZone Hall = new("Hall", Obstacle.Box(new Vec2(10, -1), new Vec2(30, 11)).CornersM);

    private SiteRehearsal run;
    private SimulatedCrew crew;

    private SupervisionBoard Board => new Timeline(run.Fleet, run.Dispatch.Supervising).Draw();

    private double X => run.PlaceOf("r0").X;

    public ValueTask DisposeAsync() => run?.DisposeAsync() ?? ValueTask.CompletedTask;

    [Fact]
    public async Task ARobotHoldsOutsideUntilItsOperatorAcknowledgesAndIsKeptForTheMargin()
    {
        await StartAsync(robots: 1, operators: 1);
        crew.Operators[0].DelayS = double.PositiveInfinity;
        await PassAsync(60);
        Assert.InRange(X, 8, 10 - run.Fleet.Map.RadiusM);
        Assert.Equal([AlarmCodes.WatchRobot, "noOperator"], run.Store.Alarms.Select(alarm => alarm.Code));

        crew.Operators[0].DelayS = 0;
        Assert.True(await crew.UntilAsync(() => X > 30 + run.Fleet.Map.RadiusM, 60));
        var outS = run.Simulator.NowS;
        await AssertDeliversWatchedAsync();
        var watch = Assert.Single(Board.Watches);
        Assert.Equal(WatchState.Done, watch.State);
        Assert.InRange(watch.UntilS - outS, 1, 4);
    }

    [Fact]
    public async Task AnOperatorWhoAnswersAtOnceStillGetsTheHandOver()
    {
        await StartAsync(robots: 1, operators: 0);
        await PassAsync(30);
        Assert.Null(Assert.Single(Board.Watches).Operator);
        crew.Operators.Add(new SimulatedOperator(run, "night") { DelayS = 0 });
        var heldAt = X;
        var cameS = run.Simulator.NowS;
        Assert.True(await crew.UntilAsync(() => X != heldAt, 20));
        Assert.InRange(run.Simulator.NowS - cameS, 5, 6);
    }

    [Theory]
    [InlineData("lets go", 0)]
    [InlineData("goes off duty", 0)]
    [InlineData("is cut off", 5)]
    public async Task WhenItsOperatorLeavesARobotStopsAndItsRequestPassesOn(string how, double runOnM)
    {
        await StartAsync(robots: 1, operators: 2);
        Assert.True(await crew.UntilAsync(() => X > 15, 60));
        var first = crew.Operators[0];
        var second = crew.Operators[1];
        var leftAt = X;
        second.DelayS = 20;
        if (how == "lets go")
            first.LetGo();
        else if (how == "goes off duty")
            first.SetDuty(false);
        else
            first.DisconnectedS = run.Simulator.NowS;

        await PassAsync(15);
        Assert.InRange(X - leftAt, 0, runOnM);
        Assert.Equal("r0", second.Asked?.RobotId);
        await AssertDeliversWatchedAsync();
        Assert.Equal(
            [(first.Name, WatchState.BrokenOff), (second.Name, WatchState.Done)], Board.Watches.Select(one => (one.Operator, one.State)));
    }

    [Fact]
    public async Task ARobotThatNoHaltCanReachStopsWithinItsOperatorsPresence()
    {
        await StartAsync(robots: 1, operators: 1);
        Assert.True(await crew.UntilAsync(() => X > 15, 60));
        crew.Operators[0].DisconnectedS = run.Simulator.NowS;
        await PassAsync(3);
        await run.KillAsync(downS: 30);
        await PassAsync(60);
        Assert.InRange(X, 15, 20);
        Assert.Equal(0, crew.UnwatchedM);
    }

    [Fact]
    public async Task AnUnansweredRequestPassesOnAndItsOperatorIsPassedOver()
    {
        await StartAsync(robots: 1, operators: 2);
        crew.Operators[0].DelayS = double.PositiveInfinity;
        Assert.True(await crew.UntilAsync(() => X > 15, 90));
        Assert.Equal("r0", crew.Operators[1].Watching);
        Assert.Equal([OperatorState.PassedOver, OperatorState.Present], Board.Operators.Select(person => person.State));
        Assert.Null(crew.Operators[0].Asked);
    }

    [Theory]
    [InlineData("operator-2", true)]
    [InlineData("someone off duty", false)]
    public async Task OnlyAFreeOperatorOnDutyCanTakeARequestOver(string person, bool taken)
    {
        await StartAsync(robots: 1, operators: 2);
        crew.Operators.ForEach(one => one.DelayS = double.PositiveInfinity);
        Assert.True(await crew.UntilAsync(() => crew.Operators[0].Asked is not null, 60));
        run.Store.Inbox.Acknowledge(crew.Operators[0].Asked.For with { Person = person });
        await PassAsync(15);
        Assert.Equal(taken, X > 10);
        Assert.Equal(("operator-2", taken ? WatchState.Watching : WatchState.Asked), (Board.Watches[^1].Operator, Board.Watches[^1].State));
    }

    [Fact]
    public async Task AWarningFromBeforeARestartIsWithdrawnOnceSomeoneAnswers()
    {
        await StartAsync(robots: 1, operators: 0);
        await PassAsync(60);
        Assert.Equal("noOperator", Assert.Single(run.Store.Alarms).Code);
        await run.KillAsync(downS: 1);
        await PassAsync(5);
        Assert.Empty(run.Store.Inbox.All<AttentionWithdrawn>());
        crew.Operators.Add(new SimulatedOperator(run, "night"));
        await PassAsync(5);
        Assert.Equal("noOperator", Assert.Single(run.Store.Inbox.All<AttentionWithdrawn>()).Code);
    }

    [Fact]
    public async Task LatenessAndAChangeOfDutyReplanTheQueues()
    {
        await StartAsync(robots: 3, operators: 1);
        crew.Operators[0].DelayS = 25;
        await PassAsync(25);
        Assert.EndsWith("is late", Board.PlannedFor);
        var alone = Board.Watches;
        Assert.Equal([WatchState.Asked, WatchState.Planned, WatchState.Planned], alone.Select(watch => watch.State));
        Assert.All(alone.Zip(alone.Skip(1)), pair => Assert.Equal(pair.First.UntilS + 5, pair.Second.EntryS.Value, 1e-6));

        crew.Operators.Add(new SimulatedOperator(run, "relief"));
        await PassAsync(1);
        Assert.Equal("the operators changed", Board.PlannedFor);
        Assert.True(Board.Watches.Max(watch => watch.UntilS) < alone.Max(watch => watch.UntilS) - 20);

        var mostInside = 0;
        await crew.UntilAsync(() =>
        {
            mostInside = Math.Max(mostInside, run.Fleet.Robots.Count(robot => run.PlaceOf(robot.Id).X is > 10 and < 30));
            return mostInside > 2;
        }, 120);
        Assert.Equal(2, mostInside);
        await AssertDeliversWatchedAsync();
    }

    [Fact]
    public async Task OpenRequestsAndAcknowledgementsOutliveTheController()
    {
        await StartAsync(robots: 2, operators: 2);
        crew.Operators[1].DelayS = double.PositiveInfinity;
        Assert.True(await crew.UntilAsync(() => crew.InZonesM > 3, 60));
        var before = Board.Watches.Select(watch => (watch.RequestId, watch.Operator, watch.State)).ToList();
        Assert.Equal([WatchState.Watching, WatchState.Asked], before.Select(watch => watch.State));

        await run.KillAsync(downS: 20);
        var drivenM = crew.InZonesM;
        await run.PassAsync(10);
        Assert.Equal(drivenM, crew.InZonesM);
        await PassAsync(2);
        Assert.Equal(before, Board.Watches.Select(watch => (watch.RequestId, watch.Operator, watch.State)));

        crew.Operators[1].DelayS = 0;
        await AssertDeliversWatchedAsync();
        Assert.Equal(2, run.Store.Alarms.Count(alarm => alarm.Code == AlarmCodes.WatchRobot));
    }

    [Fact]
    public async Task ALoadInAZoneIsHandledOnlyWhileWatched()
    {
        await StartAsync(Of(Lane(0, 0, 40, 0)), 0, Robot("r0", 20, 0));
        var task = await run.DeliverAsync(20, 0, 40, 0);
        await PassAsync(20);
        Assert.Equal(DeliveryStage.Waiting, task.Result().Stage);

        crew.Operators.Add(new SimulatedOperator(run, "night"));
        Assert.True(await crew.UntilAsync(() => task.Result().Stage == DeliveryStage.Loading, 20));
        await PassAsync(2);
        crew.Operators[0].LetGo();
        await PassAsync(20);
        Assert.Equal(DeliveryStage.Waiting, task.Result().Stage);
        await AssertDeliversWatchedAsync();
    }

    [Fact]
    public async Task OneOperatorTakesTurnsWhereTwoRobotsMustPassEachOtherInsideAZone()
    {
        FleetRobotSpec[] robots = [Robot("r0", 0, 0) with { Capabilities = ["east"] }, Robot("r1", 40, 0) with { Capabilities = ["west"] }];
        await StartAsync(Of(Lane(0, 0, 20, 0), Lane(20, 0, 40, 0), Lane(20, 0, 20, 3)), 1, robots);
        await run.DeliverAsync(0, 0, 40, 0, "east");
        await run.DeliverAsync(40, 0, 0, 0, "west");
        await AssertDeliversWatchedAsync();
        Assert.Contains(Board.Watches, watch => watch.Outcome.StartsWith("The robot must wait for", StringComparison.Ordinal));
    }

    [Fact]
    public async Task TheJudgeSeesARobotThatIsLetThroughUnwatched()
    {
        await StartAsync(robots: 1, operators: 0);
        run.Fleet.AdvanceRules.Clear();
        await run.AssertFinishesAsync();
        Assert.InRange(crew.UnwatchedM, 20, 22);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 3)]
    public async Task WithLateAbsentAndDisconnectingOperatorsNoRobotMovesInAZoneUnwatched(int seed, int operators)
    {
        var settings = WireJson.ToElement(new { operators, hours = 0.25, tasksPerRobotHour = 20 });
        var outcome = await new SupervisedScenario().RunAsync(settings, "greedy", seed, new Progress<string>(), default);
        Assert.True(outcome.Succeeded, string.Join(", ", outcome.Metrics));
        Assert.True(outcome.Metrics["inZonesM"] > 20, string.Join(", ", outcome.Metrics));
    }

    [Fact]
    public void ZonesComeFromTheLayoutAndTheSettings()
    {
        const string layout = """
            {"type": "FeatureCollection", "features": [
              {"type": "Feature", "properties": {}, "geometry": {"type": "LineString", "coordinates": [[0, 0], [40, 0]]}},
              {"type": "Feature", "properties": {"id": "Door", "role": "supervised"},
               "geometry": {"type": "Polygon", "coordinates": [[[2, -1], [4, -1], [4, 1], [2, 1], [2, -1]]]}}]}
            """;
        FleetSetup SetupWith(SupervisedZone zone) => FleetSetup.Of(new InstallationSpec
        {
            Id = "site",
            Kind = "fleet",
            Layout = layout,
            Settings = WireJson.ToElement(new { supervision = new { zones = new[] { zone } } }),
        });

        Assert.Equal([("Door", 4), ("Hall", 4)], SetupWith(Hall).Supervision.Zones.Select(zone => (zone.Id, zone.PolygonM.Length)));
        Assert.Contains("corners of the zone 'Hall'", Assert.Throws<InputException>(() => SetupWith(Hall with { PolygonM = [] })).Message);
    }

    /// <summary>Each robot has a lane of its own, and a load to take along it.</summary>
    private async Task StartAsync(int robots, int operators)
    {
        var rows = Enumerable.Range(0, robots).ToList();
        await StartAsync(
            Of([.. rows.Select(row => Lane(0, 5 * row, 40, 5 * row))]), operators, [.. rows.Select(row => Robot($"r{row}", 0, 5 * row))]);
        foreach (var row in rows)
            await run.DeliverAsync(0, 5 * row, 40, 5 * row);
    }

    private async Task StartAsync(FleetSite site, int operators, params FleetRobotSpec[] robots)
    {
        run = await Sites.StartAsync(site with { Zones = [Hall] }, robots);
        crew = new SimulatedCrew(run, operators);
    }

    private Task<bool> PassAsync(double seconds) => crew.UntilAsync(() => false, seconds);

    private async Task AssertDeliversWatchedAsync()
    {
        await crew.UntilAsync(() => run.Room.Tasks.Open.Count == 0, 600);
        await run.AssertFinishesAsync(withinS: Dispatch.PeriodS);
        Assert.Equal(0, crew.UnwatchedM);
    }
}
