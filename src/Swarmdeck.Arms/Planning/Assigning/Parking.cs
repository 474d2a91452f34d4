using Swarmdeck.Arms.Model;
using Swarmdeck.FocalPlane.Fields.Sky;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>Finds each robot without a target a pose that is in nobody's way: as folded as can be, and on blank sky if it can be.</summary>
internal static class Parking
{
    /// <summary>The spacing of the poses that are tried. Finer would find more gaps, and take longer.</summary>
    private const double StepDeg = 15;

    /// <summary>How far from folded the first poses are.</summary>
    private const double LeastOpenDeg = 10;

    /// <summary>A whole turn each way from the start.</summary>
    private const double AlphaSpanDeg = 720;

    // Even a target of no priority is worth more than a parked fibre's view of the sky.
    private const double OffSkyCost = 1;
    private const double EvictionCost = 2;

    /// <summary>Above any priority, as a quota is met even at the cost of science.</summary>
    private const double PinnedCost = 1e12;

    /// <summary>Every robot's goal in the first exposure. A target that leaves a neighbour nowhere to stand loses its fibre.</summary>
    public static Seat[] Complete(Seating seating, ReachMap reach, BlankSky? sky)
    {
        var crowd = reach.Crowd;
        var robots = crowd.Problem.Robots;
        var parked = new Seat?[robots.Count];
        var idle = Enumerable.Range(0, robots.Count).Where(robot => crowd.Moves(robot) && seating[0, robot] is null);
        var waiting = new Queue<int>(idle);
        while (waiting.TryDequeue(out var robot))
        {
            var seat = CheapestSeat(robot, parked, seating, reach, sky) ?? AtStart(robot);
            parked[robot] = seat;
            foreach (var evicted in seating.InWay(0, seat))
            {
                waiting.Enqueue(evicted.Held!.Value.Seat.Robot);
                seating.Unseat(evicted);
            }
        }

        return [.. parked.Select((seat, robot) => seat ?? seating[0, robot]?.Held?.Seat ?? AtStart(robot))];

        Seat AtStart(int robot) => reach.SeatAt(robot, robots[robot].StartDeg);
    }

    private static Seat? CheapestSeat(int robot, Seat?[] parked, Seating seating, ReachMap reach, BlankSky? sky)
    {
        // A robot that stands outside the catalogue's cover does not hunt through all its poses for sky.
        var seeksSky = sky?.Covers(reach.Crowd.Arms[robot].BaseMm) == true && reach.AimOf(robot, fibreType: null) is not null;
        Seat? cheapest = null;
        var leastCost = double.MaxValue;
        foreach (var pose in Poses(reach.Crowd.Arms[robot], reach.Crowd.Problem.Robots[robot].StartDeg))
        {
            var seat = reach.SeatAt(robot, pose);
            if (reach.FixedInWay(seat) != ReachMap.Nothing || reach.TouchesAny(seat, parked))
                continue;

            var evictions = seating.InWay(0, seat)
                .Sum(rival => rival.IsPinned ? PinnedCost : EvictionCost + Math.Max(0, rival.Target.Priority));
            var cost = evictions + (seeksSky && !sky!.Holds(reach.FibreOf(seat)!.Value) ? OffSkyCost : 0);
            if (cost == 0)
                return seat;
            if (cost < leastCost)
            {
                cheapest = seat;
                leastCost = cost;
            }
        }

        return cheapest;
    }

    /// <summary>The start, if it is nearly folded; then ever less folded poses, each with alpha ever further to either side.</summary>
    private static IEnumerable<Joints> Poses(Arm arm, Joints start)
    {
        var foldedDeg = arm.FoldedBetaDeg(start.BetaDeg);
        if (Math.Abs(start.BetaDeg - foldedDeg) <= StepDeg && arm.Allows(start))
            yield return start;

        for (var openDeg = LeastOpenDeg; openDeg < 180; openDeg += StepDeg)
        {
            for (var step = 0; step * StepDeg <= AlphaSpanDeg; step++)
            {
                // 0, -1, 1, -2, 2, and so on.
                var stepsAside = (step % 2 == 0 ? 1 : -1) * ((step + 1) / 2);
                var pose = new Joints(start.AlphaDeg + stepsAside * StepDeg, arm.OpenedBetaDeg(start.BetaDeg, openDeg));
                if (arm.Allows(pose))
                    yield return pose;
            }
        }
    }
}
