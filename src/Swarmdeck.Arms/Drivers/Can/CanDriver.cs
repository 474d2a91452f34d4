using System.Collections.Concurrent;
using System.Globalization;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>SDSS-V's positioners, over CAN@net gateways. The protocol has no camera.</summary>
internal sealed class CanDriver(ArmCanSettings settings, ArmProblem layout, Lease lease, TimeProvider time) : IArmDriver
{
    public const string Type = "can";

    private const int OldestFirmware = 0x04_01_00, BootloaderMinor = 80;

    /// <summary>The gearbox turns motor rpm into 6 / 1024 degrees a second.</summary>
    private const double RpmPerDegPerS = 1024 / 6.0, MostRpm = 5000;

    private static readonly TimeSpan BusCheckPeriod = TimeSpan.FromSeconds(5);

    private readonly int[] addresses = CanAddresses.Of(layout);
    private readonly Dictionary<string, int> indexOf = layout.Robots.Index().ToDictionary(robot => robot.Item.Id, robot => robot.Index);

    // By address. A robot is live once it is set up, and until it fails to answer.
    private readonly ConcurrentDictionary<int, bool> live = new();
    private readonly ConcurrentDictionary<int, long> givenUpAt = new();
    private readonly ConcurrentDictionary<int, Vec2> restingAt = new();
    private readonly ConcurrentDictionary<int, string> unfit = new();
    private readonly ConcurrentDictionary<int, CanCode> reported = new();
    private volatile CanNetwork? network;
    private List<Track> loaded = [];
    private long busesCheckedAt;

    public bool HasCamera => false;

    public double LeadS => settings.LeadS;

    private CanNetwork Network => network ?? throw new DriverException("The gateways are not connected.");

    /// <summary>
    /// A link that still works is kept: a gateway takes only one client, and a locked array is asked for again and again.
    /// </summary>
    public async Task<bool> ConnectAsync(CancellationToken cancellation)
    {
        try
        {
            Network.ThrowIfClosed();
            await Network.CheckBusesAsync(cancellation);
            if (!live.IsEmpty)
                return Network.Gateways.All(gateway => gateway.Emulated);
        }
        catch (DriverException)
        {
            // It is opened afresh below.
        }

        Dispose();
        live.Clear();
        restingAt.Clear();
        var fresh = new CanNetwork(settings, lease, time, OnCollision);
        try
        {
            await fresh.OpenAsync(cancellation);
        }
        catch
        {
            fresh.Dispose();
            throw;
        }

        network = fresh;
        for (var round = 0; round < CanNetwork.Tries; round++)
            await fresh.BroadcastAsync(CanCommand.Identify, addresses.Where(robot => !fresh.Heard.ContainsKey(robot)), cancellation);
        fresh.Tell(CanCommand.Halt);
        await SettleAsync(cancellation);
        await Task.WhenAll(addresses.Select(robot => SetUpAsync(robot, cancellation)));
        return !live.IsEmpty ? fresh.Gateways.All(gateway => gateway.Emulated)
            : throw new DriverException($"None of the {addresses.Length} robots answers with firmware 04.01.00 or later.");
    }

    public async Task<IReadOnlyList<RobotStatus?>> ReadAsync(double timeS, CancellationToken cancellation)
    {
        if (time.GetElapsedTime(busesCheckedAt) > BusCheckPeriod)
        {
            await Network.CheckBusesAsync(cancellation);
            busesCheckedAt = time.GetTimestamp();
        }

        // A silent robot is not waited for. If it answers a broadcast, it has come back, and may have lost its settings.
        await Task.WhenAll(addresses.Where(robot => !live.ContainsKey(robot)
            && Network.Heard.GetValueOrDefault(robot) > givenUpAt.GetValueOrDefault(robot))
            .Select(robot => SetUpAsync(robot, cancellation)));
        var words = await Network.BroadcastAsync(CanCommand.Status, live.Keys, cancellation);
        return await Task.WhenAll(addresses.Select(robot => ReadAsync(robot, words.TryGetValue(robot, out var word)
            ? word : null, cancellation)));
    }

    public async Task<IReadOnlyList<Refusal>> UploadAsync(IReadOnlyList<Track> tracks, CancellationToken cancellation)
    {
        // SDSS-V's host also broadcasts the clearing halt here. That would erase a flag that was raised since the last read.
        await HaltAsync(cancellation);
        await SettleAsync(cancellation);
        loaded = [.. tracks];
        return [.. (await Task.WhenAll(tracks.Select(track => UploadAsync(track, cancellation)))).OfType<Refusal>()];
    }

