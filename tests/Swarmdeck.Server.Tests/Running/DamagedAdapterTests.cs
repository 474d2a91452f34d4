using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using System.Threading.Channels;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Simulation;

namespace Swarmdeck.Server.Tests.Running;

/// <summary>Both ends of the remote-driver protocol, on seeded mutations of what the other end really sends.</summary>
public class DamagedAdapterTests
{
    private const string Hello = """{"type": "hello", "protocol": 1, "simulated": true, "offers": []}""";

    public static TheoryData<string> Kinds =>
        [.. KnownKinds.All.Where(kind => kind.Info.Drivers.Contains(DriverSpec.Remote)).Select(kind => kind.Info.Name)];

    /// <summary>The damage leaves each reply JSON, so that it gets past the socket and as far into the controller as it can.</summary>
    [Slow]
    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task DamagedRepliesAtWorstFaultAnInstallationAndDamagedCommandsAreRefused(string name)
    {
        const int MostSoundInARow = 30;
        var kind = KnownKinds.Named(name);
        var spec = SpecOf(name);
        var work = name is "starbugs" or "arms" ? new([FibreTasks.ConfigureField.Body(new() { FieldId = "f1" })], []) : kind.DemoRound(0);
        await using var rehearsal = new Rehearsal(kind, spec);
        rehearsal.Store.Add(SmallPlate.Field(1, count: name == "arms" ? 600 : 60));
        using var robots = kind.CreateEmulator(spec, null);
        var random = new Random(1);
        var commands = new Dictionary<string, byte[]>();
        var soundLeft = MostSoundInARow;
        var damagedLeft = 25 * Mutations.Factor;
        var done = new TaskCompletionSource();

        using var socket = new ScriptedSocket([Encoding.UTF8.GetBytes(Hello)]) { Answer = ReplyAsync };
        var serving = rehearsal.Room.Adapter.ServeAsync(socket, rehearsal.Room, default);
        for (var round = 0; !done.Task.IsCompleted; round++)
        {
            var task = await rehearsal.SubmitAsync(work.Tasks[round % work.Tasks.Count]);
            var finishing = rehearsal.FinishAsync(task);
            await await Task.WhenAny(finishing, done.Task).WaitAsync(TimeSpan.FromMinutes(2 * Mutations.Factor));
            Assert.DoesNotContain("An error in Swarmdeck", task.Info.Detail ?? "");
        }

        Assert.False(serving.IsCompleted);
        Assert.True(commands.Count > 2, $"Only these were sent: {string.Join(", ", commands.Keys)}");
        using var spare = kind.CreateEmulator(spec, null);
        var hello = JsonSerializer.SerializeToUtf8Bytes(
            new { type = "hello", protocol = 1, epoch = 0, installation = spec }, WireJson.Options);
        foreach (var command in commands.Values)
            Mutations.FailOnlyWith<DriverException>(command, 40, file => Obey(spare, hello, ((MemoryStream)file).ToArray()));
        Mutations.FailOnlyWith<DriverException>(hello, 40, file => Obey(spare, ((MemoryStream)file).ToArray()));

        async Task<byte[]> ReplyAsync(byte[] sent)
        {
            var message = JsonElement.Parse(sent);
            if (!message.TryGetProperty("name", out var command))
                return """{"type": "heartbeat"}"""u8.ToArray();

            commands[command.GetString()] = sent;
            var id = message.GetProperty("id");
            try
            {
                var result = await robots.HandleAsync(command.GetString(), message.GetProperty("args"), default);
                return JsonSerializer.SerializeToUtf8Bytes(new { type = "reply", id, result = AtTimesDamaged(result) }, WireJson.Options);
            }
            catch (Exception error) when (error is DriverException or Core.Input.InputException)
            {
                return JsonSerializer.SerializeToUtf8Bytes(new { type = "reply", id, error = error.Message });
            }
        }

        object AtTimesDamaged(object result)
        {
            if (result is null || soundLeft-- > 0)
                return result;

            soundLeft = random.Next(MostSoundInARow);
            if (--damagedLeft < 0)
                done.TrySetResult();
            var sound = JsonSerializer.SerializeToUtf8Bytes(result, WireJson.Options);
            while (true)
            {
                var damaged = Mutations.Damage(sound, random);
                if (Record.Exception(() => JsonSerializer.Serialize(JsonElement.Parse(damaged))) is null)
                    return JsonElement.Parse(damaged);
            }
        }
    }

    [Theory]
    [InlineData(Hello)]
    [InlineData("""{"type": "reply", "id": 7, "result": {"spotsPx": [[1.5, 2]], "vacuumKpa": 60}, "error": "It is stuck."}""")]
    [InlineData("SWDF\u0002\0\0\0\u0002\0\0\0\u0007\0\0\0\0\0\0\0pixels!!")]
    public async Task ADamagedMessageOrCameraFrameOnlyEndsItsConnection(string sound)
    {
        await using var rehearsal = new Rehearsal(KnownKinds.Named("starbugs"), SpecOf("starbugs"));
        byte[][] before = sound == Hello ? [] : [Encoding.UTF8.GetBytes(Hello)];
        Mutations.FailOnlyWith<DriverException>(Encoding.UTF8.GetBytes(sound), 300, file =>
        {
            using var socket = new ScriptedSocket([.. before, ((MemoryStream)file).ToArray(), null]);
            rehearsal.Room.Adapter.ServeAsync(socket, rehearsal.Room, default).GetAwaiter().GetResult();
            if (!socket.WasReadToItsEnd)
                throw new DriverException(socket.CloseStatusDescription);
        });
    }

