using System.Text;
using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class ProgrammeTests
{
    [Fact]
    public async Task ASchedulerUploadsAProgrammeObservesItAndAsksForATargetAgain()
    {
        using var server = await RunningServer.HostAsync();
        await server.CreateAsync(SmallPlate.Spec(timeScale: 1000));
        await using var dashboard = await Dashboard.OpenAsync(server, "/programmes");
        var page = dashboard.Page;
        var catalogue = Encoding.UTF8.GetBytes("id,ra,dec\nmiddle,150,-80\nnorth,150,-79\nsouth,150,-81\n");

        await page.GetByLabel("Catalogue")
            .SetInputFilesAsync(new FilePayload { Name = "tiny.csv", MimeType = "text/csv", Buffer = catalogue });
        await dashboard.Button("Upload").ClickAsync();
        await page.GetByLabel("From (UTC)").FillAsync("2027-05-01T10:00");
        await Expect(page.GetByRole(AriaRole.Cell, new() { Name = "05-01 10:00" })).ToBeVisibleAsync();
        await dashboard.Button("Observe this night").ClickAsync();
        await server.UntilAsync<Page<Programme>>("programmes", all => all.Items[0].Finished);
        await dashboard.Link("Its programme").ClickAsync();
        await Expect(page.GetByText("Begun")).ToBeVisibleAsync();
        await page.Locator(".sky-map canvas").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Heading, new() { Name = "middle" })).ToBeVisibleAsync();
        await dashboard.Button("Observe again").ClickAsync();

        await Expect(page.GetByText("To be observed again")).ToBeVisibleAsync();
        await Expect(page.GetByText("2 of 3")).ToBeVisibleAsync();
        Assert.Empty(dashboard.Errors);
    }
}
