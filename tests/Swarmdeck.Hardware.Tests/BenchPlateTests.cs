using System.Diagnostics;
using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Hardware.Tests;

/// <summary>A plate that shares no code and no model with the product, behind the remote driver and at true speed.</summary>
[Slow]
public class BenchPlateTests
{
    [Fact]
    public async Task APlateWithARealInstrumentsImperfectionsHasItsFibresPlacedAndNoneClaimedFalsely()
    {
        var bench = Checkout.Shared("tools/bench-plate.js");
        using var server = await RunningServer.HostAsync();
        var start = new ProcessStartInfo(
            Needs.Program("node"), [bench, server.Address.GetLeftPart(UriPartial.Authority), "asBuilt", "7", "2"]);
        start.Environment["SWARMDECK_ADMIN_TOKEN"] = server.Token;

        var run = await Shell.RunAsync(start);

        Assert.True(run.ExitCode == 0, run.Errors);
        var verdict = JsonElement.Parse(run.Output).As<Verdict>();
        Assert.True(verdict is { CalledOnTarget: >= 147, FalselyCalled: 0, Collisions: 0, Tangles: 0, Disabled: <= 1 }, run.Output);
        Assert.InRange(verdict.ReportedS / verdict.WallS, 0.8, 1.2);
    }

    private sealed record Verdict(
        int CalledOnTarget, int FalselyCalled, int Collisions, int Tangles, int Disabled, double ReportedS, double WallS);
}
