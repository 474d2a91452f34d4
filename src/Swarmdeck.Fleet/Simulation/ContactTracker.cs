using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>Follows which simulated robots truly touch each other or a wall. A contact that lasts is one collision.</summary>
internal sealed class ContactTracker(Floor? floor, double largestRadiusM)
{
    /// <summary>Walls are costly to measure, so each robot is checked against them at one step in this many.</summary>
    private const int StepsPerWallCheck = 4;

    /// <summary>Robots that are exactly their two radii apart do not touch, whatever the rounding.</summary>
    private const double ToleranceM = 1e-6;

    /// <summary>With no other robot, the contact is with a wall.</summary>
    private HashSet<(SimulatedRobot Robot, SimulatedRobot? Other)> contacts = [];

    /// <summary>How many contacts have begun since the last call.</summary>
    public int CountNew(SimulatedRobot[] robots, long step)
    {
        var before = contacts;
        contacts = [];
        var places = Array.ConvertAll(robots, robot => robot.PositionM);
        AddTouchingPairs(robots, places);
        for (var one = 0; one < robots.Length; one++)
        {
            var checksWalls = robots[one].Way.Count > 0 && (one + step) % StepsPerWallCheck == 0;
            var touchesWall = checksWalls
                ? floor?.Admits(new Segment(places[one], places[one]), robots[one].RadiusM - ToleranceM) == false
                : before.Contains((robots[one], null));
            if (touchesWall)
                contacts.Add((robots[one], null));
        }
        return contacts.Count(contact => !before.Contains(contact));
    }

    /// <summary>From west to east, each robot is compared only with those abreast of it.</summary>
    private void AddTouchingPairs(SimulatedRobot[] robots, Vec2[] places)
    {
        var eastM = Array.ConvertAll(places, place => place.X);
        var order = Enumerable.Range(0, robots.Length).ToArray();
        Array.Sort(eastM, order);
        for (var first = 0; first < order.Length; first++)
        {
            for (var second = first + 1; second < order.Length && eastM[second] - eastM[first] < 2 * largestRadiusM; second++)
            {
                var touchingM = robots[order[first]].RadiusM + robots[order[second]].RadiusM - 2 * ToleranceM;
                if ((places[order[first]] - places[order[second]]).LengthSquared < touchingM * touchingM)
                    contacts.Add((robots[Math.Max(order[first], order[second])], robots[Math.Min(order[first], order[second])]));
            }
        }
    }
}
