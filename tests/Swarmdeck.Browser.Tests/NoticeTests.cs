using System.Text;
using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

/// <summary>Warnings stay in sight, and people are offered the tasks that their role allows.</summary>
public class NoticeTests
{
    private const string OddSite = """
        {"type": "FeatureCollection", "features": [
          {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 0], [40, 0]]}},
          {"type": "Feature", "geometry": null}]}
        """;

    [Fact]
    public async Task ALayoutsWarningStaysInSightAndAnOperatorMayParkButIsNotOfferedMore()
    {
        using var server = await RunningServer.HostAsync();
        await using var dashboard = await Dashboard.OpenAsync(server, "/setup");
        var page = dashboard.Page;

        await page.GetByLabel("Id", new() { Exact = true }).FillAsync("hall");
        await dashboard.ChooseAsync("Kind", "Ground fleet");
        var layout = new FilePayload { Name = "site.geojson", MimeType = "application/json", Buffer = Encoding.UTF8.GetBytes(OddSite) };
        await page.GetByLabel("Layout file").SetInputFilesAsync(layout);
        await Expect(page.Locator("details.notice")).ToContainTextAsync("is no point, line or polygon");
        await dashboard.Button("Create").ClickAsync();
        await page.Locator("a.set-up-warnings").ClickAsync();
        await Expect(page.Locator("details.notice")).ToContainTextAsync("is no point, line or polygon");

        await server.CreateAsync(SmallPlate.Spec());
        Assert.Empty(dashboard.Errors);

        var token = await server.Client.CreateTokenAsync(new NewApiToken("operator", [new Grant(Role.Operator)]));
        await page.GotoAsync($"/sign-in?token={token.Token}&next=/installations/small");
        await dashboard.Button("Park").ClickAsync();
        await Expect(dashboard.Button("Tweak")).ToHaveCountAsync(0);
        await server.UntilAsync<Page<TaskInfo>>("tasks?type=park&state=succeeded", parked => parked.Items.Count == 1);
    }
}
