using System.Text.Json.Nodes;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

public class SurveyTests
{
    private static string Example(string name) => Path.Combine(Checkout.Root, "examples", name);

    [Fact, Slow]
    public async Task KilledMidSurveyItKeepsItsReadingsAndFinishesOnTheSimulatorAndThroughAnEmulator()
    {
        using var server = await RunningServer.StartAsync();
        var ducts = new InstallationSpec { Id = "simulator", Kind = "survey", Layout = File.ReadAllText(Example("ducts.geojson")) };
        await server.CreateAsync(ducts with { Driver = new DriverSpec { TimeScale = 300 } });
        await server.CreateAsync(ducts with { Id = "remote", Driver = new DriverSpec { Type = DriverSpec.Remote, TimeScale = 300 } });
        var start = Tool.StartInfo("emulate", "remote", "--server", $"{server.Address}");
        start.Environment["SWARMDECK_DRIVER_TOKEN"] = (await server.PostAsync<IssuedToken>("installations/remote/driver-token")).Token;
        using var emulator = new Daemon(start);
        await server.UntilAsync<Installation>("installations/remote", now => now.State == InstallationState.Ready);
        TaskInfo[] tasks =
            [await server.SubmitAsync("remote", new { type = "survey" }), await server.SubmitAsync("simulator", new { type = "survey" })];
        await server.UntilAsync<TaskInfo>($"tasks/{tasks[1].Id}", task => task.Progress > 0.1);
        var before =
            await server.PostAsync<SurveyResult>("installations/simulator/preview", new { type = "map", surveyId = tasks[1].Id, next = 0 });

        await server.KillAndHostAsync();

        foreach (var task in tasks)
        {
            var result = (await server.FinishAsync(task)).Result.Value.As<SurveyResult>();
            Assert.Equal((SurveyEnding.Confident, 1, 0), (result.Ending, result.Leaks.Count, result.TetherViolations));
            Assert.Equal(result.Samples + 1, (
                await server.Http.GetStringAsync($"tasks/{task.Id}/files/readings.csv")).Count(letter => letter == '\n'));
            if (task.InstallationId == "simulator")
                Assert.Equal(before.Scene.Readings, result.Scene.Readings.Take(before.Samples));
        }
    }

    [Fact]
    public async Task MapAnswersAtThePointsInTheirOrderOrNamesTheBadLine()
    {
        using var folder = new ScratchFolder();

        var run = await Tool.RunAsync("map", Example("readings.csv"), "--at", folder.Write("points.csv", "x,y\n13,5\n2,12\n"));
        var refused = await Tool.RunAsync("map", Example("readings.csv"), "--at", folder.Write("bad.csv", "x,y\n13,5\n2,\n"));

        var rows = run.Output.Split("\r\n", StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal("x,y,mean,std", rows[0]);
        Assert.Equal([13, 5, 56, 0, 2, 12, 21, 0], rows[1..].SelectMany(row => row.Split(',')).Select(cell => double.Parse(cell, null)),
            (a, b) => Math.Abs(a - b) < 4);
        Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
        Assert.Contains("bad.csv: On line 3", refused.Errors);
    }

    [Slow]
    [Fact]
    public async Task TheExampleScenarioFindsItsThreeLeaks()
    {
        var run = await Tool.RunAsync("simulate", Example("three-leaks.json"));

        Assert.True(run.ExitCode == 0, run.Errors);
        var metrics = JsonNode.Parse(run.Output)["metrics"];
        Assert.Equal((3, 0), ((int)metrics["suspectedLeaks"], (int)metrics["tetherViolations"]));
        Assert.InRange((double)metrics["leakErrorM"], 0, 0.3);
    }
}
