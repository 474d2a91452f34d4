namespace Swarmdeck.Server.Tests;

public class MetricsTests(SharedServer shared)
{
    [Fact]
    public async Task MetricsCountEachInstallationsRobots()
    {
        var (server, id) = await shared.WithSmallPlateAsync();

        var metrics = await Eventually.Async(() => server.Http.GetStringAsync("/metrics"), text => text.Contains(id));

        Assert.Matches($"swarmdeck_robots\\{{.*installation=\"{id}\".*\\}} \\d+", metrics);
    }
}
