using System.Collections.Concurrent;

namespace Swarmdeck.Sites.Model;

/// <summary>All that tells robots apart on a roadmap.</summary>
/// <param name="Type">Null for a robot that may use every lane.</param>
/// <param name="SpeedMPerS">Null where neither speed limits nor waits are to count.</param>
public readonly record struct RobotBuild(double RadiusM, string? Type, double? SpeedMPerS);

/// <summary>The part of a roadmap that is open to robots of one build, and what each step of it costs them. It never changes.</summary>
public sealed class Network
{
    /// <summary>How many distances its cached tables may hold: 256 MB of them.</summary>
    private const int MostCachedDistances = 32 << 20;

    /// <summary>A path has a node for each step of its time, so no link is planned to take more than this many.</summary>
    private const int SlowestStep = 120;

    private readonly Roadmap map;
    private readonly RobotBuild build;
    private readonly ConcurrentDictionary<int, double[]> metresByGoal = new();

    /// <summary>By step: how much further the robot would get at full speed, in the time that a limit or a wait costs it there.</summary>
    private readonly Dictionary<(int From, int To), double> lostM = [];

    /// <summary>By node: whether the robot may use a link of it, closed or not.</summary>
    private readonly bool[] hasLink;

    public Network(Roadmap map, RobotBuild build)
    {
        this.map = map;
        this.build = build;
        hasLink = new bool[map.Points.Count];
        var steps = new List<(int From, int To)>();
        foreach (var way in map.Links.SelectMany(link => link.Directions()).Where(MayUse))
        {
            hasLink[way.From] = true;
            hasLink[way.To] = true;
            if (map.IsOpen(way))
                AddStep(steps, way.From, way.To, map.RulesOn(way).SpeedLimitMPerS);
        }
        foreach (var (from, to) in map.Passages.Rides.Where(ride => Fits(ride.From, ride.To) && map.IsOpen(ride.From, ride.To)))
            AddStep(steps, from, to, limitMPerS: null);
        Graph = GraphOf(steps);
    }

    public TrafficGraph Graph { get; }

    /// <summary>Whether the robot belongs at a node: it fits there, and its type has a lane there.</summary>
    public bool Has(int node) => hasLink[node];

    /// <param name="way">A link in the direction of travel.</param>
    public bool MayUse(Link way) =>
        build.RadiusM <= map.Clearances.RadiusM(way) && Fits(way.From, way.To) && map.RulesOn(way).Allows(build.Type);

    /// <summary>A step's length, with the time that speed limits, doors and lifts take counted as metres at full speed.</summary>
    public double CostM(int from, int to) => map.DistanceM(from, to) + (lostM.Count == 0 ? 0 : lostM.GetValueOrDefault((from, to)));

    /// <summary>From every node, the least <see cref="CostM"/> of a way to the goal; infinite where there is none.</summary>
    public double[] MetresTo(int goal)
    {
        if (metresByGoal.TryGetValue(goal, out var metres))
            return metres;
        if ((long)metresByGoal.Count * map.Points.Count > MostCachedDistances)
            metresByGoal.Clear();

        metres = SearchBackFrom(goal);
        metresByGoal[goal] = metres;
        return metres;
    }

    public bool Leads(int? from, int? to) => from is { } start && to is { } goal && double.IsFinite(MetresTo(goal)[start]);

    private bool Fits(int from, int to) => map.Passages.On(from, to).All(passage => build.RadiusM <= passage.WidestM);

    private void AddStep(List<(int From, int To)> steps, int from, int to, double? limitMPerS)
    {
        steps.Add((from, to));
        if (build.SpeedMPerS is not { } speedMPerS)
            return;

        var slowedM = map.DistanceM(from, to) * Math.Max(0, speedMPerS / limitMPerS - 1 ?? 0);
        var metres = slowedM + speedMPerS * WaitS(from, to);
        if (metres > 0)
            lostM[(from, to)] = metres;
    }

    /// <summary>A lift's coming is counted with the ride, since the lift is of no use to others for all that time.</summary>
    private double WaitS(int from, int to)
    {
        if (map.IsRide(from, to))
            return map.Waits.LiftCallS + map.Waits.LiftRideS;
        return map.Waits.DoorS * map.Passages.On(from, to).Except(map.Passages.On(from, from)).Count(passage => passage.Level is null);
    }

    private TrafficGraph GraphOf(List<(int From, int To)> steps)
    {
        var targets = steps.ToLookup(step => step.From, step => step.To);
        var next = Enumerable.Range(0, map.Points.Count).Select(node => targets[node].Distinct().ToArray());
        var keepingRight = map.Links.Where(link => link.IsPassing && !map.IsDrawn(link.To)).Select(link => (link.From, link.To));
        var slowSteps = lostM.Select(step => (step.Key, Steps: (int)Math.Min(SlowestStep, 1 + Math.Round(step.Value / map.SeparationM))));
        return new TrafficGraph([.. next], map.Near)
        {
            PreferredSteps = [.. keepingRight],
            SlowSteps = slowSteps.Where(step => step.Steps > 1).ToDictionary(),
            NoStanding = [.. map.Passages.Doorways, .. map.SingleAreas.SelectMany(area => area.Nodes)],
        };
    }

    /// <summary>Dijkstra's search, against the direction of the links.</summary>
    private double[] SearchBackFrom(int goal)
    {
        var metres = new double[map.Points.Count];
        Array.Fill(metres, double.PositiveInfinity);
        metres[goal] = 0;
        var open = new PriorityQueue<int, double>([(goal, 0)]);
        while (open.TryDequeue(out var node, out var lengthM))
        {
            foreach (var before in Graph.Previous[node])
            {
                var throughM = lengthM + CostM(before, node);
                if (throughM >= metres[before])
                    continue;
                metres[before] = throughM;
                open.Enqueue(before, throughM);
            }
        }
        return metres;
    }
}
