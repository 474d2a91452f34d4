using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Control;

/// <summary>Keeps one simulated installation of each kind at work, and stands back when a person gives it a task.</summary>
internal sealed class Demo(Installations installations, InstallationStore store, INodes nodes, FieldStore fields, TimeProvider time)
    : BackgroundService
{
    private const string TaskPrefix = "demo-";
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan PauseAfterOthers = TimeSpan.FromMinutes(5);

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        var stored = await store.IdsAsync(cancellationToken);
        foreach (var spec in KnownKinds.All.Select(kind => kind.DemoInstallation).Where(spec => !stored.Contains(spec.Id)))
        {
            try
            {
                await installations.AddAsync(spec);
                await nodes.PlaceAsync(spec.Id);
            }
            catch (ConflictException)
            {
                // Another node has just made it.
            }
        }

        await base.StartAsync(cancellationToken);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(KnownKinds.All.Select(kind => FeedAsync(kind, stoppingToken)));

    private async Task FeedAsync(IKind kind, CancellationToken stopping)
    {
        var round = 0;
        var due = time.GetUtcNow();
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(250), time);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            if (installations.Closed || installations.Find(kind.DemoInstallation.Id) is not { } host)
                continue;
            var now = time.GetUtcNow();
            var open = host.Room.Tasks.Open;
            if (open.Count > 0)
            {
                var others = open.Any(task => !task.Info.Id.StartsWith(TaskPrefix, StringComparison.Ordinal));
                due = new[] { due, now + (others ? PauseAfterOthers : Pause) }.Max();
            }
            else if (now >= due && !await TrySubmitAsync(host, kind.DemoRound(round++), stopping))
            {
                due = now + Pause;
            }
        }
    }

    private async Task<bool> TrySubmitAsync(InstallationHost host, DemoWork work, CancellationToken stopping)
    {
        try
        {
            foreach (var field in work.Fields)
                await fields.AddAsync(field);
            foreach (var task in work.Tasks)
                await host.SubmitAsync($"{TaskPrefix}{Guid.NewGuid():N}", TaskRequest.From(task, host.Kind.Info.TaskTypes), stopping);
            return true;
        }
        catch (Exception error) when (error is InputException or ReplacedException || Database.IsOutage(error))
        {
            return false;
        }
    }
}
