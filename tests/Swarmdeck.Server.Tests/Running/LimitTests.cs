using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Simulation;
using Swarmdeck.FocalPlane.Catalogues;
using Swarmdeck.Server.Control;

namespace Swarmdeck.Server.Tests.Running;

/// <summary>What is too large is refused with its cause. How soon is for the benchmark <c>limits</c> to say.</summary>
public class LimitTests
{
    private const string MillimetreFloor =
        """{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [60000, 0], [60000, 40000], [0, 40000]]]}}""";

    [Fact]
    public async Task AFloorInMillimetresIsRefusedAndItsCheckEndsWithItsCaller()
    {
        var spec = new InstallationSpec { Id = "hall", Kind = "fleet", Layout = MillimetreFloor };
        var refusal = await Assert.ThrowsAsync<InputTooLargeException>(() => InstallationTrial.CheckAsync(spec, default));
        Assert.Contains("in metres", refusal.Message);

        using var caller = new CancellationTokenSource();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Checkpoint.ComputeAsync(LeaveAndBuild, caller.Token));

        object LeaveAndBuild()
        {
            caller.Cancel();
            return new Rehearsal(KnownKinds.Named(spec.Kind), spec);
        }
    }

    [Fact]
    public void ASpreadsheetsMillionBlankRowsAreReadAndAnEndlessRunIsRefused()
    {
        static Catalogue Read(int blankRows) => CatalogueReader.Read(
            new MemoryStream(Encoding.UTF8.GetBytes($"id,ra,dec\na,150,-30\n{new string('\n', blankRows)}b,151,-30\n")), new());

        Assert.Equal(2, Read(1 << 20).Targets.Count);
        Assert.Contains("From line 3 on", Assert.Throws<InputTooLargeException>(() => Read(4_000_001)).Message);
    }

    [Fact]
    public void ACatalogueThatIsCountedFirstIsThenReadWhole()
    {
        const int Targets = 100_003;
        var rows = Enumerable.Range(0, Targets).Select(row => $"t{row},{row % 360},{row / 360 * 0.1:0.0}\n");
        var catalogue = CatalogueReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(string.Concat(rows.Prepend("id,ra,dec\n")))), new());
        Assert.Equal((Targets, $"t{Targets - 1}"), (catalogue.Targets.Count, catalogue.Targets[^1].Id));
    }

    [Fact]
    public void WhatWouldNotFitInMemoryIsRefusedWithWhatItNeeds()
    {
        MemoryBudget.Require(1 << 20, "A little", "");
        var refusal = Assert.Throws<InputTooLargeException>(() => MemoryBudget.Require(1L << 50, "A great deal", "Send less."));
        Assert.Matches(@"^A great deal needs \d{10} MB .* may use \d+ MB. Send less.$", refusal.Message);
    }
}
