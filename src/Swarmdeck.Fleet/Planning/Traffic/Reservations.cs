using System.Runtime.InteropServices;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Planning.Traffic;

/// <summary>The steps, both included, during which a robot keeps others from a node.</summary>
internal readonly record struct Claim(int From, int To, int Robot);

/// <summary>Every node's claims, in the order of their beginnings.</summary>
internal sealed class Reservations
{
    public const int Forever = int.MaxValue / 2;
    public const int Nobody = -1;

    private readonly List<Claim>?[] claims;
    private readonly TrafficGraph graph;

    // A step of room before and after each stay is what forbids following and rotating.
    private readonly int room;

    public Reservations(TrafficProblem problem)
    {
        graph = problem.Graph;
        room = problem.Lockstep ? 0 : 1;
        claims = new List<Claim>?[problem.Graph.Count];
        foreach (var node in problem.Blocked)
            AddClaim(node, new Claim(0, Forever, Nobody));
    }

    public ReadOnlySpan<Claim> At(int node) => CollectionsMarshal.AsSpan(claims[node]);

    /// <param name="rests">Whether the robot keeps its last node for ever, or has yet to be routed onwards from it.</param>
    public void Add(int robot, int[] path, bool rests = true) => Mark(robot, path, rests, add: true);

    public void Remove(int robot, int[] path, bool rests = true) => Mark(robot, path, rests, add: false);

    /// <summary>The first step from which nobody claims the node again.</summary>
    public int FreeFrom(int node)
    {
        var step = 0;
        foreach (var claim in At(node))
            step = Math.Max(step, claim.To + 1);
        return step;
    }

    public int HolderOf(int node, int step)
    {
        foreach (var claim in At(node))
        {
            if (claim.To >= step)
                return claim.From <= step ? claim.Robot : Nobody;
        }

        return Nobody;
    }

    /// <summary>Whether a robot could take a path, and rest at its end, without meeting a claim or swapping places.</summary>
    public bool Admit(int[] path)
    {
        for (var step = 1; step < path.Length; step++)
        {
            var oncoming = HolderOf(path[step], step - 1);
            if (HolderOf(path[step], step) != Nobody || (oncoming != Nobody && oncoming == HolderOf(path[step - 1], step)))
                return false;
        }
        return FreeFrom(path[^1]) < path.Length;
    }

    /// <summary>Adds or removes one claim for each stay of a path at a node.</summary>
    private void Mark(int robot, int[] path, bool rests, bool add)
    {
        var arrival = 0;
        for (var step = 0; step < path.Length; step++)
        {
            var isLast = step == path.Length - 1;
            if (!isLast && path[step + 1] == path[step])
                continue;

            var claim = new Claim(arrival - room, rests && isLast ? Forever : step + room, robot);
            if (add)
                AddClaim(path[step], claim);
            else
                RemoveClaim(path[step], claim);
            arrival = step + 1;
        }
    }

    private void AddClaim(int node, Claim claim)
    {
        foreach (var near in graph.Near[node])
        {
            claims[near] ??= [];
            var list = claims[near]!;
            var position = list.Count;
            while (position > 0 && list[position - 1].From > claim.From)
                position--;
            list.Insert(position, claim);
        }
    }

    private void RemoveClaim(int node, Claim claim)
    {
        foreach (var near in graph.Near[node])
        {
            var list = claims[near]!;
            var position = list.Count - 1;
            while (list[position] != claim)
                position--;
            list.RemoveAt(position);
        }
    }
}
