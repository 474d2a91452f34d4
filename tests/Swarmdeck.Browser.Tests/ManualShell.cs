using System.Diagnostics;
using System.Text.RegularExpressions;
using Swarmdeck.Browser.Tests;

[assembly: AssemblyFixture(typeof(ManualShell))]

namespace Swarmdeck.Browser.Tests;

/// <summary>A reader's shell at the top of the clone. It runs the manual's commands as written, and keeps what they make apart.</summary>
public sealed partial class ManualShell : IDisposable
{
    private readonly ScratchFolder home = new();
    private readonly Lazy<Task<string>> installed;

    public ManualShell() => installed = new(InstallAsync);

    private string ToolsFolder => home.PathOf(".dotnet/tools");

    /// <summary>Each <c>sh</c> block of a page.</summary>
    public static string[] CommandsOf(string page) =>
        [.. ShellBlock().Matches(File.ReadAllText(Path.Combine(Checkout.Root, page))).Select(block => block.Groups[1].Value)];

    /// <summary>The script ends at the first command that fails, and takes its background jobs with it.</summary>
    public ProcessStartInfo Prepare(string script)
    {
        var prelude = $$"""
            set -eo pipefail
            trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT
            dotnet() { if [ "$1" = tool ]; then DOTNET_CLI_HOME='{{home.Root}}' command dotnet "$@"; else command dotnet "$@"; fi; }
            """;
        var start = new ProcessStartInfo("bash", ["-c", $"{prelude}\n{script}"]) { WorkingDirectory = Checkout.Root };
        Tool.ForgetSettings(start);

        // Debian's Python comes before any other, as it has the packages that the tests install.
        start.Environment["PATH"] = $"{ToolsFolder}:/usr/bin:{start.Environment["PATH"]}";
        start.Environment["TMPDIR"] = home.Root;
        start.Environment["SWARMDECK_DATA"] = home.PathOf("data");
        start.Environment["SWARMDECK_URLS"] = $"http://127.0.0.1:{Ports.Free()}";
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        return start;
    }

    /// <summary>Runs a script once the tool is installed, and gives what it wrote.</summary>
    public async Task<string> RunAsync(string script)
    {
        await installed.Value;
        return await SucceedAsync(Prepare(script));
    }

    /// <summary>The tool as its users get it: packed, with a trimmed dashboard, and installed outside the clone.</summary>
    /// <returns>The command for some arguments, which runs in another folder still.</returns>
    public async Task<Func<string[], ProcessStartInfo>> InstalledToolAsync()
    {
        await installed.Value;
        return arguments => new ProcessStartInfo(Path.Combine(ToolsFolder, "swarmdeck"), arguments) { WorkingDirectory = home.Root };
    }

    public void Dispose() => home.Dispose();

    private static async Task<string> SucceedAsync(ProcessStartInfo start)
    {
        var run = await Shell.RunAsync(start);
        Assert.True(run.ExitCode == 0, run.Output + run.Errors);
        return run.Output + run.Errors;
    }

    [GeneratedRegex("^```sh\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    private Task<string> InstallAsync()
    {
        var start = Prepare(CommandsOf("README.md").Single(block => block.Contains("dotnet tool install")));

        // All is built already, and other tests are running from those files.
        start.Environment["NoBuild"] = "true";
        return SucceedAsync(start);
    }
}
