using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Timing;

/// <summary>
/// Chooses the one turn that each bug makes before the walking begins. A slanting walk is up to 41% slower than one along an axis,
/// so the bugs with furthest to go turn to face their paths; the rest keep their fibres as they are.
/// </summary>
internal static class Headings
{
    private const double StepDeg = 3;

    // A bug's axes repeat every quarter turn, so no turn need be longer than 45 degrees.
    private const int Notches = 15;

    // Turning leaves this share of the twist limit for the control loop's own errors.
    private const double TwistReserve = 0.15;

    // A bug whose walk is shorter than this share of the longest is not worth turning.
    private const float Comfortable = 0.8f;

    /// <summary>The turns open to a bug, shortest first, and of two alike the one that untwists its fibre.</summary>
    public static double[] Choices(Course course, int bug)
    {
        var robot = course.Robots[bug];
        var mostDeg = Math.Max(Math.Abs(robot.StartHeadingDeg), (1 - TwistReserve) * course.Geometry.MaxTwistDeg);
        var choices = new List<double> { 0 };
        for (var notch = 1; notch <= Notches && !robot.Disabled; notch++)
        {
            var untwisting = notch * (robot.StartHeadingDeg > 0 ? -StepDeg : StepDeg);
            if (Math.Abs(robot.StartHeadingDeg + untwisting) <= mostDeg)
                choices.Add(untwisting);
            if (Math.Abs(robot.StartHeadingDeg - untwisting) <= mostDeg)
                choices.Add(-untwisting);
        }

        return [.. choices];
    }

    /// <summary>The length of a move along a bug's own axes.</summary>
    public static double Walk(Vec2 move, Vec2 axis) => Math.Abs(axis.Dot(move)) + Math.Abs(axis.Cross(move));

    /// <summary>Sets the turns that make the longest turn and the longest walk together as short as they can be.</summary>
    /// <param name="walkMm">How far a bug walks after a turn.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Choose(Course course, Func<int, double, double> walkMm, double[] turnsDeg)
    {
        // A turn cannot save more than the factor of root two, so short walks need no closer look.
        double[] unturned = [.. Enumerable.Range(0, course.Count).Select(bug => walkMm(bug, 0))];
        var worthTurningMm = Comfortable * unturned.Max() / Math.Sqrt(2);
        var options = new List<(int Bug, double[] Turns, double[] Walks)>();
        var longestWithin = new double[Notches + 1];
        for (var bug = 0; bug < course.Count; bug++)
        {
            turnsDeg[bug] = 0;
            if (unturned[bug] <= worthTurningMm)
                continue;
            var turns = Choices(course, bug);
            var walks = new double[turns.Length];
            var next = 0;
            var shortest = double.MaxValue;
            for (var notch = 0; notch <= Notches; notch++)
            {
                for (; next < turns.Length && Math.Abs(turns[next]) <= notch * StepDeg; next++)
                    shortest = Math.Min(shortest, walks[next] = walkMm(bug, turns[next]));
                longestWithin[notch] = Math.Max(longestWithin[notch], shortest);
            }

            options.Add((bug, turns, walks));
        }

        var most = Enumerable.Range(0, Notches + 1)
            .MinBy(notch => notch * StepDeg / course.Geometry.TurnDegPerS + longestWithin[notch] / course.Geometry.SpeedMmPerS);
        foreach (var (bug, turns, walks) in options)
        {
            var best = 0;
            var shortEnoughMm = Comfortable * longestWithin[most];
            for (var k = 1; k < turns.Length && Math.Abs(turns[k]) <= most * StepDeg && walks[best] > shortEnoughMm; k++)
                best = walks[k] < walks[best] ? k : best;
            turnsDeg[bug] = turns[best];
        }
    }
}
