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

    private readonly List<int> group = [];

    public void Improve(Allowance allowance)
    {
        var arriving = Enumerable.Range(0, timetable.Paths.Length).Where(timetable.Arrives).ToArray();
        var delays = Array.ConvertAll(arriving, timetable.Delay);
        var totalDelay = delays.Sum();
        var idleRounds = 0;
        while (totalDelay > 0 && allowance.TryBeginRound() && idleRounds < IdleRoundsPerRobot * arriving.Length)
        {
            var delayed = arriving[DrawByDelay(delays, totalDelay)];
            Gather(delayed, size: random.Next(2, LargestGroup + 1));

            // Half of the time the delayed robot keeps its place at the front.
            var keptInPlace = random.Next(2);
            random.Shuffle(CollectionsMarshal.AsSpan(group)[keptInPlace..]);

            var costBefore = group.Sum(timetable.Cost);
            var kept = timetable.TryReroute(group, costBefore, out _);
            idleRounds = group.Sum(timetable.Cost) < costBefore ? 0 : idleRounds + 1;
            if (kept)
            {
                delays = Array.ConvertAll(arriving, timetable.Delay);
                totalDelay = delays.Sum();
            }
        }
    }

    /// <summary>An index, with a chance in proportion to its delay.</summary>
    private int DrawByDelay(int[] delays, int totalDelay)
    {
        var ticket = random.Next(totalDelay);
        var index = 0;
        while (ticket >= delays[index])
        {
            ticket -= delays[index];
            index++;
        }
        return index;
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
        var stepsToGoal = timetable.Problem.Graph.StepsTo(traveller.Goal);
        var fromStart = random.Next(2) == 0;
        var anyStep = random.Next(path.Length);
        var step = fromStart ? 0 : anyStep;
        var node = path[step];
        while (group.Count < size && node != traveller.Goal)
        {
            step++;
            var next = DrawNext(node, stepsToGoal, stepsToBeat: path.Length - 1 - step);
            if (next == NoNode)
                return;

            Join(reservations.HolderOf(next, step));
            var oncoming = reservations.HolderOf(node, step);
            if (oncoming == reservations.HolderOf(next, step - 1))
                Join(oncoming);
            node = next;
        }
    }

    /// <summary>Any neighbour from which the goal could be reached sooner. One that is no nearer is let in one time in four.</summary>
    private int DrawNext(int node, int[] stepsToGoal, int stepsToBeat)
    {
        var next = NoNode;
        var candidates = 0;
        foreach (var option in timetable.Problem.Graph.Next[node])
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
