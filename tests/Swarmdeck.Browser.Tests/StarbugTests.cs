using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class StarbugTests
{
    [Fact]
    public async Task AnAstronomerCreatesAnInstallationPreviewsShapleyAndWatchesItConfigured()
    {
        var catalogue = Checkout.Shared("data/sky/targets/shapley-6deg.csv");
        using var server = await RunningServer.HostAsync();
        await using var dashboard = await Dashboard.OpenAsync(server);
        var page = dashboard.Page;

        await dashboard.AllowMotionAsync();
        await dashboard.Link("New installation").ClickAsync();
        await page.GetByLabel("Id", new() { Exact = true }).FillAsync("taipan");
        await dashboard.Button("Create").ClickAsync();
        await dashboard.Link("Configure a field…").ClickAsync();
        await page.GetByLabel("Target list").SetInputFilesAsync(catalogue);
        await dashboard.Button("Upload").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("centre");
        await page.GetByLabel("RA (deg)").FillAsync("202");
        await page.GetByLabel("Dec (deg)").FillAsync("-31,5");
        await dashboard.Button("Upload").ClickAsync();

        await Expect(page.Locator(".figures")).ToContainTextAsync("150");
        var atTheEnd = await PictureAsync(page);
        await page.GetByRole(AriaRole.Slider).FillAsync("0");
        await Eventually.Async(() => PictureAsync(page), picture => picture != atTheEnd);
        await dashboard.AssertAccessibleAsync();

        await dashboard.Button("Configure this field").ClickAsync();
        await Expect(page.GetByText("150 of 150 on target")).ToBeVisibleAsync();
        await Expect(page.Locator(".legend li", new() { HasText = "On target" })).ToContainTextAsync("150");
        await page.Locator("canvas").PressAsync("n");
        await Expect(page.GetByLabel("Robot inspector")).ToContainTextAsync("µm");

        // A plate at rest sends four frames a second. Gliding through the camera's noise would draw sixty.
        Assert.InRange(await DrawingsWithinAsync(page, seconds: 2), 0, 20);

        await dashboard.Link("Configure shapley-6deg").ClickAsync();
        await Expect(page.Locator(".figures > div", new() { HasText = "Collisions" }).Locator("dd")).ToHaveTextAsync("0");
        Assert.DoesNotContain(dashboard.Errors, error => !error.Contains("400"));
    }

    [Fact]
    public async Task AnOperatorInjectsAFaultAcknowledgesItStopsAndSeesTheServerGoAndReturn()
    {
        using var server = await RunningServer.StartAsync();
        await server.CreateAsync(SmallPlate.Spec() with { Name = "<img src=x> plate" });
        await using var dashboard = await Dashboard.OpenAsync(server, "/installations/small/health");
        var page = dashboard.Page;
        await Expect(page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToHaveTextAsync("<img src=x> plate");

        await dashboard.ChooseAsync("Fault", "Dark metrology fibre");
        await page.GetByLabel("Robot id").FillAsync("7");
        await dashboard.Button("Inject").ClickAsync();
        await dashboard.Link("Live").ClickAsync();
        await Expect(page.GetByText("Bug 7 has a dark metrology fibre")).ToBeVisibleAsync();
        await dashboard.Button("Acknowledge").ClickAsync();
        await server.UntilAsync<Page<AttentionRequest>>("attention", all => all.Items is [{ State: AttentionState.Acknowledged }]);
        await dashboard.Button("Stop").ClickAsync();
        await Expect(dashboard.Button("Resume…")).ToBeVisibleAsync();

        // A second click in the same place, as a startled hand makes it, must stop again.
        var stop = await dashboard.Button("Stop").BoundingBoxAsync();
        var second = await page.RunAndWaitForRequestAsync(
            () => page.Mouse.ClickAsync(stop.X + stop.Width / 2, stop.Y + stop.Height / 2), request => request.Method == "POST");
        Assert.EndsWith("/stop", second.Url);
        await dashboard.Button("Resume…").ClickAsync();
        await dashboard.Button("Stay stopped").ClickAsync();
        Assert.Equal(InstallationState.Stopped, (await server.GetAsync<Installation>("installations/small")).State);
        Assert.Empty(dashboard.Errors);

        server.Daemon.Kill();
        await Expect(page.GetByText("No connection to the server")).ToBeVisibleAsync();
        await Expect(page.GetByText("Stale: no frame")).ToBeVisibleAsync();
        await server.KillAndHostAsync();
        await Expect(page.GetByText("Stale: no frame")).ToBeHiddenAsync();
        await Expect(page.GetByText("No connection to the server")).ToBeHiddenAsync();
    }

    [Fact]
    public async Task ANightIsPlannedAmendedAndReportedOnItsPage()
    {
        using var server = await RunningServer.HostAsync();
        await server.CreateAsync(SmallPlate.Spec(timeScale: 200));
        for (var seed = 1; seed <= 3; seed++)
            await server.UploadSmallFieldAsync(seed);
        await server.PostAsync("installations/small/stop");
        await using var dashboard = await Dashboard.OpenAsync(server, "/installations/small/night");
        var page = dashboard.Page;

        await page.GetByLabel("Exposure (s)").FillAsync("60");
        for (var count = 1; count <= 3; count++)
        {
            await dashboard.Button("Add").ClickAsync();
            await Expect(page.Locator(".entries li")).ToHaveCountAsync(count);
        }

        await dashboard.Button("Dry run").ClickAsync();
        await Expect(page.Locator(".timeline .exposing")).ToHaveCountAsync(3);
        await dashboard.Button("Start the night").ClickAsync();
        await dashboard.Button("Skip…").Last.ClickAsync();
        await dashboard.Button("Skip").ClickAsync();
        await dashboard.Button("Pause for weather").ClickAsync();
        await dashboard.Button("Resume…").ClickAsync();
        await dashboard.Button("Resume").ClickAsync();
        await Expect(page.GetByText("Lost (weather)")).ToBeVisibleAsync();
        await dashboard.AssertAccessibleAsync();
        await dashboard.Button("End the pause").ClickAsync();

        await Expect(page.Locator(".figures").First).ToContainTextAsync("2, 1 skipped");
        Assert.Empty(dashboard.Errors);
    }

    private static Task<int> DrawingsWithinAsync(IPage page, int seconds) => page.Locator("canvas").EvaluateAsync<int>("""
        (canvas, seconds) => new Promise(done => {
            let drawings = 0;
            new MutationObserver(() => drawings++).observe(canvas, { attributeFilter: ["data-draw-ms"] });
            setTimeout(() => done(drawings), 1000 * seconds);
        })
        """, seconds);

    private static Task<string> PictureAsync(IPage page) => page.Locator("canvas").EvaluateAsync<string>("canvas => canvas.toDataURL()");
}
