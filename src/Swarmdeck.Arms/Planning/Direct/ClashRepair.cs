using Swarmdeck.Arms.Model;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>
/// Gives every robot a path, and mends the clashes where they are. A pair that keeps clashing weighs more and more, so its neighbours
/// make way (the breakout method). The time allowed starts at the longest single turn, and grows only while clashes remain.
/// <para>Each round of <see cref="Run"/>:</para>
/// <list type="number">
/// <item>Now and then concedes something: more time, or once that is at its longest, a goal.</item>
/// <item>Restarts the pairs that are tangled, and lets every robot in a clash search for a better path.</item>
/// <item>Finds the clashes at the ticks, and weighs them up.</item>
/// <item>When none is left, follows the paths between the ticks, which may find more.</item>
/// </list>
/// </summary>
internal sealed class ClashRepair
{
    /// <summary>Forgives the rounding in a quotient of times.</summary>
    public const double Rounding = 1e-6;

    // More of any of these makes quicker or fuller plans, and takes longer to find them.
    private const int TriesPerRound = 40;
    private const int RoundsPerStretch = 100;
    private const int RoundsPerSacrifice = 200;

    /// <summary>The time allowed grows by this factor at once, which is about what a plan can lose by it.</summary>
    private const double Stretch = 1.02;

    // A plan that is already this many times its bound has little left to lose, and stretches so many times faster.
    private const double FarPastBound = 1.5;
    private const int HastyStretches = 3;

    /// <summary>Gives the joints a pace even if no robot has anywhere to go.</summary>
    private const double LeastDurationS = 1e-3;

    // A pair that clashes without a break reaches the tangled weight in 13 rounds.
    private const float WeightGrowth = 1.4f;
    private const float WeightDecay = 0.95f;
    private const float TangledWeight = 40;

    /// <summary>So often, the neighbours that a tangled pair has been pushing begin again with it.</summary>
    private const int RestartsPerWidening = 3;

    /// <summary>With more robots than this share clashing on straight paths, it is quicker to begin with all of them folded.</summary>
    private const double CrowdedShare = 0.2;

    private readonly Crowd crowd;
    private readonly Allowance allowance;
    private readonly Joints speed;
    private readonly Ramps ramps;

    /// <summary>The longest single turn.</summary>
    private readonly double boundS;

    private readonly List<Pair> pairs = [];

    /// <summary>The pairs whose weight is above 1.</summary>
    private readonly HashSet<Pair> heavy = [];

    private List<Pair> clashing = [];
    private double durationS;

    /// <param name="excuses">By robot: why it need not arrive, where that is known already.</param>
    public ClashRepair(Crowd crowd, IReadOnlyList<string?> excuses, Allowance allowance, int seed)
    {
        this.crowd = crowd;
        this.allowance = allowance;
        speed = crowd.Problem.Geometry.SpeedDegPerS;
        var turnsS = crowd.Problem.Robots.Select(robot => robot.Disabled ? 0 : ((Joints)robot.StartDeg).TimeTo(robot.GoalDeg, speed));
        boundS = Math.Max(turnsS.Max(), LeastDurationS);
        ramps = new Ramps(crowd.Problem.Geometry, Math.Max(boundS, FoldS));
        Search = new PathSearch(seed, ramps);
        var bodies = Enumerable.Range(0, crowd.Bodies).Select(index => new Body(crowd, index, ramps)).ToArray();
        Robots = bodies[..crowd.Arms.Length];
        LinkPairs(bodies);
        foreach (var robot in Robots.Where(robot => robot.Duty == Duty.Arrive && excuses[robot.Index] is not null))
        {
            robot.Duty = Duty.KeepClear;
            robot.Excuse = excuses[robot.Index];
        }

        ExcuseClashingGoals();
        foreach (var pair in pairs)
            pair.Reset();
    }

    public Body[] Robots { get; }

    public PathSearch Search { get; }

    /// <summary>How many robots were made to give up a goal that was itself clear.</summary>
    public int Sacrifices { get; private set; }

    /// <summary>How many robots have given up their goals, for any reason.</summary>
    public int Excused => Robots.Count(robot => robot.Excuse is not null);

