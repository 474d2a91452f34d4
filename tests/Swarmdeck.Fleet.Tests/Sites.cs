using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Tests;

/// <summary>Small sites, and short ways to run them.</summary>
internal static class Sites
{
    public static Lane Lane(double x, double y, double toX, double toY) => new($"{x},{y}-{toX},{toY}", new Vec2(x, y), new Vec2(toX, toY));

    public static FleetSite Of(params Lane[] lanes) => new("test") { Lanes = lanes };

    public static FleetRobotSpec Robot(string id, double x, double y) => new() { Id = id, StartM = new Vec2(x, y) };

    public static Task<SiteRehearsal> StartAsync(FleetSite site, params FleetRobotSpec[] robots) =>
        SiteRehearsal.StartAsync(new FleetSetup(site, new FleetSettings { Robots = robots }, 0), seed: 1);

    /// <summary>One of the sites of the reference folder's <c>data/cases/fleet</c>.</summary>
    public static FleetSite Case(string name) =>
        SiteReader.TryRead(File.ReadAllText(Checkout.Shared($"data/cases/fleet/{name}.geojson")), _ => null, new FleetSettings());

    public static bool IsActive(this SiteRehearsal run, string code) => run.Store.Inbox.ActiveCauses().Any(cause => cause.Code == code);

    public static Task<SiteRehearsal> WarehouseAsync(params FleetRobotSpec[] robots) => StartAsync(SitePresets.Warehouse(4, 3), robots);

    public static Task<OpenTask> DeliverAsync(this SiteRehearsal run, double x, double y, double toX, double toY, params string[] needs) =>
        run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { PickupM = new(x, y), DeliveryM = new(toX, toY), Capabilities = needs });

    public static async Task AmendAsync(this SiteRehearsal run, OpenTask task, object amendment) =>
        await task.AmendAsync(await run.Controller.Tasks.AmendAsync(task.Info, WireJson.ToElement(amendment), default));

    /// <summary>Why a request is refused.</summary>
    public static async Task<string> RefusalAsync(this SiteRehearsal run, string type, string keys)
    {
        var request = new TaskRequest(type, StrictJson.Parse(keys, "The task"));
        return (await Assert.ThrowsAsync<InputException>(() => run.SubmitAsync(request))).Message;
    }

    public static DeliveryResult Result(this OpenTask task) => task.Info.Result?.As<DeliveryResult>() ?? new DeliveryResult();

    /// <summary>A new one, since the loop makes them by the wall clock.</summary>
    public static FleetScene Scene(this SiteRehearsal run)
    {
        run.Dispatch.ShowNow();
        return run.Room.View.Newest.Scene.Details.As<FleetScene>();
    }

    public static Vec2 PlaceOf(this SiteRehearsal run, string robotId) => run.Simulator.Read(robotId).Value.PositionM;

    /// <summary>Every task that was not cancelled succeeds, with no collision, no closed door passed and no plan refused.</summary>
    public static async Task AssertFinishesAsync(this SiteRehearsal run, double withinS = 900)
    {
        var finished = await run.FinishAsync(withinS);
        Assert.True(finished, string.Join('\n',
            run.Fleet.Robots.Select(robot => $"{robot.Id} at {robot.Report}: {robot.Errand}; waits for {robot.WaitingFor}")
            .Concat(run.Room.Tasks.Open.Select(task => $"{task.Info.Title}: {task.Result().Reason}"))));
        Assert.DoesNotContain(run.Store.Tasks.Values, task => task.State == TaskState.Failed);
        Assert.DoesNotContain(run.Store.Alarms, alarm => alarm.Code == "unsafeRoutes");
        Assert.Equal(0, run.Simulator.Collisions);
        Assert.Equal(0, run.Simulator.Building.ClosedDoorsPassed);
    }
}
