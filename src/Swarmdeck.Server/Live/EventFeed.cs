using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Live;

/// <summary>
/// Follows the event log for many viewers. Those who have caught up ask the same question, so one query answers them all.
/// </summary>
internal sealed class EventFeed(EventStore events, Database database, TimeProvider time)
{
    private const int MostShared = 32;
    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, Task<Page<LiveEvent>>> answers = [];
    private Task outdated = Task.CompletedTask;

    /// <summary>Goes on through an outage of the database, from where it was.</summary>
    /// <param name="seen">The installations that the viewer may see; null for all.</param>
    public async IAsyncEnumerable<LiveEvent> FollowAsync(string[]? seen, string? after,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        while (true)
        {
            var written = database.Written.Next;
            Page<LiveEvent> page;
            try
            {
                after = after is null or "now" ? await events.PresentAsync(cancellation) : after;
                page = await AfterAsync(after).WaitAsync(cancellation);
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                await Task.Delay(RetryPeriod, time, cancellation);
                continue;
            }

            if (page.Gap == true)
                yield return new LiveEvent(after, time.GetUtcNow().UtcDateTime, "gap", "", "", "gap", "Events may have been missed.");

            foreach (var item in page.Items.Where(item => seen?.Contains(item.InstallationId) != false))
                yield return item;
            after = page.Next;
            if (page.Items.Count == 0)
                await written.WaitAsync(cancellation);
        }
    }

    private Task<Page<LiveEvent>> AfterAsync(string cursor)
    {
        lock (answers)
        {
            if (outdated.IsCompleted || answers.Count > MostShared)
            {
                answers.Clear();
                outdated = database.Written.Next;
            }

            if (!answers.TryGetValue(cursor, out var answer) || answer.IsFaulted)
                answers[cursor] = Task.Run(() => events.AfterAsync(null, new PageRequest(cursor), CancellationToken.None));
            return answers[cursor];
        }
    }
}
