namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>A halt, from its first <c>cancelOrder</c> until the vehicle has shown that it stands with no order.</summary>
internal sealed class Cancellation(VehicleTopics topics, TimeProvider time)
{
    /// <summary>
    /// A vehicle that has stood idle through this many is taken to have had nothing to cancel, though it does not say so.
    /// </summary>
    private const int MostUnanswered = 3;

    // Each one lengthens the vehicle's state, so the waits between them grow from the first of these to the second. Both are assumptions.
    private static readonly TimeSpan FirstWait = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    /// <summary>The ids of the latest few. An answer to any of them will do.</summary>
    private readonly Queue<string> ids = [];

    private int sends;
    private long sentAt;

    public void Send()
    {
        ids.Enqueue(topics.SendInstantAction(VehicleTopics.CancelOrder));
        if (ids.Count > MostUnanswered)
            ids.Dequeue();
        sends++;
        sentAt = time.GetTimestamp();
    }

    public void RepeatIfDue(VehicleState state)
    {
        var wait = TimeSpan.FromSeconds(Math.Min(sends * FirstWait.TotalSeconds, LongestWait.TotalSeconds));
        var isUnderWay = ids.Any(id => state.StatusOf(id) == ActionStatus.Running);
        if ((state.IsAutomatic || state.IsIntervened) && !isUnderWay && time.GetElapsedTime(sentAt) >= wait)
            Send();
    }

    /// <summary>An idle state alone is not enough: it may have been sent before an order that was still on its way.</summary>
    public bool IsEndedBy(VehicleState state)
    {
        if (state.HasWork || state.Driving)
            return false;

        // To leave the automatic modes clears the order too.
        var isAnswered = ids.Any(id => state.StatusOf(id) is ActionStatus.Done or ActionStatus.Failed || state.ErrorsAbout(id) is not null);
        return isAnswered || state.HadNoOrderToCancel || sends >= MostUnanswered || state is { IsAutomatic: false, IsIntervened: false };
    }
}
