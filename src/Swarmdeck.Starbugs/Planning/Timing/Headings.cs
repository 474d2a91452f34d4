using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning.Timing;

/// <summary>
/// Chooses the one turn that each bug makes before the walking begins. A slanting walk is up to 41% slower than one along an axis,
/// so the bugs with furthest to go turn to face their paths; the rest keep their fibres as they are.
/// </summary>
internal static class Headings
{
    // Turns are whole notches of this. Finer ones would shorten a walk by little, and each costs a pass over the path.
    private const double NotchDeg = 3;

    // A bug's axes repeat every quarter turn, so no turn need be longer than 45 degrees.
    private const int Notches = 15;

    // Turning leaves this share of the twist limit for the control loop's own errors.
    private const double TwistReserve = 0.15;

    // A bug whose walk is shorter than this share of the longest is not worth turning.
    private const float Comfortable = 0.8f;

    /// <summary>The turns open to a bug, shortest first, and of two alike the one that untwists its fibre.</summary>
    public static double[] Choices(RoutingModel model, int bug)
    {
        var robot = model.Robots[bug];
        var mostDeg = Math.Max(Math.Abs(robot.StartHeadingDeg), (1 - TwistReserve) * model.Geometry.MaxTwistDeg);
        var untwistingNotchDeg = robot.StartHeadingDeg > 0 ? -NotchDeg : NotchDeg;
        var choices = new List<double> { 0 };
        for (var notch = 1; notch <= Notches && !robot.Disabled; notch++)
        {
            var untwisting = notch * untwistingNotchDeg;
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
    public static void Choose(RoutingModel model, Func<int, double, double> walkMm, double[] turnsDeg)
    {
        // A turn cannot save more than the factor of root two, so short walks need no closer look.
        double[] unturnedMm = [.. Enumerable.Range(0, model.Count).Select(bug => walkMm(bug, 0))];
        var worthTurningMm = Comfortable * unturnedMm.Max() / Math.Sqrt(2);

        // By notch: the longest walk of any bug, if each may turn that far.
        var longestWalkMm = new double[Notches + 1];
        var longWalkers = new List<TurnOptions>();
        for (var bug = 0; bug < model.Count; bug++)
        {
            if (unturnedMm[bug] <= worthTurningMm)
                continue;
            var options = new TurnOptions(bug, Choices(model, bug), walkMm);
            options.RaiseToShortestWalks(longestWalkMm);
            longWalkers.Add(options);
        }

        var geometry = model.Geometry;
        var bestNotch = Enumerable.Range(0, Notches + 1)
            .MinBy(notch => notch * NotchDeg / geometry.TurnDegPerS + longestWalkMm[notch] / geometry.SpeedMmPerS);
        Array.Clear(turnsDeg);
        foreach (var options in longWalkers)
            turnsDeg[options.Bug] = options.LeastThatServes(bestNotch * NotchDeg, Comfortable * longestWalkMm[bestNotch]);
    }

    /// <summary>The turns open to one bug, shortest first, and its walk after each.</summary>
    private readonly struct TurnOptions
    {
        private readonly double[] turnsDeg;
        private readonly double[] walksMm;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TurnOptions(int bug, double[] turnsDeg, Func<int, double, double> walkMm)
        {
            Bug = bug;
            this.turnsDeg = turnsDeg;
            walksMm = new double[turnsDeg.Length];
            for (var turn = 0; turn < turnsDeg.Length; turn++)
                walksMm[turn] = walkMm(bug, turnsDeg[turn]);
        }

        public int Bug { get; }

        /// <summary>Raises the walk at each notch to the shortest that this bug can have by turning no further.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void RaiseToShortestWalks(double[] walkMmByNotch)
        {
            var next = 0;
            var shortestMm = double.MaxValue;
            for (var notch = 0; notch <= Notches; notch++)
            {
                while (next < turnsDeg.Length && Math.Abs(turnsDeg[next]) <= notch * NotchDeg)
                {
                    shortestMm = Math.Min(shortestMm, walksMm[next]);
                    next++;
                }

                walkMmByNotch[notch] = Math.Max(walkMmByNotch[notch], shortestMm);
            }
        }

        /// <summary>The least turn that makes the walk short enough; or else, of those allowed, the one that makes it shortest.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double LeastThatServes(double mostDeg, double shortEnoughMm)
        {
            var best = 0;
            for (var turn = 1; turn < turnsDeg.Length && Math.Abs(turnsDeg[turn]) <= mostDeg; turn++)
            {
                if (walksMm[best] <= shortEnoughMm)
                    break;
                if (walksMm[turn] < walksMm[best])
                    best = turn;
            }

            return turnsDeg[best];
        }
    }
}
