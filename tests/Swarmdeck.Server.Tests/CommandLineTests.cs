using System.Text.Json;
using System.Text.Json.Nodes;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

public sealed class CommandLineTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Slow]
    [Fact]
    public async Task AssignPlanAndVerifyWorkInTurnAndVerifyRejectsAHurriedPlan()
    {
        var problem = folder.PathOf("problem.json");
        var plan = folder.PathOf("plan.json");
        var assigned = await Tool.RunAsync("assign", folder.Write("targets.csv", SmallPlate.Catalogue(1)), "--preset", "taipan-159",
            "--layout", folder.Write(
                "homes.csv", SmallPlate.Spec().Layout), "--ra", "150", "--dec", "-30", "--time", "2027-03-01T13:00:00Z", "--out", problem);
        Assert.True(assigned is { ExitCode: 0, Output: "" }, assigned.Errors);
        Assert.InRange(JsonNode.Parse(File.ReadAllText(problem))["robots"].AsArray().Count(robot => robot["targetId"] is not null), 25,
            SmallPlate.Bugs);

        Assert.Equal(0, (await Tool.RunAsync("plan", problem, "--out", plan)).ExitCode);
        Assert.Equal(0, (await Tool.RunAsync("verify", problem, plan)).ExitCode);

        var tracks = JsonDocument.Parse(File.ReadAllText(plan)).RootElement.As<Plan>().Tracks;
        var hurried = new Plan(
            [.. tracks.Select(track => track with { Points = [.. track.Points.Select(p => new[] { p[0] / 9, p[1], p[2], p[3] })] })]);
        var verdict = await Tool.RunAsync("verify", problem, folder.Write("hurried.json", $"{WireJson.ToElement(hurried)}"));
        Assert.Equal((1, false), (verdict.ExitCode, (bool)JsonNode.Parse(verdict.Output)["safe"]));
    }

    [Fact]
    public async Task AGoalThatCannotBeReachedGivesASafePartialPlanAndExitCodeOne()
    {
        var run = await Tool.RunAsync("plan", folder.Write("problem.json", """
            {"kind": "starbugs", "robots": [
              {"id": "a", "homeMm": [0, 0], "startMm": [0, 0], "goalMm": [30, 0]},
              {"id": "b", "homeMm": [30, 0], "startMm": [30, 0], "goalMm": [30, 0], "disabled": true}]}
            """));

        Assert.Equal(1, run.ExitCode);
        Assert.Equal("a", Assert.Single(JsonDocument.Parse(run.Output).RootElement.As<Plan>().Unrouted).Id);
    }

    [Slow]
    [Theory]
    [InlineData("plan", """{"kind": "starbugs", "robots": [{"id": "a", "homeMm": [0, 0], "startMm": [0, 0], "goalMM": [1, 0]}]}""", "goalMm")]
    [InlineData("plan --method quick", """{"kind": "starbugs", "robots": [{"id": "a", "homeMm": [0, 0], "startMm": [0, 0], "goalMm": [1, 0]}]}""", "tiered")]
    [InlineData("assign --preset taipan-159", "id,ra,dec\n1,100,0\n", "--ra")]
    [InlineData("assign --preset taipan159", "", "taipan-159")]
    [InlineData("simulate", """{"scenario": "starbugs-night", "feilds": 3}""", "fields")]
    [InlineData("centroid", "not an image", "FITS")]
    [InlineData("inspect --colour", "", "--colour")]
    public async Task BadInputExitsWithTwoAndNamesTheCause(string command, string content, string named)
    {
        var words = command.Split(' ');

        var run = await Tool.RunAsync([words[0], folder.Write("input.json", content), .. words[1..]]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(named, run.Errors);
    }

    [Theory]
    [InlineData("ducts.geojson", null, "surveyGraph")]
    [InlineData("ducts.geojson", "fleet", "geoJsonSite")]
    [InlineData("readings.csv", null, "surveyReadings")]
    public async Task InspectTakesTheLikeliestReaderUnlessAKindIsNamed(string example, string? kind, string format)
    {
        var run = await Tool.RunAsync(
            ["inspect", Path.Combine(Checkout.Root, "examples", example), .. kind is null ? [] : new[] { "--kind", kind }]);
        Assert.Equal(format, JsonElement.Parse(run.Output).GetProperty("format").GetString());
    }

    [Theory]
    [InlineData("simulate", "starbugs-night")]
    [InlineData("assign", "The field's name")]
    public async Task HelpCallsTheProgramByItsNameAndSaysWhatThereIsToChoose(string command, string named)
    {
        var help = (await Tool.RunAsync(command, "--help")).Output;
        Assert.Contains($"swarmdeck {command}", help);
        Assert.Contains(named, help);
    }

    [Fact]
    public async Task InspectOfADamagedLayoutNamesTheCellAndAsksForNoRightAscension()
    {
        using var scratch = new ScratchFolder();
        var run = await Tool.RunAsync("inspect", scratch.Write("layout.csv", "bug_id,x_mm,y_mm\n1,0,0\n2,,0\n3,-17,0\n"));
        Assert.Equal(2, run.ExitCode);
        Assert.Contains("line 3, x_mm is empty", run.Errors);
    }

    [Fact]
    public async Task InspectGivesTargetsAndWarningsByLine()
    {
        var run = await Tool.RunAsync("inspect", folder.Write("list.txt", "Name;RAJ2000;DEJ2000\nA;12:00:00;-00:30:00\nB;;\n"));

        var read = JsonNode.Parse(run.Output);
        var target = Assert.Single(read["targets"].AsArray());
        Assert.Equal(("A", 180, -0.5), ((string)target["id"], (double)target["raDeg"], (double)target["decDeg"]));
        Assert.Contains("line 3", $"{read["warnings"]}", StringComparison.OrdinalIgnoreCase);
    }

    [Fact, Slow]
    public async Task TheExampleCatalogueAndScenarioRun()
    {
        var examples = Path.Combine(Checkout.Root, "examples");

        var assigned =
            await Tool.RunAsync("assign", Path.Combine(examples, "galaxies.csv"), "--preset", "taipan-159", "--ra", "150", "--dec", "-30");
        var night = await Tool.RunAsync("simulate", Path.Combine(examples, "short-night.json"));

        Assert.Contains("150 of 150 science bugs and 9 of 9 guide bugs", assigned.Errors);
        Assert.True(night.ExitCode == 0, night.Errors);
        var metrics = JsonNode.Parse(night.Output)["metrics"];
        Assert.Equal((4, 1, 0), ((int)metrics["fields"], (int)metrics["fieldsSkipped"], (int)metrics["collisions"]));
        Assert.InRange((double)metrics["onTargetPercent"], 99.5, 100);
    }
}