    [Fact]
    public async Task AConnectionThatNeverSaysHelloKeepsNoAdapterOutButOneThatDidDoes()
    {
        await using var rehearsal = new Rehearsal(KnownKinds.Named("starbugs"), SpecOf("starbugs"));
        var port = rehearsal.Room.Adapter;
        using var abandoned = new ScriptedSocket([]);
        using var adapter = new ScriptedSocket([Encoding.UTF8.GetBytes(Hello)]);
        using var second = new ScriptedSocket([Encoding.UTF8.GetBytes(Hello)]);

        _ = port.ServeAsync(abandoned, rehearsal.Room, default);
        _ = port.ServeAsync(adapter, rehearsal.Room, default);
        await port.ServeAsync(second, rehearsal.Room, default);

        Assert.True(port.HasServed);
        Assert.Null(adapter.CloseStatusDescription);
        Assert.StartsWith("Another adapter", second.CloseStatusDescription);
    }

    private static InstallationSpec SpecOf(string kind)
    {
        var spec = kind switch
        {
            "starbugs" => SmallPlate.Spec(),
            "arms" => new() { Id = "arms", Kind = kind, Layout = "id,x,y\n1,0,0\n2,22.4,0\n3,11.2,19.4\n4,-11.2,19.4" },
            _ => KnownKinds.Named(kind).DemoInstallation,
        };
        return spec with { Driver = new DriverSpec { Type = DriverSpec.Remote } };
    }

    /// <exception cref="DriverException">The adapter refused a message, or ended the connection over it.</exception>
    private static void Obey(IAdapter robots, params byte[][] messages)
    {
        var refused = false;
        using var socket = new ScriptedSocket([.. messages, null]);
        socket.Answer = sent =>
        {
            refused |= JsonElement.Parse(sent).TryGetProperty("error", out _);
            return Task.FromResult<byte[]>(null);
        };
        try
        {
            AdapterClient.ServeAsync(socket, _ => robots, new EpochFence(), TimeProvider.System, default).GetAwaiter().GetResult();
        }
        catch (DriverException) when (socket.WasReadToItsEnd && !refused)
        {
            // This is how every connection ends.
        }
    }

    /// <summary>The other end of a connection, as the messages that it sends. Null closes it.</summary>
    private sealed class ScriptedSocket : WebSocket
    {
        private readonly Channel<byte[]> coming = Channel.CreateUnbounded<byte[]>();
        private ArraySegment<byte> rest;
        private bool isFrame;
        private string closedFor;

        public ScriptedSocket(byte[][] first) => Array.ForEach(first, message => coming.Writer.TryWrite(message));

        /// <summary>Gives what follows each message that it is sent, if anything does.</summary>
        public Func<byte[], Task<byte[]>> Answer { get; set; } = _ => Task.FromResult<byte[]>(null);

        public bool WasReadToItsEnd { get; private set; }

        public override WebSocketCloseStatus? CloseStatus => null;

        public override string CloseStatusDescription => closedFor;

        public override WebSocketState State => WebSocketState.Open;

        public override string SubProtocol => null;

        public override async Task<WebSocketReceiveResult> ReceiveAsync(ArraySegment<byte> buffer, CancellationToken cancellationToken)
        {
            if (rest.Count == 0)
            {
                if (await coming.Reader.ReadAsync(cancellationToken) is not { } next)
                {
                    WasReadToItsEnd = true;
                    return new(0, WebSocketMessageType.Close, endOfMessage: true);
                }

                rest = next;
                isFrame = next is not [(byte)'{', ..];
            }

            var part = rest[..Math.Min(rest.Count, buffer.Count)];
            part.CopyTo(buffer);
            rest = rest[part.Count..];
            return new(part.Count, isFrame ? WebSocketMessageType.Binary : WebSocketMessageType.Text, rest.Count == 0);
        }

        public override async Task SendAsync(
            ArraySegment<byte> buffer, WebSocketMessageType messageType, bool endOfMessage, CancellationToken cancellationToken)
        {
            if (messageType == WebSocketMessageType.Text && await Answer([.. buffer]) is { } answer)
                coming.Writer.TryWrite(answer);
        }

        public override Task CloseOutputAsync(
            WebSocketCloseStatus closeStatus, string statusDescription, CancellationToken cancellationToken)
        {
            closedFor = statusDescription;
            return Task.CompletedTask;
        }

        public override Task CloseAsync(WebSocketCloseStatus closeStatus, string statusDescription, CancellationToken cancellationToken) =>
            CloseOutputAsync(closeStatus, statusDescription, cancellationToken);

        public override void Abort() => Dispose();

        public override void Dispose() => coming.Writer.TryWrite(null);
    }
}
