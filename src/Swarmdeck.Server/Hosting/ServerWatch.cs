using System.Collections.Immutable;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Escalation;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Sealing;

namespace Swarmdeck.Server.Hosting;

/// <summary>Something that is wrong with the server and with no one installation, and so is in no inbox.</summary>
/// <param name="Grace">How long it may last before it is worth waking anybody.</param>
internal sealed record ServerTrouble(string Code, Severity Severity, TimeSpan Grace, string Text, string EndText)
{
    public DateTime Since { get; init; }

    public DateTime LastSeen { get; init; }

    /// <summary>It was seen at the last look.</summary>
    public bool IsPresent { get; init; }

    /// <summary>It has stayed away for long enough to be called over.</summary>
    public bool IsOver { get; init; }
}

/// <summary>Looks each second at the store, the disk, Redis and the other nodes. It waits for none of them.</summary>
internal sealed partial class ServerWatch(
    StoreHealth store, Database database, Vault vault, Presence presence, INodes nodes, Installations installations, PagingState paging,
    ServerSettings settings, TimeProvider time, ILogger<ServerWatch> logger) : BackgroundService
{
    public const string StoreUnwritable = "storeUnwritable";

    public const string Unencrypted =
        "Cookie keys and webhook secrets are stored unencrypted. Give every node the same --key-file to encrypt them.";

    [AlarmCode("The disk of the node's data folder has under 2 GB free, and under a tenth.", Until = "there is room")]
    private const string DiskLow = "diskLow";

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    /// <summary>Each probe is a write to the disk, so a store that is well gets fewer.</summary>
    private static readonly TimeSpan ProbePeriod = TimeSpan.FromSeconds(4);

    /// <summary>A trouble that is back within this time never went.</summary>
    private static readonly TimeSpan Relapse = TimeSpan.FromSeconds(4);

    /// <summary>How long the news that a trouble is over is worth sending.</summary>
    private static readonly TimeSpan Remembered = TimeSpan.FromMinutes(10);

    /// <summary>Longer than one failed write or one slow answer counts as trouble.</summary>
    private static readonly TimeSpan StoreGrace = TimeSpan.FromSeconds(3);

    /// <summary>Longer than a node takes to join.</summary>
    private static readonly TimeSpan RedisGrace = TimeSpan.FromSeconds(10);

    private volatile ImmutableList<ServerTrouble> troubles = [];
    private Task probing = Task.CompletedTask;
    private long probedAt;

    /// <summary>Those of the last minutes, over or not.</summary>
    public IReadOnlyList<ServerTrouble> Troubles => troubles;

    public IEnumerable<ServerTrouble> Present => troubles.Where(trouble => trouble.IsPresent);

    public IReadOnlyList<string> Warnings =>
    [
        .. Present.Select(trouble => trouble.Text),
        .. store.Disk.IsLow ? [LowDisk.Message] : Array.Empty<string>(),
        .. vault.Encrypts ? Array.Empty<string>() : [Unencrypted],
    ];

    private Alarm LowDisk => new(
        Severity.Warning, DiskLow, $"The disk of {settings.NodeName}'s data folder has only {store.Disk.FreeBytes >> 20:N0} MB free.",
        "Make room, or lower --recordings-gb or --retention-days. On a full disk no task can be accepted or stored.");

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            Note([.. Look()], time.GetUtcNow().UtcDateTime);
            WarnOfDisk();
            if (probing.IsCompleted)
                probing = Task.Run(ProbeAsync, stoppingToken);
        }
    }

    private IEnumerable<ServerTrouble> Look()
    {
        var node = settings.NodeName;
        if (store.Trouble is { } cause)
        {
            var robots = settings.Cluster is null ? "The work in hand goes on" : "Robots are halted if it cannot renew its leases";
            yield return new ServerTrouble(
                StoreUnwritable, Severity.Critical, StoreGrace,
                $"{node} cannot write to its database: {cause.TrimEnd('.')}. {robots}, no task is accepted, and Stop works.",
                $"{node} can write to its database again.");
        }

        if (nodes.Trouble is { } membership)
        {
            yield return new ServerTrouble(
                "redisLost", Severity.Warning, RedisGrace,
                $"{node} has lost Redis or its place in the cluster: {membership.TrimEnd('.')}. Work and takeover go on.",
                $"{node} has Redis and its place in the cluster again.");
        }

        foreach (var lost in presence.LostIdleNodes)
        {
            yield return new ServerTrouble(
                InstallationHost.NodeLost, Severity.Warning, TimeSpan.Zero,
                $"Node {lost} was lost. It controlled nothing, but it can no longer take over. Start it again.", $"Node {lost} is back.");
        }

        if (paging.Recipients.FirstOrDefault(one => one.Webhook.Trouble is not null) is { } locked)
        {
            yield return new ServerTrouble(
                "keyMissing", Severity.Warning, TimeSpan.Zero, $"{node} cannot sign or send for a webhook. {locked.Webhook.Trouble}",
                $"{node} can read every webhook's secrets again.");
        }
    }

    /// <summary>A trouble's words may change from look to look, so it is known by those of its end.</summary>
    private void Note(List<ServerTrouble> seen, DateTime now)
    {
        var noted = new List<ServerTrouble>();
        foreach (var known in troubles.Where(known => now - known.LastSeen < Remembered))
        {
            if (!known.IsOver && seen.Find(one => one.EndText == known.EndText) is { } again)
            {
                seen.Remove(again);
                noted.Add(again with { Since = known.Since, LastSeen = now, IsPresent = true });
            }
            else
            {
                noted.Add(known with { IsPresent = false, IsOver = known.IsOver || now - known.LastSeen >= Relapse });
            }
        }

        troubles = [.. noted, .. seen.Select(fresh => fresh with { Since = now, LastSeen = now, IsPresent = true })];
    }

    /// <summary>Every installation here is at risk, and its operators are the people at hand.</summary>
    private void WarnOfDisk()
    {
        foreach (var conditions in installations.AllHeld.Select(host => host.Room.Conditions))
        {
            if (store.Disk.IsLow || (!store.Disk.IsAmple && conditions.IsPresent(DiskLow)))
                conditions.Present(LowDisk);
            else
                conditions.Gone(DiskLow, why: "There is room again");
        }
    }

    private async Task ProbeAsync()
    {
        try
        {
            store.MeasureDisk();
            if (!store.IsSqlite || (store.Trouble is null && time.GetElapsedTime(probedAt) < ProbePeriod))
                return;

            probedAt = time.GetTimestamp();
            await database.ProbeSqliteAsync();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || Database.IsOutage(error))
        {
            LogProbeFailed(logger, error.GetBaseException().Message);
        }
    }

    [LoggerMessage(LogLevel.Debug, "A look at the disk failed: {Cause}")]
    private static partial void LogProbeFailed(ILogger logger, string cause);
}
