using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class PeopleTests
{
    private const string Password = "a long test phrase";

    /// <summary>Counts tones and notifications in place of a person's ears and eyes.</summary>
    private const string Listen = """
        () => {
          window.heard = { tones: 0, notices: [] };
          OscillatorNode.prototype.start = () => heard.tones++;
          OscillatorNode.prototype.stop = () => {};
          window.Notification = class { static permission = "granted"; constructor(title) { heard.notices.push(title); } close() {} };
        }
        """;

    [Fact]
    public async Task AnAdministratorAddsAnOperatorWhoIsCalledAnswersAndIsShutOut()
    {
        using var server = await RunningServer.HostAsync();
        await server.CreateAsync(SmallPlate.Spec());
        await using var dashboard = await Dashboard.OpenAsync(server, "/settings/people");
        var page = dashboard.Page;
        ILocator Field(string label) => page.GetByLabel(label, new() { Exact = true });

        await Field("Name").FillAsync("night");
        await Field("Password").FillAsync(Password);
        await Field("Role on small").SelectOptionAsync("Operator");
        await dashboard.Button("Add").ClickAsync();
        await Expect(page.GetByText("Operator on small")).ToBeVisibleAsync();
        await dashboard.AssertAccessibleAsync();

        await page.SetViewportSizeAsync(390, 800);
        foreach (var (tab, text) in new[] { ("Tokens", "Sign-in link"), ("Webhooks", "Nobody is paged"), ("Audit log", "Added night") })
        {
            await dashboard.Link(tab).ClickAsync();
            await Expect(page.GetByText(text).First).ToBeVisibleAsync();
            await dashboard.AssertAccessibleAsync();
        }

        await dashboard.Button("More").ClickAsync();
        await page.GetByText("Sign out").ClickAsync();
        await Field("Name").FillAsync("night");
        await Field("Password").FillAsync(Password);
        await dashboard.Button("Sign in").ClickAsync();
        await page.EvaluateAsync(Listen);
        await page.GetByRole(AriaRole.Link, new() { Name = "Attention" }).First.ClickAsync();

        await server.PostAsync("installations/small/faults", new { type = "vacuumLoss" });
        await Eventually.Async(
            () => page.EvaluateAsync<bool>("heard.tones > 0 && heard.notices[0] === 'Vacuum loss on small'"), called => called);
        await Expect(dashboard.Button("Acknowledge")).ToBeVisibleAsync();
        await dashboard.AssertAccessibleAsync();

        await dashboard.Link("Assign or comment").ClickAsync();
        await dashboard.ChooseAsync("Assigned to", "night");
        await Field("Comment").FillAsync("<i>The pump</i> tripped");
        await dashboard.Button("Add").ClickAsync();
        await dashboard.Button("Acknowledge").ClickAsync();
        await Expect(page.Locator(".history li"))
            .ToContainTextAsync(["Assigned by night", "<i>The pump</i> tripped", "Acknowledged by night"]);
        await dashboard.AssertAccessibleAsync();
        Assert.Empty(dashboard.Errors);

        await server.Http.PatchAsync("people/night", System.Net.Http.Json.JsonContent.Create(new PersonChange(Disabled: true)));
        await Expect(dashboard.Button("Sign in")).ToBeVisibleAsync();
    }
}
