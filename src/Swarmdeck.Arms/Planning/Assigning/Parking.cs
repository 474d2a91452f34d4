using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>Finds each robot without a target a pose that is in nobody's way: as folded as can be, and on blank sky if it can be.</summary>
internal static class Parking
{
    private const double StepDeg = 15;

    /// <summary>Every robot's goal in the first exposure. A target that leaves a neighbour nowhere to stand loses its fibre.</summary>
    public static Seat[] Complete(Seating seating, Reach reach, BlankSky sky)
    {
        var crowd = reach.Crowd;
        var robots = reach.Crowd.Problem.Robots;
        var parked = new Seat?[robots.Count];
        var waiting = new Queue<int>(Enumerable.Range(0, robots.Count).Where(robot => crowd.Moves(robot) && seating[0, robot] is null));
        while (waiting.TryDequeue(out var robot))
        {
            (Seat? Seat, double Cost) best = (null, double.MaxValue);
            foreach (var seat in Poses(crowd.Arms[robot], robots[robot].StartDeg).Select(pose => reach.SeatAt(robot, pose)))
            {
                if (reach.FixedInWay(seat) >= 0 || crowd.Neighbours[robot].Exists(other =>
                    other < parked.Length && parked[other] is { } there && reach.Touches(seat, other, there.Segment)))
                {
                    continue;
                }

                var cost = seating.InWay(0, seat)
                    .Sum(wish => 2 + Math.Max(0, wish.Target.Target.Priority)) + (sky.Holds(reach.FibreOf(seat)) ? 0 : 1);
                if (cost < best.Cost)
                    best = (seat, cost);
                if (cost == 0)
                    break;
            }

            parked[robot] = best.Seat ?? reach.SeatAt(robot, robots[robot].StartDeg);
            foreach (var wish in seating.InWay(0, parked[robot]!.Value))
            {
                waiting.Enqueue(wish.Held!.Value.Seat.Robot);
                seating.Sit(wish, null);
            }
        }

        return [.. parked.Select((seat, robot) => seat ?? seating[0, robot]?.Held?.Seat ?? reach.SeatAt(robot, robots[robot].StartDeg))];
    }

    private static IEnumerable<Joints> Poses(Arm arm, Joints start)
    {
        var foldedDeg = arm.FoldedBetaDeg(start.BetaDeg);
        if (Math.Abs(start.BetaDeg - foldedDeg) <= StepDeg && arm.Allows(start))
            yield return start;
        var outward = arm.Handedness == ArmHandedness.Left || foldedDeg < 0 ? 1 : -1;
        for (var openDeg = 10.0; openDeg < 180; openDeg += StepDeg)
        {
            for (var step = 0; step * StepDeg <= 720; step++)
            {
                var stepsAside = (step % 2 == 0 ? 1 : -1) * ((step + 1) / 2);
                var pose = new Joints(start.AlphaDeg + stepsAside * StepDeg, foldedDeg + outward * openDeg);
                if (arm.Allows(pose))
                    yield return pose;
            }
        }
    }
}
