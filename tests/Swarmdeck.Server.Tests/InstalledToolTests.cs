using System.Diagnostics;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

[Slow]
public class InstalledToolTests
{
    [Fact]
    public async Task PackedAndInstalledOutsideTheCheckoutTheDemoRunsFromAnyFolder()
    {
        using var folder = new ScratchFolder();
        async Task DotnetAsync(params string[] arguments)
        {
            var start = new ProcessStartInfo(
                "dotnet", arguments)
            { WorkingDirectory = folder.Root, Environment = { ["MSBUILDDISABLENODEREUSE"] = "1" } };
            var run = await Shell.RunAsync(start);
            Assert.True(run.ExitCode == 0, run.Output + run.Errors);
        }

        await DotnetAsync(
            "pack", Path.Combine(Checkout.Root, "src", "Swarmdeck.Server"), "-c", Tool.Configuration, "--no-build", "-o", "packages");
        await DotnetAsync("tool", "install", "Swarmdeck", "--tool-path", "bin", "--source", folder.PathOf("packages"));
        using var server = await RunningServer.StartAsync(
            null, arguments =>
                new ProcessStartInfo(folder.PathOf("bin/swarmdeck"), arguments) { WorkingDirectory = Path.GetTempPath() }, "--demo");

        await server.UntilAsync<Installation>("installations/demo-starbugs", demo => demo.RobotCounts.ContainsKey("walking"));
        Assert.Equal(KnownKinds.All.Count, (await server.GetAsync<Page<Installation>>("installations")).Items.Count);
        foreach (var asset in new[] { "/", "/js/stage.js", "/_framework/blazor.webassembly.js", "/_framework/dotnet.js", "/_content/MudBlazor/MudBlazor.min.css" })
            Assert.True((await server.Http.GetByteArrayAsync(asset)).Length > 500, asset);
    }
}
