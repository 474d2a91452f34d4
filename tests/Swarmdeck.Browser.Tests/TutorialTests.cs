namespace Swarmdeck.Browser.Tests;

/// <summary>The commands of the README and the tutorials, exactly as they are written there.</summary>
public class TutorialTests(ManualShell shell)
{
    /// <summary>What each tutorial's commands must have said. An exit code alone would miss a night that observed nothing.</summary>
    private static readonly Dictionary<string, string[]> Outcomes = new()
    {
        ["tutorial-survey.md"] = ["succeeded: 2 fields done", ",completed,"],
        ["tutorial-scheduler.md"] = ["fibres are on target", "2 fields done"],
        ["tutorial-deliveries.md"] = ["succeeded: Delivered by", "succeeded: 3 of 3 delivered"],
        ["tutorial-adapter.md"] = ["The adapter passed", "succeeded: 7 of 7 on target"],
    };

    [Fact]
    public async Task TheReadmesFirstCommandServesTheDemo()
    {
        var commands = ManualShell.CommandsOf("README.md");

        // The second is what runs this test, and every test of the installed tool begins with the third.
        Assert.Equal((3, "tests/run.sh\n"), (commands.Length, commands[1]));
        using var server = new Daemon(shell.Prepare(commands[0]));
        var link = (await server.LineWithAsync("/sign-in?token=")).Trim();

        using var visitor = new HttpClient { BaseAddress = new Uri(link) };
        Assert.Contains("blazor.webassembly.js", await visitor.GetStringAsync(link));
        Assert.Contains("demo-starbugs", await visitor.GetStringAsync("/api/v1/installations"));
    }

    /// <summary>One shell runs them all, as a reader's would, so they share a practice server.</summary>
    [Fact]
    public async Task EveryTutorialRunsToItsEnd()
    {
        Needs.Program("jq");
        Needs.Program("curl");
        const string Divider = "--- next tutorial ---";
        var pages = Directory.GetFiles(Path.Combine(Checkout.Root, "docs"), "tutorial-*.md").Select(Path.GetFileName).Order().ToList();
        var scripts = pages.Select(page => string.Concat(ManualShell.CommandsOf($"docs/{page}")));

        var said = await shell.RunAsync("exec 2>&1\n" + string.Join($"echo '{Divider}'\n", scripts));

        Assert.Equal(Outcomes.Keys.Order(), pages);
        foreach (var (page, output) in pages.Zip(said.Split(Divider)))
            Assert.All(Outcomes[page], outcome => Assert.True(output.Contains(outcome), $"{page} did not say '{outcome}':\n{output}"));
    }
}
