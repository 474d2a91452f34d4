using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Time;

/// <summary>Keeps a control loop's <see cref="LoopTiming"/>.</summary>
public sealed class TickMeter
{
    /// <summary>A minute at 4 Hz.</summary>
    private const int Recent = 240;

    private readonly Lock gate = new();
    private readonly double[] recentMs = new double[Recent];
    private TimeSpan? dueAwake;
    private long ticks;
    private long missed;

    public LoopTiming Read()
    {
        lock (gate)
        {
            return new LoopTiming(
                ticks, missed, Math.Round(recentMs.Sum() / Math.Clamp(ticks, 1, Recent), 2), Math.Round(recentMs.Max(), 2));
        }
    }

    /// <summary>The loop has ended, so the time until it next waits is no tick.</summary>
    public void Pause() => dueAwake = null;

    internal void Woke(TimeSpan due) => dueAwake = due;

    internal void Waits(TimeSpan now, TimeSpan period)
    {
        if (now - dueAwake is not { } lasted)
            return;
        lock (gate)
        {
            recentMs[ticks++ % Recent] = Math.Max(0, lasted.TotalMilliseconds);
            missed += lasted > period ? 1 : 0;
            dueAwake = null;
        }
    }
}
