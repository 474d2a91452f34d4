using System.Runtime.InteropServices;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>
/// Large neighbourhood search (Li et al. 2021): reroutes a delayed robot with a few that delay it, and keeps what is no worse.
/// </summary>
internal sealed class Neighbourhoods(Timetable timetable, Random random)
{
    private const int LargestGroup = 8;
    private const int Walks = 6;

    private readonly List<int> group = [];

    public void Improve(Allowance allowance)
    {
        var arriving = Enumerable.Range(0, timetable.Paths.Length).Where(timetable.Arrives).ToArray();
        var delays = Array.ConvertAll(arriving, timetable.Delay);
        var idle = 0;
        while (delays.Sum() is > 0 and var delay && allowance.TryBeginRound() && idle < 500 * arriving.Length)
        {
            // A robot is chosen in proportion to its delay.
            var chosen = 0;
            for (var ticket = random.Next(delay); ticket >= delays[chosen]; chosen++)
                ticket -= delays[chosen];

            Gather(arriving[chosen], random.Next(2, LargestGroup + 1));
            random.Shuffle(CollectionsMarshal.AsSpan(group)[random.Next(2)..]);
            var cost = group.Sum(timetable.Cost);
            var kept = timetable.TryReroute(group, cost, out _);
            idle = group.Sum(timetable.Cost) < cost ? 0 : idle + 1;
            if (kept)
                delays = Array.ConvertAll(arriving, timetable.Delay);
        }
    }

    private void Gather(int delayed, int size)
    {
        group.Clear();
        group.Add(delayed);
        foreach (var claim in timetable.Reservations.At(timetable.Problem.Travellers[delayed].Goal))
        {
            if (claim.To >= timetable.Soonest(delayed) && group.Count < size && random.Next(4) > 0)
                Join(claim.Robot);
        }

        for (var walk = 0; walk < Walks && group.Count < size; walk++)
            Walk(walk < 2 ? delayed : group[random.Next(group.Count)], size);
    }

    /// <summary>Wanders along ways that would bring a robot in sooner, and gathers those whom it meets.</summary>
    private void Walk(int robot, int size)
    {
        var traveller = timetable.Problem.Travellers[robot];
        var path = timetable.Paths[robot];
        var graph = timetable.Problem.Graph;
        if (traveller.Goal == Traveller.Anywhere)
            return;

        var steps = graph.StepsTo(traveller.Goal);
        var step = random.Next(2) * random.Next(path.Length);
        for (var node = path[step]; group.Count < size && node != traveller.Goal;)
        {
            var next = -1;
            var options = 0;
            step++;
            foreach (var option in graph.Next[node])
            {
                var useful = step + steps[option] < path.Length - 1 && (steps[option] < steps[node] || random.Next(4) == 0);
                if (useful && random.Next(++options) == 0)
                    next = option;
            }

            if (next < 0)
                return;
            Join(timetable.Reservations.HolderOf(next, step));
            if (timetable.Reservations.HolderOf(node, step) is var oncoming && oncoming == timetable.Reservations.HolderOf(next, step - 1))
                Join(oncoming);
            node = next;
        }
    }

    private void Join(int robot)
    {
        if (robot != Reservations.Nobody && !group.Contains(robot) && timetable.Arrives(robot))
            group.Add(robot);
    }
}
