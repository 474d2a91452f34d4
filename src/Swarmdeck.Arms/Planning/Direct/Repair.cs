using Swarmdeck.Arms.Model;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>
/// Gives every robot a path, and mends the clashes where they are. A pair that keeps clashing weighs more and more, so its neighbours
/// make way (the breakout method). The time allowed starts at the longest single turn, and grows only while clashes remain.
/// </summary>
internal sealed class Repair
{
    private const int TriesPerRound = 40, RoundsPerStretch = 100, RoundsPerSacrifice = 200;
    private const double Stretch = 1.02;

    /// <summary>A pair that clashes without a break reaches the tangled weight in 13 rounds.</summary>
    private const float WeightGrowth = 1.4f, WeightDecay = 0.95f, TangledWeight = 40;

    /// <summary>So often, the neighbours that a tangled pair has been pushing begin again with it.</summary>
    private const int RestartsPerWidening = 3;

    /// <summary>With more robots than this share clashing on straight paths, it is quicker to begin with all of them folded.</summary>
    private const double CrowdedShare = 0.2;

    private readonly Crowd crowd;
    private readonly Allowance allowance;
    private readonly Joints speed;
    private readonly List<Pair> pairs = [];
    private readonly HashSet<Pair> heavy = [];
    private List<Pair> clashing = [];
    private double durationS;

    /// <param name="excuses">By robot: why it need not arrive, where that is known already.</param>
    public Repair(Crowd crowd, IReadOnlyList<string?> excuses, Allowance allowance, int seed)
    {
        this.crowd = crowd;
        this.allowance = allowance;
        speed = crowd.Problem.Geometry.SpeedDegPerS;
        Search = new PathSearch(seed);
        var bodies = Enumerable.Range(0, crowd.Bodies).Select(index => new Body(crowd, index)).ToArray();
        Robots = bodies[..crowd.Arms.Length];
        var links = Array.ConvertAll(bodies, _ => new List<Link>());
        foreach (var (first, second) in crowd.Pairs.Where(pair => crowd.Moves(pair.First) || crowd.Moves(pair.Second)))
        {
            var pair = new Pair(bodies[first], bodies[second], crowd.ClearanceMm(second));
            pairs.Add(pair);
            links[first].Add(new Link(pair, pair.First, pair.Second));
            links[second].Add(new Link(pair, pair.Second, pair.First));
        }

        foreach (var body in bodies)
            body.Links = [.. links[body.Index]];
        foreach (var robot in Robots.Where(robot => robot.Duty == Duty.Arrive && excuses[robot.Index] is not null))
        {
            robot.Duty = Duty.KeepClear;
            robot.Excuse = excuses[robot.Index];
        }
        foreach (var pair in pairs)
        {
            if (pair.First.Duty == Duty.KeepClear || pair.Second.Duty == Duty.KeepClear || pair.EndsClear)
                continue;
            var secondYields = pair.Second.Duty == Duty.Arrive
                && (pair.First.Duty != Duty.Arrive || Worth(pair.Second) <= Worth(pair.First));
            var (loser, other) = secondYields ? (pair.Second, pair.First) : (pair.First, pair.Second);
            loser.Duty = Duty.KeepClear;
            loser.Excuse = $"Its goal is too close to {crowd.NameOf(other.Index)}.";
        }

        pairs.ForEach(pair => pair.Reset());
    }

    public Body[] Robots { get; }

    public PathSearch Search { get; }

    /// <summary>How many robots were made to give up a goal that was itself clear.</summary>
    public int Sacrifices { get; private set; }

    /// <summary>Ends with every pair proven clear, at worst because some robots stay where they are.</summary>
    /// <param name="patience">Multiplies the rounds spent before more time is allowed.</param>
    public void Run(int patience)
    {
        var boundS = Math.Max(Robots.Max(robot => robot.Path.ShortestTickS(speed)) * JointPath.LastTick, 1e-3);
        var foldS = 180 / Math.Min(speed.AlphaDeg, speed.BetaDeg);

        // Enough for each of two neighbours in turn to fold and unfold.
        var longestS = boundS + 4 * foldS;
        Allow(boundS);
        FindClashes(Robots);
        if (Involved().Count > CrowdedShare * Robots.Length)
        {
            foreach (var robot in Robots.Where(robot => robot.Duty != Duty.StayPut))
                Search.Fold(robot);
            FindClashes(Robots);
        }

        for (var round = 1; clashing.Count > 0 || !Prove(); round++)
        {
            allowance.ThrowIfCancelled();
            var involved = Involved();
            if (allowance.IsOverdue)
                involved.ForEach(robot => Excuse(robot, Duty.StayPut, "The time for planning ran out."));
            else if (durationS < longestS && round % (patience * RoundsPerStretch) == 0)
                Allow(durationS + (Stretch - 1) * Math.Max(durationS, foldS) * (durationS > 1.5 * Math.Max(boundS, foldS) ? 3 : 1));
            else if (durationS >= longestS && round % RoundsPerSacrifice == 0)
                Sacrifice();

            involved = [.. involved.Union(clashing.Where(pair => pair.Weight > TangledWeight).SelectMany(Untangle))];
            foreach (var robot in involved.Where(robot => robot.Duty != Duty.StayPut))
                Search.Improve(robot, TriesPerRound);
            FindClashes(involved);
            Reweigh();
        }
    }

