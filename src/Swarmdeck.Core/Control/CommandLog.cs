using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Control;

/// <summary>
/// What a controller has sent to its driver lately, for the flight recorder. With no recorder to take them, old entries are dropped.
/// </summary>
public sealed class CommandLog(RobotClock clock)
{
    private const int MostKept = 2000;

    private readonly ConcurrentQueue<SentCommand> sent = new();

    public void Add(string name, string? detail = null, string? robotId = null)
    {
        sent.Enqueue(new SentCommand(clock.UtcNow, name, detail, robotId));
        if (sent.Count > MostKept)
            sent.TryDequeue(out _);
    }

    /// <summary>Removes and gives those sent before a time, oldest first.</summary>
    public List<SentCommand> TakeBefore(DateTime time)
    {
        var taken = new List<SentCommand>();
        while (sent.TryPeek(out var next) && next.Time < time && sent.TryDequeue(out next))
            taken.Add(next);
        return taken;
    }
}
