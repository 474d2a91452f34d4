using Swarmdeck.Core.Input;
using Swarmdeck.Storage;

namespace Swarmdeck.Server.Api;

/// <summary>Lets a client wait for something to be stored without asking again and again.</summary>
internal sealed class LongPoll(Database database, TimeProvider time, IHostApplicationLifetime lifetime)
{
    private const double LongestWaitS = 300;

    /// <summary>Reads after each commit until the value is the awaited one or the time is up, and gives the last value read.</summary>
    public async Task<T> WaitAsync<T>(double? waitS, Func<Task<T>> read, Func<T, bool> awaited, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(Require.InRange(waitS ?? 0, 0, LongestWaitS, "waitS")), time);
        using var over = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, lifetime.ApplicationStopping, cancellation);
        while (true)
        {
            var written = database.Written.Next;
            var value = await read();
            if (awaited(value) || over.IsCancellationRequested)
                return value;
            await written.WaitAsync(over.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
