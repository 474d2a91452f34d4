using System.Collections.Concurrent;
using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.Storage.Recording;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Storage;

/// <summary>An alarm that is in no inbox yet.</summary>
public sealed record UnstoredAlarm(Alarm Alarm, bool Active, DateTime RaisedAt);

/// <summary>Stands between one control loop and the database: changes queue here in order, and wait out an outage.</summary>
public sealed partial class Outbox : IInstallationStore, IAsyncDisposable
{
    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(5);

    private readonly Channel<(Change? Change, TaskCompletionSource Stored)> queue =
        Channel.CreateUnbounded<(Change?, TaskCompletionSource)>();
    private readonly ConcurrentDictionary<Cause, UnstoredAlarm> alarms = new();
    private readonly CancellationTokenSource abandon = new();
    private readonly string installationId;
    private readonly Database database;
    private readonly ILogger logger;
    private readonly Task draining;

    public Outbox(string installationId, Database database, ILogger logger)
    {
        this.installationId = installationId;
        this.database = database;
        this.logger = logger;
        draining = Task.Run(DrainAsync);
    }

    /// <summary>Stores whatever must never be older than a task or document that is stored.</summary>
    public Func<Task>? Preface { get; set; }

    /// <summary>How many changes wait to be stored.</summary>
    public int Backlog => queue.Reader.Count;

    /// <summary>The alarms among them whose causes have not gone since.</summary>
    public IEnumerable<UnstoredAlarm> Alarms => alarms.Select(pair => pair.Value);

    public Task WriteAsync(Change change)
    {
        if (change is AttentionRaised(var alarm, var active))
        {
            var waiting = new UnstoredAlarm(alarm, active, database.UtcNow);
            alarms.AddOrUpdate(alarm.Cause, waiting, (_, first) => waiting with { RaisedAt = first.RaisedAt });
        }
        else if (change is AttentionWithdrawn(var code, var robotId, _))
        {
            alarms.TryRemove(new Cause(code, robotId), out _);
        }

        return Enqueue(change);
    }

    /// <summary>Completes when all that was queued before is stored.</summary>
    public Task FlushAsync() => Enqueue(null);

    public Task<Field?> FindFieldAsync(string id, CancellationToken cancellation) =>
        PatientlyAsync(() => new FieldStore(database).FindAsync(id, cancellation), cancellation);

    public async Task<byte[]?> FindDocumentAsync(string name, CancellationToken cancellation)
    {
        await FlushAsync().WaitAsync(cancellation);
        return await PatientlyAsync(
            () => new InstallationStore(database).FindDocumentAsync(installationId, name, cancellation), cancellation);
    }

    public async Task<IReadOnlyList<Calibration>> LatestCalibrationsAsync(CancellationToken cancellation)
    {
        await FlushAsync().WaitAsync(cancellation);
        return await PatientlyAsync(() => new CalibrationStore(database).LatestAsync(installationId, cancellation), cancellation);
    }

    public async Task<string?> AwaitAnswerAsync(string requestId, CancellationToken cancellation)
    {
        await FlushAsync().WaitAsync(cancellation);
        while (true)
        {
            var written = database.Written.Next;
            var request = await PatientlyAsync(() => new AttentionStore(database).FindAsync(requestId, cancellation), cancellation);
            if (request is not { State: AttentionState.Open })
                return request is { State: AttentionState.Acknowledged } ? request.AcknowledgedBy : null;

            // Another server's commit raises no signal here, so this also looks now and then.
            await written.WaitAsync(RetryPeriod, database.Time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async ValueTask DisposeAsync()
    {
        queue.Writer.TryComplete();
        abandon.CancelAfter(LongestDrain);
        await draining;
        abandon.Dispose();
    }

    private Task Enqueue(Change? change)
    {
        var stored = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        return queue.Writer.TryWrite((change, stored))
            ? stored.Task
            : Task.FromException(new TimeoutException("The installation is closing."));
    }

    private async Task DrainAsync()
    {
        await foreach (var (change, stored) in queue.Reader.ReadAllAsync())
        {
            try
            {
                await PatientlyAsync(() => StoreAsync(change), abandon.Token);
                stored.SetResult();
            }
            catch (Exception error)
            {
                // A node that was replaced says so once, and not for each change that it could not store.
                if (error is not ReplacedException)
                    LogDropped(logger, error, change?.GetType().Name, installationId);
                stored.SetException(error);
            }

            if (change is AttentionRaised(var alarm, _) && alarms.TryGetValue(alarm.Cause, out var waiting) && waiting.Alarm == alarm)
                alarms.TryRemove(KeyValuePair.Create(alarm.Cause, waiting));
        }
    }

    private async Task<bool> StoreAsync(Change? change)
    {
        if (Preface is not null && change is TaskChanged or DocumentWritten)
            await Preface();
        await ApplyAsync(change);
        return true;
    }

    private Task ApplyAsync(Change? change) => change switch
    {
        null => Task.CompletedTask,
        TaskChanged changed => new TaskStore(database).UpdateAsync(changed.Task, changed.Credit),
        TaskFileWritten(var taskId, var name, var content) => new TaskStore(database).WriteFileAsync(taskId, name, content),
        DocumentWritten(var name, var content) => new InstallationStore(database).WriteDocumentAsync(installationId, name, content),
        SwitchesChanged(var switches, var detail) => new InstallationStore(database).SetSwitchesAsync(installationId, switches, detail),
        StatusChanged(var status) => new InstallationStore(database).AnnounceAsync(installationId, status),
        AttentionRaised raised => new AttentionStore(database).RaiseAsync(installationId, raised),
        AttentionWithdrawn(var code, var robotId, var why) =>
            new AttentionStore(database).WithdrawAsync(installationId, new Cause(code, robotId), why),
        CalibrationsMade(var calibrations) => new CalibrationStore(database).AddAsync(installationId, calibrations),
        Piece piece => new RecordingStore(database).AddAsync(installationId, piece),
        _ => throw new NotSupportedException($"No store takes {change.GetType().Name}."),
    };

    private async Task<T> PatientlyAsync<T>(Func<Task<T>> work, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return await work();
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                if (attempt == 1)
                    LogOutage(logger, installationId, error.GetBaseException().Message);
                await Task.Delay(RetryPeriod, database.Time, cancellation);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The database does not answer for installation {InstallationId}; trying until it does: {Cause}")]
    private static partial void LogOutage(ILogger logger, string installationId, string cause);

    [LoggerMessage(LogLevel.Error, "A {Change} of installation {InstallationId} could not be stored")]
    private static partial void LogDropped(ILogger logger, Exception error, string? change, string installationId);
}
