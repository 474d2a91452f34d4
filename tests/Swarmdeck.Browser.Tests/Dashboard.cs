using System.Collections.Concurrent;
using Deque.AxeCore.Commons;
using Microsoft.Playwright;

namespace Swarmdeck.Browser.Tests;

/// <summary>The dashboard in a real Chromium, signed in by the link that the server printed.</summary>
internal sealed class Dashboard : IAsyncDisposable
{
    private const float PatienceMs = 120_000;

    private readonly ConcurrentQueue<string> errors = new();
    private IBrowserContext context;

    public IPage Page { get; private set; }

    /// <summary>What the page has logged as an error, and each request that it made to another host.</summary>
    public IEnumerable<string> Errors => errors;

    /// <param name="through">The address of a proxy before the server.</param>
    public static async Task<Dashboard> OpenAsync(RunningServer server, string path = "/", bool signIn = true, Uri through = null)
    {
        var address = through ?? server.Address;
        var context = await SharedBrowser.NewContextAsync(new()
        {
            BaseURL = $"{address}",
            ViewportSize = new() { Width = 1280, Height = 800 },

            // With no graphics card, gliding between frames takes a whole core.
            ReducedMotion = ReducedMotion.Reduce,
        });
        var page = await context.NewPageAsync();
        var dashboard = new Dashboard { context = context, Page = page };
        page.SetDefaultTimeout(PatienceMs);
        SetDefaultExpectTimeout(PatienceMs);
        page.Console += (_, message) => dashboard.Note(message.Type == "error", message.Text);
        page.PageError += (_, error) => dashboard.Note(true, error);
        page.Request += (_, request) => dashboard.Note(request.Url.StartsWith("http", StringComparison.Ordinal)
            && !address.IsBaseOf(new Uri(request.Url)), request.Url);

        await page.GotoAsync(signIn ? $"{server.SignInLink.PathAndQuery.Split('&')[0]}&next={Uri.EscapeDataString(path)}" : path);
        await page.Locator("main").WaitForAsync();
        return dashboard;
    }

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    /// <summary>Lets robots glide from one frame to the next, as they do for most people.</summary>
    public Task AllowMotionAsync() => Page.EmulateMediaAsync(new() { ReducedMotion = ReducedMotion.NoPreference });

    /// <summary>Goes to an address without loading the application again.</summary>
    public Task GoAsync(string path) => Page.EvaluateAsync("path => Blazor.navigateTo(path)", path);

    public async Task ChooseAsync(string label, string option)
    {
        await Page.GetByRole(AriaRole.Combobox, new() { Name = label }).First.ClickAsync();
        await Page.GetByRole(AriaRole.Option, new() { Name = option }).First.ClickAsync();
    }

    /// <summary>The page as it is now has no serious axe finding and does not scroll sideways.</summary>
    public async Task AssertAccessibleAsync()
    {
        // Loading axe takes far longer than running it, so it stays in the page.
        if (!await Page.EvaluateAsync<bool>("'axe' in window"))
            await Page.EvaluateAsync($"{new BundledAxeScriptProvider().GetScript()}\n;0");

        // Colours are judged where a transition ends, not at some moment of it.
        await Page.EvaluateAsync(
            "document.getAnimations().filter(one => Number.isFinite(one.effect.getComputedTiming().endTime)).forEach(one => one.finish())");
        var serious = await Page.EvaluateAsync<string[]>("""
            async () => (await axe.run({ resultTypes: ["violations"] })).violations
                .filter(found => ["serious", "critical"].includes(found.impact))
                .flatMap(found => found.nodes.slice(0, 3).map(node => `${found.id}: ${node.html}`))
            """);
        Assert.True(serious.Length == 0, $"{Page.Url}:\n{string.Join('\n', serious)}");
        Assert.True(
            await Page.EvaluateAsync<bool>(
                "[...document.querySelectorAll('html, main, .installation-body')].every(box => box.scrollWidth <= box.clientWidth + 1)"),
            $"{Page.Url} scrolls sideways.");
    }

    public ValueTask DisposeAsync() => context.DisposeAsync();

    private void Note(bool wrong, string what)
    {
        if (wrong)
            errors.Enqueue(what);
    }
}
