using System.Diagnostics;
using System.Net.Sockets;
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

        var timed = new TimedAdapter();
        using var invoker = new HttpMessageInvoker(new SocketsHttpHandler { ConnectCallback = timed.ConnectAsync });
        using var socket = new ClientWebSocket();
        socket.Options.SetRequestHeader("Authorization", $"Bearer {server.Token}");
        await socket.ConnectAsync(
            new UriBuilder(server.Address) { Scheme = "ws", Path = "api/v1/installations/plate/driver" }.Uri, invoker, default);
        using var ending = new CancellationTokenSource();
        var serving = AdapterClient.ServeAsync(socket, timed.For, new EpochFence(), TimeProvider.System, ending.Token);

        using var catalogue = new StreamContent(File.OpenRead(Path.Combine(Checkout.Root, "examples", "galaxies.csv")));
        var field = await server.PostAsync<Field>("fields?name=galaxies&ra=150&dec=-30", catalogue);
        var task = await server.SubmitAsync("plate", FibreTasks.ConfigureField.Body(new() { FieldId = field.Id }));
        while (!task.Finished)
            task = await server.GetAsync<TaskInfo>($"tasks/{task.Id}?waitS=30");
        await ending.CancelAsync();
        await serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        Console.WriteLine($"{task.Detail}. Over {timed.FromFirstByteMs.Count} moves, with a dark frame taken off:");
        Report("from the frame's first byte", timed.FromFirstByteMs);
        Report("from its last byte", timed.FromLastByteMs);
    }

    private static void Report(string what, List<double> delaysMs)
    {
        var sorted = delaysMs.Order().ToList();
        var (median, high) = (sorted[sorted.Count / 2], sorted[95 * sorted.Count / 100]);
        Console.WriteLine($"{what}: median {median:0} ms, 95% within {high:0} ms, worst {sorted[^1]:0} ms");
    }

    /// <summary>Tells when a piece of a frame has been sent.</summary>
    private sealed class TimedStream(Socket socket, Action sentPiece) : NetworkStream(socket, ownsSocket: true)
    {
        /// <summary>More than any message of text that the emulator sends beside a frame.</summary>
        private const int LeastPieceBytes = 100_000;

        public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
        {
            await base.WriteAsync(buffer, cancellationToken);
            if (buffer.Length >= LeastPieceBytes)
                sentPiece();
        }
    }

    private sealed class TimedAdapter : IAdapter
    {
        private IAdapter emulator;
        private long frameReadyAt;
        private long frameSentAt;

        public List<double> FromFirstByteMs { get; } = [];

        public List<double> FromLastByteMs { get; } = [];

        public IReadOnlyList<string> Offers => emulator.Offers;

        public async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancellation)
        {
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            await socket.ConnectAsync(context.DnsEndPoint, cancellation);
            return new TimedStream(socket, () => frameSentAt = Stopwatch.GetTimestamp());
        }

        public TimedAdapter For(InstallationSpec spec)
        {
            emulator = new StarbugsKind().CreateEmulator(spec, null);
            return this;
        }

        public async Task<object> HandleAsync(string command, JsonElement args, CancellationToken cancellation)
        {
            if (command == "move")
            {
                FromFirstByteMs.Add(Stopwatch.GetElapsedTime(frameReadyAt).TotalMilliseconds);
                FromLastByteMs.Add(Stopwatch.GetElapsedTime(frameSentAt).TotalMilliseconds);
            }

            var result = await emulator.HandleAsync(command, args, cancellation);
            frameReadyAt = Stopwatch.GetTimestamp();
            return result;
        }

        public Task HaltAsync() => emulator.HaltAsync();

        public void Dispose() => emulator.Dispose();
    }
}
