using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>
/// What outlives a kill in a <see cref="SiteRehearsal"/>. A <see cref="MemoryStore"/> keeps every change, which a soak of a day cannot
/// afford, so this keeps only the latest of each task and document.
/// </summary>
internal sealed class RehearsalStore : IInstallationStore
{
    private readonly Dictionary<string, byte[]> documents = [];

    /// <summary>By id. Lock it to use it while a loop runs on another thread.</summary>
    public Dictionary<string, TaskInfo> Tasks { get; } = [];

    public Switches Switches { get; private set; } = new();

    /// <summary>Holds the attention requests, for simulated people to answer.</summary>
    public MemoryStore Inbox { get; } = new();

    /// <summary>All that have been raised, in order.</summary>
    public List<Alarm> Alarms { get; } = [];

    public int TimesRaised(string code) => Alarms.Count(alarm => alarm.Code == code);

    public byte[]? Document(string name) => documents.GetValueOrDefault(name);

    public Task WriteAsync(Change change)
    {
        switch (change)
        {
            case DocumentWritten document:
                documents[document.Name] = document.Content;
                break;
            case TaskChanged changed:
                Keep(changed.Task);
                break;
            case SwitchesChanged switched:
                Switches = switched.Switches;
                break;
            case AttentionRaised raised:
                Alarms.Add(raised.Alarm);
                return Inbox.WriteAsync(change);
            case AttentionWithdrawn:
                return Inbox.WriteAsync(change);
        }
        return Task.CompletedTask;
    }

    public Task<string?> AwaitAnswerAsync(string requestId, CancellationToken cancellation) =>
        Inbox.AwaitAnswerAsync(requestId, cancellation);

    public Task<Field?> FindFieldAsync(string id, CancellationToken cancellation) => Task.FromResult<Field?>(null);

    public Task<byte[]?> FindDocumentAsync(string name, CancellationToken cancellation) => Task.FromResult(Document(name));

    public Task<IReadOnlyList<Calibration>> LatestCalibrationsAsync(CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<Calibration>>([]);

    private void Keep(TaskInfo task)
    {
        lock (Tasks)
        {
            if (!Tasks[task.Id].Finished)
                Tasks[task.Id] = task;
        }
    }
}