    /// <summary>
    /// A robot that missed the start would stand in the others' way, so each must be known to run before the lead is over.
    /// </summary>
    public async Task<IReadOnlyList<Refusal>> StartAsync(CancellationToken cancellation)
    {
        if (!reported.IsEmpty)
            return [.. loaded.Select(track => new Refusal(track.Id, "was not started, because of a collision"))];
        restingAt.Clear();
        var lead = TimeSpan.FromSeconds(LeadS);
        var replies = await Network.BroadcastAsync(CanCommand.Start, loaded.Select(AddressOf), cancellation, lead * 0.4);
        async Task<Refusal?> ConfirmAsync(Track track)
        {
            if (replies.TryGetValue(AddressOf(track), out var reply))
                return reply.Code == CanCode.Accepted ? null : new Refusal(track.Id, $"refused to start ({Words(reply.Code)})");
            var word = await Network.AskAsync(new CanFrame(0, AddressOf(track), CanCommand.Status), 2, cancellation, lead * 0.2);
            return word is { Code: CanCode.Accepted, Length: >= 4 } status && !((CanStatus)status.Data).HasFlag(CanStatus.AtRest)
                ? null
                : new Refusal(track.Id, "did not confirm the start");
        }

        List<Refusal> refusals = [.. (await Task.WhenAll(loaded.Select(ConfirmAsync))).OfType<Refusal>()];
        if (refusals.Count > 0)
            await HaltAsync(cancellation);
        return refusals;
    }

    /// <summary>
    /// The halt goes out at once to all, even on a network that has lost a gateway; then each live robot must confirm it.
    /// </summary>
    public async Task HaltAsync(CancellationToken cancellation)
    {
        Network.Tell(CanCommand.Halt);
        await Task.WhenAll(live.Keys.Select(robot => Network.AskAsync(new CanFrame(0, robot, CanCommand.Halt), CanNetwork.Tries,
            cancellation)));

        // A robot that never started may give its goal as its position until it is halted.
        restingAt.Clear();
    }

    public async Task ClearAsync(CancellationToken cancellation)
    {
        var replies = await Network.BroadcastAsync(CanCommand.HaltAndClear, live.Keys, cancellation);
        await Task.WhenAll(live.Keys.Except(replies.Keys)
            .Select(robot => Network.AskAsync(new CanFrame(0, robot, CanCommand.HaltAndClear), CanNetwork.Tries, cancellation)));
        reported.Clear();
        await SettleAsync(cancellation);

        // A robot takes no loop mode while its flag is up.
        await Task.WhenAll(unfit.Keys.Select(robot => SetUpAsync(robot, cancellation)));
    }

    public Task<IReadOnlyList<Vec2>?> SpotsAsync(CancellationToken cancellation) => Task.FromResult<IReadOnlyList<Vec2>?>(null);

    public Task<IReadOnlyList<GridView>> GridViewsAsync(CancellationToken cancellation) => Task.FromResult<IReadOnlyList<GridView>>([]);

    public async Task InjectAsync(Fault? fault, CancellationToken cancellation)
    {
        try
        {
            await AskEmulatorAsync(
                fault is null
                    ? "SIM MEND"
                    : FormattableString.Invariant($"SIM FAULT {fault.Type} {fault.RobotId ?? "-"} {fault.DurationS}"),
                cancellation);
        }
        catch (DriverException error)
        {
            throw new ConflictException(error.Message);
        }
    }

    public async Task<Truth> TruthAsync(CancellationToken cancellation) => new([],
        int.TryParse((await AskEmulatorAsync("SIM COLLISIONS", cancellation)).AsSpan(2), CultureInfo.InvariantCulture, out var count)
            ? count
            : throw new DriverException("The emulator gave no count of collisions."));

    public void Dispose()
    {
        network?.Dispose();
        network = null;
    }

    private static string Words(CanCode code) =>
        Enum.IsDefined(code) ? $"code {(int)code}, {WireJson.ToElement(code)}" : $"code {(int)code}";

    private int AddressOf(Track track) => addresses[indexOf[track.Id]];

    private Task SettleAsync(CancellationToken cancellation) => Task.Delay(TimeSpan.FromSeconds(settings.SettleS), time, cancellation);

    private Task<string> AskEmulatorAsync(string line, CancellationToken cancellation) => Network.Gateways is [{ Emulated: true } first, ..]
        ? first.AskAsync(line, cancellation)
        : throw new DriverException("The gateway is not an emulator.");

    /// <summary>On the gateway's reading thread, so that the halt does not wait for the control loop.</summary>
    private void OnCollision(CanFrame report)
    {
        if (reported.IsEmpty)
            network?.Tell(CanCommand.Halt);

        // A robot that is not in the layout halts the others too, but there is nothing of it to read or to clear.
        if (addresses.Contains(report.Robot))
            reported.TryAdd(report.Robot, report.Code);
    }

