using System.Runtime.CompilerServices;

namespace Swarmdeck.Tests;

/// <summary>Waits for another thread or process. The limit is only there to end a test that has failed; no test measures time.</summary>
internal static class Eventually
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    // Each look costs a server some milliseconds, so a long wait looks less often; yet often enough to catch robots in mid-move.
    private const int FirstPauseMs = 40;
    private const int LongestPauseMs = 120;
    private const int PauseGrowthMs = 5;

    public static async Task<T> Async<T>(
        Func<Task<T>> read, Func<T, bool> wanted, [CallerArgumentExpression(nameof(wanted))] string condition = "")
    {
        var until = DateTime.UtcNow + Patience;
        for (var pauseMs = FirstPauseMs; ; pauseMs = Math.Min(LongestPauseMs, pauseMs + PauseGrowthMs))
        {
            var value = await read();
            if (wanted(value))
                return value;
            Assert.True(DateTime.UtcNow < until, $"Never true: {condition}. Last seen: {value}");
            await Task.Delay(pauseMs);
        }
    }

    public static Task Async(Func<bool> wanted, [CallerArgumentExpression(nameof(wanted))] string condition = "") =>
        Async(() => Task.FromResult(wanted()), met => met, condition);
}
