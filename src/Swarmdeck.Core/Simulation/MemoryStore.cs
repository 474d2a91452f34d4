using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Core.Simulation;

/// <summary>The store of an installation that runs without a server.</summary>
public sealed class MemoryStore : IInstallationStore
{
    private readonly ConcurrentDictionary<string, Field> fields = new();
    private readonly ConcurrentQueue<Change> changes = new();

    /// <summary>Raised on the writer's thread, so a scenario can act at an exact point of a run.</summary>
    public event Action<Change>? Written;

    public IEnumerable<T> All<T>() => changes.OfType<T>();

    public void Add(Field field) => fields[field.Id] = field;

    public Task WriteAsync(Change change)
    {
        changes.Enqueue(change);
        Written?.Invoke(change);
        return Task.CompletedTask;
    }

    public Task<Field?> FindFieldAsync(string id, CancellationToken cancellation) => Task.FromResult(fields.GetValueOrDefault(id));

    public Task<byte[]?> FindDocumentAsync(string name, CancellationToken cancellation) =>
        Task.FromResult(All<DocumentWritten>().LastOrDefault(document => document.Name == name)?.Content);

    public Task<IReadOnlyList<Calibration>> LatestCalibrationsAsync(CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<Calibration>>(
            [.. All<CalibrationsMade>().SelectMany(made => made.Calibrations).GroupBy(c => (c.Type, c.RobotId), (_, versions) => versions.Last())]);
}
