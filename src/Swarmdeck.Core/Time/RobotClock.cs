namespace Swarmdeck.Core.Time;

/// <summary>The robots' time, which one control loop advances and which keeps pace with the wall clock times a scale.</summary>
public sealed class RobotClock(TimeProvider wall, double scale)
{
    /// <summary>A scale at which time passes as fast as the work allows.</summary>
    public const double Unpaced = double.PositiveInfinity;

    /// <summary>The longest that a loop at rest goes without a look at its robots.</summary>
    private static readonly TimeSpan RestPeriod = TimeSpan.FromMilliseconds(250);

    /// <summary>A loop that is further behind than this gives the lost time up.</summary>
    private static readonly TimeSpan MostCaughtUp = RestPeriod / 4;

    private readonly long origin = wall.GetTimestamp();
    private TimeSpan due;

    /// <summary>Every clock begins at 0, so a stored reading means something only with the id of its clock.</summary>
    public Guid Id { get; } = Guid.NewGuid();

    public double NowS { get; private set; }

    public TimeProvider Wall => wall;

    public TickMeter Meter { get; } = new();

    public DateTime UtcNow => wall.GetUtcNow().UtcDateTime;

    public bool IsUnpaced => scale is Unpaced;

    /// <summary>
    /// For an unpaced clock: awaited before each tick and each rest, while the loop stands still, so that a scenario can act at an exact
    /// time. A rest then lasts as long as it would at true speed, since the scenario may be waiting for time to pass.
    /// </summary>
    public Func<ValueTask>? BeforeTick { get; init; }

    /// <summary>The robot time that a stretch of wall time stands for.</summary>
    public double ToRobotS(TimeSpan wallTime) => scale is Unpaced ? 0 : wallTime.TotalSeconds * scale;

    /// <summary>Lets one period of motion pass. A loop that has fallen behind does not race to catch up.</summary>
    public async ValueTask TickAsync(double periodS, CancellationToken cancellation)
    {
        if (BeforeTick is not null)
            await BeforeTick();
        cancellation.ThrowIfCancellationRequested();
        NowS += periodS;
        if (scale is Unpaced)
            return;

        var now = wall.GetElapsedTime(origin);
        Meter.Waits(now, TimeSpan.FromSeconds(periodS / Math.Min(scale, 1)));
        if (now - due > MostCaughtUp)
            due = now;
        due += TimeSpan.FromSeconds(periodS / scale);
        if (due - now >= TimeSpan.FromMilliseconds(1))
            await Task.Delay(due - now, wall, cancellation);
        else
            await Task.Yield();
        Meter.Woke(due > now ? due : now);
    }

    /// <summary>Rests until the next look is due, <paramref name="wake"/> completes, or <paramref name="atMostS"/> have passed.</summary>
    public async Task RestAsync(Task wake, double atMostS, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (BeforeTick is not null)
        {
            await TickAsync(Math.Min(atMostS, RestPeriod.TotalSeconds), cancellation);
            return;
        }
        if (scale is Unpaced && double.IsFinite(atMostS))
        {
            NowS += atMostS;
            return;
        }

        var last = atMostS <= ToRobotS(RestPeriod);
        var waited = await WaitAsync(wake, last ? TimeSpan.FromSeconds(atMostS / scale) : RestPeriod, cancellation);
        NowS += last && !wake.IsCompleted ? atMostS : Math.Min(atMostS, ToRobotS(waited));
    }

    /// <summary>
    /// Rests while a computer works, which no scale makes faster. An unpaced clock stands still, so that a run repeats exactly.
    /// </summary>
    public async Task RestDuringAsync(Task work, CancellationToken cancellation)
    {
        if (scale is Unpaced)
            await WaitAsync(work, Timeout.InfiniteTimeSpan, cancellation);
        else
            NowS += (await WaitAsync(work, RestPeriod, cancellation)).TotalSeconds;
    }

    private async Task<TimeSpan> WaitAsync(Task wake, TimeSpan atMost, CancellationToken cancellation)
    {
        var began = wall.GetTimestamp();
        var from = wall.GetElapsedTime(origin, began);
        Meter.Waits(from, RestPeriod);
        await wake.WaitAsync(atMost, wall, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        var waited = wall.GetElapsedTime(began);
        Meter.Woke(from + (waited > atMost && atMost >= TimeSpan.Zero ? atMost : waited));
        return waited;
    }
}
