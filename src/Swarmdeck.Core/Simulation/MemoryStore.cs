using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Core.Simulation;

/// <summary>The store of an installation that runs without a server.</summary>
public sealed class MemoryStore : IInstallationStore
{
    private readonly ConcurrentDictionary<string, Field> fields = new();
    private readonly ConcurrentQueue<Change> changes = new();
    private readonly ConcurrentDictionary<string, TaskCompletionSource<string?>> answers = new();

    /// <summary>Raised on the writer's thread, so a scenario can act at an exact point of a run.</summary>
    public event Action<Change>? Written;

    public IEnumerable<T> All<T>() => changes.OfType<T>();

    /// <summary>The causes that have been reported as present, and not as gone since.</summary>
    public IReadOnlySet<Cause> ActiveCauses()
    {
        var active = new HashSet<Cause>();
        foreach (var change in changes)
        {
            if (change is AttentionRaised { Active: true } raised)
                active.Add(raised.Alarm.Cause);
            else if (change is AttentionWithdrawn withdrawn)
                active.Remove(new Cause(withdrawn.Code, withdrawn.RobotId));
        }

        return active;
    }

    public void Add(Field field) => fields[field.Id] = field;

    /// <summary>Acknowledges a personal request, as a simulated person.</summary>
    public void Acknowledge(PersonalCall call) => AnswerTo(call.RequestId).TrySetResult(call.Person);

    public Task<string?> AwaitAnswerAsync(string requestId, CancellationToken cancellation) =>
        AnswerTo(requestId).Task.WaitAsync(cancellation);

    public Task WriteAsync(Change change)
    {
        changes.Enqueue(change);
        if (change is AttentionWithdrawn(var code, var robotId, _))
        {
            foreach (var raised in All<AttentionRaised>())
            {
                if (raised.Alarm is { For: { } call } alarm && alarm.Code == code && alarm.RobotId == robotId)
                    AnswerTo(call.RequestId).TrySetResult(null);
            }
        }

        Written?.Invoke(change);
        return Task.CompletedTask;
    }

    public Task<Field?> FindFieldAsync(string id, CancellationToken cancellation) => Task.FromResult(fields.GetValueOrDefault(id));

    public Task<byte[]?> FindDocumentAsync(string name, CancellationToken cancellation) =>
        Task.FromResult(All<DocumentWritten>().LastOrDefault(document => document.Name == name)?.Content);

    public Task<IReadOnlyList<Calibration>> LatestCalibrationsAsync(CancellationToken cancellation)
    {
        var all = All<CalibrationsMade>().SelectMany(made => made.Calibrations);
        var latest = all.GroupBy(calibration => (calibration.Type, calibration.RobotId), (_, versions) => versions.Last());
        return Task.FromResult<IReadOnlyList<Calibration>>([.. latest]);
    }

    private TaskCompletionSource<string?> AnswerTo(string requestId) =>
        answers.GetOrAdd(requestId, _ => new TaskCompletionSource<string?>());
}
