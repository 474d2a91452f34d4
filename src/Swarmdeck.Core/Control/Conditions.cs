using Microsoft.Extensions.Logging;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Core.Control;

/// <summary>
/// The causes for concern that an installation has now. A controller says which are present and which are gone, as often as it likes, and
/// attention requests follow: one is raised when a cause begins, is active while it lasts, and is withdrawn when it ends.
/// </summary>
/// <remarks>
/// A cause outlives the controller that reported it. The next one finds it here, in doubt, and it stays active until that controller has
/// spoken of it or has called <see cref="Settle"/>. Any thread may call this, and no call waits for the store.
/// </remarks>
public sealed class Conditions(IInstallationStore store, ILogger log)
{
    private const string CauseHasGone = "The cause has gone";

    private readonly Lock gate = new();

    /// <summary>With the alarm that was last stored, if this process stored it.</summary>
    private readonly Dictionary<Cause, Alarm?> present = [];

    private readonly HashSet<Cause> inDoubt = [];

    public bool IsPresent(string code, string? robotId = null)
    {
        lock (gate)
            return present.ContainsKey(new Cause(code, robotId));
    }

    /// <summary>Whether a cause with another code than this one names the task.</summary>
    internal bool Names(string taskId, string exceptCode)
    {
        lock (gate)
            return present.Values.Any(alarm => alarm?.TaskId == taskId && alarm.Code != exceptCode);
    }

    /// <summary>While the cause lasts, only a change of severity is news: figures in a message may change with each look.</summary>
    public void Present(Alarm alarm)
    {
        lock (gate)
        {
            inDoubt.Remove(alarm.Cause);
            if (present.GetValueOrDefault(alarm.Cause)?.Severity != alarm.Severity)
                Store(new AttentionRaised(alarm, Active: true));
        }
    }

    /// <summary>
    /// Says that a cause which is present has spread, as to a second task. That is news even to someone who has acknowledged the first.
    /// </summary>
    public void Restate(Alarm alarm)
    {
        lock (gate)
        {
            inDoubt.Remove(alarm.Cause);
            Store(new AttentionRaised(alarm, Active: true) { Spread = true });
        }
    }

    /// <param name="why">For the request's history.</param>
    public void Gone(string code, string? robotId = null, string why = CauseHasGone)
    {
        var cause = new Cause(code, robotId);
        lock (gate)
        {
            inDoubt.Remove(cause);
            if (!present.Remove(cause))
                return;

            log.CauseGone(cause, why);
            _ = store.WriteAsync(new AttentionWithdrawn(code, robotId, why));
        }
    }

    /// <summary>Asks of each cause that is present whether it still is. Null is no opinion.</summary>
    public void Review(Func<Cause, bool?> lasts)
    {
        lock (gate)
        {
            if (present.Count == 0)
                return;

            foreach (var cause in present.Keys.ToList())
            {
                var verdict = lasts(cause);
                if (verdict == true)
                    inDoubt.Remove(cause);
                else if (verdict == false)
                    Gone(cause.Code, cause.RobotId);
            }
        }
    }

    /// <summary>The controller has looked at everything since it started, so a cause that it has not spoken of is gone.</summary>
    public void Settle()
    {
        lock (gate)
        {
            foreach (var cause in inDoubt.ToList())
                Gone(cause.Code, cause.RobotId);
        }
    }

    /// <summary>Takes over the causes that are stored as active, before the controller first runs.</summary>
    public void Inherit(IEnumerable<Cause> stored)
    {
        lock (gate)
        {
            foreach (var cause in stored.Where(cause => present.TryAdd(cause, null)))
                inDoubt.Add(cause);
        }
    }

    /// <summary>The controller is about to run again, from nothing known.</summary>
    /// <param name="exceptCode">Of a cause that is not the controller's to speak of.</param>
    public void Doubt(string exceptCode)
    {
        lock (gate)
            inDoubt.UnionWith(present.Keys.Where(cause => cause.Code != exceptCode));
    }

    private void Store(AttentionRaised raised)
    {
        present[raised.Alarm.Cause] = raised.Alarm;
        log.CausePresent(raised.Alarm.Cause, raised.Alarm.Message);
        _ = store.WriteAsync(raised);
    }
}