    /// <summary>The shortest tick that keeps every joint within its speed.</summary>
    public double ShortestTickS => Robots.Max(robot => robot.Path.ShortestTickS(speed));

    /// <summary>Whether every robot arrives, in the time that the longest single turn needs anyway.</summary>
    public bool IsUnbeatable => Excused == 0 && ShortestTickS * ramps.StepTicks * ramps.LastStep <= boundS * (1 + Rounding);

    /// <summary>How long the slower joint takes for half a turn.</summary>
    private double FoldS => 180 / Math.Min(speed.AlphaDeg, speed.BetaDeg);

    /// <summary>Ends with every pair proven clear, at worst because some robots stay where they are.</summary>
    /// <param name="patience">Multiplies the rounds spent before more time is allowed.</param>
    public void Run(int patience)
    {
        // Enough for each of two neighbours in turn to fold and unfold.
        var longestS = boundS + 4 * FoldS;
        AllowDuration(boundS);
        FindClashes(Robots);
        if (ClashingRobots().Count > CrowdedShare * Robots.Length)
            FoldAll();

        for (var round = 1; clashing.Count > 0 || !ProveBetweenTicks(); round++)
        {
            allowance.ThrowIfCancelled();
            var involved = ClashingRobots();
            if (allowance.IsOverdue)
                involved.ForEach(robot => Excuse(robot, Duty.StayPut, "The time for planning ran out."));
            else if (durationS < longestS && round % (patience * RoundsPerStretch) == 0)
                StretchDuration();
            else if (durationS >= longestS && round % RoundsPerSacrifice == 0)
                Sacrifice();

            involved = [.. involved.Union(RestartTangled())];
            foreach (var robot in involved.Where(robot => robot.MayMove))
                Search.Improve(robot, TriesPerRound);
            FindClashes(involved);
            Reweigh();
        }
    }

    private static void Excuse(Body robot, Duty duty, string reason)
    {
        robot.Duty = duty;
        robot.Excuse ??= reason;
        if (duty == Duty.StayPut)
            robot.GoStraightTo(robot.Start);
        robot.Unproven = true;
        foreach (var link in robot.Links)
            link.Pair.Reset();
    }

    /// <summary>Two arms that pass through each other cannot be parted by small steps of either, so both begin again.</summary>
    private List<Body> Untangle(Pair pair)
    {
        List<Body> robots = [pair.First, pair.Second];
        pair.Restarts++;
        if (pair.Restarts % RestartsPerWidening == 0)
        {
            var strained = robots.SelectMany(robot => robot.Links).Where(link => link.Pair.Weight > 1);
            robots = [.. robots.Union(strained.Select(link => link.Other))];
        }

        robots.RemoveAll(body => !body.MayMove);
        robots.ForEach(Search.Restart);
        pair.Weight = 1;
        return robots;
    }

    private List<Body> RestartTangled()
    {
        var restarted = new List<Body>();
        foreach (var pair in clashing)
        {
            if (pair.Weight > TangledWeight)
                restarted.AddRange(Untangle(pair));
        }

        return restarted;
    }

    private void LinkPairs(Body[] bodies)
    {
        var shape = WideShape.Of(crowd.Shape);
        var links = Array.ConvertAll(bodies, _ => new List<Link>());
        foreach (var (first, second) in crowd.Pairs.Where(pair => crowd.Moves(pair.First) || crowd.Moves(pair.Second)))
        {
            var pair = new Pair(bodies[first], bodies[second], crowd);
            pairs.Add(pair);
            links[first].Add(new Link(pair, pair.First, pair.Second, shape));
            links[second].Add(new Link(pair, pair.Second, pair.First, shape));
        }

        foreach (var body in bodies)
            body.Links = [.. links[body.Index]];
    }

    /// <summary>Of two that cannot both be where they must end, one gives up its goal: for choice an idle one, then the later.</summary>
    private void ExcuseClashingGoals()
    {
        foreach (var pair in pairs)
        {
            if (pair.HasFreeEnd || pair.EndsClear)
                continue;
            var secondYields = pair.Second.Duty == Duty.Arrive
                && (pair.First.Duty != Duty.Arrive || Worth(pair.Second) <= Worth(pair.First));
            var loser = secondYields ? pair.Second : pair.First;
            loser.Duty = Duty.KeepClear;
            loser.Excuse = $"Its goal is too close to {crowd.NameOf(pair.OtherThan(loser).Index)}.";
        }
    }

