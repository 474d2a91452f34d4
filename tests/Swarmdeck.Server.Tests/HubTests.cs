using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.DependencyInjection;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

public class HubTests(SharedServer shared)
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task FramesStreamInMessagePackAndInJson(bool packed)
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        await server.UntilAsync<Installation>($"installations/{id}", now => now.State == InstallationState.Ready);
        var scene = await server.GetAsync<Scene>($"installations/{id}/scene");
        await using var hub = await ConnectAsync(server, packed);

        var frames = await hub.StreamAsync<Frame>("Frames", id).Take(3).ToListAsync();

        Assert.True(frames[0].Sequence < frames[1].Sequence && frames[1].Sequence < frames[2].Sequence);
        var middle = scene.Unpack(frames[2], SmallPlate.Bugs / 2);
        Assert.Equal(("19", "parked"), (middle.Id, middle.State));
        Assert.Equal(0, middle.Values["xMm"], 0.5);
    }

    [Fact]
    public async Task ASlowViewerGetsTheNewestFrameAndNotTheNextOne()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        await using var hub = await ConnectAsync(server, packed: true);
        var first = await hub.InvokeAsync<Frame>("NextFrame", id, 0L);

        var passed = await server.UntilAsync<Frame>($"installations/{id}/frame", frame => frame.Sequence > first.Sequence + 3);

        Assert.True((await hub.InvokeAsync<Frame>("NextFrame", id, first.Sequence)).Sequence >= passed.Sequence);
    }

    [Fact]
    public async Task AClientThatWasAwayCatchesUpOnEveryEventInOrder()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        var before = (await server.GetAsync<Page<LiveEvent>>("events?after=now")).Next;
        var task = await server.FinishAsync(await server.ConfigureAsync(id, await server.UploadSmallFieldAsync(3)));
        await using var hub = await ConnectAsync(server, packed: true);

        var polled = (await server.GetAsync<Page<LiveEvent>>($"events?after={before}&installationId={id}"))
            .Items.Where(one => one.SubjectId == task.Id).ToList();
        var streamed =
            await hub.StreamAsync<LiveEvent>("Events", before).Where(one => one.SubjectId == task.Id).Take(polled.Count).ToListAsync();

        Assert.Equal(["queued", "planning", "running", "succeeded"], polled.Select(one => one.State));
        Assert.Equal(polled, streamed);
    }

    [Fact, Slow]
    public async Task SignalRsJavaScriptClientReadsFramesByTheExample()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        using var folder = new ScratchFolder();
        File.Copy(Path.Combine(Checkout.Root, "examples", "live-frames.mjs"), folder.PathOf("live-frames.mjs"));
        var installed = await Shell.RunAsync(
            Needs.Program("npm"), "install", "--prefix", folder.Root, "--no-audit", "--ignore-scripts", "@microsoft/signalr@10.0.11");
        Assert.True(installed.ExitCode == 0, installed.Errors);
        await server.UntilAsync<Installation>($"installations/{id}", now => now.State == InstallationState.Ready);

        var run = await Shell.RunAsync(new ProcessStartInfo(Needs.Program("node"), [folder.PathOf("live-frames.mjs"), $"{server.Address}", id, "2"])
        {
            Environment = { ["SWARMDECK_TOKEN"] = server.Token },
        });

        Assert.True(run.ExitCode == 0, run.Errors);
        var next = JsonNode.Parse(run.Output.Split('\n')[1])["robots"][SmallPlate.Bugs / 2 + 1];
        Assert.Equal(("20", "parked"), ((string)next["id"], (string)next["state"]));
        Assert.Equal(11, (double)next["xMm"], 0.5);
    }

    private static async Task<HubConnection> ConnectAsync(RunningServer server, bool packed)
    {
        var builder = new HubConnectionBuilder()
            .WithUrl(new Uri(server.Address, "hubs/live"), http => http.AccessTokenProvider = () => Task.FromResult(server.Token));
        var hub = (packed ? builder.AddMessagePackProtocol() : builder).Build();
        await hub.StartAsync();
        return hub;
    }
}
