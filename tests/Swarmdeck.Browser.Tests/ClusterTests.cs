using System.Net;
using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class ClusterTests
{
    [Fact]
    public async Task BehindAProxyThePageCarriesOnByItselfWhenItsNodeIsKilledMidMove()
    {
        using var cluster = await RunningCluster.StartAsync();
        await cluster.A.CreateAsync(SmallPlate.Spec(timeScale: 4));
        var (holder, other) = await cluster.RolesAsync("small");
        using var proxy = new Wire(new DnsEndPoint("127.0.0.1", holder.Address.Port), new DnsEndPoint("127.0.0.1", other.Address.Port));
        await using var dashboard = await Dashboard.OpenAsync(holder, "/system", through: new Uri($"http://127.0.0.1:{proxy.Port}"));
        var page = dashboard.Page;
        await Expect(page.GetByText("✓ Answers")).ToHaveCountAsync(2);
        await Expect(page.GetByText("✓ Well")).ToBeVisibleAsync();
        await dashboard.AssertAccessibleAsync();
        await dashboard.GoAsync("/installations/small");
        await page.EvaluateAsync("window.neverReloaded = true");
        var task = await other.ConfigureAsync("small", await other.UploadSmallFieldAsync(1));
        await other.UntilAsync<TaskInfo>($"tasks/{task.Id}", now => now.Progress > 0.1);
        Assert.Empty(dashboard.Errors);

        holder.Daemon.Kill();

        await Expect(page.Locator(".stage.stale")).ToBeVisibleAsync();
        Assert.Equal(TaskState.Succeeded, (await other.FinishAsync(task)).State);
        await Expect(page.Locator(".stage:not(.stale)")).ToBeVisibleAsync();
        await Expect(page.GetByText("No connection to the server")).ToHaveCountAsync(0);
        await dashboard.Button("Stop all").ClickAsync();
        await other.UntilAsync<Installation>("installations/small", now => now.State == InstallationState.Stopped);
        await dashboard.GoAsync("/system");
        await Expect(page.GetByText("A cluster of 1 node")).ToBeVisibleAsync();
        await Expect(page.GetByRole(AriaRole.Region, new() { Name = "Control loops" })).ToContainTextAsync("Stopped");
        Assert.True(await page.EvaluateAsync<bool>("window.neverReloaded"));
        await page.SetViewportSizeAsync(390, 800);
        await dashboard.AssertAccessibleAsync();
    }
}
