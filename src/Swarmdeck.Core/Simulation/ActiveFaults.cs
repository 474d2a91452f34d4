using System.Collections.Concurrent;
using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Simulation;

/// <summary>
/// The faults that a simulator suffers now. They may be given from any thread, and take effect when its time next advances.
/// </summary>
public sealed class ActiveFaults
{
    private readonly ConcurrentQueue<Fault?> given = new();
    private readonly Dictionary<(string Type, string? RobotId), double> leftS = [];

    /// <summary>Null mends them all.</summary>
    public void Inject(Fault? fault) => given.Enqueue(fault);

    public void Advance(double elapsedS)
    {
        foreach (var (fault, left) in leftS.ToArray())
        {
            leftS[fault] = left - elapsedS;
            if (leftS[fault] <= 0)
                leftS.Remove(fault);
        }

        while (given.TryDequeue(out var fault))
        {
            if (fault is null)
                leftS.Clear();
            else
                leftS[(fault.Type, fault.RobotId)] = fault.DurationS ?? double.PositiveInfinity;
        }
    }

    public bool Has(string type, string? robotId = null) => leftS.Count > 0 && leftS.ContainsKey((type, robotId));
}
