namespace Swarmdeck.Storage;

/// <summary>Whether writes go through, judged from those that were tried. They take turns, so at most one is under way.</summary>
internal sealed class WriteHealth(TimeProvider time)
{
    /// <summary>
    /// A full disk may take small writes between the large ones that it refuses, so a success proves nothing. Whatever failed is tried
    /// again within this time, and the trouble is over once that has passed in peace.
    /// </summary>
    private static readonly TimeSpan Probation = TimeSpan.FromSeconds(2.5);

    /// <summary>Several times what the largest field takes to store.</summary>
    private static readonly TimeSpan LongestWrite = TimeSpan.FromSeconds(15);

    private volatile Moment? underWay;
    private volatile Moment? failure;

    public string? Trouble
    {
        get
        {
            if (failure is { } failed && time.GetElapsedTime(failed.Timestamp) < Probation)
                return failed.Cause;
            return underWay is { } write && time.GetElapsedTime(write.Timestamp) > LongestWrite ? write.Cause : null;
        }
    }

    public void Begin() => underWay = new Moment(time.GetTimestamp(), "A write has hung.");

    public void Fail(Exception error) => failure = new Moment(time.GetTimestamp(), error.GetBaseException().Message);

    public void End() => underWay = null;

    private sealed record Moment(long Timestamp, string Cause);
}
