using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Planning.Patrols;

/// <summary>Steps along a worker's path to where it can go no further (Motes 2018, algorithm 1).</summary>
internal sealed class BreakForecast
{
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
    public void Walk(PatrolMap terrain, Course course, (FleetRobotSpec Spec, Gait Gait) worker, PathStep start, IEnumerable<int> corners,
        Func<int, double> thresholdPercent, (int Leg, double AtS) until)
    {
        steps.Clear();
        steps.Add(start);
        Breaks = false;
        ChangesRobot = false;
        LowS = double.PositiveInfinity;
        for (var leg = start.Leg; leg < Math.Min(until.Leg, course.Legs) && steps.Count + leg - start.Leg < MostSteps; leg++, corners = [])
        {
            foreach (var corner in corners.Append(course[leg].Node))
            {
                foreach (var node in terrain.Way(steps[^1].Node, corner))
                {
                    var next = After(terrain.Roads.Points[node].DistanceTo(terrain.Roads.Points[steps[^1].Node]) * worker.Gait.SecondsPerM);
                    var sparePercent = next.BatteryPercent - thresholdPercent(node);
                    LowS = sparePercent < SlackPercent ? Math.Min(LowS, next.AtS) : LowS;
                    if (next.AtS > until.AtS || (Breaks = sparePercent <= 0))
                        return;
                    steps.Add(next with { Node = node });
                }
            }

            steps[^1] = After(course.DwellS) with { Leg = leg + 1 };
            if (Breaks = ChangesRobot = leg + 1 < course.Legs && !course[leg + 1].Suits(worker.Spec))
                return;
        }

        PathStep After(double seconds) =>
            steps[^1] with { AtS = steps[^1].AtS + seconds, BatteryPercent = steps[^1].BatteryPercent - seconds * worker.Gait.DrainPercentPerS };
    }

    public int IndexOf(int leg, int node) => steps.FindIndex(step => step.Leg == leg && step.Node == node);

    /// <summary>Where a helper can wait for a step: aside from the path if it can, or else ahead on it, or else behind.</summary>
    public (int Node, bool Aside) StandbyFor(PatrolMap terrain, int index, IReadOnlyCollection<int> blocked)
    {
        var node = steps[index].Node;
        var first = Math.Max(0, index - ClearSteps);
        var aside = Clear(Math.Min(steps.Count, index + ClearSteps));
        return (aside ?? Clear(index) ?? Clear(first) ?? node, aside is not null);

        int? Clear(int end) =>
            terrain.Beside(node, [.. blocked, .. steps[first..end].Select(step => step.Node)]).Cast<int?>().FirstOrDefault();
    }
}
