using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Cluster;

/// <summary>
/// Brings each frame of another node's installation here once, however many viewers there are, and none while there are none.
/// </summary>
/// <param name="fetch">Gives an installation's newest frame if it is another than the one named, or soon null.</param>
public sealed class FrameRelay(Func<string, long, Task<Frame?>> fetch, TimeProvider time)
{
    /// <summary>No screen shows more, however fast a simulator runs.</summary>
    public static readonly TimeSpan ShortestPeriod = TimeSpan.FromMilliseconds(40);

    private static readonly TimeSpan RetryPeriod = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestUnwatched = TimeSpan.FromSeconds(3);

    private readonly Dictionary<string, Feed> feeds = [];

    /// <summary>Null if no other frame comes within a second, so that the caller can look again at where the installation runs.</summary>
    public async Task<Frame?> NextAsync(string installationId, long seenSequence, CancellationToken cancellation)
    {
        var feed = Watch(installationId);
        var arrived = feed.Arrived.Next;
        if (feed.Newest is not { } newest || newest.Sequence == seenSequence)
            await arrived.WaitAsync(LongestWait, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        return feed.Newest is { } frame && frame.Sequence != seenSequence ? frame : null;
    }

    private Feed Watch(string installationId)
    {
        lock (feeds)
        {
            if (!feeds.TryGetValue(installationId, out var feed))
            {
                feed = new Feed();
                feeds[installationId] = feed;
                _ = Task.Run(() => PumpAsync(installationId, feed));
            }

            feed.Watched = time.GetTimestamp();
            return feed;
        }
    }

    private bool IsWatched(string installationId, Feed feed)
    {
        lock (feeds)
        {
            if (time.GetElapsedTime(feed.Watched) < LongestUnwatched)
                return true;

            // Under the same lock, so that the next viewer starts a new feed and does not wait on this one.
            feeds.Remove(installationId);
            return false;
        }
    }

    private async Task PumpAsync(string installationId, Feed feed)
    {
        while (IsWatched(installationId, feed))
        {
            var pace = Task.Delay(ShortestPeriod, time);
            if (await fetch(installationId, feed.Newest?.Sequence ?? 0) is { } frame)
            {
                feed.Newest = frame;
                feed.Arrived.Raise();
            }
            else
            {
                pace = Task.Delay(RetryPeriod, time);
            }

            await pace;
        }
    }

    private sealed class Feed
    {
        public Signal Arrived { get; } = new();

        public Frame? Newest { get; set; }

        public long Watched { get; set; }
    }
}
