using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <param name="ThresholdPercent">By node: the charge at which the worker must stop there.</param>
internal sealed record ForecastWorker(FleetRobotSpec Spec, TravelRates Rates, Func<int, double> ThresholdPercent);

/// <summary>Steps along a worker's path to where it can go no further (Motes 2018, algorithm 1).</summary>
internal sealed class BreakForecast
{
    /// <summary>Ends the forecast for a battery that lasts for days.</summary>
    private const int MostSteps = 50_000;

    /// <summary>How much of the path before and after a meeting a waiting helper should keep off.</summary>
    private const int ClearSteps = 5;

    /// <summary>
    /// The charge that a hand-over should leave unused, so that there is time to meet further on, or to send another helper.
    /// </summary>
    private const double SlackPercent = 4;

    private readonly List<PathStep> steps = [];

    public IReadOnlyList<PathStep> Steps => steps;

    /// <summary>Whether the last step is a break, and not the end of the work or of the forecast.</summary>
    public bool Breaks { get; private set; }

    /// <summary>When the battery first comes within the slack of the threshold, which it may do laps before it falls below.</summary>
    public double LowS { get; private set; }

    /// <summary>The break is where a stage needs a robot with other capabilities.</summary>
    public bool ChangesRobot { get; private set; }

    /// <param name="corners">Nodes that the first leg goes through.</param>
    /// <param name="until">The leg and the time at which to stop looking.</param>
    public void Walk(PatrolMap map, Course course, ForecastWorker worker, PathStep start, List<int> corners, (int Leg, double AtS) until)
    {
        steps.Clear();
        steps.Add(start);
        Breaks = false;
        ChangesRobot = false;
        LowS = double.PositiveInfinity;

        // Legs count as steps too, since a leg between two goals at one place has none of its own.
        var endLeg = Math.Min(until.Leg, course.Legs);
        for (var leg = start.Leg; leg < endLeg && steps.Count + leg - start.Leg < MostSteps; leg++)
        {
            if (leg == start.Leg && !corners.TrueForAll(corner => TryWalkTo(corner, map, worker, until.AtS)))
                return;
            if (!TryWalkTo(course[leg].Node, map, worker, until.AtS))
                return;

            steps[^1] = After(course.DwellS, worker) with { Leg = leg + 1 };
            if (leg + 1 < course.Legs && !course[leg + 1].Suits(worker.Spec))
            {
                Breaks = true;
                ChangesRobot = true;
                return;
            }
        }
    }

    public int IndexOf(int leg, int node) => steps.FindIndex(step => step.Leg == leg && step.Node == node);

    /// <summary>Where a helper can wait for a step: aside from the path if it can, or else ahead on it, or else behind.</summary>
    public (int Node, bool Aside) StandbyFor(PatrolMap map, int index, IReadOnlyCollection<int> blocked)
    {
        var node = steps[index].Node;
        var first = Math.Max(0, index - ClearSteps);
        if (ClearOfPathUpTo(Math.Min(steps.Count, index + ClearSteps)) is { } aside)
            return (aside, Aside: true);
        return (ClearOfPathUpTo(index) ?? ClearOfPathUpTo(first) ?? node, Aside: false);

        int? ClearOfPathUpTo(int end)
        {
            var path = steps[first..end].Select(step => step.Node);
            return map.Beside(node, [.. blocked, .. path]).Cast<int?>().FirstOrDefault();
        }
    }

    /// <summary>Adds the steps to a node. False if the battery or the time runs out on the way.</summary>
    private bool TryWalkTo(int corner, PatrolMap map, ForecastWorker worker, double untilS)
    {
        foreach (var node in map.Way(steps[^1].Node, corner))
        {
            var next = After(map.Roads.DistanceM(node, steps[^1].Node) * worker.Rates.SecondsPerM, worker);
            var sparePercent = next.BatteryPercent - worker.ThresholdPercent(node);
            if (sparePercent < SlackPercent)
                LowS = Math.Min(LowS, next.AtS);
            if (next.AtS > untilS)
                return false;
            if (sparePercent <= 0)
            {
                Breaks = true;
                return false;
            }
            steps.Add(next with { Node = node });
        }
        return true;
    }

    /// <summary>The last step, some seconds of work later.</summary>
    private PathStep After(double seconds, ForecastWorker worker)
    {
        var last = steps[^1];
        return last with { AtS = last.AtS + seconds, BatteryPercent = last.BatteryPercent - seconds * worker.Rates.DrainPercentPerS };
    }
}
