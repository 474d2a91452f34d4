using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Core.Storing;

/// <summary>What one installation may read from the store and write to it.</summary>
public interface IInstallationStore
{
    /// <summary>Queues a change behind earlier ones. The task completes when it is stored; a control loop does not await it.</summary>
    Task WriteAsync(Change change);

    Task<Field?> FindFieldAsync(string id, CancellationToken cancellation);

    Task<byte[]?> FindDocumentAsync(string name, CancellationToken cancellation);

    /// <summary>The newest version of each type for each robot.</summary>
    Task<IReadOnlyList<Calibration>> LatestCalibrationsAsync(CancellationToken cancellation);

    /// <summary>Waits for a personal request to be answered. Gives who acknowledged it, or null if it was resolved or withdrawn.</summary>
    Task<string?> AwaitAnswerAsync(string requestId, CancellationToken cancellation);
}

public abstract record Change;

/// <summary>Ignored if the stored task is already over.</summary>
public sealed record TaskChanged(TaskInfo Task) : Change
{
    /// <summary>Is stored in the same transaction, so that a ledger has an exposure exactly if the night's report has.</summary>
    public ExposureCredit? Credit { get; init; }
}

public sealed record TaskFileWritten(string TaskId, string Name, byte[] Content) : Change;

/// <summary>Replaces something that a kind keeps by name, such as a stored route.</summary>
public sealed record DocumentWritten(string Name, byte[] Content) : Change;

public sealed record SwitchesChanged(Switches Switches, string Detail) : Change;

public sealed record StatusChanged(ControllerStatus Status) : Change;

/// <param name="Active">Whether it tells of a cause that lasts until it is withdrawn, and not of an event.</param>
public sealed record AttentionRaised(Alarm Alarm, bool Active = false) : Change
{
    /// <summary>A cause that may be present already has spread, so whoever has answered its request must look again.</summary>
    public bool Spread { get; init; }
}

public sealed record AttentionWithdrawn(string Code, string? RobotId, string Why) : Change;

public sealed record CalibrationsMade(IReadOnlyList<Calibration> Calibrations) : Change;
