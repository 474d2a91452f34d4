using System.Collections.Immutable;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Nodes;

/// <summary>The right to control one installation, and the database as its holder must write to it.</summary>
internal sealed record InstallationClaim(StoredInstallation Stored, Lease Lease, Database Database, string? LostNode);

/// <summary>
/// This process's standing in the database. Each beat renews all its leases for <see cref="Term"/> from when the beat was sent, and
/// others expel it only after watching its beat stand still for longer than that. No two machines' clocks need agree.
/// </summary>
internal sealed partial class Presence(Database database, ServerSettings settings, DataFolder data, TimeProvider time,
    ILogger<Presence> logger)
{
    public static readonly TimeSpan Term = TimeSpan.FromSeconds(4);

    private static readonly TimeSpan LongestRound = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private readonly NodeStore store = new(database);
    private readonly SilentNodeFinder silentNodes = new(time);
    private readonly Dictionary<string, Lease> leases = [];
    private long renewed;

    public static string ProcessName { get; } = $"swarmdeck-{NewId()}";

    public Node Self { get; private set; } = new("", data.Home, settings.NodeName, time.GetUtcNow().UtcDateTime)
    {
        PeerUrl = settings.Cluster?.PeerUrl,
        PeerSecret = settings.Cluster is null ? null : Secrets.New(),
    };

    /// <summary>As of the last round in which the database answered.</summary>
    public Census Census { get; private set; } = new([], new Dictionary<string, string?>(), 0);

    /// <summary>Why the last round failed, if it did.</summary>
    public string? Outage { get; private set; }

    /// <summary>The names of the nodes that this one expelled, that are not back, and whose loss no installation tells of.</summary>
    public ImmutableHashSet<string> LostIdleNodes { get; private set; } = [];

    /// <summary>Gives this node's Orleans address, for the others to read.</summary>
    public Func<string?> Silo { get; set; } = () => null;

    private bool Clustered => settings.Cluster is not null;

    /// <summary>The lock on the data folder is all that a SQLite store needs.</summary>
    private bool Entered => settings.Database is not null;

    /// <exception cref="InputException">Another server uses the database, and the two are not of one cluster.</exception>
    public async Task JoinAsync(CancellationToken cancellation)
    {
        if (Entered)
        {
            await silentNodes.ExpelAllAsync(store, IsRival, cancellation);
            var sent = time.GetTimestamp();
            var joined = await store.JoinAsync(Self with { Id = $"{ProcessName}/{NewId()}", ClusterId = Clustered ? NewId() : null });
            lock (gate)
            {
                Self = joined;
                renewed = sent;
            }
        }

        Census = await store.CensusAsync(cancellation);
        if (Entered && Census.Nodes.FirstOrDefault(IsRival) is { } rival)
        {
            await LeaveAsync();
            throw new InputException($"{rival.Name} is using {database.Description}. Stop it, or start every server with --cluster.");
        }
    }

    /// <summary>Beats, counts the nodes and leases, and expels the nodes that have gone still.</summary>
    public async Task RoundAsync(CancellationToken stopping)
    {
        try
        {
            if (Entered && !await BeatAsync(stopping))
                await JoinAsync(stopping);

            var before = Census;
            Census = await PromptlyAsync(store.CensusAsync, stopping);
            Outage = null;
            if (!Clustered)
                return;

            if (Census.LastEvent != before.LastEvent)
                database.Written.Raise();
            LostIdleNodes = LostIdleNodes.Except(Census.Nodes.Select(node => node.Name));
            foreach (var still in silentNodes.Among(Census.Nodes.Where(node => node.Id != Self.Id)))
                await ExpelAsync(still, stopping);
        }
        catch (Exception error) when (Database.IsOutage(error) || error is TimeoutException)
        {
            var cause = Database.IsOutage(error) ? error.GetBaseException().Message : $"No answer within {LongestRound.TotalSeconds} s.";
            if (Outage is null)
                LogOutage(logger, cause);
            Outage = cause;
            silentNodes.Forget();
        }
    }

    /// <summary>Null if another node has the lease, or there is no such installation.</summary>
    public async Task<InstallationClaim?> ClaimAsync(string installationId)
    {
        var self = Self;
        if (await store.ClaimAsync(installationId, Clustered ? self : null) is not { } claim)
            return null;

        var lease = new Lease(claim.Epoch, time);
        lock (gate)
        {
            if (Clustered && Self.Id != self.Id)
                return null;
            if (Clustered)
            {
                leases[installationId] = lease;
                lease.HoldUntil(renewed, Term);
            }
        }

        return new InstallationClaim(claim.Stored, lease, database.FencedBy(installationId, claim.Epoch), claim.LostNode);
    }

    /// <summary>False once this node has been expelled, after which the lease can never be renewed.</summary>
    public bool Renews(string installationId, Lease lease)
    {
        lock (gate)
            return !Clustered || leases.GetValueOrDefault(installationId) == lease;
    }

    /// <summary>For when the robots are halted. If the database is away, the others will notice the still beat instead.</summary>
    public async Task LeaveAsync()
    {
        EndLeases();
        if (!Entered)
            return;

        await store.LeaveAsync(Self.Id, CancellationToken.None).WaitAsync(LongestRound, time)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static string NewId() => Guid.NewGuid().ToString("N");

    private bool IsRival(Node other) => other.Home != data.Home && (other.ClusterId is null || !Clustered);

    /// <summary>
    /// A late query is left behind and not cancelled. Npgsql cancels through a new connection, which a frozen server takes and never
    /// answers, and it blocks whoever cancelled for as long as that lasts.
    /// </summary>
    private Task<T> PromptlyAsync<T>(Func<CancellationToken, Task<T>> query, CancellationToken stopping) =>
        Task.Run(() => query(CancellationToken.None), stopping).WaitAsync(LongestRound, time, stopping);

    private async Task ExpelAsync(Node still, CancellationToken stopping)
    {
        if (!await PromptlyAsync(token => store.ExpelAsync(still, token), stopping))
            return;

        LogExpelled(logger, still.Name);
        if (!Census.Holders.Values.Contains(still.Id))
            LostIdleNodes = LostIdleNodes.Add(still.Name);
        Census = await PromptlyAsync(store.CensusAsync, stopping);
    }

    private async Task<bool> BeatAsync(CancellationToken cancellation)
    {
        var sent = time.GetTimestamp();
        if (!await PromptlyAsync(token => store.BeatAsync(Self.Id, Silo(), token), cancellation))
        {
            if (Self.Id != "")
                LogReplaced(logger);

            // In this order, so that a claim made under the old id is either refused or ended here.
            lock (gate)
                Self = Self with { Id = "" };
            EndLeases();
            return false;
        }

        lock (gate)
        {
            renewed = sent;
            foreach (var lease in leases.Values)
                lease.HoldUntil(sent, Term);
        }

        return true;
    }

    private void EndLeases()
    {
        lock (gate)
        {
            foreach (var lease in leases.Values)
                lease.End();
            leases.Clear();
        }
    }

    [LoggerMessage(LogLevel.Warning, "Node {Node} has gone silent, and its leases are free")]
    private static partial void LogExpelled(ILogger logger, string node);

    [LoggerMessage(LogLevel.Warning, "This node was silent for too long and has lost its leases; it joins again")]
    private static partial void LogReplaced(ILogger logger);

    [LoggerMessage(LogLevel.Warning, "The database does not answer: {Cause}")]
    private static partial void LogOutage(ILogger logger, string cause);
}
