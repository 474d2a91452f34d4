using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

public sealed class SiteEditTests : IAsyncDisposable
{
    private static readonly SiteEdit Edit = new() { Revision = "" };

    /// <summary>A ring of four lanes, 30 by 2.7 m, with a station at each end of the south one.</summary>
    private static readonly FleetSite Ring = new("test")
    {
        Lanes =
        [
            new("south", new(0, 0), new(30, 0)),
            new("east", new(30, 0), new(30, 2.7)),
            new("north", new(30, 2.7), new(0, 2.7)),
            new("west", new(0, 2.7), new(0, 0)),
        ],
        Places = [new("in", new(0, 0)), new("out", new(30, 0))],
    };

    private SiteRehearsal run;

    private SiteDrawing Drawing => run.Controller.Site.Describe();

    private Vec2 At => run.PlaceOf("r0");

    public ValueTask DisposeAsync() => run?.DisposeAsync() ?? ValueTask.CompletedTask;

    [Fact]
    public async Task ARobotDrivesOnWithoutAPauseThroughEditsThatAreNotOnItsWay()
    {
        await StartCarryingAsync();
        SiteEdit[] edits =
        [
            Edit with { Lanes = [LaneNamed("north") with { OneWay = true, SpeedLimitMPerS = 0.2 }] },
            Edit with { Lanes = [new() { Id = "spur", FromM = new(15, 2.7), ToM = new(15, 9) }], Places = [new("far", new(15, 9))] },
            Edit with { Doors = [new() { Id = "gate", FromM = new(14, 6), ToM = new(16, 6) }], Zones = [Zone(14, 7, 16, 10)] },
            Edit with { Lanes = [LaneNamed("south") with { OneWay = true, SpeedLimitMPerS = 5 }], Remove = new() { Lanes = ["west"] } },
        ];

        foreach (var edit in edits)
        {
            Assert.Empty((await EditAsync(edit)).HaltedRobots);
            for (var turn = 0; turn < 12; turn++)
            {
                var beforeM = At.X;
                await run.PassAsync(Dispatch.PeriodS);
                Assert.InRange(At.X - beforeM, 0.15, 0.26);
            }
        }
        await run.AssertFinishesAsync();
    }

    [Theory]
    [InlineData("removed")]
    [InlineData("turned round")]
    [InlineData("given to another type")]
    public async Task ARobotWhoseLaneIsTakenFromItIsHaltedAndDeliversItsLoadAnotherWay(string how)
    {
        var task = await StartCarryingAsync();
        var south = LaneNamed("south");
        var edit = how switch
        {
            "removed" => Edit with { Remove = new() { Lanes = ["south"] } },
            "turned round" => Edit with { Lanes = [south with { FromM = south.ToM, ToM = south.FromM, OneWay = true }] },
            _ => Edit with { Lanes = [south with { RobotTypes = ["tug"] }] },
        };

        Assert.Equal(["r0"], (await EditAsync(edit)).HaltedRobots);
        var haltedM = At.X;
        var furthestSouthM = 0.0;
        run.Simulator.Moved += (_, _, to) => furthestSouthM = to is { Y: 0, X: < 29.9 } ? Math.Max(furthestSouthM, to.X) : furthestSouthM;
        await run.AssertFinishesAsync();
        Assert.InRange(furthestSouthM, 0, haltedM + 0.01);
        Assert.Equal("Delivered by r0", task.Info.Detail);
    }

    [Fact]
    public async Task OfTwoVehiclesOnlyTheOneWhoseLaneIsMovedHasItsOrderCancelled()
    {
        ScriptedVehicle[] vehicles = [new("a", 0, 0), new("b", 0, 10)];
        using var site = new ScriptedSite(Of(Lane(0, 0, 30, 0), Lane(0, 10, 30, 10)), "{}", vehicles);
        var tasks = new[] { await site.DeliverAsync(0, 0, 30, 0), await site.DeliverAsync(0, 10, 30, 10) };
        Assert.True(await site.UntilAsync(() => vehicles.All(vehicle => vehicle.PositionM.X > 6), 60));
        var cancelled = Array.ConvertAll(vehicles, vehicle => vehicle.TimesTold("cancelOrder"));

        var drawing = site.Site.Describe();
        var moved = drawing.Lanes[0] with { FromM = new(0, 1.5) };
        var editing = site.Site.EditAsync(new() { Revision = drawing.Revision, Lanes = [moved] }, default);
        await site.AssertDeliversAsync(tasks[0]);
        await site.AssertDeliversAsync(tasks[1]);

        Assert.Single((await editing).Result.HaltedRobots);
        Assert.Equal([cancelled[0] + 1, cancelled[1]], vehicles.Select(vehicle => vehicle.TimesTold("cancelOrder")));
    }

