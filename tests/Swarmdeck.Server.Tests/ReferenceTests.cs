namespace Swarmdeck.Server.Tests;

public class ReferenceTests(SharedServer shared)
{
    /// <summary>With SWARMDECK_UPDATE_OPENAPI set, this writes the document afresh.</summary>
    [Fact]
    public async Task TheCommittedOpenApiDocumentIsUpToDate()
    {
        var served = await (await shared.GetAsync()).Http.GetStringAsync("/openapi/v1.json") + "\n";
        var path = Path.Combine(Checkout.Root, "docs", "openapi.json");
        if (Environment.GetEnvironmentVariable("SWARMDECK_UPDATE_OPENAPI") is not null)
            File.WriteAllText(path, served);

        Assert.Equal(File.ReadAllText(path), served);
    }

    [Fact]
    public async Task MetricsCountEachInstallationsRobots()
    {
        var (server, id) = await shared.WithSmallPlateAsync();

        var metrics = await Eventually.Async(() => server.Http.GetStringAsync("/metrics"), text => text.Contains(id));

        Assert.Matches($"swarmdeck_robots\\{{.*installation=\"{id}\".*\\}} \\d+", metrics);
    }
}
