using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>Every robot's path, safe together after every change.</summary>
internal sealed class Timetable
{
    private readonly IntervalSearch search;
    private readonly int[][] standing;
    private readonly HashSet<int> goals;

    public Timetable(TrafficProblem problem, Random random)
    {
        Problem = problem;
        Reservations = new Reservations(problem);
        search = new IntervalSearch(problem, Reservations, random);
        standing = [.. problem.Travellers.Select(robot => Enumerable.Repeat(robot.Start, robot.ReadyStep + 1).ToArray())];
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
    public int Soonest(int robot) =>
        Problem.Travellers[robot] is var one && one.HasGoal ? one.ReadyStep + Problem.Graph.StepsTo(one.Goal)[one.Start] : 0;

    /// <summary>Stepping aside costs nothing: a robot without a goal has nowhere to be.</summary>
    public int Cost(int robot) => Problem.Travellers[robot].HasGoal ? Paths[robot].Length - 1 : 0;

    public int Delay(int robot) => Cost(robot) - Soonest(robot);

    public void Replace(IReadOnlyList<int[]> paths)
    {
        for (var robot = 0; robot < Paths.Length; robot++)
        {
            Reservations.Remove(robot, Paths[robot]);
            Reservations.Add(robot, Paths[robot] = paths[robot]);
        }
    }

    /// <summary>Routes some robots afresh, one after another. If one finds no way, or they cost too much, nothing changes.</summary>
    /// <param name="stuck">The robot at which it failed.</param>
    public bool TryReroute(IReadOnlyList<int> group, long mostCost, out int stuck)
    {
        var before = new int[group.Count][];
        var spare = mostCost;
        for (var k = 0; k < group.Count; k++)
        {
            Reservations.Remove(group[k], before[k] = Paths[group[k]]);
            Reservations.Add(group[k], standing[group[k]], rests: false);
            spare -= Soonest(group[k]);
        }

        for (var k = 0; k < group.Count; k++)
        {
            var robot = group[k];
            var traveller = Problem.Travellers[group[k]];
            Reservations.Remove(robot, standing[robot], rests: false);
            var latest = traveller.HasGoal ? (int)Math.Min(int.MaxValue, Soonest(robot) + spare) : int.MaxValue;
            if (search.Find(traveller, latest, goals) is not { } path)
            {
                stuck = robot;
                Restore(group, before, k);
                return false;
            }

            Reservations.Add(robot, Paths[robot] = path);
            spare -= Delay(robot);
        }

        stuck = Reservations.Nobody;
        return true;
    }

    private void Restore(IReadOnlyList<int> group, int[][] before, int failedAt)
    {
        for (var k = 0; k < group.Count; k++)
        {
            if (k < failedAt)
                Reservations.Remove(group[k], Paths[group[k]]);
            else if (k > failedAt)
                Reservations.Remove(group[k], standing[group[k]], rests: false);
            Reservations.Add(group[k], Paths[group[k]] = before[k]);
        }
    }
}