    private void Allow(double seconds)
    {
        durationS = seconds;
        Search.Pace = speed * (seconds / JointPath.LastTick);
    }

    private int Worth(Body robot) => crowd.Problem.Robots[robot.Index].TargetId is null ? 0 : 1;

    private List<Body> Involved() =>
        [.. clashing.SelectMany(pair => new[] { pair.First, pair.Second }).Where(body => body.Duty != Duty.StayPut).Distinct()];

    /// <summary>Every clash is at one of these robots, since no other has moved or was clashing.</summary>
    private void FindClashes(IEnumerable<Body> robots)
    {
        var found = new HashSet<Pair>();
        foreach (var robot in robots)
        {
            foreach (var link in robot.Links)
            {
                if ((robot.Duty != Duty.StayPut || link.Other.Duty != Duty.StayPut) && PathSearch.Clashes(robot, link))
                    found.Add(link.Pair);
            }
        }

        clashing = [.. found];
    }

    /// <summary>Two arms that pass through each other cannot be parted by small steps of either, so both begin again.</summary>
    private List<Body> Untangle(Pair pair)
    {
        List<Body> robots = [pair.First, pair.Second];
        if (++pair.Restarts % RestartsPerWidening == 0)
        {
            robots =
                [.. robots.Union(robots.SelectMany(robot => robot.Links).Where(link => link.Pair.Weight > 1).Select(link => link.Other))];
        }

        robots.RemoveAll(body => body.Duty == Duty.StayPut);
        robots.ForEach(Search.Restart);
        pair.Weight = 1;
        return robots;
    }

    private void Reweigh()
    {
        foreach (var pair in heavy)
            pair.Weight = Math.Max(1, pair.Weight * WeightDecay);
        heavy.RemoveWhere(pair => pair.Weight == 1);
        foreach (var pair in clashing)
        {
            pair.Weight = pair.Weight * WeightGrowth;
            heavy.Add(pair);
        }
    }

    /// <summary>Follows the changed paths between the ticks. A pair that fails there becomes a clash at the ticks.</summary>
    private bool Prove()
    {
        foreach (var pair in pairs)
        {
            if ((pair.First.Unproven || pair.Second.Unproven) && pair.FindClash() is { } tick)
            {
                pair.Tighten(tick);
                clashing.Add(pair);
            }
        }

        foreach (var pair in pairs)
            pair.First.Unproven = pair.Second.Unproven = false;
        foreach (var pair in clashing)
            pair.First.Unproven = true;
        return clashing.Count == 0;
    }

    /// <summary>
    /// In each knot of clashes, one robot of the heaviest pair gives up its goal; if both have, one stays where it starts.
    /// </summary>
    private void Sacrifice()
    {
        var spared = new HashSet<Body>();
        foreach (var pair in clashing.OrderByDescending(pair => pair.Restarts))
        {
            if (spared.Contains(pair.First) || spared.Contains(pair.Second))
                continue;
            var loser = new[] { pair.First, pair.Second }.Where(body => body.Duty != Duty.StayPut)
                .OrderBy(body => body.Duty).ThenBy(Worth).ThenByDescending(body => body.Links.Sum(link => link.Pair.Restarts)).First();
            var other = loser == pair.First ? pair.Second : pair.First;
            Sacrifices += loser.Duty == Duty.Arrive ? 1 : 0;
            Excuse(loser, loser.Duty + 1, $"It found no way past {crowd.NameOf(other.Index)}.");
            spared.UnionWith(loser.Links.Select(link => link.Other).Where(body => body.Duty != Duty.StayPut).Append(loser));
        }
    }

    private static void Excuse(Body robot, Duty duty, string reason)
    {
        robot.Duty = duty;
        robot.Excuse = robot.Excuse ?? reason;
        if (duty == Duty.StayPut)
            robot.Path.Straight(robot.Start, robot.Start);
        robot.Resample();
        foreach (var link in robot.Links)
            link.Pair.Reset();
    }
}
