using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Client;

/// <summary>What every page must be able to say: how each installation is, what is wrong, and whether the server is there at all.</summary>
public sealed class RoomWatch(SwarmdeckClient api, LiveLink link, KindCache kinds)
{
    /// <summary>Each of the two lists of requests is read this far. Floods count once, so only a very bad night has more.</summary>
    public const int MostRequests = 200;

    /// <summary>Subsystems and readings change with no event.</summary>
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ShortestPeriod = TimeSpan.FromMilliseconds(400);

    /// <summary>Good news that is older than this is not shown as good.</summary>
    private static readonly TimeSpan LongestAge = TimeSpan.FromSeconds(8);

    /// <summary>The hub closes its link whenever someone's roles change, and it is made again well within this.</summary>
    private static readonly TimeSpan LongestReconnection = TimeSpan.FromSeconds(4);

    private TaskCompletionSource stale = new();
    private DateTime? silentSince;
    private Task? running;
    private bool started;

    public event Action? Changed;

    /// <summary>Null until the first answer.</summary>
    public IReadOnlyList<Installation>? Installations { get; private set; }

    public IReadOnlyList<KindInfo> Kinds { get; private set; } = [];

    /// <summary>The requests that need an answer.</summary>
    public IReadOnlyList<AttentionRequest> Open { get; private set; } = [];

    /// <summary>The requests whose cause lasts, whatever has been done with them.</summary>
    public IReadOnlyList<AttentionRequest> Active { get; private set; } = [];

    /// <summary>Why the last look failed. What was seen before stays, and is stale.</summary>
    public SwarmdeckException? Failure { get; private set; }

    /// <summary>Since when the server has not answered; null while it does.</summary>
    public DateTime? ServerLostAt => silentSince ?? (DateTime.UtcNow - link.LostAt > LongestReconnection ? link.LostAt : null);

    public bool IsFresh => Installations is not null && Failure is null && ServerLostAt is null;

    /// <summary>All that is open or still wrong, the worst first. A call to watch a robot is ordinary work, and is left out.</summary>
    public IEnumerable<AttentionRequest> Standing => Open
        .UnionBy(Active, request => request.Id)
        .Where(request => !request.Personal)
        .OrderByDescending(request => request.Severity);

    public Installation? Find(string id) => Installations?.FirstOrDefault(installation => installation.Id == id);

    public KindInfo? KindOf(string installationId) => Kinds.FirstOrDefault(kind => kind.Name == Find(installationId)?.Kind);

    public string NameOf(string installationId) => Find(installationId)?.Name ?? installationId;

    public void Start()
    {
        started = true;
        if (running is null)
            link.Changed += change => Refresh(when: change?.Type != "task");
        if (running?.IsCompleted != false)
            running = RunAsync();
    }

    public void Stop() => started = false;

    /// <summary>From the page's pulse, which does not depend on the hub or on the database.</summary>
    public void NotePulse(bool answered)
    {
        silentSince = answered ? null : silentSince ?? DateTime.UtcNow;
        Changed?.Invoke();
        Refresh(when: answered);
    }

    private void Refresh(bool when)
    {
        if (when)
            stale.TrySetResult();
    }

    private async Task RunAsync()
    {
        while (started)
        {
            stale = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            await LookAsync();
            Changed?.Invoke();
            await Task.Delay(ShortestPeriod);
            await stale.Task.WaitAsync(Period).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Each answer counts by itself: with the database away, the installations can still be seen and stopped.</summary>
    private async Task LookAsync()
    {
        using var patience = new CancellationTokenSource(LongestAge);
        var query = new AttentionQuery { Grouped = true, Limit = MostRequests };
        try
        {
            Kinds = await kinds.ListAsync().WaitAsync(patience.Token);
            var installations = (await api.ListInstallationsAsync(patience.Token)).Items;
            try
            {
                Open = (await api.ListAttentionAsync(query with { State = AttentionState.Open }, patience.Token)).Items;
                Active = (await api.ListAttentionAsync(query with { Active = true }, patience.Token)).Items;
                Failure = null;
            }
            finally
            {
                Installations = installations;
            }
        }
        catch (Exception error) when (error is SwarmdeckException or OperationCanceledException or HttpRequestException)
        {
            Failure = error as SwarmdeckException ?? new SwarmdeckException("The server is slow to answer.", error);
        }
    }
}
