using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Swarmdeck.Arms.Drivers.Can;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Simulation;

/// <summary>
/// What a <see cref="CanEmulator"/> holds. The preset, layout and settings are as in the installation that is to drive it.
/// </summary>
public sealed record CanEmulatorOptions
{
    public string? Preset { get; init; }

    public string? Layout { get; init; }

    public JsonElement? Settings { get; init; }

    public int Gateways { get; init; } = 6;

    /// <summary>Of the first gateway; the others follow it. With 0, each takes any free port.</summary>
    public int Port { get; init; } = CanAddresses.DefaultPort;

    /// <summary>Robot seconds per wall second.</summary>
    public double TimeScale { get; init; } = 1;

    /// <summary>The share of frames that is lost, each way.</summary>
    public double DropShare { get; init; }

    /// <summary>How late every frame from a robot is.</summary>
    public double DelayS { get; init; }

    public int Seed { get; init; } = 1;

    /// <summary>Where the robots' places and flags are kept between runs.</summary>
    public string? DataFolder { get; init; }
}

/// <summary>
/// CAN@net gateways with SDSS-V positioners behind them, which really run their trajectories. It listens on loopback only.
/// </summary>
public sealed class CanEmulator : IAsyncDisposable
{
    // What the faults of these names add to the options' own loss and delay.
    private const double FaultyDropShare = 0.005, FaultyDelayS = 0.1;

    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(10);

    /// <summary>A start reaches the buses one by one. Time is not hurried so soon after one, or that would multiply the gaps.</summary>
    private static readonly TimeSpan StartWindow = TimeSpan.FromMilliseconds(400);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource closing = new();
    private readonly CanEmulatorOptions options;
    private readonly TimeProvider time;
    private readonly ArmInstrument instrument;
    private readonly ArmWorld world;
    private readonly Random losses;
    private readonly EmulatedRobot[] robots;
    private readonly List<Port> ports = [];
    private readonly Queue<(long SentAt, Port Port, CanFrame Frame)> delayed = new();
    private readonly Task running;
    private long advancedAt, startedAt;

    /// <exception cref="InputException">An option is wrong, or a port is taken.</exception>
    public CanEmulator(CanEmulatorOptions options, TimeProvider time)
    {
        Require.InRange(options.Gateways, 1, CanAddresses.MostGateways, "The number of gateways");
        Require.InRange(options.Port, 0, IPEndPoint.MaxPort + 1 - options.Gateways, "The port");
        Require.InRange(options.TimeScale, 0.01, 1000, "The time scale");
        Require.InRange(options.DropShare, 0, 1, "The share of dropped frames");
        Require.InRange(options.DelayS, 0, 60, "The delay in seconds");
        this.options = options;
        this.time = time;
        losses = new Random(options.Seed);
        advancedAt = time.GetTimestamp();
        instrument = new ArmInstrument(
            new() { Id = "emulator", Kind = "arms", Preset = options.Preset, Layout = options.Layout, Settings = options.Settings });
        var addresses = CanAddresses.Of(instrument.Home);
        world = new ArmWorld(instrument, seed: null, options.DataFolder);
        robots = [.. addresses.Select((address, index) => new EmulatedRobot(world, index, address))];
        try
        {
            while (ports.Count < options.Gateways)
            {
                ports.Add(new Port(new TcpListener(IPAddress.Loopback, options.Port == 0 ? 0 : options.Port + ports.Count)));
                ports[^1].Listener.Start();
            }
        }
        catch (SocketException error)
        {
            Release();
            throw new InputException($"Port {options.Port + ports.Count - 1} cannot be opened: {error.Message}.");
        }

        foreach (var (index, robot) in robots.Index())
            PlaceOf(index).Port.Buses[PlaceOf(index).Bus - 1].Add(robot.Address, robot);
        world.Collided += index =>
            Reply(PlaceOf(index).Port,
                new CanFrame(PlaceOf(index).Bus, addresses[index], CanCommand.Collision, Code: CanCode.AlphaCollision));
        running = Task.WhenAll([.. ports.Select(AcceptAsync), TickAsync()]);
    }

    /// <summary>As <c>settings.can.gateways</c> takes them.</summary>
    public IReadOnlyList<string> Gateways => [.. ports.Select(port => $"{port.Listener.LocalEndpoint}")];

    public int Robots => robots.Length;

    /// <summary>Gives it one of the kind's faults, written as <c>TYPE [ROBOT [SECONDS]]</c> with - for no robot.</summary>
    public void Inject(string fault)
    {
        var words = fault.Split([' ', ':'], StringSplitOptions.RemoveEmptyEntries);
        var known = Spelling.Pick("fault type", words.FirstOrDefault(""), SimulatedFaults.Known, info => info.Type);
        var robotId = words.ElementAtOrDefault(1) is null or "-" ? null : words[1];
        if (known.NeedsRobot ? !instrument.IndexOf.ContainsKey(robotId ?? "") : robotId is not null)
        {
            throw new InputException(
                $"A {known.Type} fault {(known.NeedsRobot ? "needs the id of one of the robots" : "takes no robot")}.");
        }

        if (known.Type is SimulatedFaults.DarkFibre or SimulatedFaults.LostFrames)
            throw new InputException($"The CAN emulator has no camera, so it cannot suffer {known.Type}.");
        double? durationS = words.Length < 3 ? null
            : Require.InRange(double.TryParse(words[2], CultureInfo.InvariantCulture, out var given)
                ? given : double.NaN, 0.001, 1e6, "A fault's seconds");
        if (known.Type == SimulatedFaults.DroppedLink && durationS is null)
            throw new InputException("A droppedLink fault needs a duration here, as no word to mend it could arrive.");
        world.Inject(new Fault { Type = known.Type, RobotId = robotId, DurationS = durationS });
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lock (gate)
            Release();
    }

