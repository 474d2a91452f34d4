using System.Net;
using System.Net.Sockets;
using Swarmdeck.Arms.Drivers.Can;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Arms.Simulation;

/// <summary>
/// CAN@net gateways with SDSS-V positioners behind them, which really run their trajectories. It listens on loopback only.
/// </summary>
/// <remarks>
/// Three things run, all under one lock: each gateway accepts a client, each client's lines are answered as they come, and a timer moves
/// the robots and lets delayed replies go. Frames are lost and delayed here, between the gateways and the robots.
/// </remarks>
public sealed class CanEmulator : IAsyncDisposable
{
    // What the droppedMessages and delayedReplies faults add to the options' own loss and delay.
    private const double FaultyDropShare = 0.005;
    private const double FaultyDelayS = 0.1;

    private static readonly TimeSpan TickPeriod = TimeSpan.FromMilliseconds(10);

    /// <summary>A start reaches the buses one by one. Time is not hurried so soon after one, or that would multiply the gaps.</summary>
    private static readonly TimeSpan StartWindow = TimeSpan.FromMilliseconds(400);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource closing = new();
    private readonly CanEmulatorOptions options;
    private readonly TimeProvider time;
    private readonly ArmInstrument instrument;
    private readonly int[] addresses;
    private readonly ArmWorld world;
    private readonly Random losses;
    private readonly List<EmulatedGateway> gateways = [];
    private readonly Queue<(long SentAt, EmulatedGateway Gateway, CanFrame Frame)> delayedReplies = new();
    private readonly Task running;

    // Timestamps: of the last tick, and of the last start command.
    private long advancedAt;
    private long startedAt;

    /// <exception cref="InputException">An option is wrong, or a port is taken.</exception>
    public CanEmulator(CanEmulatorOptions options, TimeProvider time)
    {
        Check(options);
        this.options = options;
        this.time = time;
        losses = new Random(options.Seed);
        advancedAt = time.GetTimestamp();
        instrument = new ArmInstrument(
            new() { Id = "emulator", Kind = "arms", Preset = options.Preset, Layout = options.Layout, Settings = options.Settings });
        addresses = CanAddresses.Of(instrument.Home);
        Buses = options.Buses ?? instrument.Settings.Can?.Buses ?? CanFrame.Buses;

        var driver = new DriverSpec { Seed = options.Seed, Profile = options.Profile, Metrology = options.Metrology };
        world = new ArmWorld(instrument, options is { Profile: null, Metrology: null } ? null : driver, options.DataFolder);
        world.Collided += ReportCollision;
        Camera = options.Metrology is null ? null : new DriverAdapter(new EmulatedCamera(instrument.Camera, driver, world, gate));

        OpenGateways();
        foreach (var (robot, address) in addresses.Index())
        {
            var (gateway, bus) = PlaceOf(robot);
            gateway.Attach(bus, new EmulatedRobot(world, robot, address));
        }

        running = Task.WhenAll([.. gateways.Select(AcceptClientsAsync), KeepTimeAsync()]);
    }

    /// <summary>As <c>settings.can.gateways</c> takes them.</summary>
    public IReadOnlyList<string> Gateways => [.. gateways.Select(gateway => $"{gateway.Listener.LocalEndpoint}")];

    public int Robots => addresses.Length;

    /// <summary>On each gateway.</summary>
    public int Buses { get; }

    /// <summary>To be put behind the remote-driver protocol; null if the options ask for none.</summary>
    public IAdapter? Camera { get; }

    private bool LinkIsDown => world.Faults.Has(SimulatedFaults.DroppedLink);

    private double DelayS => options.DelayS + (world.Faults.Has(SimulatedFaults.DelayedReplies) ? FaultyDelayS : 0);

    private double DropShare => options.DropShare + (world.Faults.Has(SimulatedFaults.DroppedMessages) ? FaultyDropShare : 0);

    /// <summary>Gives it one of the kind's faults, written as <c>TYPE [ROBOT [SECONDS]]</c> with - for no robot.</summary>
    public void Inject(string fault) => world.Inject(EmulatorFaults.Parse(fault, instrument, hasCamera: Camera is not null));

    /// <inheritdoc cref="ArmWorld.Turn"/>
    internal void TurnByHand(string robotId, Joints pose)
    {
        lock (gate)
            world.Turn(instrument.IndexOf[robotId], pose);
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lock (gate)
            Release();
    }

    private static void Check(CanEmulatorOptions options)
    {
        Require.InRange(options.Gateways, 1, CanAddresses.MostGateways, "The number of gateways");
        Require.InRange(options.Buses ?? 1, 1, CanFrame.Buses, "The number of buses");
        Spelling.Pick("profile", options.Profile ?? DriverSpec.Ideal, [DriverSpec.Ideal, DriverSpec.Rough], name => name);
        Require.InRange(options.Port, 0, IPEndPoint.MaxPort + 1 - options.Gateways, "The port");
        Require.InRange(options.TimeScale, 0.01, 1000, "The time scale");
        Require.InRange(options.DropShare, 0, 1, "The share of dropped frames");
        Require.InRange(options.DelayS, 0, 60, "The delay in seconds");
    }

