using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Drivers.Can;

/// <summary>The driver's conversation with one positioner, and what it remembers of it. One call at a time.</summary>
/// <param name="setUp">The requests that give it its speeds and modes.</param>
internal sealed class CanRobot(string id, int address, CanFrame[] setUp, TimeProvider time)
{
    /// <summary>A version is three bytes: major, minor and patch. Firmware before this one has another status word.</summary>
    private const int OldestFirmware = 0x04_01_00;

    /// <summary>The minor version that a robot gives while it is in its bootloader.</summary>
    private const int BootloaderMinor = 80;

    /// <summary>A trajectory is many frames, of which none can be repeated, so it is given more tries than one frame is.</summary>
    private const int UploadAttempts = 2 * CanNetwork.Tries;

    /// <summary>Few and short, as they must fit within the lead of a move.</summary>
    private const int MovingQuestions = 2;

    private long givenUpAt;
    private volatile bool isFlagged;

    /// <summary>What it refused when it was last set up, in words that follow its name. It is given no track meanwhile.</summary>
    private string? setUpRefusal;

    /// <summary>Where it was last read at rest. That saves asking a still robot again at every look.</summary>
    private Vec2? restingAtDeg;

    public string Id => id;

    public int Address => address;

    /// <summary>From when it is set up until it fails to answer.</summary>
    public bool IsLive { get; private set; }

    /// <summary>Its collision flag was up when it was last read. The gateways' threads ask this.</summary>
    public bool IsFlagged => isFlagged;

    public bool RefusedSetUp => setUpRefusal is not null;

    /// <summary>Whether it has been heard since it was given up.</summary>
    public bool HasComeBack(CanNetwork network) => !IsLive && network.LastHeardAt(address) > givenUpAt;

    public void DoubtPosition() => restingAtDeg = null;

    /// <summary>It must be set up again before anything else is asked of it.</summary>
    public void Forget()
    {
        IsLive = false;
        restingAtDeg = null;
    }

    /// <summary>For a command that carries no data and can safely be repeated. Null if the robot does not answer.</summary>
    public Task<CanFrame?> AskAsync(CanNetwork network, CanCommand command, CancellationToken cancellation) =>
        network.AskAsync(Request(command), CanNetwork.Tries, cancellation);

    /// <summary>Checks its firmware, and sets its speeds and loop modes. One with other firmware is left silent.</summary>
    public async Task SetUpAsync(CanNetwork network, CancellationToken cancellation)
    {
        if (!IsKnownFirmware(await AskAsync(network, CanCommand.Firmware, cancellation)))
        {
            GiveUp();
            return;
        }

        setUpRefusal = null;
        foreach (var request in setUp)
        {
            if (await network.AskAsync(request, CanNetwork.Tries, cancellation) is not { } reply)
            {
                GiveUp();
                return;
            }

            if (reply.Code != CanCode.Accepted && !LacksPreciseApproach(reply))
                setUpRefusal = $"refused command {(int)request.Command} at start-up ({reply.CodeInWords})";
        }

        IsLive = true;
    }

    /// <summary>Null if it is silent, or gives no position that means anything.</summary>
    /// <param name="statusReply">Its answer to the broadcast, if that arrived.</param>
    public async Task<RobotStatus?> ReadAsync(CanNetwork network, CanFrame? statusReply, CancellationToken cancellation)
    {
        if (!IsLive)
            return null;

        statusReply ??= await AskAsync(network, CanCommand.Status, cancellation);
        var status = StatusIn(statusReply) ?? CanStatus.None;
        if (await AnglesAsync(network, status, cancellation) is not { } anglesDeg)
        {
            GiveUp();
            return null;
        }

        var moving = !status.HasFlag(CanStatus.AtRest);
        restingAtDeg = moving ? null : anglesDeg;
        isFlagged = (status & (CanStatus.AlphaCollision | CanStatus.BetaCollision)) != 0;
        return new RobotStatus(anglesDeg, moving, status.HasFlag(CanStatus.AlphaCollision), status.HasFlag(CanStatus.BetaCollision));
    }

    /// <summary>False too if it does not say.</summary>
    public async Task<bool> IsMovingAsync(CanNetwork network, TimeSpan timeout, CancellationToken cancellation)
    {
        var reply = await network.AskAsync(Request(CanCommand.Status), MovingQuestions, cancellation, timeout);
        return StatusIn(reply) is { } status && !status.HasFlag(CanStatus.AtRest);
    }

    /// <summary>
    /// Stores a track, or says why not. A point that goes unanswered may or may not be stored and cannot be sent again, so then the robot
    /// is halted and begins afresh.
    /// </summary>
    public async Task<Refusal?> UploadAsync(CanNetwork network, Track track, double leadS, CancellationToken cancellation)
    {
        if (setUpRefusal is not null)
            return new Refusal(id, setUpRefusal);

        var frames = Trajectory.Frames(address, track.Points, leadS);
        var attempts = 0;
        while (await SendInOrderAsync(network, frames, cancellation) is { } trouble)
        {
            attempts++;
            if (attempts == UploadAttempts || await AskAsync(network, CanCommand.Halt, cancellation) is null)
                return new Refusal(id, trouble);
            await network.SettleAsync(cancellation);
        }

        return null;
    }

    private static bool IsKnownFirmware(CanFrame? reply)
    {
        if (reply is not { Length: >= 3 } answer)
            return false;

        var version = answer.First & 0xFF_FF_FF;
        var minor = (version >> 8) & 0xFF;
        return version >= OldestFirmware && minor != BootloaderMinor;
    }

    /// <summary>Firmware before 04.01.17 has no precise approach to turn off.</summary>
    private static bool LacksPreciseApproach(CanFrame reply) =>
        reply is { Command: CanCommand.AlphaPreciseOff or CanCommand.BetaPreciseOff, Code: CanCode.UnknownCommand };

    private static CanStatus? StatusIn(CanFrame? reply) =>
        reply is { Code: CanCode.Accepted, Length: >= 4 } word ? (CanStatus)word.Data : null;

    /// <summary>One frame at a time, so that their order is certain. Gives the first trouble, or null if there was none.</summary>
    private static async Task<string?> SendInOrderAsync(CanNetwork network, List<CanFrame> frames, CancellationToken cancellation)
    {
        foreach (var frame in frames)
        {
            if (await network.AskAsync(frame, tries: 1, cancellation) is not { } reply)
                return "did not answer during the upload";
            if (reply.Code != CanCode.Accepted)
                return $"refused its trajectory ({reply.CodeInWords})";
        }

        return null;
    }

    private async Task<Vec2?> AnglesAsync(CanNetwork network, CanStatus status, CancellationToken cancellation)
    {
        // Without its datums a robot's angles mean nothing, so it is as good as silent.
        if (!status.HasFlag(CanStatus.Booted | CanStatus.DatumsInitialised))
            return null;
        if (status.HasFlag(CanStatus.AtRest) && restingAtDeg is not null)
            return restingAtDeg;

        if (await AskAsync(network, CanCommand.Position, cancellation) is not { Code: CanCode.Accepted, Length: 8 } position)
            return null;
        return new Vec2(CanFrame.Degrees(position.First), CanFrame.Degrees(position.Second));
    }

    private CanFrame Request(CanCommand command) => CanFrame.To(address, command);

    private void GiveUp()
    {
        Forget();
        givenUpAt = time.GetTimestamp();
    }
}
