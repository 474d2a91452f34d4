using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class PatrolTests
{
    [Fact]
    public async Task AnOperatorDrawsASentryIsToldOfTheMissingRobotAndSeesTheBreakCome()
    {
        using var server = await RunningServer.HostAsync();
        var settings = WireJson.ToElement(new { robotCount = 1 });
        await server.CreateAsync(new InstallationSpec { Id = "hall", Kind = "fleet", Settings = settings, Driver = new DriverSpec { TimeScale = 10 } });
        await using var dashboard = await Dashboard.OpenAsync(server, "/installations/hall");
        var page = dashboard.Page;
        await Expect(page.Locator(".legend")).ToContainTextAsync("Pickup");

        await dashboard.Button("New patrol…").ClickAsync();
        await page.GetByLabel("Points, one a line").FillAsync("A1");
        await page.Locator("canvas").ClickAsync();
        await Expect(page.GetByLabel("Points, one a line")).ToHaveValueAsync("A1\n12.0, 7.5");
        await dashboard.Button("Start").ClickAsync();
        await Expect(page.GetByText("Add 1 robot")).ToBeVisibleAsync();
        await dashboard.AssertAccessibleAsync();
        await dashboard.Button("Start anyway").ClickAsync();
        await Expect(page.Locator(".legend")).ToContainTextAsync("Predicted break");

        await dashboard.Link("Patrols").ClickAsync();
        await Expect(page.Locator(".patrol-timeline")).ToContainTextAsync("r1");
        await Expect(page.GetByText("No robot is in sight")).ToBeVisibleAsync();
        await page.SetViewportSizeAsync(390, 800);
        await dashboard.AssertAccessibleAsync();
        Assert.Empty(dashboard.Errors);
    }
}
