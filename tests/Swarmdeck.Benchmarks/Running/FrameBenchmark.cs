using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;
using Swarmdeck.Starbugs;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>
/// A real server in its own process, and an emulator in this one that notes when it sends each frame and when a move comes.
/// </summary>
internal sealed class FrameBenchmark : IBenchmark
{
    public string Name => "frames";

    public string Summary => "Milliseconds from a 29-megapixel frame leaving an adapter over loopback to the next move reaching it.";

    public async Task RunAsync(string[] arguments)
    {
        using var server = await RunningServer.StartAsync();
        var driver = new DriverSpec { Type = DriverSpec.Remote, TimeScale = 4, Metrology = "image", Profile = DriverSpec.Rough };
        await server.CreateAsync(new InstallationSpec { Id = "plate", Kind = "starbugs", Driver = driver });

        using var socket = new ClientWebSocket();
        socket.Options.SetRequestHeader("Authorization", $"Bearer {server.Token}");
        await socket.ConnectAsync(
            new UriBuilder(server.Address) { Scheme = "ws", Path = "api/v1/installations/plate/driver" }.Uri, default);
        using var ending = new CancellationTokenSource();
        var timed = new TimedAdapter();
        var serving = AdapterClient.ServeAsync(socket, timed.For, new EpochFence(), TimeProvider.System, ending.Token);

        using var catalogue = new StreamContent(File.OpenRead(Path.Combine(Checkout.Root, "examples", "galaxies.csv")));
        var field = await server.PostAsync<Field>("fields?name=galaxies&ra=150&dec=-30", catalogue);
        var task = await server.SubmitAsync("plate", FibreTasks.ConfigureField.Body(new() { FieldId = field.Id }));
        while (!task.Finished)
            task = await server.GetAsync<TaskInfo>($"tasks/{task.Id}?waitS=30");
        await ending.CancelAsync();
        await serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        var sorted = timed.DelaysMs.Order().ToList();
        Console.WriteLine($"{task.Detail}. Over {sorted.Count} moves, with the transfer and a dark frame: "
            + $"median {sorted[sorted.Count / 2]:0} ms, 95% within {sorted[95 * sorted.Count / 100]:0} ms, worst {sorted[^1]:0} ms.");
    }

    private sealed class TimedAdapter : IAdapter
    {
        private IAdapter emulator;
        private long frameReadyAt;

        public List<double> DelaysMs { get; } = [];

        public IReadOnlyList<string> Offers => emulator.Offers;

        public TimedAdapter For(InstallationSpec spec)
        {
            emulator = new StarbugsKind().CreateEmulator(spec, null);
            return this;
        }

        public async Task<object> HandleAsync(string command, JsonElement args, CancellationToken cancellation)
        {
            if (command == "move")
                DelaysMs.Add(Stopwatch.GetElapsedTime(frameReadyAt).TotalMilliseconds);
            var result = await emulator.HandleAsync(command, args, cancellation);
            frameReadyAt = Stopwatch.GetTimestamp();
            return result;
        }

        public Task HaltAsync() => emulator.HaltAsync();

        public void Dispose() => emulator.Dispose();
    }
}