    private void Release()
    {
        foreach (var port in ports)
        {
            port.Listener.Dispose();
            port.Client?.Dispose();
        }

        world.Dispose();
        closing.Dispose();
    }

    private (Port Port, int Bus) PlaceOf(int robot)
    {
        var bus = robot * ports.Count * CanFrame.Buses / robots.Length;
        return (ports[bus / CanFrame.Buses], 1 + bus % CanFrame.Buses);
    }

    /// <summary>A bus repeats a frame until some robot has it, so only one that is meant for a single robot can go missing.</summary>
    private List<EmulatedRobot> HearersOf(Port port, CanFrame frame)
    {
        if (!port.Started[frame.Bus - 1])
            return [];
        var bus = port.Buses[frame.Bus - 1];
        if (frame.Robot == 0)
            return [.. bus.Values];
        return bus.TryGetValue(frame.Robot, out var one) && !IsLost() ? [one] : [];
    }

    private async Task AcceptAsync(Port port)
    {
        while (true)
        {
            var socket = await port.Listener.AcceptSocketAsync(closing.Token);
            lock (gate)
            {
                // Like the real gateway, it serves one client.
                if (port.Client is { Closed.IsCompleted: false } || world.Faults.Has(SimulatedFaults.DroppedLink))
                    socket.Dispose();
                else
                    port.Client = new LineLink(socket, (client, line) => Hear(port, client, line));
            }
        }
    }

    private async Task TickAsync()
    {
        using var timer = new PeriodicTimer(Period, time);
        while (await timer.WaitForNextTickAsync(closing.Token))
        {
            lock (gate)
            {
                var now = time.GetTimestamp();
                var scale = time.GetElapsedTime(startedAt, advancedAt) < StartWindow ? Math.Min(1, options.TimeScale) : options.TimeScale;
                world.Advance(time.GetElapsedTime(advancedAt, now).TotalSeconds * scale);
                advancedAt = now;
                while (delayed.TryPeek(out var late) && time.GetElapsedTime(late.SentAt).TotalSeconds >= DelayS)
                    delayed.Dequeue().Port.Client?.Send(late.Frame.ToLine());
                if (world.Faults.Has(SimulatedFaults.DroppedLink))
                    ports.ForEach(port => port.Client?.Dispose());
            }
        }
    }

    private double DelayS => options.DelayS + (world.Faults.Has(SimulatedFaults.DelayedReplies) ? FaultyDelayS : 0);

    private bool IsLost() =>
        losses.NextDouble() < options.DropShare + (world.Faults.Has(SimulatedFaults.DroppedMessages) ? FaultyDropShare : 0);

    private void Hear(Port port, LineLink client, string line)
    {
        lock (gate)
        {
            if (closing.IsCancellationRequested || line.Length == 0)
                return;
            if (CanFrame.Parse(line) is not { } frame)
            {
                client.Send(Control(port, line.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
                return;
            }

            if (frame.Command == CanCommand.Start)
                startedAt = time.GetTimestamp();

            foreach (var robot in HearersOf(port, frame))
            {
                if (robot.Answer(frame) is { } reply)
                    Reply(port, reply);
            }
        }
    }

    private void Reply(Port port, CanFrame frame)
    {
        if (IsLost())
            return;
        if (DelayS > 0 || delayed.Count > 0)
            delayed.Enqueue((time.GetTimestamp(), port, frame));
        else
            port.Client?.Send(frame.ToLine());
    }

    private string Control(Port port, string[] words)
    {
        switch (words)
        {
            case ["DEV", "IDENTIFY"]:
                return Gateway.EmulatorIdentity;
            case ["DEV", "VERSION"]:
                return "R V1.0.0";
            case ["CAN", not ("1" or "2" or "3" or "4"), ..]:
                return "R ERR 12 Invalid port number";
            case ["CAN", var bus, "STATUS"]:
                return $"R CAN {bus} ----{(port.Started[bus[0] - '1'] ? '-' : 'I')} 100";
            case ["CAN", var bus, "START" or "STOP"]:
                port.Started[bus[0] - '1'] = words[2] == "START";
                return "R ok";
            case ["CAN", _, "INIT", "STD", var rate]:
                return rate == "1000" ? "R ok" : "R ERR 1 Unknown bit rate";
            case ["CAN", _, "FILTER", "CLEAR"] or ["CAN", _, "FILTER", "ADD", _, _, _]:
                return "R ok";
            case ["SIM", "COLLISIONS"]:
                return $"R {world.Collisions}";
            case ["SIM", "MEND"]:
                world.Inject(null);
                return "R ok";
            case ["SIM", "FAULT", .. var fault]:
                try
                {
                    Inject(string.Join(' ', fault));
                    return "R ok";
                }
                catch (InputException error)
                {
                    return $"R ERR 0 {error.Message.TrimEnd('.')}";
                }

            default:
                return "R ERR 0 Syntax error";
        }
    }

    /// <summary>One gateway: its listener, its client, and the robots on each of its buses by address.</summary>
    private sealed record Port(TcpListener Listener)
    {
        public LineLink? Client { get; set; }

        public bool[] Started { get; } = new bool[CanFrame.Buses];

        public Dictionary<int, EmulatedRobot>[] Buses { get; } =
            [.. Enumerable.Range(0, CanFrame.Buses).Select(_ => new Dictionary<int, EmulatedRobot>())];
    }
}
