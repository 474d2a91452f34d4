using System.Collections.Concurrent;
using System.Globalization;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;
using Swarmdeck.FocalPlane.Drivers;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>SDSS-V's positioners, over CAN@net gateways. The protocol has no camera, so one can only stand beside it.</summary>
/// <remarks>
/// This class does what concerns the whole array: it opens the network, broadcasts, and halts everything at a collision. Each
/// <see cref="CanRobot"/> holds its own conversation, and all of them run at once. The lease is checked again right before each write to
/// a gateway, by <see cref="LineLink"/>, as an upload lasts far longer than the gate's check.
/// </remarks>
internal sealed class CanDriver : Driver
{
    public const string Type = "can";

    // The shares of the lead that the start's own replies, and each of two further questions, may take. Together they leave a fifth of it
    // for the halt to arrive.
    private const double StartReplyShare = 0.4;
    private const double StartQuestionShare = 0.2;

    private static readonly TimeSpan BusCheckPeriod = TimeSpan.FromSeconds(5);

    private readonly ArmCanSettings settings;
    private readonly Lease lease;
    private readonly TimeProvider time;
    private readonly List<CanRobot> robots;
    private readonly Dictionary<string, CanRobot> robotsById;

    /// <summary>The collisions that robots have reported since the last clearing, by address. The gateways' threads add to it.</summary>
    private readonly ConcurrentDictionary<int, (int Order, CanCode Code)> reportedCollisions = new();

    private volatile CanNetwork? network;
    private List<CanRobot> loaded = [];
    private long busesCheckedAt;
    private int collisionReports;

    public CanDriver(ArmCanSettings settings, ArmProblem layout, Lease lease, TimeProvider time)
    {
        this.settings = settings;
        this.lease = lease;
        this.time = time;
        var motors = Blame.On(Blame.Settings, () => new CanMotors(settings, layout));
        var addresses = Blame.On(Blame.Layout, () => CanAddresses.Of(layout));
        robots =
            [.. layout.Robots.Zip(addresses, (robot, address) => new CanRobot(robot.Id, address, motors.SetUpOf(robot.Id, address), time))];
        robotsById = robots.ToDictionary(robot => robot.Id);

        AnswerLater<ReadRobots, RobotStatuses>(ReadAsync);
        AnswerLater<UploadTracks, Refusals>(UploadAsync);
        AnswerLater<StartTracks, Refusals>(StartAsync);
        ObeyLater<Halt>((_, cancellation) => HaltAsync(cancellation));
        ObeyLater<ClearFlags>(ClearAsync);
        ObeyLater<Inject>(InjectAsync);
        AnswerLater<ReadTruth, Truth>(ReadTruthAsync);
    }

    /// <summary>Told at each connection whether the other end is an emulator.</summary>
    public Action<bool>? Connected { get; init; }

    public DriverTraits Traits => new(settings.Camera, KeepsWallTime: true, settings.LeadS);

    private CanNetwork Network => network ?? throw new DriverException("The gateways are not connected.");

    private List<CanRobot> Live => robots.FindAll(robot => robot.IsLive);

    /// <summary>
    /// A link that still works is kept: a gateway takes only one client, and a locked array is asked for again and again.
    /// </summary>
    public override async ValueTask ConnectAsync(CancellationToken cancellation)
    {
        if (!await StillWorksAsync(cancellation))
        {
            await ReopenAsync(cancellation);
            await FindRobotsAsync(cancellation);
        }

        Connected?.Invoke(Network.Gateways.All(gateway => gateway.Emulated));
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            Close();
        base.Dispose(disposing);
    }

    private static IEnumerable<int> AddressesOf(IEnumerable<CanRobot> some) => some.Select(robot => robot.Address);

    private async Task<bool> StillWorksAsync(CancellationToken cancellation)
    {
        if (network is not { } open)
            return false;

        try
        {
            open.ThrowIfClosed();
            await open.CheckBusesAsync(cancellation);
            return Live.Count > 0;
        }
        catch (DriverException)
        {
            return false;
        }
    }

