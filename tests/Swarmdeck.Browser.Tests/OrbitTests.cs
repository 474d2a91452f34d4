using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class OrbitTests
{
    [Fact]
    public async Task AnEngineerWatchesACollectionAndPlansACampaignOverTheirOwnFile()
    {
        using var server = await RunningServer.HostAsync();
        var settings = WireJson.ToElement(new { targets = 3, horizonS = 3000 });
        await server.CreateAsync(
            new InstallationSpec { Id = "sweeper", Kind = "orbit", Driver = new() { TimeScale = 2000 }, Settings = settings });
        await using var dashboard = await Dashboard.OpenAsync(server, "/installations/sweeper");
        var page = dashboard.Page;

        await dashboard.Button("Collect").ClickAsync();
        await Expect(page.GetByLabel("Newest mission")).ToContainTextAsync("3 of 3");
        await Expect(page.GetByRole(AriaRole.Img, new() { Name = "Cost by generation" })).ToBeVisibleAsync();
        await dashboard.AssertAccessibleAsync();

        await dashboard.Link("Campaign").ClickAsync();
        await page.GetByLabel("Element file").SetInputFilesAsync(Path.Combine(Checkout.Root, "examples", "generated-debris.tle"));
        await page.GetByLabel("Objects", new() { Exact = true }).FillAsync("4");
        await dashboard.Button("Plan").ClickAsync();
        await Expect(page.GetByLabel("Itinerary").Locator("tbody tr")).ToHaveCountAsync(4);
        await Expect(page.Locator("canvas[data-draw-ms]")).ToBeVisibleAsync();
        var before = await PictureAsync();
        await page.Locator("canvas").PressAsync("ArrowLeft");
        await Eventually.Async(PictureAsync, picture => picture != before);
        await page.SetViewportSizeAsync(390, 800);
        await dashboard.AssertAccessibleAsync();
        Assert.Empty(dashboard.Errors);

        Task<string> PictureAsync() => page.Locator("canvas").EvaluateAsync<string>("canvas => canvas.toDataURL()");
    }
}
