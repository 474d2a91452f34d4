using System.Net;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class ControlRoomTests
{
    [Fact]
    public async Task ANightThatLosesItsVacuumAndThenItsServerSaysSoOnEveryPage()
    {
        using var server = await RunningServer.HostAsync();
        using var wire = new Wire(new DnsEndPoint(server.Address.Host, server.Address.Port));
        await server.CreateAsync(SmallPlate.Spec());
        await using var dashboard = await Dashboard.OpenAsync(
            server, "/installations/small/night", through: new Uri($"http://127.0.0.1:{wire.Port}"));
        var page = dashboard.Page;
        var now = page.GetByRole(AriaRole.Region, new() { Name = "Now" });

        await dashboard.Button("Try a sample field").ClickAsync();
        await dashboard.Button("Add").ClickAsync();
        await page.GetByText("The observatory signals each exposure").ClickAsync();
        await dashboard.Link("Health").ClickAsync();
        await dashboard.Link("Night").ClickAsync();
        await Expect(page.Locator(".entries li")).ToContainTextAsync("Sample field");
        await dashboard.Button("Start the night").ClickAsync();
        await Expect(now).ToContainTextAsync("waits for the observatory");
        await dashboard.Button("Begin the exposure").ClickAsync();
        await Expect(now).ToContainTextAsync("Exposing");

        await server.Client.InjectFaultAsync("small", new Fault { Type = "vacuumLoss" });
        await Expect(now).ToContainTextAsync("Losing time: fault");
        await page.GetByLabel("A note").FillAsync("The <pump> tripped.");
        await dashboard.Button("Add the note").ClickAsync();
        await dashboard.Link("Printable night report").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Table, new() { Name = "How the time was spent" })).ToContainTextAsync("Lost: fault");
        await Expect(page.GetByLabel("Notes")).ToContainTextAsync("The <pump> tripped.");
        await dashboard.AssertAccessibleAsync();

        await page.Keyboard.PressAsync("a");
        await dashboard.Button("Acknowledge").ClickAsync();
        await Expect(page.GetByLabel("Known, and still wrong")).ToContainTextAsync("Vacuum loss");
        await Expect(page.Locator(".news .cause")).ToContainTextAsync("Known, and still wrong");
        await Expect(page).ToHaveTitleAsync(new Regex("^✕ Vacuum loss on small"));
        await dashboard.Button("Mend the simulator").ClickAsync();
        await Expect(page).ToHaveTitleAsync("Attention · Swarmdeck");

        await dashboard.GoAsync("/installations/small/history");
        await page.GetByRole(AriaRole.Img, new() { Name = "Vacuum over time" }).Locator(".scatterlayer .js-line").First
            .WaitForAsync(new() { State = WaitForSelectorState.Attached });
        await page.GetByRole(AriaRole.Img, new() { Name = "Vacuum over time" }).ClickAsync();
        await Expect(page.Locator(".stage-badge")).ToContainTextAsync("Replay of");
        Assert.Empty(dashboard.Errors);

        wire.Freeze();
        await Expect(page).ToHaveTitleAsync(new Regex("^✕ No server"));
        await dashboard.Button("Stop").ClickAsync();
        await Expect(page.Locator(".news")).ToContainTextAsync("The stop of small is NOT confirmed");
        wire.Mend();
        await Expect(page.Locator(".installation-head")).ToContainTextAsync("Stopped by administrator");
        await Expect(page.Locator(".news")).Not.ToContainTextAsync("NOT confirmed");
    }

    [Fact]
    public async Task RealRobotsAreSetUpAndGivenWorkWithNoJson()
    {
        using var server = await RunningServer.HostAsync();
        await using var dashboard = await Dashboard.OpenAsync(server, "/setup");
        var page = dashboard.Page;

        await page.GetByLabel("Id", new() { Exact = true }).FillAsync("rover");
        await dashboard.ChooseAsync("Kind", "Leak survey");
        await dashboard.ChooseAsync("Driver", "Remote adapter");
        await page.GetByText("Settings", new() { Exact = true }).ClickAsync();
        await page.GetByLabel("Noise std").FillAsync("0.75");
        await dashboard.Button("Create").ClickAsync();
        var checklist = page.GetByLabel("Connecting the robots");
        await Expect(checklist).ToContainTextAsync("Not connected");
        await dashboard.AssertAccessibleAsync();

        var start = Tool.StartInfo("emulate", "rover", "--server", $"{server.Address}");
        start.Environment["SWARMDECK_DRIVER_TOKEN"] = await checklist.Locator(".secret").InnerTextAsync();
        using var adapter = new Daemon(start);
        await Expect(checklist).ToHaveCountAsync(0);
        await dashboard.Link("Tasks").Last.ClickAsync();
        await page.GetByText("New task").ClickAsync();
        await page.GetByLabel("Type of the new task").SelectOptionAsync("survey");
        await page.GetByLabel("Max samples").FillAsync("3");
        await dashboard.Button("Queue it").ClickAsync();

        var task = (await server.UntilAsync<Page<TaskInfo>>("tasks", all => all.Items.Count > 0)).Items[0];
        Assert.Equal(3, SurveyTasks.Survey.RequestOf(task).MaxSamples);
        Assert.Equal(0.75, (await server.GetAsync<Installation>("installations/rover")).Settings.Value.GetProperty("noiseStd").GetDouble());
        Assert.Empty(dashboard.Errors);
    }
}
