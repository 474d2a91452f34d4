using System.Diagnostics;

namespace Swarmdeck.Browser.Tests;

/// <summary>The tool as its users get it: packed, with a trimmed dashboard, and installed outside the checkout.</summary>
internal static class InstalledTool
{
    /// <returns>The command for some arguments, which runs in another folder still.</returns>
    public static async Task<Func<string[], ProcessStartInfo>> InstallAsync(ScratchFolder folder)
    {
        var project = Path.Combine(Checkout.Root, "src", "Swarmdeck.Server");
        await DotnetAsync(folder, "pack", project, "-c", Tool.Configuration, "--no-build", "-o", "packages");
        await DotnetAsync(folder, "tool", "install", "Swarmdeck", "--tool-path", "bin", "--source", folder.PathOf("packages"));
        return arguments => new ProcessStartInfo(folder.PathOf("bin/swarmdeck"), arguments) { WorkingDirectory = Path.GetTempPath() };
    }

    private static async Task DotnetAsync(ScratchFolder folder, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", arguments) { WorkingDirectory = folder.Root };
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        var run = await Shell.RunAsync(start);
        Assert.True(run.ExitCode == 0, run.Output + run.Errors);
    }
}
