using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Drivers;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>One robot's truth. What must outlive the process lies in its row of the world's numbers.</summary>
internal sealed class SimulatedRobot(FleetRobotSpec spec, double[] world, int row)
{
    /// <summary>The robot's key, x, y, heading, battery, and the key of its last finished action.</summary>
    public const int RowLength = 6;

    public FleetRobotSpec Spec => spec;

    public double Key { get => world[row]; set => world[row] = value; }

    public Vec2 PositionM { get => new(world[row + 1], world[row + 2]); set => (world[row + 1], world[row + 2]) = (value.X, value.Y); }

    public double HeadingDeg { get => world[row + 3]; set => world[row + 3] = value; }

    public double BatteryPercent { get => world[row + 4]; set => world[row + 4] = Math.Clamp(value, 0, 100); }

    public double FinishedAction { get => world[row + 5]; set => world[row + 5] = value; }

    public Queue<Vec2> Way { get; } = [];

    public LoadAction? Action { get; set; }

    public double ActionLeftS { get; set; }

    public string? FailedActionId { get; set; }

    public bool Charging { get; set; }

    /// <summary>Its share of its top speed on the present link.</summary>
    public double Pace { get; set; } = 1;

    /// <summary>Its drain on the present link, as a multiple of its usual one.</summary>
    public double Strain { get; set; } = 1;

    /// <summary>Turns on the spot to face a way, as far as the time allows, and gives the time that is left.</summary>
    public double Face(Vec2 way, double seconds)
    {
        if (spec.TurnDegPerS is not { } rate || way.Length < 1e-6)
            return seconds;
        var offDeg = Math.IEEERemainder(double.RadiansToDegrees(Math.Atan2(way.Y, way.X)) - HeadingDeg, 360);
        HeadingDeg += Math.Clamp(offDeg, -rate * seconds, rate * seconds);
        return seconds - Math.Abs(offDeg) / rate;
    }

    /// <summary>A number for a name that is the same in every process: 48 bits of its FNV-1a hash, and never 0.</summary>
    public static double KeyOf(string name) =>
        1 + (name.Aggregate(14695981039346656037, (hash, letter) => (hash ^ letter) * 1099511628211) % (1UL << 48));
}
