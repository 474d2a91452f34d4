using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class FleetTests
{
    [Fact]
    public async Task AnOperatorClosesALaneClicksADeliveryAndSeesItsDeadlineAtRisk()
    {
        using var server = await RunningServer.HostAsync();
        await server.CreateAsync(new InstallationSpec { Id = "hall", Kind = "fleet", Driver = new DriverSpec { TimeScale = 10 } });
        await using var dashboard = await Dashboard.OpenAsync(server, "/installations/hall");
        var page = dashboard.Page;
        var canvas = dashboard.Page.Locator("canvas");
        await Expect(page.Locator(".legend")).ToContainTextAsync("Pickup");

        // The middle of the map is on an aisle.
        await dashboard.Button("Close a lane").ClickAsync();
        await canvas.ClickAsync();
        await Expect(page.Locator(".legend")).ToContainTextAsync("Closed lane");

        await dashboard.Button("New delivery…").ClickAsync();
        await canvas.ClickAsync();
        await Expect(page.GetByLabel("Pickup", new() { Exact = true })).ToHaveValueAsync("12.0, 7.5");
        await page.GetByLabel("Pickup", new() { Exact = true }).FillAsync("A1");
        await page.GetByLabel("Delivery", new() { Exact = true }).FillAsync("C4");
        await page.GetByLabel("Deadline (s from now)").FillAsync("30");
        await page.GetByText("Release, load and processing").ClickAsync();
        await page.GetByLabel("Processing (s)").FillAsync("5000");
        await dashboard.Button("Preview").ClickAsync();
        await Expect(page.GetByText("after its deadline")).ToBeVisibleAsync();
        await dashboard.AssertAccessibleAsync();
        await dashboard.Button("Submit").ClickAsync();
        await Expect(page.GetByLabel("Deadlines at risk")).ToContainTextAsync("A1 to C4");

        await dashboard.Link("Schedule").ClickAsync();
        await Expect(page.GetByLabel("Gantt chart").Locator(".bad")).ToContainTextAsync("A1 to C4");
        await page.SetViewportSizeAsync(390, 800);
        await dashboard.AssertAccessibleAsync();
        await dashboard.Link("A1 to C4").ClickAsync();
        await Expect(page.GetByText("Past its deadline by")).ToBeVisibleAsync();
        Assert.Empty(dashboard.Errors);
    }

    [Fact]
    public async Task AnOperatorParksAllRobotsAndSendsOneToAPlace()
    {
        using var server = await RunningServer.HostAsync();
        await server.CreateAsync(new InstallationSpec { Id = "hall", Kind = "fleet", Driver = new DriverSpec { TimeScale = 10 } });
        await using var dashboard = await Dashboard.OpenAsync(server, "/installations/hall");
        var page = dashboard.Page;

        await dashboard.Button("Park all…").ClickAsync();
        await dashboard.Button("Go ahead").ClickAsync();
        await dashboard.Button("Back to work…").ClickAsync();
        await dashboard.Button("Back to work").ClickAsync();
        await page.GetByText("Send or charge one robot").ClickAsync();
        await page.GetByLabel("Robot", new() { Exact = true }).FillAsync("r2");
        await page.GetByLabel("Place, or x, y").FillAsync("C1");
        await dashboard.Button("Go there").ClickAsync();
        await server.UntilAsync<Page<TaskInfo>>(
            "installations/hall/tasks", tasks => tasks.Items.Any(task => task.Detail == "r2 has reached C1"));
        await dashboard.AssertAccessibleAsync();

        await dashboard.Link("Vehicles").ClickAsync();
        await Expect(page.GetByText("These robots are simulated")).ToBeVisibleAsync();
        Assert.Empty(dashboard.Errors);
    }
}