    private async Task ReopenAsync(CancellationToken cancellation)
    {
        Close();
        foreach (var robot in robots)
            robot.Forget();
        network = await CanNetwork.OpenAsync(settings, lease, time, OnCollision, cancellation);
    }

    private void Close()
    {
        network?.Dispose();
        network = null;
    }

    /// <summary>Learns which bus each robot is on, halts them all, and sets each one up.</summary>
    private async Task FindRobotsAsync(CancellationToken cancellation)
    {
        for (var round = 0; round < CanNetwork.Tries; round++)
        {
            var unheard = AddressesOf(robots).Where(address => Network.LastHeardAt(address) is null);
            await Network.BroadcastAsync(CanCommand.Identify, unheard, cancellation);
        }

        Network.TellAll(CanCommand.Halt);
        await Network.SettleAsync(cancellation);
        await SetUpAsync(robots, cancellation);
        if (Live.Count == 0)
            throw new DriverException($"None of the {robots.Count} robots answers with firmware 04.01.00 or later.");
    }

    private Task SetUpAsync(List<CanRobot> some, CancellationToken cancellation) =>
        Task.WhenAll(some.Select(robot => robot.SetUpAsync(Network, cancellation)));

    private async ValueTask<RobotStatuses> ReadAsync(ReadRobots command, CancellationToken cancellation)
    {
        // A resting robot is asked for its angles only now and then, as a hand may move it with no change in its status.
        var isCheckDue = time.GetElapsedTime(busesCheckedAt) > BusCheckPeriod;
        if (isCheckDue || command.Afresh)
            DoubtPositions();
        if (isCheckDue)
        {
            await Network.CheckBusesAsync(cancellation);
            busesCheckedAt = time.GetTimestamp();
        }

        // A silent robot is not waited for. If it answers a broadcast, it has come back, and may have lost its settings.
        await SetUpAsync(robots.FindAll(robot => robot.HasComeBack(Network)), cancellation);
        var statusReplies = await Network.BroadcastAsync(CanCommand.Status, AddressesOf(Live), cancellation);
        var statuses = await Task.WhenAll(robots.Select(ReadOneAsync));

        // The reports as they stand at one moment, so that a later one is never told without those before it.
        var reports = reportedCollisions.ToArray().ToDictionary();
        return new RobotStatuses([.. robots.Zip(statuses, WithReport)]);

        Task<RobotStatus?> ReadOneAsync(CanRobot robot) =>
            robot.ReadAsync(Network, statusReplies.TryGetValue(robot.Address, out var reply) ? reply : null, cancellation);

        // A collision that a robot has reported counts, even if its status word does not show it.
        RobotStatus? WithReport(CanRobot robot, RobotStatus? status)
        {
            if (status is null || !reports.TryGetValue(robot.Address, out var report))
                return status;
            return status with
            {
                AlphaCollided = status.Collided ? status.AlphaCollided : report.Code != CanCode.BetaCollision,
                BetaCollided = status.Collided ? status.BetaCollided : report.Code != CanCode.AlphaCollision,
                CollisionOrder = report.Order,
            };
        }
    }

    private async ValueTask<Refusals> UploadAsync(UploadTracks command, CancellationToken cancellation)
    {
        // SDSS-V's host also broadcasts the clearing halt here. That would erase a flag that was raised since the last read.
        await HaltAsync(cancellation);
        await Network.SettleAsync(cancellation);

        loaded = [.. command.Tracks.Select(track => robotsById[track.Id])];
        var uploads = loaded.Zip(command.Tracks, (robot, track) => robot.UploadAsync(Network, track, settings.LeadS, cancellation));
        var refusals = await Task.WhenAll(uploads);
        return new Refusals { Refused = [.. refusals.OfType<Refusal>()] };
    }