    private void FoldAll()
    {
        foreach (var robot in Robots.Where(robot => robot.MayMove))
            Search.Fold(robot);
        FindClashes(Robots);
    }

    private void AllowDuration(double seconds)
    {
        durationS = seconds;
        Search.SetPace(speed * (seconds / ramps.LastStep));
    }

    private void StretchDuration()
    {
        var stretchS = (Stretch - 1) * Math.Max(durationS, FoldS);
        if (durationS > FarPastBound * Math.Max(boundS, FoldS))
            stretchS *= HastyStretches;
        AllowDuration(durationS + stretchS);
    }

    /// <summary>A robot with a target is worth more than an idle one.</summary>
    private int Worth(Body robot) => crowd.Problem.Robots[robot.Index].TargetId is null ? 0 : 1;

    private List<Body> ClashingRobots()
    {
        var bodies = clashing.SelectMany(pair => new[] { pair.First, pair.Second });
        return [.. bodies.Where(body => body.MayMove).Distinct()];
    }

    /// <summary>Every clash is at one of these robots, since no other has moved or was clashing.</summary>
    private void FindClashes(IEnumerable<Body> robots)
    {
        var found = new HashSet<Pair>();
        foreach (var robot in robots)
        {
            foreach (var link in robot.Links)
            {
                if ((robot.MayMove || link.Other.MayMove) && PathSearch.Clashes(robot, link))
                    found.Add(link.Pair);
            }
        }

        clashing = [.. found];
    }

    private void Reweigh()
    {
        foreach (var pair in heavy)
            pair.Weight = Math.Max(1, pair.Weight * WeightDecay);
        heavy.RemoveWhere(pair => pair.Weight == 1);
        foreach (var pair in clashing)
        {
            pair.Weight *= WeightGrowth;
            heavy.Add(pair);
        }
    }

    /// <summary>Follows the changed paths between the ticks. A pair that fails there becomes a clash at the ticks.</summary>
    private bool ProveBetweenTicks()
    {
        foreach (var pair in pairs)
        {
            var changed = pair.First.Unproven || pair.Second.Unproven;
            if (changed && pair.FindClash() is { } tick)
            {
                pair.Tighten(tick);
                clashing.Add(pair);
            }
        }

        foreach (var pair in pairs)
        {
            pair.First.Unproven = false;
            pair.Second.Unproven = false;
        }

        // A pair that failed is followed again, even if neither of its paths changes.
        foreach (var pair in clashing)
            pair.First.Unproven = true;
        return clashing.Count == 0;
    }

    /// <summary>
    /// In each cluster of clashes, one robot of the most tangled pair gives up its goal; if both have, one stays where it starts.
    /// </summary>
    private void Sacrifice()
    {
        var spared = new HashSet<Body>();
        foreach (var pair in clashing.OrderByDescending(pair => pair.Restarts))
        {
            if (spared.Contains(pair.First) || spared.Contains(pair.Second))
                continue;
            var loser = ChooseLoser(pair);
            var hadGoal = loser.Duty == Duty.Arrive;
            if (hadGoal)
                Sacrifices++;
            Excuse(loser, hadGoal ? Duty.KeepClear : Duty.StayPut, $"It found no way past {crowd.NameOf(pair.OtherThan(loser).Index)}.");
            spared.Add(loser);
            spared.UnionWith(loser.Links.Select(link => link.Other).Where(body => body.MayMove));
        }
    }

    /// <summary>For choice one that still has a goal to give up, then an idle one, then the one in more tangles.</summary>
    private Body ChooseLoser(Pair pair) => new[] { pair.First, pair.Second }
        .Where(body => body.MayMove)
        .OrderBy(body => body.Duty)
        .ThenBy(Worth)
        .ThenByDescending(body => body.Links.Sum(link => link.Pair.Restarts))
        .First();
}