    [Fact]
    public async Task ALowerSpeedLimitHoldsAtOnce()
    {
        await StartCarryingAsync(Ring with { Lanes = [Ring.Lanes[0]] });
        Assert.Equal(["r0"], (await EditAsync(Edit with { Lanes = [LaneNamed("south") with { SpeedLimitMPerS = 0.2 }] })).HaltedRobots);
        var beforeM = At.X;
        await run.PassAsync(10);
        Assert.InRange(At.X - beforeM, 1, 2.01);
    }

    [Fact]
    public async Task ADoorOrAZoneThatIsDrawnJustAheadOfARobotIsHeeded()
    {
        await StartCarryingAsync(Ring with { Lanes = [Ring.Lanes[0]] });
        var doorM = At.X + 1.5;
        var door = new SiteDoor { Id = "gate", FromM = new(doorM, -1), ToM = new(doorM, 1) };
        Assert.Equal(["r0"], (await EditAsync(Edit with { Doors = [door] })).HaltedRobots);
        Assert.True(await run.UntilAsync(() => At.X > 15, 60));
        Assert.Equal(0, run.Simulator.Building.ClosedDoorsPassed);

        var zoneM = At.X + 1.5;
        Assert.Equal(["r0"], (await EditAsync(Edit with { Zones = [Zone(zoneM, -1, 25, 1)] })).HaltedRobots);
        await run.PassAsync(20);
        Assert.InRange(At.X, 15, zoneM - run.Fleet.Map.RadiusM);
        Assert.Empty((await EditAsync(Edit with { Remove = new() { Zones = ["zone"], Doors = ["gate"] } })).HaltedRobots);
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task APlaceThatATaskNeedsCanBeMovedButNotRemoved()
    {
        var task = await StartCarryingAsync();
        foreach (var id in new[] { "in", "out" })
        {
            var refusal = await Assert.ThrowsAsync<ConflictException>(() => EditAsync(Edit with { Remove = new() { Places = [id] } }));
            Assert.StartsWith($"The place '{id}' is needed by 'in to out'.", refusal.Message);
        }

        await EditAsync(Edit with { Places = [new("out", new(30, 2.7))] });
        Assert.True(await run.UntilAsync(() => task.Info.Finished, 100));
        Assert.Equal((TaskState.Succeeded, new Vec2(30, 2.7)), (task.Info.State, At));
        await EditAsync(Edit with { Remove = new() { Places = ["out"] } });
        Assert.Contains("'out'", await run.RefusalAsync("delivery", """{"pickup": "in", "delivery": "out"}"""));
    }

    [Fact]
    public async Task ATaskThatWasCheckedJustBeforeItsPlaceWasRemovedFailsAndSaysWhy()
    {
        run = await StartAsync(Ring, Robot("r0", 0, 0));
        await EditAsync(Edit with { Remove = new() { Places = ["out"] } });
        var parameters = WireJson.ToElement(new DeliveryRequest { Pickup = "in", Delivery = "out" });
        var late = new TaskInfo { Id = "late", InstallationId = "rehearsal", Type = "delivery", Title = "Late", Parameters = parameters };
        run.Store.Tasks.Add(late.Id, late);
        var task = run.Room.Tasks.Add(late);
        await run.PassAsync(1);
        Assert.Equal((TaskState.Failed, "The place 'out' is no longer on the site."), (task.Info.State, task.Info.Detail));
    }

    [Fact]
    public async Task AnEditThatCutsATaskOffWarnsAndTheTaskIsDoneOnceThereIsAWayAgain()
    {
        await StartCarryingAsync();
        var lanes = Drawing.Lanes;
        var stub = LaneNamed("south") with { ToM = new(20, 0) };
        var result = await EditAsync(Edit with { Lanes = [stub], Remove = new() { Lanes = ["west"] } });
        Assert.StartsWith("No way is left for 'in to out'.", Assert.Single(result.Warnings));
        Assert.Contains(result.Findings, finding => finding.Code == SiteFindingCode.Disconnected);

        await run.PassAsync(40);
        Assert.True(run.IsActive("deliveryStuck"));
        await EditAsync(Edit with { Lanes = lanes });
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task AnEditThatWouldStrandARobotOrShutADoorOnItIsRefused()
    {
        await StartCarryingAsync(Ring with { Lanes = [Ring.Lanes[0], new("far", new(0, 20), new(30, 20))] });
        var refusal = await Assert.ThrowsAsync<ConflictException>(() => EditAsync(Edit with { Remove = new() { Lanes = ["south"] } }));
        Assert.StartsWith("Robot r0 is at", refusal.Message);

        var door = new SiteDoor { Id = "gate", FromM = new(At.X + 0.3, -1), ToM = new(At.X + 0.3, 1) };
        refusal = await Assert.ThrowsAsync<ConflictException>(() => EditAsync(Edit with { Doors = [door] }));
        Assert.StartsWith("Robot r0 is in the doorway of 'gate'", refusal.Message);
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task OfTwoEditsOfOneRevisionOnlyTheFirstIsMade()
    {
        run = await StartAsync(Ring, Robot("r0", 0, 0));
        var revision = Drawing.Revision;
        var mine = run.Controller.Site.EditAsync(new() { Revision = revision, Places = [new("mine", new(10, 1))] }, default);
        var theirs = run.Controller.Site.EditAsync(new() { Revision = revision, Places = [new("theirs", new(20, 1))] }, default);
        await run.PassAsync(Dispatch.PeriodS);

        Assert.Equal("revision", (await Assert.ThrowsAsync<ConflictException>(() => theirs)).Option);
        Assert.Equal(Drawing.Revision, (await mine).Result.Revision);
        Assert.Equal(["in", "out", "mine"], Drawing.Places.Select(place => place.Id));
    }

    [Fact]
    public async Task EditsClosuresAndLoadsOutlastAKillAndALaneThatIsCutOrRenamedStaysClosed()
    {
        await StartCarryingAsync();
        await run.SubmitAsync(FleetTasks.CloseLane, new SiteLaneRequest { Lane = "north" });
        await run.SubmitAsync(FleetTasks.CloseLane, new SiteLaneRequest { Lane = "west" });
        await run.PassAsync(1);
        var result = await EditAsync(Edit with
        {
            Lanes = [new() { Id = "rung", FromM = new(20, 0), ToM = new(20, 2.7) }, LaneNamed("west") with { Id = "left" }],
            Places = [new("bay", new(20, 1.35))],
            Remove = new() { Lanes = ["west"] },
        });
        await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = "out", Delivery = "bay" });

        await run.KillAsync(downS: 2);
        Assert.Equal(result.Revision, Drawing.Revision);
        Assert.Equal(["left", "north.1", "north.2"], run.Scene().Map.Lanes.Where(lane => lane.Closed).Select(lane => lane.Id).Order());
        await run.AssertFinishesAsync();
    }

    [Fact]
    public async Task ARobotChargesAtAChargerThatWasDrawnAndAPatrolGoesOnOverAMovedLane()
    {
        run = await StartAsync(Ring, Robot("r0", 0, 0) with { BatteryPercent = 50 }, Robot("r1", 30, 2.7));
        var request = new PatrolRequest { PointsM = [new(25, 2.7), new(10, 2.7)], Laps = 3 };
        await run.SubmitAsync(FleetTasks.Sentry, request);
        await run.PassAsync(20);
        await EditAsync(Edit with
        {
            Lanes = [LaneNamed("north") with { ToM = new(0, 3) }, LaneNamed("west") with { FromM = new(0, 3) }],
            Places = [new("plug", new(5, -1.5), SitePlaceRole.Charger)],
        });

        await run.AssertFinishesAsync();
        Assert.True(run.Simulator.Read("r0").Value.Charging);
        Assert.Equal(0, run.Store.TimesRaised("patrolPointSkipped"));
    }

    [Fact]
    public async Task BuiltLanesKeepTheirPassingLanesAndTheExportIsTheSameSite()
    {
        var settings = new FleetSettings { RobotCount = 1, Places = [new("desk", new(3, 3))] };
        var hall = new FleetSite("test") { Floor = Floor.Within(Obstacle.Box(default, new(30, 6)), []) };
        run = await SiteRehearsal.StartAsync(new FleetSetup(hall, settings, 0), seed: 1);
        var passing = run.Fleet.Map.Links.Count(link => link.IsPassing);
        var result = await EditAsync(Edit with { Places = [new("desk", new(4, 3), SitePlaceRole.Charger)] });

        Assert.Equal((true, passing), (passing > 0, run.Fleet.Map.Links.Count(link => link.IsPassing)));
        Assert.Empty(result.Findings);
        var layout = Encoding.UTF8.GetString(run.Controller.Site.Export());
        var exported = FleetSetup.Of(new InstallationSpec { Id = "copy", Kind = "fleet", Layout = layout });
        Assert.Equal(result.Revision, Editing.SiteDrawings.Of(exported).Revision);
    }

    [Fact]
    public async Task AGapThatWasTooNarrowForABuiltLaneIsReportedUntilALaneIsDrawnThroughIt()
    {
        Obstacle[] wall = [Obstacle.Box(new(12, 0), new(12.2, 2.6)), Obstacle.Box(new(12, 3.4), new(12.2, 6))];
        run = await StartAsync(new FleetSite("test") { Floor = Floor.Within(Obstacle.Box(default, new(20, 6)), wall) }, Robot("r0", 3, 3));
        var aside = await EditAsync(Edit with { Places = [new("plug", new(2, 2), SitePlaceRole.Charger)] });
        Assert.Equal(SiteFindingCode.NarrowDoor, Assert.Single(aside.Findings).Code);

        var through = await EditAsync(Edit with { Lanes = [new() { Id = "through", FromM = new(6, 3), ToM = new(16, 3) }] });
        Assert.Empty(through.Findings);
    }

    [Fact]
    public async Task AnEditOnAnUpperLevelIsInThatLevelsOwnCoordinates()
    {
        run = await SiteRehearsal.StartAsync(FleetSetup.Of(new() { Id = "two", Kind = "fleet", Preset = "two-floors-4" }), seed: 1);
        var upstairs = Drawing.Lanes.First(lane => lane.Level == Drawing.Levels[1]);
        var place = new SitePlace("new", upstairs.ToM) { Level = upstairs.Level };
        await EditAsync(Edit with { Places = [place] });

        Assert.Contains(place, run.Scene().Map.Places);
        var downstairs = Drawing.Places.First(one => one.Level == Drawing.Levels[0]);
        await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = downstairs.Id, Delivery = "new" });
        await run.AssertFinishesAsync();
    }

    [Theory]
    [InlineData("{}", "The edit changes nothing.")]
    [InlineData("""{"remove": {"lanes": ["A1-eats"]}}""", "A1-east")]
    [InlineData("""{"lanes": [{"id": "x", "fromM": [0, 0], "toM": [6, 5]}]}""", "The lane 'x' leaves the floor")]
    [InlineData("""{"lanes": [{"id": "x", "fromM": [6, 0], "toM": [0, 0]}]}""", "The lanes 'A1-east' and 'x' have the same two ends.")]
    [InlineData("""{"doors": [{"id": "x", "fromM": [1, 1], "toM": [1, 1]}]}""", "The door 'x' has no length.")]
    [InlineData("""{"places": [{"id": "x", "positionM": [3, 3]}]}""", "No robot can reach the place 'x'")]
    [InlineData("""{"places": [{"id": "x", "positionM": [0, 0], "level": "L9"}]}""", "L9")]
    [InlineData("""{"places": [{"id": "A1", "positionM": [0, 0]}], "remove": {"places": ["A1"]}}""", "names the place 'A1' twice")]
    [InlineData("""{"zones": [{"id": "x", "polygonM": [[0, 0], [1, 1]]}]}""", "corners of the zone 'x'")]
    public async Task ABadEditIsRefusedWithItsCauseAndChangesNothing(string keys, string cause)
    {
        run = await WarehouseAsync(Robot("r0", 0, 0));
        var revision = Drawing.Revision;
        var edit = StrictJson.Read<SiteEdit>(StrictJson.Parse($"{{\"revision\": \"\"{(keys == "{}" ? "" : ",")}{keys[1..]}", "The edit"));
        Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(() => EditAsync(edit))).Message);
        Assert.Equal(revision, Drawing.Revision);
    }

    [Fact, Slow]
    public async Task RandomEditsUnderRoughRobotsLoseNoDeliveryAndCauseNoCollision()
    {
        var spec = new InstallationSpec { Id = "two", Kind = "fleet", Preset = "two-floors-4", Driver = new() { Profile = "rough" } };
        var trial = await EditTrial.RunAsync(FleetSetup.Of(spec), edits: 12, seed: 1);
        Assert.Equal((trial.Deliveries, 0, 0), (trial.Finished, trial.Collisions, trial.ClosedDoorsPassed));
        Assert.InRange(trial.Halted, 1, trial.DroveOn);
    }

    private static SupervisedZone Zone(double x, double y, double toX, double toY) =>
        new("zone", Obstacle.Box(new(x, y), new(toX, toY)).CornersM);

    private SiteLane LaneNamed(string id) => Drawing.Lanes.Single(lane => lane.Id == id);

    private Task<SiteEditResult> EditAsync(SiteEdit edit) => EditTrial.EditAsync(run, edit);

    /// <summary>Until the robot is 6 m along the south lane with its load.</summary>
    private async Task<Core.Control.OpenTask> StartCarryingAsync(FleetSite site = null)
    {
        run = await StartAsync(site ?? Ring, Robot("r0", 0, 0) with { RobotType = "cart" });
        var task = await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = "in", Delivery = "out" });
        Assert.True(await run.UntilAsync(() => At.X > 6, 60));
        return task;
    }
}