    /// <summary>
    /// A robot that missed the start would stand in the others' way, so each must be known to run before the lead is over.
    /// </summary>
    private async ValueTask<Refusals> StartAsync(StartTracks command, CancellationToken cancellation)
    {
        if (!reportedCollisions.IsEmpty)
            return new Refusals { Refused = loaded.ConvertAll(robot => new Refusal(robot.Id, "was not started, because of a collision")) };

        DoubtPositions();
        var lead = TimeSpan.FromSeconds(settings.LeadS);
        var replies = await Network.BroadcastAsync(CanCommand.Start, AddressesOf(loaded), cancellation, lead * StartReplyShare);
        var confirmations = await Task.WhenAll(loaded.Select(ConfirmAsync));
        List<Refusal> refusals = [.. confirmations.OfType<Refusal>()];
        if (refusals.Count > 0)
            await HaltAsync(cancellation);
        return new Refusals { Refused = refusals };

        async Task<Refusal?> ConfirmAsync(CanRobot robot)
        {
            if (replies.TryGetValue(robot.Address, out var reply))
                return reply.Code == CanCode.Accepted ? null : new Refusal(robot.Id, $"refused to start ({reply.CodeInWords})");

            var isMoving = await robot.IsMovingAsync(Network, lead * StartQuestionShare, cancellation);
            return isMoving ? null : new Refusal(robot.Id, "did not confirm the start");
        }
    }

    /// <summary>
    /// The halt goes out at once to all, even on a network that has lost a gateway; then each live robot must confirm it.
    /// </summary>
    private async Task HaltAsync(CancellationToken cancellation)
    {
        Network.TellAll(CanCommand.Halt);
        await Task.WhenAll(Live.Select(robot => robot.AskAsync(Network, CanCommand.Halt, cancellation)));

        // A robot that never started may give its goal as its position until it is halted.
        DoubtPositions();
    }

    private async Task ClearAsync(ClearFlags command, CancellationToken cancellation)
    {
        var replies = await Network.BroadcastAsync(CanCommand.HaltAndClear, AddressesOf(Live), cancellation);
        var unconfirmed = Live.Where(robot => !replies.ContainsKey(robot.Address));
        await Task.WhenAll(unconfirmed.Select(robot => robot.AskAsync(Network, CanCommand.HaltAndClear, cancellation)));
        reportedCollisions.Clear();
        Volatile.Write(ref collisionReports, 0);
        await Network.SettleAsync(cancellation);

        // A robot takes no loop mode while its flag is up, so one that refused its set-up may take it now.
        await SetUpAsync(robots.FindAll(robot => robot.RefusedSetUp), cancellation);
    }

    private void DoubtPositions()
    {
        foreach (var robot in robots)
            robot.DoubtPosition();
    }

    /// <summary>On the gateway's reading thread, so that the halt does not wait for the control loop.</summary>
    private void OnCollision(CanFrame report)
    {
        // A flag that was up at the last read has locked the array already, or has been excused.
        var robot = robots.Find(robot => robot.Address == report.Robot);
        if (robot is { IsFlagged: true })
            return;

        // A robot that is not in the layout halts the others too, but there is nothing of it to read or to clear.
        var isFirst = reportedCollisions.IsEmpty;
        if (robot is not null)
            reportedCollisions.TryAdd(report.Robot, (Interlocked.Increment(ref collisionReports) - 1, report.Code));
        if (isFirst)
            network?.TellAll(CanCommand.Halt);
    }

    private async Task InjectAsync(Inject command, CancellationToken cancellation)
    {
        var line = command.Fault is { } fault
            ? FormattableString.Invariant($"SIM FAULT {fault.Type} {fault.RobotId ?? "-"} {fault.DurationS}")
            : "SIM MEND";
        try
        {
            await AskEmulatorAsync(line, cancellation);
        }
        catch (DriverException error)
        {
            throw new ConflictException(error.Message);
        }
    }

    private async ValueTask<Truth> ReadTruthAsync(ReadTruth command, CancellationToken cancellation)
    {
        var answer = await AskEmulatorAsync("SIM COLLISIONS", cancellation);
        if (!int.TryParse(answer.AsSpan(Gateway.AnswerPrefix.Length), CultureInfo.InvariantCulture, out var collisions))
            throw new DriverException("The emulator gave no count of collisions.");
        return new Truth([], collisions);
    }

    private Task<string> AskEmulatorAsync(string line, CancellationToken cancellation)
    {
        if (Network.Gateways is not [{ Emulated: true } first, ..])
            throw new DriverException("The gateway is not an emulator.");
        return first.AskAsync(line, cancellation);
    }
}
