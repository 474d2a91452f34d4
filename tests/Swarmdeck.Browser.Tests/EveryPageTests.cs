using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class EveryPageTests(ManualShell shell)
{
    /// <summary>The tabs are found on the pages themselves, so a kind's new view is checked with no change here.</summary>
    [Fact]
    public async Task AsInstalledTheDemoLoadsInUnder5MbAndEveryPageIsAccessibleDarkOnADeskAndLightOnAPhone()
    {
        using var server = await RunningServer.StartAsync(null, await shell.InstalledToolAsync(), "--demo");
        await using var dashboard = await Dashboard.OpenAsync(server, "/installations/demo-starbugs");
        var page = dashboard.Page;
        await Expect(page.Locator(".legend li").First).ToBeVisibleAsync();
        var loadedBytes = await page.EvaluateAsync<double>(
            "performance.getEntries().reduce((sum, one) => sum + (one.transferSize ?? 0), 0)");
        Assert.InRange(loadedBytes, 1e6, 5e6);

        var demos = (await server.GetAsync<Page<Installation>>("installations")).Items.Select(one => one.Id).ToList();
        Assert.Equal((await server.Client.ListKindsAsync()).Items.Count, demos.Count);

        // Each is stopped as soon as its pages have something to show, since five at work take most of a core.
        await dashboard.GoAsync("/fields");
        await Task.WhenAll(demos.Select(id => server.UntilAsync<Page<TaskInfo>>($"installations/{id}/tasks", tasks => tasks.Items.Any(
            one => one.Finished || one.State == TaskState.Running))));
        foreach (var id in demos.Except(["demo-starbugs", "demo-arms"]))
            await server.PostAsync($"installations/{id}/stop");

        await server.PostAsync("installations/demo-starbugs/faults", new Fault { Type = "darkFibre", RobotId = "155" });
        var task = (await server.UntilAsync<Page<TaskInfo>>("tasks?type=configureField&state=succeeded", done => done.Items.Count > 0))
            .Items[0];
        var request = (await server.UntilAsync<Page<AttentionRequest>>("attention", all => all.Items.Count > 0)).Items[0];
        await server.PostAsync("stop");

        async Task<IEnumerable<string>> TabsAsync(string path)
        {
            await ShowAsync(dashboard, path);
            return await page.Locator(".tabs a").EvaluateAllAsync<string[]>("links => links.map(link => link.pathname)");
        }

        List<string> paths = ["/", "/fields", "/tasks", $"/tasks/{task.Id}", "/attention", $"/attention/{request.Id}"];
        paths.AddRange(["/incidents", "/setup", "/system", .. await TabsAsync("/settings")]);
        paths.AddRange(["/programmes", "/programmes/demo-starbugs-survey?target=G1"]);
        foreach (var id in demos)
            paths.AddRange(await TabsAsync($"/installations/{id}"));

        // A tab that several kinds share is one page.
        string[] shared = ["robots", "history", "tasks", "health", "configure", "night"];
        paths = [.. paths.DistinctBy(path => path.Split('/') is [_, "installations", _, var tab] && shared.Contains(tab) ? tab : path)];
        Assert.True(paths.Count >= 15 + 2 * demos.Count, string.Join(' ', paths));

        foreach (var path in paths)
        {
            await ShowAsync(dashboard, path);
            await dashboard.AssertAccessibleAsync();
        }

        await dashboard.Button("More").ClickAsync();
        await page.GetByText("Light theme").ClickAsync();
        await Expect(page.GetByText("Sign out")).ToHaveCountAsync(0);
        await page.SetViewportSizeAsync(390, 800);
        foreach (var path in paths)
        {
            await ShowAsync(dashboard, path);
            await dashboard.AssertAccessibleAsync();
        }

        foreach (var path in (string[])["README.md", "docs/tutorial-survey.md", "docs/reference/alarms.md"])
        {
            await page.GotoAsync($"/manual/{path}");
            await dashboard.AssertAccessibleAsync();
        }

        await page.GotoAsync("/reference");
        await Expect(page.GetByText("Errors are RFC 9457 problem details").First).ToBeAttachedAsync();
        Assert.True(!dashboard.Errors.Any(), string.Join('\n', dashboard.Errors));
    }

    private static async Task ShowAsync(Dashboard dashboard, string path)
    {
        await dashboard.GoAsync(path);
        await Eventually.Async(
            () => dashboard.Page.EvaluateAsync<bool>(
                "() => Boolean(document.querySelector('main h1')) && !document.querySelector('main [aria-label=Loading]')"),
            loaded => loaded, $"{path} has loaded");
        await Expect(dashboard.Page.GetByRole(AriaRole.Heading, new() { NameRegex = new("met an error|could not be loaded|no such page") }))
            .ToHaveCountAsync(0);
    }
}
