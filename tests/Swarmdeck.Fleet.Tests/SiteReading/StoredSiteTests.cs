using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.Fleet.Simulation;
using static Swarmdeck.Fleet.Tests.Layouts;

namespace Swarmdeck.Fleet.Tests;

/// <summary>Sites that an earlier release stored, and whose files are read differently now.</summary>
public class StoredSiteTests
{
    private const string Yaml = "image: hall.pgm\nresolution: 1\norigin: [0, 0, 0]\nfree_thresh: 0.25";

    /// <summary>A ring of corridors, with unknown grey to the east that used to be floor.</summary>
    private static readonly string[] Rows =
    [
        "############????????",
        "#..........#????????",
        "#..........#????????",
        "#..######..?????????",
        "#..######..?????????",
        "#..........#????????",
        "#..........#????????",
        "############????????",
    ];

    private static readonly Dictionary<string, byte[]> Files = new()
    {
        ["hall.pgm"] = [.. "P5 20 8 255 "u8, .. string.Concat(Rows).Select(Shade)],
    };

    private static readonly SitePlace[] Places = [new("west", new(2, 4)), new("east", new(10, 4)), new("yard", new(16, 4))];

    [Fact]
    public async Task AMapWhoseGreyWasFloorKeepsItsPlacesClosuresAndTasks()
    {
        var robots = new[] { new FleetRobotSpec { Id = "r1", StartM = new(16, 6) } };
        var setup = SetupOf(Yaml, new { files = Files, places = Places, robots });
        var former = FleetSetup.WithLanes(setup.Drawn.ReadAsFormerly(), setup.Settings).Lanes;
        var north = former.MinBy(lane => lane.MiddleM.DistanceTo(new(6, 6)));
        var outside = former.MaxBy(lane => lane.MiddleM.X);
        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1);
        var task = await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = "west", Delivery = "east" });

        await RestartAsStoredFormerlyAsync(run, north.Id, outside.Id);

        var closed = run.Fleet.Map.Site.Lanes.Where(lane => run.Fleet.Map.ClosedLanes.Contains(lane.Id)).ToList();
        Assert.NotEmpty(closed);
        Assert.All(closed, lane => AssertNear(new(6, 6), lane.MiddleM, withinM: 2));
        Assert.Equal(Places, run.Fleet.Map.Site.Places);
        Assert.Equal("yard", Assert.Single(setup.Found(SiteFindingCode.Unreachable)).Subject);
        Assert.Contains($"'{outside.Id}'", Assert.Single(run.Store.Alarms, alarm => alarm.Code == "siteReadDifferently").Message);

        await run.KillAsync(downS: 1);
        await run.AssertFinishesAsync();
        Assert.Equal(TaskState.Succeeded, run.Store.Tasks[task.Info.Id].State);
        Assert.Equal(closed.Select(lane => lane.Id).Order(), run.Fleet.Map.ClosedLanes.Order());
        Assert.Equal(1, run.Store.TimesRaised("siteReadDifferently"));

        Assert.Contains("'yard'", setup.Excused.Message);
    }

    [Fact]
    public void AMapThatHasNoRoomButItsGreyStillStartsAndIsRefusedAsANewOne()
    {
        var setup = SetupOf(Yaml, new { files = Files, robotRadiusM = 1.5, robotCount = 1 });
        Assert.Contains("thresholds alone", Assert.Single(setup.Found(SiteFindingCode.ReadDifferently)).Message);
        Assert.Contains("room for a lane", setup.Excused.Message);
    }

    [Fact]
    public async Task ALaneThatIsNowInPiecesStaysClosedBothWays()
    {
        await using var run = await SiteRehearsal.StartAsync(SetupOf(LifTests.Layout, new { robotCount = 1 }), seed: 1);
        Assert.Empty(run.Store.Alarms);

        await RestartAsStoredFormerlyAsync(run, "bend");

        Assert.Equal(run.Fleet.Map.Site.Lanes.Select(lane => lane.Id).Except(["out"]).Order(), run.Fleet.Map.ClosedLanes.Order());
        Assert.Contains("curves", Assert.Single(run.Store.Alarms).Message);
    }

    [Fact]
    public async Task ACurveIsClosedAndOpenedByItsOwnId()
    {
        await using var run = await SiteRehearsal.StartAsync(SetupOf(LifTests.Layout, new { robotCount = 1 }), seed: 1);
        await run.SubmitAsync(FleetTasks.CloseLane, new SiteLaneRequest { Lane = "bend" });
        await run.AssertFinishesAsync();
        Assert.Equal(run.Fleet.Map.Site.Lanes.Count(lane => lane.PieceOf == "bend"), run.Fleet.Map.ClosedLanes.Count);

        await run.SubmitAsync(FleetTasks.OpenLane, new SiteLaneRequest { Lane = "bend" });
        await run.AssertFinishesAsync();
        Assert.Empty(run.Fleet.Map.ClosedLanes);
    }

    private static byte Shade(char cell) => cell switch
    {
        '.' => 254,
        '?' => 205,
        _ => 0,
    };

    /// <summary>With the site's changes as release 0.1 wrote them.</summary>
    private static async Task RestartAsStoredFormerlyAsync(SiteRehearsal run, params string[] closedLanes)
    {
        var document = $$"""
            {"closedLanes": {{WireJson.ToElement(closedLanes)}}, "obstaclesM": [], "addedRobots": [], "removedRobots": [], "onSite": ["r1"]}
            """;
        await run.Store.WriteAsync(new DocumentWritten("fleet-site", Encoding.UTF8.GetBytes(document)));
        await run.KillAsync(downS: 1);
    }
}