    private void OpenGateways()
    {
        for (var index = 0; index < options.Gateways; index++)
        {
            var port = options.Port == 0 ? 0 : options.Port + index;
            var gateway = new EmulatedGateway(port, Buses);
            gateways.Add(gateway);
            try
            {
                gateway.Listener.Start();
            }
            catch (SocketException error)
            {
                Release();
                throw new InputException($"Port {port} cannot be opened: {error.Message}.");
            }
        }
    }

    private void Release()
    {
        foreach (var gateway in gateways)
            gateway.Dispose();
        Camera?.Dispose();
        world.Dispose();
        closing.Dispose();
    }

    /// <summary>The robots are shared evenly among all the buses, in the layout's order.</summary>
    private (EmulatedGateway Gateway, int Bus) PlaceOf(int robot)
    {
        var amongAllBuses = robot * gateways.Count * Buses / Robots;
        var (gateway, bus) = int.DivRem(amongAllBuses, Buses);
        return (gateways[gateway], 1 + bus);
    }

    private async Task AcceptClientsAsync(EmulatedGateway gateway)
    {
        while (true)
        {
            var socket = await gateway.Listener.AcceptSocketAsync(closing.Token);
            socket.NoDelay = true;
            lock (gate)
            {
                if (gateway.HasClient || LinkIsDown)
                    socket.Dispose();
                else
                    gateway.Client = new LineLink(socket, (client, line) => Hear(gateway, client, line));
            }
        }
    }

    private async Task KeepTimeAsync()
    {
        using var timer = new PeriodicTimer(TickPeriod, time);
        while (await timer.WaitForNextTickAsync(closing.Token))
        {
            lock (gate)
                Tick();
        }
    }

    private void Tick()
    {
        var now = time.GetTimestamp();
        var justStarted = time.GetElapsedTime(startedAt, advancedAt) < StartWindow;
        var timeScale = justStarted ? Math.Min(1, options.TimeScale) : options.TimeScale;
        world.Advance(time.GetElapsedTime(advancedAt, now).TotalSeconds * timeScale);
        advancedAt = now;

        while (delayedReplies.TryPeek(out var oldest) && time.GetElapsedTime(oldest.SentAt).TotalSeconds >= DelayS)
        {
            delayedReplies.Dequeue();
            oldest.Gateway.Send(oldest.Frame);
        }

        if (LinkIsDown)
            gateways.ForEach(gateway => gateway.Client?.Dispose());
    }

    private void Hear(EmulatedGateway gateway, LineLink client, string line)
    {
        lock (gate)
        {
            if (closing.IsCancellationRequested || line.Length == 0)
                return;

            if (CanFrame.Parse(line) is { } frame)
                Deliver(gateway, frame);
            else
                client.Send(AnswerControlLine(gateway, line));
        }
    }

    private void Deliver(EmulatedGateway gateway, CanFrame request)
    {
        if (request.Command == CanCommand.Start)
            startedAt = time.GetTimestamp();

        foreach (var robot in gateway.AddresseesOf(request))
        {
            // A bus repeats a frame until some robot has it, so only one that is meant for a single robot can go missing.
            var isLost = request.Robot != CanFrame.Everyone && LosesFrame();
            if (!isLost && robot.Answer(request) is { } reply)
                Reply(gateway, reply);
        }
    }

    private void ReportCollision(int robot)
    {
        var (gateway, bus) = PlaceOf(robot);
        Reply(gateway, new CanFrame(bus, addresses[robot], CanCommand.Collision, Code: CanCode.AlphaCollision));
    }

    private void Reply(EmulatedGateway gateway, CanFrame frame)
    {
        if (LosesFrame())
            return;

        // Even with no delay any more, a reply must not overtake those that are waiting.
        if (DelayS > 0 || delayedReplies.Count > 0)
            delayedReplies.Enqueue((time.GetTimestamp(), gateway, frame));
        else
            gateway.Send(frame);
    }

    private bool LosesFrame() => losses.NextDouble() < DropShare;

    /// <summary>Lines that begin with SIM are the emulator's own. The others are those of a real gateway.</summary>
    private string AnswerControlLine(EmulatedGateway gateway, string line)
    {
        var words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        switch (words)
        {
            case ["SIM", "COLLISIONS"]:
                return $"R {world.Collisions}";
            case ["SIM", "MEND"]:
                world.Inject(null);
                return EmulatedGateway.Ok;
            case ["SIM", "FAULT", .. var fault]:
                return AnswerFault(string.Join(' ', fault));
            default:
                return gateway.Answer(words);
        }
    }

    private string AnswerFault(string fault)
    {
        try
        {
            Inject(fault);
            return EmulatedGateway.Ok;
        }
        catch (InputException error)
        {
            return $"R ERR 0 {error.Message.TrimEnd('.')}";
        }
    }
}
