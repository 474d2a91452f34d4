using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>Every robot's path, safe together after every change.</summary>
internal sealed class Timetable
{
    private readonly IntervalSearch search;
    /// <summary>By robot: its path until it is ready, which others keep clear of while it waits to be routed.</summary>
    private readonly int[][] standing;

    /// <summary>The nodes near any goal, at which a robot without one may not come to rest.</summary>
    private readonly HashSet<int> goals;

    public Timetable(TrafficProblem problem, Random random)
    {
        Problem = problem;
        Reservations = new Reservations(problem);
        search = new IntervalSearch(problem, Reservations, random);
        standing = [.. problem.Travellers.Select(robot => robot.StandingPath())];
        goals = [.. problem.Travellers.Where(robot => robot.HasGoal).SelectMany(robot => problem.Graph.Near[robot.Goal])];
        Paths = [.. problem.Paths ?? standing];
        for (var robot = 0; robot < Paths.Length; robot++)
            Reservations.Add(robot, Paths[robot]);
    }

    public TrafficProblem Problem { get; }

    public Reservations Reservations { get; }

    public int[][] Paths { get; }

    public bool Arrives(int robot) => !Problem.Travellers[robot].HasGoal || Paths[robot][^1] == Problem.Travellers[robot].Goal;

    /// <summary>The step at which a robot would arrive on an empty site.</summary>
    public int Soonest(int robot)
    {
        var traveller = Problem.Travellers[robot];
        return traveller.HasGoal ? traveller.ReadyStep + Problem.Graph.StepsTo(traveller.Goal)[traveller.Start] : 0;
    }

    /// <summary>Stepping aside costs nothing: a robot without a goal has nowhere to be.</summary>
    public int Cost(int robot) => Problem.Travellers[robot].HasGoal ? Paths[robot].Length - 1 : 0;

    public int Delay(int robot) => Cost(robot) - Soonest(robot);

    public void Replace(IReadOnlyList<int[]> paths)
    {
        for (var robot = 0; robot < Paths.Length; robot++)
        {
            Reservations.Remove(robot, Paths[robot]);
            Reserve(robot, paths[robot]);
        }
    }

    /// <summary>Routes some robots afresh, one after another. If one finds no way, or they cost too much, nothing changes.</summary>
    /// <param name="stuck">The robot at which it failed.</param>
    public bool TryReroute(IReadOnlyList<int> group, long mostCost, out int stuck)
    {
        var before = new int[group.Count][];
        var spareSteps = mostCost;
        for (var k = 0; k < group.Count; k++)
        {
            var robot = group[k];
            before[k] = Paths[robot];
            Reservations.Remove(robot, Paths[robot]);
            Reservations.Add(robot, standing[robot], rests: false);
            spareSteps -= Soonest(robot);
        }

        for (var k = 0; k < group.Count; k++)
        {
            var robot = group[k];
            var traveller = Problem.Travellers[robot];
            Reservations.Remove(robot, standing[robot], rests: false);
            var latest = traveller.HasGoal ? (int)Math.Min(int.MaxValue, Soonest(robot) + spareSteps) : int.MaxValue;
            if (search.Find(traveller, latest, goals) is not { } path)
            {
                stuck = robot;
                Restore(group, before, k);
                return false;
            }

            Reserve(robot, path);
            spareSteps -= Delay(robot);
        }

        stuck = Reservations.Nobody;
        return true;
    }

    private void Reserve(int robot, int[] path)
    {
        Paths[robot] = path;
        Reservations.Add(robot, path);
    }

    /// <summary>Those before the one that failed have new paths to give up, and those after it only their standing ones.</summary>
    private void Restore(IReadOnlyList<int> group, int[][] before, int failedAt)
    {
        for (var k = 0; k < group.Count; k++)
        {
            if (k < failedAt)
                Reservations.Remove(group[k], Paths[group[k]]);
            else if (k > failedAt)
                Reservations.Remove(group[k], standing[group[k]], rests: false);
            Reserve(group[k], before[k]);
        }
    }
}