    /// <summary>Other firmware has another status word, so a robot with it is left silent.</summary>
    private async Task SetUpAsync(int robot, CancellationToken cancellation)
    {
        Task<CanFrame?> AskAsync(CanFrame frame) => Network.AskAsync(frame with { Robot = robot }, CanNetwork.Tries, cancellation);
        var version = await AskAsync(new CanFrame(0, 0, CanCommand.Firmware));
        if (version is not { Length: >= 3, First: var number } || (number & 0xFFFFFF) < OldestFirmware
            || (number >> 8 & 0xFF) == BootloaderMinor)
        {
            GiveUp(robot);
            return;
        }

        var rpm = layout.Geometry.SpeedDegPerS * RpmPerDegPerS;
        CanCommand[] modes = [CanCommand.AlphaPreciseOff, CanCommand.BetaPreciseOff, CanCommand.AlphaClosedLoop, CanCommand.BetaClosedLoop];
        unfit.TryRemove(robot, out _);
        foreach (var frame in modes.Select(mode => new CanFrame(0, 0, mode))
            .Prepend(new CanFrame(0, 0, CanCommand.Speed).With((int)Math.Min(rpm.X, MostRpm), (int)Math.Min(rpm.Y, MostRpm))))
        {
            if (await AskAsync(frame) is not { Code: var code })
            {
                GiveUp(robot);
                return;
            }

            // Firmware before 04.01.17 has no precise approach to turn off.
            var optional = frame.Command is CanCommand.AlphaPreciseOff or CanCommand.BetaPreciseOff;
            if (code != CanCode.Accepted && !(optional && code == CanCode.UnknownCommand))
                unfit[robot] = $"refused command {(int)frame.Command} at start-up ({Words(code)})";
        }

        live[robot] = true;
    }

    private void GiveUp(int robot)
    {
        live.TryRemove(robot, out _);
        restingAt.TryRemove(robot, out _);
        givenUpAt[robot] = time.GetTimestamp();
    }

    private async Task<RobotStatus?> ReadAsync(int robot, CanFrame? word, CancellationToken cancellation)
    {
        if (!live.ContainsKey(robot))
            return null;
        word ??= await Network.AskAsync(new CanFrame(0, robot, CanCommand.Status), CanNetwork.Tries, cancellation);
        var status = word is { Code: CanCode.Accepted, Length: >= 4, Data: var bits } ? (CanStatus)bits : CanStatus.None;
        var moving = !status.HasFlag(CanStatus.AtRest);

        // Without its datums a robot's angles mean nothing, so it is as good as silent.
        Vec2? angles = null;
        if (status.HasFlag(CanStatus.Booted | CanStatus.DatumsInitialised))
            angles = !moving && restingAt.TryGetValue(robot, out var rest) ? rest : await AskAnglesAsync(robot, cancellation);
        if (angles is null)
        {
            GiveUp(robot);
            return null;
        }

        if (moving)
            restingAt.TryRemove(robot, out _);
        else
            restingAt[robot] = angles.Value;
        var alpha = status.HasFlag(CanStatus.AlphaCollision);
        var beta = status.HasFlag(CanStatus.BetaCollision);
        if (!alpha && !beta && reported.TryGetValue(robot, out var code))
        {
            alpha = code != CanCode.BetaCollision;
            beta = code != CanCode.AlphaCollision;
        }
        return new RobotStatus(angles.Value, moving, alpha, beta);
    }

    private async Task<Vec2?> AskAnglesAsync(int robot, CancellationToken cancellation)
    {
        var reply = await Network.AskAsync(new CanFrame(0, robot, CanCommand.Position), CanNetwork.Tries, cancellation);
        return reply is { Code: CanCode.Accepted, Length: 8 } at ? new Vec2(CanFrame.Degrees(at.First), CanFrame.Degrees(at.Second)) : null;
    }

    /// <summary>
    /// One frame at a time, so that their order is certain. A point that goes unanswered may or may not be stored and cannot be sent
    /// again, so that robot is halted and begins afresh.
    /// </summary>
    private async Task<Refusal?> UploadAsync(Track track, CancellationToken cancellation)
    {
        var robot = AddressOf(track);
        if (unfit.TryGetValue(robot, out var trouble))
            return new Refusal(track.Id, trouble);
        for (var attempt = 1; ; attempt++)
        {
            trouble = null;
            foreach (var frame in Trajectory.Frames(robot, track.Points, LeadS).TakeWhile(_ => trouble is null))
            {
                trouble = await Network.AskAsync(frame, 1, cancellation) switch
                {
                    null => "did not answer during the upload",
                    { Code: not CanCode.Accepted and var code } => $"refused its trajectory ({Words(code)})",
                    _ => null,
                };
            }

            if (trouble is null)
                return null;
            var halt = new CanFrame(0, robot, CanCommand.Halt);
            if (attempt == 2 * CanNetwork.Tries || await Network.AskAsync(halt, CanNetwork.Tries, cancellation) is null)
                return new Refusal(track.Id, trouble);
            await SettleAsync(cancellation);
        }
    }
}
