using System.Runtime.CompilerServices;

namespace Swarmdeck.Tests;

/// <summary>Waits for another thread or process. The limit is only there to end a test that has failed; no test measures time.</summary>
internal static class Eventually
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static async Task<T> Async<T>(
        Func<Task<T>> read, Func<T, bool> wanted, [CallerArgumentExpression(nameof(wanted))] string condition = "")
    {
        for (var until = DateTime.UtcNow + Patience; ; await Task.Delay(40))
        {
            var value = await read();
            if (wanted(value))
                return value;
            Assert.True(DateTime.UtcNow < until, $"Never true: {condition}. Last seen: {value}");
        }
    }

    public static Task Async(Func<bool> wanted, [CallerArgumentExpression(nameof(wanted))] string condition = "") =>
        Async(() => Task.FromResult(wanted()), met => met, condition);
}
