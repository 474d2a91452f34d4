using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class ArmsTests
{
    [Fact]
    public async Task AnOperatorFindsACollidedRobotAmongTheFlaggedZoomsToItAndClearsTheLock()
    {
        using var server = await RunningServer.HostAsync();
        await server.CreateAsync(new InstallationSpec { Id = "plate", Kind = "arms", Preset = "paper-547" });
        await server.PostAsync("installations/plate/faults", new Fault { Type = "collision", RobotId = "274" });
        var task = await server.ConfigureAsync("plate", await server.PostAsync<Field>("fields?name=Pair&ra=150&dec=30", new StringContent(
            "id,ra,dec\nA,150.0100,30.0100\nB,150.1200,30.0900\n")));
        await using var dashboard = await Dashboard.OpenAsync(server, "/installations/plate/flagged");
        var page = dashboard.Page;

        await Expect(page.GetByRole(AriaRole.Table, new() { Name = "Flagged robots" })).ToContainTextAsync("robot 274 on beta");
        await dashboard.AssertAccessibleAsync();
        await dashboard.Link("274").ClickAsync();
        await Expect(page.GetByLabel("Robot inspector")).ToContainTextAsync("Collided");
        await dashboard.Button("Clear the collision…").ClickAsync();
        await dashboard.Button("Go ahead").ClickAsync();

        Assert.Equal(2, (await server.FinishAsync(task)).Result.Value.As<FieldResult>().OnTarget);
        await Expect(page.Locator(".legend li", new() { HasText = "On target" })).ToContainTextAsync("2");
        await dashboard.Link("0 flagged").ClickAsync();
        await Expect(page.GetByText("No robot is flagged")).ToBeVisibleAsync();
        Assert.Empty(dashboard.Errors);
    }
}
