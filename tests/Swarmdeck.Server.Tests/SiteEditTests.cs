using System.Net;
using System.Text;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

public class SiteEditTests
{
    [Fact, Slow]
    public async Task AnEditNeedsAnAdministratorAndTheNewestRevisionAndOutlastsARestartAndOtherSettingsButNotAnotherLayout()
    {
        using var server = await RunningServer.HostAsync();
        var spec = new InstallationSpec { Id = "hall", Kind = "fleet", Driver = new DriverSpec { TimeScale = 50 } };
        await server.CreateAsync(spec);
        var first = await server.Client.GetSiteAsync("hall");
        var edit = new SiteEdit { Revision = first.Revision, Places = [new("dock", new(-0.5, 7))] };

        using var scheduler = await server.ScriptAsync(new Grant(Role.Scheduler, "hall"));
        using var refused = await scheduler.PostAsync("installations/hall/site/edits", new StringContent($"{WireJson.ToElement(edit)}"));
        Assert.Equal(HttpStatusCode.Forbidden, refused.StatusCode);

        var preview = await server.Client.PreviewSiteEditAsync("hall", edit);
        Assert.Equal(first.Revision, (await server.Client.GetSiteAsync("hall")).Revision);
        Assert.Equal(preview.Revision, (await server.Client.EditSiteAsync("hall", edit)).Revision);
        var stale = await Assert.ThrowsAsync<SwarmdeckException>(() => server.Client.EditSiteAsync("hall", edit));
        Assert.Equal((HttpStatusCode.Conflict, "revision"), (stale.Status, stale.Option));

        await server.RehostAsync();
        var task = await server.SubmitAsync("hall", new { type = "delivery", pickup = "dock", delivery = "A1" });
        Assert.Equal(TaskState.Succeeded, (await server.FinishAsync(task)).State);
        Assert.Contains("\"dock\"", Encoding.UTF8.GetString(await server.Client.ExportSiteAsync("hall")));
        var audit = await server.Client.ListAuditAsync();
        Assert.Contains(audit.Items, entry => entry.Sentence.EndsWith("edited the site of hall (1 place).", StringComparison.Ordinal));

        await server.Client.EditInstallationAsync(spec with { Settings = WireJson.ToElement(new { robotCount = 2 }) });
        Assert.Equal(preview.Revision, (await server.Client.GetSiteAsync("hall")).Revision);
        await server.Client.EditInstallationAsync(spec with { Preset = "supervised-5" });
        Assert.DoesNotContain((await server.Client.GetSiteAsync("hall")).Places, place => place.Id == "dock");
    }
}
