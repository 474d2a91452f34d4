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
    private TimeSpan advancedAt;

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

    /// <summary>Real robots live by the wall's time, so all of it counts, that spent waiting for their driver too.</summary>
    internal Func<bool> RobotsAreReal { get; set; } = () => false;

    /// <summary>The robot time that a stretch of wall time stands for.</summary>
    public double ToRobotS(TimeSpan wallTime) => scale is Unpaced ? 0 : wallTime.TotalSeconds * scale;

    /// <summary>Lets one period of motion pass. A loop that has fallen behind does not race to catch up.</summary>
    public ValueTask TickAsync(double periodS, CancellationToken cancellation) => TickAsync(periodS, fromLastTick: false, cancellation);

    /// <summary>
    /// Lets what is left of a period pass, counted from the last tick. It is for a driver that itself waits for motion to end, so that
    /// a slow answer is not followed by a second wait.
    /// </summary>
    public ValueTask PaceAsync(double periodS, CancellationToken cancellation) => TickAsync(periodS, RobotsAreReal(), cancellation);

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
        Advance(last && !wake.IsCompleted ? atMostS : Math.Min(atMostS, ToRobotS(waited)));
    }

    /// <summary>
    /// Rests while a computer works, which no scale makes faster. An unpaced clock stands still, so that a run repeats exactly.
    /// </summary>
    public async Task RestDuringAsync(Task work, CancellationToken cancellation)
    {
        if (scale is Unpaced)
            await WaitAsync(work, Timeout.InfiniteTimeSpan, cancellation);
        else
            Advance((await WaitAsync(work, RestPeriod, cancellation)).TotalSeconds);
    }

    private async ValueTask TickAsync(double periodS, bool fromLastTick, CancellationToken cancellation)
    {
        if (BeforeTick is not null)
            await BeforeTick();
        cancellation.ThrowIfCancellationRequested();
        if (scale is Unpaced)
        {
            NowS += periodS;
            return;
        }

        var now = wall.GetElapsedTime(origin);
        var period = TimeSpan.FromSeconds(periodS / scale);
        Meter.Waits(now, TimeSpan.FromSeconds(periodS / Math.Min(scale, 1)));
        if (fromLastTick)
            due = advancedAt + period;
        else
            due = (now - due > MostCaughtUp ? now : due) + period;

        try
        {
            if (due - now >= TimeSpan.FromMilliseconds(1))
                await Task.Delay(due - now, wall, cancellation);
            else
                await Task.Yield();
        }
        finally
        {
            Advance(periodS);
        }

        Meter.Woke(due > now ? due : now);
    }

    /// <param name="simulatedS">The time that has passed for simulated robots.</param>
    private void Advance(double simulatedS)
    {
        var now = wall.GetElapsedTime(origin);
        NowS += scale == 1 && RobotsAreReal() ? (now - advancedAt).TotalSeconds : simulatedS;
        advancedAt = now;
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
