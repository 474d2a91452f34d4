using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

[Slow]
public class PatrolTests
{
    [Fact]
    public async Task ASentryIsPreviewedLearnsItsRobotsAndGoesOnAfterAKill()
    {
        using var server = await RunningServer.StartAsync();
        var settings = WireJson.ToElement(new { robotCount = 2, robot = new { enduranceS = 400, chargingS = 80 } });
        await server.CreateAsync(new InstallationSpec { Id = "hall", Kind = "fleet", Settings = settings, Driver = new DriverSpec { TimeScale = 100 } });
        var request = new { type = "sentry", pointsM = new Vec2[] { new(0, 10), new(24, 10) } };
        Assert.True((await server.PostAsync<PatrolOutlook>("installations/hall/preview", request)).Sustainable);
        var task = await server.SubmitAsync("hall", request);
        await UntilAsync(result => result.Handoffs > 0);
        Assert.False((await server.PostAsync<PatrolOutlook>("installations/hall/preview", request)).Sustainable);
        var before = await UntilAsync(result => result.Handoffs > 1);

        await server.KillAndHostAsync();

        Assert.Equal(before.StartedS, (await UntilAsync(result => result.Handoffs > before.Handoffs)).StartedS);
        Assert.Contains("batteryDrain", $"{await server.GetAsync<object>("installations/hall/calibrations")}");

        async Task<PatrolResult> UntilAsync(Func<PatrolResult, bool> wanted) => (await server.UntilAsync<TaskInfo>($"tasks/{task.Id}",
            now => now.Result is { } result && wanted(result.As<PatrolResult>()))).Result.Value.As<PatrolResult>();
    }
}
