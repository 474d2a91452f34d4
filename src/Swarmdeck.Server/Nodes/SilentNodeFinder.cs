using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Nodes;

/// <summary>Judges, by this machine's own clock, whose beat has stood still for longer than any lease lasts.</summary>
internal sealed class SilentNodeFinder(TimeProvider time)
{
    /// <summary>The second beyond the term is for a command that was checked just in time to arrive.</summary>
    public static readonly TimeSpan Limit = Presence.Term + TimeSpan.FromSeconds(1);

    private Dictionary<(string Id, long Beat), long> firstSeen = [];

    public List<Node> Among(IEnumerable<Node> justRead)
    {
        var nodes = justRead.ToList();
        var now = time.GetTimestamp();
        firstSeen = nodes.Select(node => (node.Id, node.Beat)).ToDictionary(key => key, key => firstSeen.GetValueOrDefault(key, now));
        return nodes.FindAll(node => time.GetElapsedTime(firstSeen[(node.Id, node.Beat)], now) >= Limit);
    }

    /// <summary>Nobody can beat while the database is away, so when it returns every node gets the whole limit again.</summary>
    public void Forget() => firstSeen.Clear();

    /// <summary>If there are any such nodes, watches them for the limit, and expels those that turn out to be dead.</summary>
    public async Task ExpelAllAsync(NodeStore store, Func<Node, bool> suspect, CancellationToken cancellation)
    {
        var suspects = (await store.CensusAsync(cancellation)).Nodes.Where(suspect).ToList();
        if (suspects.Count == 0)
            return;
        await Task.Delay(Limit, time, cancellation);
        var later = (await store.CensusAsync(cancellation)).Nodes;
        foreach (var node in suspects.Where(node => later.Any(same => (same.Id, same.Beat) == (node.Id, node.Beat))))
            await store.ExpelAsync(node, cancellation);
    }
}
