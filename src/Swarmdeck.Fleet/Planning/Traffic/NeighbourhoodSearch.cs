using System.Runtime.InteropServices;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// Large neighbourhood search (Li et al. 2021): reroutes a delayed robot with a few that delay it, and keeps what is no worse.
/// </summary>
internal sealed class NeighbourhoodSearch(Timetable timetable, Random random)
{
    /// <summary>A larger group can undo a larger knot, but takes longer and is more often worse.</summary>
    private const int LargestGroup = 8;

    // How many walks look for members, and how many of those are the delayed robot's own.
    private const int Walks = 6;
    private const int OwnWalks = 2;

    /// <summary>After this many rounds for each robot with no gain, the search ends early.</summary>
    private const int IdleRoundsPerRobot = 500;

    private const int NoNode = -1;

    /// <summary>The share of a time limit after which two searches side by side pool their gains, which seldom clash so soon.</summary>
    private const double PoolingShare = 0.01;

    private readonly List<int> group = [];
    private readonly int[] arriving = [.. Enumerable.Range(0, timetable.Paths.Length).Where(timetable.Arrives)];

    /// <summary>Each change that cost less, since they were last pooled.</summary>
    private readonly List<List<(int Robot, int[] Path)>> gains = [];

    private int idleRounds;

    private bool HasStalled => idleRounds >= IdleRoundsPerRobot * arriving.Length;

    /// <summary>Under a time limit it runs on two cores. Without one it makes the allowed rounds on one, and so repeats exactly.</summary>
    public static void Improve(Timetable timetable, Allowance allowance, Random random)
    {
        var first = new NeighbourhoodSearch(timetable, random);
        if (!allowance.IsTimed || allowance.IsSpent())
        {
            first.Run(allowance, untilShare: 1);
            return;
        }

        var otherRandom = new Random(random.Next());
        var copy = new Timetable(timetable.Problem with { Paths = timetable.Paths }, otherRandom);
        var second = new NeighbourhoodSearch(copy, otherRandom);
        while (!allowance.IsSpent() && !first.HasStalled)
        {
            var untilShare = Math.Min(1, allowance.SpentShare + PoolingShare);
            allowance.OnTwoCores(() => first.Run(allowance, untilShare), () => second.Run(allowance, untilShare));
            second.gains.ForEach(timetable.Offer);
            second.gains.Clear();
            first.gains.Clear();
            copy.Replace([.. timetable.Paths.Index().Where(one => one.Item != copy.Paths[one.Index])]);
        }
    }

    private void Run(Allowance allowance, double untilShare)
    {
        while (!HasStalled && allowance.TryBeginRound(untilShare))
        {
            if (DrawByDelay() is not { } delayed)
            {
                idleRounds = int.MaxValue;
                return;
            }
            Gather(delayed, size: random.Next(2, LargestGroup + 1));

            // Half of the time the delayed robot keeps its place at the front.
            var keptInPlace = random.Next(2);
            random.Shuffle(CollectionsMarshal.AsSpan(group)[keptInPlace..]);

            var costBefore = group.Sum(timetable.Cost);
            timetable.TryReroute(group, costBefore, out _);
            idleRounds++;
            if (group.Sum(timetable.Cost) < costBefore)
            {
                idleRounds = 0;
                gains.Add(group.ConvertAll(robot => (robot, timetable.Paths[robot])));
            }
        }
    }

    /// <summary>A robot, with a chance in proportion to its delay; null if none is delayed.</summary>
    private int? DrawByDelay()
    {
        var totalDelay = 0;
        foreach (var robot in arriving)
            totalDelay += timetable.Delay(robot);

        var ticket = random.Next(totalDelay);
        foreach (var robot in arriving)
        {
            ticket -= timetable.Delay(robot);
            if (ticket < 0)
                return robot;
        }
        return null;
    }

    private void Gather(int delayed, int size)
    {
        group.Clear();
        group.Add(delayed);

        // Three in four of those who cross its goal after it could have been there.
        foreach (var claim in timetable.Reservations.At(timetable.Problem.Travellers[delayed].Goal))
        {
            if (claim.To >= timetable.Soonest(delayed) && group.Count < size && random.Next(4) > 0)
                Join(claim.Robot);
        }
        for (var walk = 0; walk < Walks && group.Count < size; walk++)
            Walk(walk < OwnWalks ? delayed : group[random.Next(group.Count)], size);
    }

    /// <summary>Wanders along ways that would bring a robot in sooner, and gathers those whom it meets.</summary>
    private void Walk(int robot, int size)
    {
        var traveller = timetable.Problem.Travellers[robot];
        if (!traveller.HasGoal)
            return;

        var path = timetable.Paths[robot];
        var reservations = timetable.Reservations;
        var graph = timetable.Problem.GraphOf(traveller);
        var stepsToGoal = graph.StepsTo(traveller.Goal);
        var fromStart = random.Next(2) == 0;
        var anyStep = random.Next(timetable.Cost(robot) + 1);
        var step = fromStart ? 0 : anyStep;
        var node = path[step];
        while (group.Count < size && node != traveller.Goal)
        {
            var next = DrawNext(graph.Next[node], node, stepsToGoal, stepsToBeat: timetable.Cost(robot) - step - 1);
            if (next == NoNode)
                return;

            step += graph.StepsOf(node, next);
            Join(reservations.HolderOf(next, step));
            var oncoming = reservations.HolderOf(node, step);
            if (oncoming == reservations.HolderOf(next, step - 1))
                Join(oncoming);
            node = next;
        }
    }

    /// <summary>Any neighbour from which the goal could be reached sooner. One that is no nearer is let in one time in four.</summary>
    private int DrawNext(int[] options, int node, int[] stepsToGoal, int stepsToBeat)
    {
        var next = NoNode;
        var candidates = 0;
        foreach (var option in options)
        {
            if (stepsToGoal[option] >= stepsToBeat || (stepsToGoal[option] >= stepsToGoal[node] && random.Next(4) > 0))
                continue;

            // The nth candidate replaces the choice with a chance of one in n, which leaves all equally likely.
            candidates++;
            if (random.Next(candidates) == 0)
                next = option;
        }
        return next;
    }

    private void Join(int robot)
    {
        if (robot != Reservations.Nobody && !group.Contains(robot) && timetable.Arrives(robot))
            group.Add(robot);
    }
}
