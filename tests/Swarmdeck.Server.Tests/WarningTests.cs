using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

/// <summary>What a reader has to say reaches the user by every way in.</summary>
public class WarningTests(SharedServer shared)
{
    private const string OddSite = """
        {"type": "FeatureCollection", "features": [
          {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 0], [20, 0]]}},
          {"type": "Feature", "geometry": {"type": "Torus", "coordinates": [5, 5]}}]}
        """;

    [Fact]
    public async Task ALayoutsWarningsAreTheSameFromInspectAPreviewAndTheInstallation()
    {
        using var folder = new ScratchFolder();
        var client = (await shared.GetAsync()).Client;
        var settings = WireJson.ToElement(new FleetSettings { RobotCount = 1 });
        var spec = new InstallationSpec { Id = "odd-site", Kind = "fleet", Layout = OddSite, Settings = settings };

        var inspected = await Tool.RunAsync("inspect", folder.Write("site.geojson", OddSite));
        var warnings = JsonElement.Parse(inspected.Output).GetProperty("warnings").As<string[]>();

        Assert.Contains("Feature 2", warnings[0]);
        Assert.All(warnings, warning => Assert.Contains(warning, inspected.Errors));
        Assert.Equal(warnings, (await client.PreviewInstallationAsync(spec)).Warnings);
        Assert.Equal(warnings, (await client.CreateInstallationAsync(spec)).Warnings);
        Assert.Equal(warnings, (await client.GetInstallationAsync(spec.Id)).Warnings);
        await client.DeleteInstallationAsync(spec.Id);
    }

    [Fact]
    public async Task ATablesWarningsAreStoredWithItsTask()
    {
        var server = await shared.GetAsync();
        await server.CreateAsync(new InstallationSpec { Id = "mapper", Kind = "survey" });
        var readings = "x,y,value\n0,0,1\n1,0,\n0,1,3\n1,1,2\n2,1,4\n2,2,1\n";

        var task = await server.Client.SubmitTaskAsync("mapper", SurveyTasks.Map, new() { Readings = readings });

        Assert.Contains("3", Assert.Single(task.Warnings));
        Assert.Equal(task.Warnings, (await server.FinishAsync(task)).Warnings);
        await server.Client.DeleteInstallationAsync("mapper");
    }
}
