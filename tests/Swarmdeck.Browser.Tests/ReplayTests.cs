using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class ReplayTests
{
    [Fact]
    public async Task AnAttentionRequestLeadsToTheStateThatWasShownLiveAndAnotherServerOpensTheIncident()
    {
        using var server = await RunningServer.HostAsync();
        await server.CreateAsync(SmallPlate.Spec(timeScale: 10));
        await server.FinishAsync(await server.ConfigureAsync("small", await server.UploadSmallFieldAsync(1)));
        await using var dashboard = await Dashboard.OpenAsync(server, "/installations/small?robot=7");
        var page = dashboard.Page;
        var legend = page.Locator(".side .legend");
        var inspector = page.GetByLabel("Robot inspector");

        await server.PostAsync("installations/small/faults", new Fault { Type = "fallenBug", RobotId = "7" });
        await Expect(legend).ToContainTextAsync("Disabled 1");
        var live = await legend.InnerTextAsync();

        // The present must differ from the moment, or the replay would prove nothing.
        var raised = (await server.UntilAsync<Page<AttentionRequest>>("attention", all => all.Items.Count > 0)).Items[0].RaisedAt;
        await server.UntilAsync<Frame>("installations/small/frame", frame => frame.Time > raised.AddSeconds(1.5));
        await server.FinishAsync(await server.SubmitAsync("small", new { type = "retract" }));
        await Expect(legend).ToContainTextAsync("Retracted");
        await dashboard.Link("Replay").ClickAsync();

        await Expect(legend).ToHaveTextAsync(live, new() { UseInnerText = true });
        await Expect(inspector).ToContainTextAsync("Unmeasured");
        await Expect(page.GetByLabel("Events")).ToContainTextAsync("Bug 7 cannot be seen");
        await dashboard.AssertAccessibleAsync();
        var moment = page.Url;
        await dashboard.Button("Step back").ClickAsync();
        await Expect(page).Not.ToHaveURLAsync(moment);

        using var folder = new ScratchFolder();
        await (await page.RunAndWaitForDownloadAsync(() => dashboard.Link("Export as an incident").ClickAsync()))
            .SaveAsAsync(folder.PathOf("a.incident"));
        await dashboard.Button("Back to live").ClickAsync();
        await Expect(legend).ToContainTextAsync("Retracted");
        Assert.Empty(dashboard.Errors);

        using var other = await RunningServer.HostAsync();
        await page.GotoAsync($"{other.SignInLink}&next=/incidents");
        await page.GetByLabel("Incident file").SetInputFilesAsync(folder.PathOf("a.incident"));
        await Expect(page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToHaveTextAsync("Incident of small");
        await dashboard.GoAsync(new Uri(page.Url).AbsolutePath + new Uri(moment).Query);
        await Expect(legend).ToHaveTextAsync(live, new() { UseInnerText = true });
    }
}
