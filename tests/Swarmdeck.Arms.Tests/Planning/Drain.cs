using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Arms.Tests.Planning;

/// <summary>
/// The drain method, as we understand it: targets flow from long queues to shorter ones until none can, and each exposure takes from
/// every queue the first target whose arm touches no other.
/// </summary>
internal static class Drain
{
    /// <returns>How many targets are covered after each exposure.</returns>
    public static List<int> Covered(ArmProblem home, IEnumerable<PlateTarget> targets, int exposures)
    {
        var reach = new Reach(home, null);
        var queues = home.Robots.Select(_ => new List<Wish>()).ToArray();
        var seating = new Seating(reach);
        foreach (var wish in targets.Select(target => new Wish(target, reach)).Where(wish => wish.Seats.Length > 0))
            queues[wish.Seats[0].Robot].Add(wish);
        for (var flowing = true; flowing;)
        {
            flowing = false;
            foreach (var (queue, wish) in queues.SelectMany(queue => queue.ToList().Select(wish => (queue, wish))))
            {
                var shortest = wish.Seats.Select(seat => queues[seat.Robot]).MinBy(other => other.Count);
                if (shortest.Count + 1 >= queue.Count)
                    continue;
                flowing = queue.Remove(wish);
                shortest.Add(wish);
            }
        }

        var covered = new List<int>();
        while (covered.Count < exposures)
        {
            seating.OpenExposure();
            foreach (var (robot, queue) in queues.Index())
                queue.FindAll(wish => wish.Held is null).ForEach(wish => seating.TrySeatOn(wish, home.Robots[robot].Id));
            covered.Add(queues.Sum(queue => queue.Count(wish => wish.Held is not null)));
        }

        return covered;
    }
}
