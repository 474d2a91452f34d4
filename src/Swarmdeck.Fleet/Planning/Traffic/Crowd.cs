using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>One robot's move to a neighbouring node, while all others stand.</summary>
internal readonly record struct Shift(int Robot, int From, int To);

/// <summary>
/// Robots at rest on a graph, moved one at a time, with every move legal and able to be taken back. It knows how to push robots out of
/// the way: to empty a node, each robot on the way from there to a free node moves up to the place of the next.
/// </summary>
internal sealed class Crowd
{
    private const int None = -1;

    // Where nodes are near each other, a push can be hindered by robots beside its way, which are pushed in turn. These bound that:
    // how deep it goes, how many free nodes each push tries, and how many pushes one request may make in all.
    private const int DeepestPush = 5;
    private const int MostEndsTried = 6;
    private const int MostPushes = 150;

    private readonly TrafficGraph graph;

    /// <summary>By robot: the steps that it may make.</summary>
    private readonly TrafficGraph[] graphs;

    private readonly int[] nodes;
    private readonly int[] robotAt;

    /// <summary>By node: how many robots that must not be disturbed are near it.</summary>
    private readonly int[] fences;

    /// <summary>Of two ways out, a pushed robot takes that with more of these, so that it need not be pushed again.</summary>
    private readonly int[] stepsToGoal;

    private int pushesLeft;

    /// <param name="stepsToGoal">Those of the robot for which the others make way.</param>
    public Crowd(TrafficProblem problem, int[] starts, int[] stepsToGoal)
    {
        this.stepsToGoal = stepsToGoal;
        graph = problem.Graph;
        graphs = [.. problem.Travellers.Select(problem.GraphOf)];
        nodes = [.. starts];
        fences = new int[graph.Count];
        robotAt = new int[graph.Count];
        Array.Fill(robotAt, None);
        foreach (var (robot, node) in nodes.Index())
            robotAt[node] = robot;
        foreach (var node in problem.Blocked)
            Fence(node, 1);
    }

    /// <summary>By robot.</summary>
    public ReadOnlySpan<int> Nodes => nodes;

    /// <summary>All that have been made and not taken back.</summary>
    public List<Shift> Moves { get; } = [];

    /// <summary>How many nodes its pushes have looked at.</summary>
    public long Work { get; private set; }

    public TrafficGraph GraphOf(int robot) => graphs[robot];

    /// <summary>Whether a robot that cannot move keeps all others from the node.</summary>
    public bool IsBarred(int node) => fences[node] > 0;

    public bool MayMove(int robot, int to) =>
        !IsBarred(to) && OtherNear(to, robot) == None && !graphs[robot].Shape.Strands(nodes[robot], to);

    public void Move(int robot, int to)
    {
        Moves.Add(new Shift(robot, nodes[robot], to));
        Put(robot, to);
    }

    public void UndoTo(int moves)
    {
        while (Moves.Count > moves)
        {
            Put(Moves[^1].Robot, Moves[^1].From);
            Moves.RemoveAt(Moves.Count - 1);
        }
    }

    /// <summary>Pushes others away until a robot could step to a node. If that fails, some moves may be left to take back.</summary>
    public bool TryClear(int robot, int node)
    {
        pushesLeft = MostPushes;
        return !IsBarred(node) && TryClear(robot, node, end => !graph.AreNear(end, node), depth: 0);
    }

    /// <summary>Has everyone step off a robot's shortest way while it stands, and then takes it to the goal.</summary>
    public bool TryDriveStraight(int robot)
    {
        var way = new List<int>();
        for (var node = nodes[robot]; stepsToGoal[node] is > 0 and < TrafficGraph.Unreachable; way.Add(node))
            node = graphs[robot].Next[node].MinBy(next => (stepsToGoal[next], OtherNear(next, robot) != None));

        var nearWay = way.SelectMany(node => graph.Near[node]).ToHashSet();
        foreach (var node in way)
        {
            pushesLeft = MostPushes;
            if (IsBarred(node) || !TryClear(robot, node, end => !nearWay.Contains(end), depth: 0))
                return false;
        }
        foreach (var node in way.TakeWhile(node => OtherNear(node, robot) == None))
            Move(robot, node);
        return stepsToGoal[nodes[robot]] == 0;
    }

