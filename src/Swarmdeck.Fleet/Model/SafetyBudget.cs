using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Model;

/// <summary>
/// How each robot spends its half of the margin. Planned ways keep two radii and the margin apart, so two robots that are each truly
/// within half of it of their ways cannot touch.
/// </summary>
/// <remarks>
/// A robot is halted once it reports itself further off its way than its deviation d. It may truly be the position error e further. It
/// then drives on at its speed v for the latency T, and brakes at a, and all that way it may drift at an angle t. So it must keep to
/// <code>d + e + (v T + v² / 2a) sin t ≤ margin / 2</code>
/// A faster robot is allowed less deviation, down to a floor. Beyond that its speed is limited.
/// </remarks>
internal sealed class SafetyBudget
{
    // For real vehicles and the rough simulator, where the settings do not say. All are assumptions.
    private const double UsualPositionErrorM = 0.02;
    private const double UsualLatencyS = 0.5;
    private const double UsualBrakingMPerSPerS = 1;

    // Of a robot's half of the margin: the least that is kept for deviation, so that a robot can follow a lane at all, and the most
    // that a position error may take, as assumed and as given.
    private const double LeastDeviationShare = 0.3;
    private const double MostAssumedErrorShare = 0.2;
    private const double MostErrorShare = 0.6;

    private readonly double shareM;
    private readonly double positionErrorM;
    private readonly double latencyS;
    private readonly double brakingMPerSPerS;
    private readonly double driftPerM;
    private readonly bool assumesTooMuch;

    /// <param name="isIdeal">Whether the robots are the ideal simulator's.</param>
    /// <param name="turnS">The time between two looks at the robots, which adds to the latency.</param>
    public SafetyBudget(FleetSettings settings, bool isIdeal, double turnS)
    {
        var given = settings.Safety;
        var usualErrorM = isIdeal ? 0 : UsualPositionErrorM;
        shareM = settings.MarginM / 2;
        positionErrorM = given.PositionErrorM ?? Math.Min(usualErrorM, MostAssumedErrorShare * shareM);
        assumesTooMuch = given.PositionErrorM is null && positionErrorM < usualErrorM - 1e-9;
        latencyS = turnS + (given.LatencyS ?? (isIdeal ? 0 : UsualLatencyS));
        brakingMPerSPerS = given.BrakingEachSecondMPerS ?? (isIdeal ? double.PositiveInfinity : UsualBrakingMPerSPerS);
        driftPerM = double.SinPi(given.DriftDeg / 180);
        if (positionErrorM > MostErrorShare * shareM)
        {
            var neededM = 2 * positionErrorM / MostErrorShare;
            throw new InputException($"settings.safety.positionErrorM of {positionErrorM} needs a marginM of {neededM:0.###} or more.");
        }
    }

    /// <summary>The speed at which the deviation is down to its floor: the positive root of the rule above.</summary>
    public double TopSpeedMPerS
    {
        get
        {
            var stoppingM = ((1 - LeastDeviationShare) * shareM - positionErrorM) / driftPerM;
            return 2 * stoppingM / (latencyS + Math.Sqrt(latencyS * latencyS + 2 * stoppingM / brakingMPerSPerS));
        }
    }

    /// <summary>The robot at no more than the top speed.</summary>
    public FleetRobotSpec Limit(FleetRobotSpec robot) =>
        robot.SpeedMPerS <= TopSpeedMPerS ? robot : robot with { SpeedMPerS = TopSpeedMPerS };

    /// <summary>How far a robot goes between leaving its way and coming to rest.</summary>
    public double StoppingM(double speedMPerS) => speedMPerS * latencyS + speedMPerS * speedMPerS / (2 * brakingMPerSPerS);

    /// <summary>How far off its way a robot may report itself. Its orders allow the same.</summary>
    public double DeviationM(double speedMPerS) => shareM - positionErrorM - driftPerM * StoppingM(speedMPerS);

    public IEnumerable<string> WarningsFor(IReadOnlyList<FleetRobotSpec> robots)
    {
        if (assumesTooMuch)
        {
            yield return $"settings.marginM of {2 * shareM} is safe only if robots know their places to {positionErrorM:0.####} m. "
                + "Widen it, or give settings.safety.positionErrorM.";
        }
        if (robots.Count > 0 && robots.Max(robot => robot.SpeedMPerS) is var fastest && fastest > TopSpeedMPerS)
        {
            var neededM = 2 * (positionErrorM + driftPerM * StoppingM(fastest)) / (1 - LeastDeviationShare);
            yield return $"Robots are held to {TopSpeedMPerS:0.##} m/s, so that one that leaves its lane stops within its half of the "
                + $"margin. For {fastest} m/s, settings.marginM must be {Math.Ceiling(100 * neededM) / 100}, or settings.safety must "
                + "say that they are more exact.";
        }
    }
}
