using Microsoft.Playwright;
using Swarmdeck.Browser.Tests;

[assembly: AssemblyFixture(typeof(SharedBrowser))]

namespace Swarmdeck.Browser.Tests;

/// <summary>
/// One Chromium for all the tests, each of which gets a context with its own cookies. It starts when it is first asked for.
/// </summary>
public sealed class SharedBrowser : IAsyncDisposable
{
    private static readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> Launched = new(LaunchAsync);

    public async ValueTask DisposeAsync()
    {
        if (!Launched.IsValueCreated || !Launched.Value.IsCompletedSuccessfully)
            return;

        var (driver, browser) = await Launched.Value;
        await browser.DisposeAsync();
        driver.Dispose();
    }

    internal static async Task<IBrowserContext> NewContextAsync(BrowserNewContextOptions options) =>
        await (await Launched.Value).Browser.NewContextAsync(options);

    private static async Task<(IPlaywright, IBrowser)> LaunchAsync()
    {
        var chromium = Environment.GetEnvironmentVariable("SWARMDECK_TEST_CHROMIUM")
            ?? Needs.Program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome");
        var driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = chromium, Args = ["--disable-quic"] }));
    }
}
