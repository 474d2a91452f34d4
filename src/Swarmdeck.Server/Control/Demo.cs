using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Server.Programmes;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Control;

/// <summary>
/// Keeps one simulated installation of each kind at work, and stands back when a person gives it a task. With nobody watching it rests
/// between rounds, so that a demo left running costs little.
/// </summary>
internal sealed class Demo(
    Installations installations, InstallationStore store, INodes nodes, FieldStore fields, AttentionStore attention,
    AttentionActions actions, ProgrammeRegistry programmes, Limits limits, TimeProvider time) : BackgroundService
{
    private const string TaskPrefix = "demo-";

    private static readonly TimeSpan LookPeriod = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan PauseAfterOthers = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan PauseUnwatched = TimeSpan.FromMinutes(15);

    /// <summary>Into a round, by when a newcomer has seen it go well.</summary>
    private static readonly TimeSpan FaultAfter = TimeSpan.FromMinutes(3);

    public static IReadOnlyList<string> Ids { get; } = [.. KnownKinds.All.Select(kind => kind.DemoInstallation.Id)];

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

    private static bool IsPlayable(InstallationHost host) =>
        host.Built.IsCompletedSuccessfully && host.Room.Spec.Driver.Type == DriverSpec.Simulator;

    private async Task FeedAsync(IKind kind, CancellationToken stopping)
    {
        var person = new DemoOperator(attention, actions);
        var round = 0;
        var due = time.GetUtcNow();
        (Fault? Fault, DateTimeOffset At) staged = default;
        using var timer = new PeriodicTimer(LookPeriod, time);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            // One that a person has given real robots is no longer the demo's.
            if (installations.Closed || installations.Find(kind.DemoInstallation.Id) is not { } host || !IsPlayable(host))
                continue;

            await person.ServeAsync(host, stopping);
            var now = time.GetUtcNow();
            var open = host.Room.Tasks.Open;
            if (open.Count > 0)
            {
                var others = open.Any(task => !task.Info.Id.StartsWith(TaskPrefix, StringComparison.Ordinal));
                due = new[] { due, now + (others ? PauseAfterOthers : Pause) }.Max();
                if (!others && staged.Fault is { } fault && now >= staged.At)
                {
                    staged = default;
                    await host.Controller.InjectAsync(fault, stopping);
                }
            }
            else if (now >= due && (round == 0 || limits.Viewers > 0 || now >= due + PauseUnwatched))
            {
                var work = kind.DemoRound(round);
                staged = (work.Fault, now + FaultAfter);
                due = now + Pause;
                await TrySubmitAsync(host, work, round++, stopping);
            }
        }
    }

    private async Task TrySubmitAsync(InstallationHost host, DemoWork work, int round, CancellationToken stopping)
    {
        try
        {
            work = await new DemoProgramme(programmes).InPlaceOfAsync(host.Kind, work, round, stopping);
            foreach (var field in work.Fields)
                await fields.AddAsync(field);
            foreach (var task in work.Tasks)
                await host.SubmitAsync($"{TaskPrefix}{Guid.NewGuid():N}", TaskRequest.From(task, host.Kind.Info.TaskTypes), stopping);
        }
        catch (Exception error) when (error is InputException or ReplacedException || Database.IsOutage(error))
        {
            // The next round tries again.
        }
    }
}