    /// <summary>Empties another's node and fills one that is wanted, while a robot stands.</summary>
    public bool TryPushPast(int robot, int other, Predicate<int> isWanted)
    {
        pushesLeft = MostPushes;
        Fence(nodes[robot], 1);
        var pushed = TryPush(nodes[other], isWanted, depth: 0);
        Fence(nodes[robot], -1);
        return pushed;
    }

    private bool TryClear(int robot, int node, Predicate<int> isOutOfTheWay, int depth)
    {
        Fence(nodes[robot], 1);
        var other = OtherNear(node, robot);
        while (other != None && TryPush(nodes[other], isOutOfTheWay, depth))
            other = OtherNear(node, robot);
        Fence(nodes[robot], -1);
        return other == None;
    }

    /// <summary>Breadth first, so the nearest free node is tried first.</summary>
    private bool TryPush(int from, Predicate<int> isWanted, int depth)
    {
        // A robot that is fenced in is being moved by a push further up, or was found too near another.
        if (depth > DeepestPush || (depth > 0 && IsBarred(from)) || pushesLeft-- <= 0)
            return false;

        var cameFrom = new Dictionary<int, int> { [from] = None };
        var open = new Queue<int>([from]);
        var endsTried = 0;
        while (endsTried < MostEndsTried && open.TryDequeue(out var node))
        {
            Work++;
            if (robotAt[node] == None && isWanted(node))
            {
                var before = Moves.Count;
                if (TryMoveUp(WayTo(node, cameFrom), isWanted, depth))
                    return true;
                UndoTo(before);
                endsTried++;
            }
            OpenNeighbours(graphs[robotAt[from]], node, cameFrom, open);
        }
        return false;
    }

    private void OpenNeighbours(TrafficGraph own, int node, Dictionary<int, int> cameFrom, Queue<int> open)
    {
        foreach (var leadsAway in (ReadOnlySpan<bool>)[true, false])
        {
            foreach (var next in own.Next[node])
            {
                var isItsTurn = (stepsToGoal[next] >= stepsToGoal[node]) == leadsAway;
                if (isItsTurn && !IsBarred(next) && !own.Shape.Strands(node, next) && cameFrom.TryAdd(next, node))
                    open.Enqueue(next);
            }
        }
    }

    private static List<int> WayTo(int end, Dictionary<int, int> cameFrom)
    {
        var way = new List<int>();
        for (var node = end; node != None; node = cameFrom[node])
            way.Add(node);
        way.Reverse();
        return way;
    }

    /// <summary>
    /// The foremost robot on the way goes to its end, and each of the others to where the one ahead of it was. One that may not go that
    /// way is pushed aside by the next.
    /// </summary>
    private bool TryMoveUp(List<int> way, Predicate<int> isWanted, int depth)
    {
        var last = way.Count - 1;
        var foundOn = graphs[robotAt[way[0]]];
        for (var first = last - 1; first >= 0; first--)
        {
            var robot = robotAt[way[first]];
            if (robot == None || (graphs[robot] != foundOn && !MayDrive(graphs[robot], way[first..(last + 1)])))
                continue;
            if (!TryDrive(robot, way[(first + 1)..(last + 1)], isWanted, depth))
                return false;
            last = first;
        }
        return true;
    }

    private static bool MayDrive(TrafficGraph own, List<int> way) =>
        way.Zip(way.Skip(1)).All(step => own.Leads(step.First, step.Second) && !own.Shape.Strands(step.First, step.Second));

    private bool TryDrive(int robot, List<int> way, Predicate<int> isWanted, int depth)
    {
        foreach (var node in way)
        {
            if (OtherNear(node, robot) != None && !TryClear(robot, node, end => isWanted(end) && !graph.IsNearAny(end, way), depth + 1))
                return false;
            Move(robot, node);
        }
        return true;
    }

    private int OtherNear(int node, int robot)
    {
        foreach (var near in graph.Near[node])
        {
            if (robotAt[near] != None && robotAt[near] != robot)
                return robotAt[near];
        }
        return None;
    }

    private void Fence(int node, int change)
    {
        foreach (var near in graph.Near[node])
            fences[near] += change;
    }

    private void Put(int robot, int node)
    {
        robotAt[nodes[robot]] = None;
        robotAt[node] = robot;
        nodes[robot] = node;
    }
}
