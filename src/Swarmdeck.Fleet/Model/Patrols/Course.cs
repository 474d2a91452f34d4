using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Model.Patrols;

/// <summary>A point of a patrol, and what a robot needs in order to work its way there.</summary>
internal sealed record Goal(int Node, IReadOnlyList<string> Capabilities)
{
    public bool Suits(FleetRobotSpec robot) => Capabilities.Count == 0 || Capabilities.All(robot.Capabilities.Contains);
}

/// <summary>A patrol's goals. Leg k ends at goal k, counted on through the laps.</summary>
/// <param name="Lap">The goals of one lap.</param>
/// <param name="Legs">How many there are in all, or <see cref="Endless"/>.</param>
internal sealed record Course(IReadOnlyList<Goal> Lap, int Legs, double DwellS)
{
    public const int Endless = int.MaxValue;

    public bool IsEndless => Legs == Endless;

    public Goal this[int leg] => Lap[leg % Lap.Count];
}

/// <summary>How fast a robot gets along, and at what cost.</summary>
/// <param name="HomePercentPerM">The charge to keep in hand for each metre back to a charger.</param>
internal readonly record struct TravelRates(double SecondsPerM, double DrainPercentPerS, double HomePercentPerM);

/// <summary>A worker as it is expected to be at a node of its path.</summary>
/// <param name="Leg">The leg that goes on from here.</param>
internal readonly record struct PathStep(int Leg, int Node, double AtS, double BatteryPercent);

/// <summary>A step at which to hand over, and the node at which the helper waits for it.</summary>
internal readonly record struct Meeting(PathStep Step, int Standby);
