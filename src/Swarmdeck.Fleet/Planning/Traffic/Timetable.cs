using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>Every robot's path, safe together after every change.</summary>
internal sealed class Timetable
{
    private const int Never = -1;

    private readonly IntervalSearch search;

    /// <summary>By robot: its path until it is ready, which others keep clear of while it waits to be routed.</summary>
    private readonly int[][] standing;

    // By robot: the step at which it would reach its goal on an empty site, and that at which its path does.
    private readonly int[] soonest;
    private readonly int[] arrivals;

    /// <summary>Where a robot without a goal may not come to rest: near any goal, and in doorways, lifts and blocks.</summary>
    private readonly HashSet<int> keepClear;

    public Timetable(TrafficProblem problem, Random random)
    {
        Problem = problem;
        Reservations = new Reservations(problem);
        search = new IntervalSearch(problem, Reservations, random);
        standing = [.. problem.Travellers.Select(robot => robot.StandingPath())];
        keepClear = [.. problem.Travellers.Where(robot => robot.HasGoal).SelectMany(robot => problem.Graph.Near[robot.Goal])];
        keepClear.UnionWith(problem.Graph.NoStanding);
        Paths = [.. problem.Paths ?? standing];
        soonest = [.. problem.Travellers.Select(robot => robot.HasGoal ? robot.ReadyStep + StepsToGoal(robot) : 0)];
        arrivals = new int[Paths.Length];
        for (var robot = 0; robot < Paths.Length; robot++)
            Reserve(robot, Paths[robot]);

        int StepsToGoal(Traveller robot) => problem.GraphOf(robot).StepsTo(robot.Goal)[robot.Start];
    }

    public TrafficProblem Problem { get; }

    public Reservations Reservations { get; }

    public int[][] Paths { get; }

    public bool Arrives(int robot) => arrivals[robot] != Never;

    /// <summary>The step at which a robot would arrive on an empty site.</summary>
    public int Soonest(int robot) => soonest[robot];

    /// <summary>Stepping aside costs nothing: a robot without a goal has nowhere to be.</summary>
    public int Cost(int robot) => Arrives(robot) ? arrivals[robot] : Paths[robot].Length - 1;

    public int Delay(int robot) => Cost(robot) - Soonest(robot);

    /// <summary>The caller vouches that the paths are safe with all the others.</summary>
    public void Replace(IEnumerable<(int Robot, int[] Path)> paths)
    {
        foreach (var (robot, path) in paths)
        {
            Reservations.Remove(robot, Paths[robot]);
            Reserve(robot, path);
        }
    }

    /// <summary>Takes paths that were found on another timetable, if they cost less here too and are safe with all the others.</summary>
    public void Offer(IReadOnlyList<(int Robot, int[] Path)> paths)
    {
        if (paths.Sum(one => one.Path.Length - 1) >= paths.Sum(one => Cost(one.Robot)))
            return;

        foreach (var (robot, _) in paths)
            Reservations.Remove(robot, Paths[robot]);
        var fit = paths.All(one => Reservations.Admit(one.Path));
        foreach (var (robot, path) in paths)
            Reserve(robot, fit ? path : Paths[robot]);
    }

    /// <summary>Cuts a robot's path down to what the others need of it, and off the places that they want.</summary>
    public void StandAside(int robot)
    {
        Reservations.Remove(robot, Paths[robot]);
        var idler = Problem.Travellers[robot] with { Goal = Traveller.Anywhere };
        Reserve(robot, search.Find(idler, int.MaxValue, keepClear) ?? Paths[robot]);
    }

    /// <summary>Adds moves that begin where the paths end. Each is made once all who are planned to be near it have gone by.</summary>
    /// <returns>The paths as they were, of the robots that move.</returns>
    public List<(int Robot, int[] Path)> Append(List<Shift> moves)
    {
        var before = moves.Select(move => move.Robot).Distinct().Select(robot => (Robot: robot, Path: Paths[robot])).ToList();
        var longer = before.ToDictionary(one => one.Robot, one => one.Path.ToList());
        foreach (var (robot, path) in before)
        {
            Reservations.Remove(robot, path);
            Reservations.Add(robot, path, rests: false);
        }

        var leftAt = new Dictionary<int, (int Step, int Robot)>();
        foreach (var (robot, from, to) in moves)
        {
            var path = longer[robot];
            var own = Problem.GraphOf(Problem.Travellers[robot]);
            var step = Math.Max(Reservations.FreeFrom(to), Problem.ArrivalAt(to, from, Math.Max(path.Count - 1, DoneAt(robot)), own));
            foreach (var near in Problem.Graph.Near[to])
            {
                if (leftAt.TryGetValue(near, out var left) && left.Robot != robot)
                    step = Math.Max(step, left.Step + 1);
            }

            path.AddRange(Enumerable.Repeat(from, step - path.Count));
            path.Add(to);
            leftAt[from] = (step, robot);
        }

        foreach (var (robot, path) in before)
        {
            Reservations.Remove(robot, path, rests: false);
            Reserve(robot, [.. longer[robot]]);
        }
        return before;
    }

    /// <summary>Routes some robots afresh, one after another. If one finds no way, or they cost too much, nothing changes.</summary>
    /// <param name="stuck">The robot at which it failed.</param>
    /// <param name="givesUp">Asked before each robot.</param>
    public bool TryReroute(IReadOnlyList<int> group, long mostCost, out int stuck, Func<bool>? givesUp = null)
    {
        var before = new int[group.Count][];
        var promised = new int[group.Count];
        var spareSteps = mostCost;
        for (var k = 0; k < group.Count; k++)
        {
            var robot = group[k];
            before[k] = Paths[robot];
            promised[k] = Problem.Travellers[robot].OverdueS > 0 && Arrives(robot) ? Cost(robot) : int.MaxValue;
            Reservations.Remove(robot, Paths[robot]);
            Reservations.Add(robot, standing[robot], rests: false);
            spareSteps -= Soonest(robot);
        }

        for (var k = 0; k < group.Count; k++)
        {
            var robot = group[k];
            var traveller = Problem.Travellers[robot];
            Reservations.Remove(robot, standing[robot], rests: false);
            var latest = traveller.HasGoal ? (int)Math.Min(promised[k], Soonest(robot) + spareSteps) : int.MaxValue;
            if (givesUp?.Invoke() == true || search.Find(traveller, latest, keepClear) is not { } path)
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
        arrivals[robot] = Problem.Travellers[robot].ArrivalOn(path) ?? Never;
        Reservations.Add(robot, path);
    }

    /// <summary>The step until which a robot is busy at its goal.</summary>
    private int DoneAt(int robot) => Problem.Travellers[robot] is { StaysBriefly: true } traveller && Arrives(robot)
        ? arrivals[robot] + traveller.StaySteps
        : 0;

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
