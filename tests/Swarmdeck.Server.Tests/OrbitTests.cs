using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

public class OrbitTests(SharedServer shared)
{
    private static readonly string Cloud = Path.Combine(Checkout.Root, "examples", "generated-debris.tle");

    private static InstallationSpec Spec(string id, DriverSpec driver) =>
        new() { Id = id, Kind = "orbit", Driver = driver, Settings = WireJson.ToElement(new { targets = 3, capacity = 2, horizonS = 3000 }) };

    [Fact, Slow]
    public async Task KilledInFlightItDeliversEverythingAndKeepsItsCatalogue()
    {
        using var server = await RunningServer.StartAsync();
        await server.CreateAsync(Spec("sweeper", new DriverSpec { TimeScale = 600 }));
        var planned = await server.FinishAsync(
            await server.SubmitAsync("sweeper", new { type = "campaign", elements = File.ReadAllText(Cloud), capacity = 3 }));
        var mission = await server.SubmitAsync("sweeper", new { type = "collect" });
        await server.UntilAsync<TaskInfo>($"tasks/{mission.Id}", task => task.Progress > 0);

        await server.KillAndHostAsync();

        var result = (await server.FinishAsync(mission)).Result.Value.As<CollectResult>();
        Assert.Equal((3, 3, 0), (result.Targets, result.Delivered, result.Collisions));
        var again = await server.PostAsync<Itinerary>("installations/sweeper/preview",
            new { type = "campaign", catalogueId = planned.Parameters.GetProperty("catalogueId"), capacity = 3 });
        Assert.Equal(planned.Result.Value.As<Itinerary>().DeltaVMPerS, again.DeltaVMPerS);
        Assert.Contains(again.Visits[2].NoradId, await server.Http.GetStringAsync($"tasks/{planned.Id}/files/itinerary.csv"));
    }

    [Fact, Slow]
    public async Task AnEmulatedCollectorIsFlownThroughTheRemoteDriver()
    {
        var server = await shared.GetAsync();
        var spec = Spec("remote-sweeper", new DriverSpec { Type = DriverSpec.Remote, TimeScale = 5000 });
        await server.CreateAsync(spec with { Settings = WireJson.ToElement(new { targets = 1, obstacles = 2, horizonS = 1200, executor = new { periodS = 5 } }) });
        var start = Tool.StartInfo("emulate", spec.Id, "--server", $"{server.Address}");
        start.Environment["SWARMDECK_DRIVER_TOKEN"] = (await server.PostAsync<IssuedToken>($"installations/{spec.Id}/driver-token")).Token;
        using var emulator = new Daemon(start);
        var mission = await server.FinishAsync(await server.SubmitAsync(spec.Id, new { type = "collect" }));
        Assert.Equal(1, mission.Result.Value.As<CollectResult>().Delivered);
    }

    [Fact]
    public async Task PropagateBringsEveryObjectToOneTimeInDeepSpaceToo()
    {
        using var folder = new ScratchFolder();
        var file = folder.Write(
            "two.kvn", string.Concat(Message(1, "2027-01-01T00:00:00", 14.2), Message(2, "2027-01-01T01:30:00", 1.0027)));

        var at = (await Tool.RunAsync("propagate", file, "--at", "2027-01-01T03:00:00+01:00")).Output.Split("\r\n");

        Assert.Equal((await Tool.RunAsync("propagate", file, "--after-minutes", "120")).Output.Split("\r\n")[1], at[1]);
        Assert.Equal((await Tool.RunAsync("propagate", file, "--after-minutes", "30")).Output.Split("\r\n")[2], at[2]);
        Assert.StartsWith("2,0,", at[2]);
        Assert.Contains("Give one of", (await Tool.RunAsync("propagate", file)).Errors);

        static string Message(int id, string epoch, double revPerDay) =>
            $"CCSDS_OMM_VERS = 2.0\nNORAD_CAT_ID = {id}\nEPOCH = {epoch}\nMEAN_MOTION = {revPerDay}\nECCENTRICITY = 0.001\n"
            + "INCLINATION = 5\nRA_OF_ASC_NODE = 10\nARG_OF_PERICENTER = 20\nMEAN_ANOMALY = 30\nBSTAR = 0\n";
    }

    [Fact]
    public async Task ACatalogueIsSplitAlikeByTheCommandAndThroughRest()
    {
        using var folder = new ScratchFolder();
        var elements = string.Join('\n', File.ReadLines(Cloud).Take(3 * 8));
        var server = await shared.GetAsync();
        await server.CreateAsync(Spec("splitter", new DriverSpec()));

        var run = await Tool.RunAsync("campaign", folder.Write("eight.tle", elements), "--split", "--max-propellant-kg", "900");
        var itinerary = await server.PostAsync<Itinerary>(
            "installations/splitter/preview", new { type = "campaign", elements, split = new { }, craft = new { maxPropellantKg = 900 } });

        Assert.Equal((0, 8), (run.ExitCode, itinerary.Visits.Count));
        Assert.Equal(JsonElement.Parse(run.Output).As<Itinerary>().Missions, itinerary.Missions);
        Assert.All(itinerary.Missions, mission => Assert.InRange(mission.PropellantKg.Value, 0, 900));
    }

    [Slow]
    [Fact]
    public async Task TheCommandLineReadsPropagatesAndPlansOverAnElementFile()
    {
        var rows = (await Tool.RunAsync("propagate", Cloud, "--after-minutes", "-90")).Output.Split("\r\n");
        Assert.Equal("norad_id,error,x_km,y_km,z_km", rows[0]);
        Assert.StartsWith("90001,0,", rows[1]);
        Assert.Equal("3le", JsonElement.Parse((await Tool.RunAsync("inspect", Cloud)).Output).GetProperty("format").GetString());

        var cut = await Tool.RunAsync("campaign", Cloud, "--capacity", "4", "--max-delta-v", "0", "--first-id", "90002", "--csv");
        Assert.Equal(1, cut.ExitCode);
        Assert.StartsWith("1,90002,", cut.Output.Split("\r\n")[1]);
        Assert.Equal(0, (await Tool.RunAsync("plan", Path.Combine(Checkout.Root, "examples", "orbit-tour.json"))).ExitCode);
    }
}
