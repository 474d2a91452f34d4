using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class SurveyTests
{
    [Fact]
    public async Task AnEngineerSurveysTheTankAndThenMapsHerOwnReadings()
    {
        using var server = await RunningServer.HostAsync();
        await server.CreateAsync(new InstallationSpec { Id = "tank", Kind = "survey", Driver = new DriverSpec { TimeScale = 3000 } });
        await using var dashboard = await Dashboard.OpenAsync(server, "/installations/tank");
        var page = dashboard.Page;

        await dashboard.Button("Start a survey").ClickAsync();
        await Expect(page.GetByText("1 leak is suspected from")).ToBeVisibleAsync();
        await Expect(page.GetByLabel("Map", new() { Exact = true })).ToContainTextAsync("is ruled out at 99%");
        await Expect(page.Locator(".legend li", new() { HasText = "Leak, 95% region" })).ToContainTextAsync("1");
        var estimate = await PictureAsync(page);
        await dashboard.Button("Uncertainty").ClickAsync();
        await Eventually.Async(() => PictureAsync(page), picture => picture != estimate);
        await dashboard.AssertAccessibleAsync();

        await page.SetViewportSizeAsync(390, 800);
        await dashboard.Link("Maps").ClickAsync();
        var table = "x,y,before,after\n" + string.Concat(
            File.ReadLines(Path.Combine(Checkout.Root, "examples", "readings.csv")).Skip(1).Select(row => $"{row},0\n"));
        await page.GetByLabel("Table of readings").SetInputFilesAsync(
            new FilePayload { Name = "mine.csv", MimeType = "text/csv", Buffer = System.Text.Encoding.Unicode.GetBytes(table) });
        await dashboard.ChooseAsync("Value column", "before");
        await Expect(page.GetByLabel("Suspected leaks")).ToContainTextAsync("L1");
        await Expect(page.Locator(".legend li", new() { HasText = "Sample next" })).ToContainTextAsync("5");

        await dashboard.Button("Keep and export").ClickAsync();
        await Expect(dashboard.Link("↓ report.html")).ToBeVisibleAsync();
        await Expect(page.Locator(".legend li", new() { HasText = "Sample next" })).ToBeVisibleAsync();
        await dashboard.AssertAccessibleAsync();

        // The browser logs the refusal that asked for the column.
        Assert.Contains("status of 400", Assert.Single(dashboard.Errors));
    }

    private static Task<string> PictureAsync(IPage page) => page.Locator("canvas").EvaluateAsync<string>("canvas => canvas.toDataURL()");
}
