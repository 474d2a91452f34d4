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
        var reach = new ReachMap(new AssignmentRequest(home, []));
        var queues = home.Robots.Select(_ => new List<Candidate>()).ToArray();
        var seating = new Seating(reach);
        foreach (var candidate in targets.Select(target => new Candidate(target, reach)).Where(candidate => candidate.Seats.Length > 0))
            queues[candidate.Seats[0].Robot].Add(candidate);
        for (var flowing = true; flowing;)
        {
            flowing = false;
            foreach (var (queue, candidate) in queues.SelectMany(queue => queue.ToList().Select(candidate => (queue, candidate))))
            {
                var shortest = candidate.Seats.Select(seat => queues[seat.Robot]).MinBy(other => other.Count);
                if (shortest.Count + 1 >= queue.Count)
                    continue;
                flowing = queue.Remove(candidate);
                shortest.Add(candidate);
            }
        }

        var covered = new List<int>();
        while (covered.Count < exposures)
        {
            seating.OpenExposure();
            foreach (var (robot, queue) in queues.Index())
            {
                foreach (var candidate in queue.FindAll(candidate => candidate.Held is null))
                    seating.TrySeatOn(candidate, home.Robots[robot].Id);
            }

            covered.Add(queues.Sum(queue => queue.Count(candidate => candidate.Held is not null)));
        }

        return covered;
    }
}
