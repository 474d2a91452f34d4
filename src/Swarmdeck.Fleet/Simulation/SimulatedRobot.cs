using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Drivers;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>One robot's truth. What must outlive the process lies in its row of the world's numbers.</summary>
/// <param name="row">The index at which its row begins.</param>
internal sealed class SimulatedRobot(FleetRobotSpec spec, double[] world, int row)
{
    /// <summary>The robot's key, x, y, heading, battery, and the key of its last finished action.</summary>
    public const int RowLength = 6;

    /// <summary>Marks a row that is free.</summary>
    public const double NoKey = 0;

    private const ulong FnvOffsetBasis = 14695981039346656037;
    private const ulong FnvPrime = 1099511628211;

    public FleetRobotSpec Spec => spec;

    public double Key { get => world[row]; set => world[row] = value; }

    public Vec2 PositionM
    {
        get => new(world[row + 1], world[row + 2]);
        set
        {
            world[row + 1] = value.X;
            world[row + 2] = value.Y;
        }
    }

    public double HeadingDeg { get => world[row + 3]; set => world[row + 3] = value; }

    public double BatteryPercent { get => world[row + 4]; set => world[row + 4] = Math.Clamp(value, 0, 100); }

    public double FinishedActionKey { get => world[row + 5]; set => world[row + 5] = value; }

    public double RadiusM { get; set; }

    public Queue<Waypoint> Way { get; } = [];

    public LoadAction? Action { get; set; }

    public double ActionLeftS { get; set; }

    public string? FailedActionId { get; set; }

    public bool Charging { get; set; }

    /// <summary>Its share of its top speed on the present link.</summary>
    public double Pace { get; set; } = 1;

    /// <summary>Its drain on the present link, as a multiple of its usual one.</summary>
    public double Strain { get; set; } = 1;

    public double SpeedLimitMPerS { get; set; } = double.PositiveInfinity;

    /// <summary>That of the lane that it is on.</summary>
    public double LaneLimitMPerS => Way.TryPeek(out var next) ? next.SpeedLimitMPerS : double.PositiveInfinity;

    public double SpeedMPerS => Math.Min(Math.Min(spec.SpeedMPerS, SpeedLimitMPerS), LaneLimitMPerS) * Pace;

    /// <summary>From where it would be if it followed its way exactly, to where it is.</summary>
    public Vec2 OffsetM { get; set; }

    /// <summary>Null in the ideal profile.</summary>
    public RoughDrive? Rough { get; set; }

    /// <summary>It has driven into an obstacle, and has not got clear of it since.</summary>
    public bool HasCrashed { get; set; }

    public static double HeadingDegOf(Vec2 way) => double.RadiansToDegrees(Math.Atan2(way.Y, way.X));

    /// <summary>A number for a name that is the same in every process: 48 bits of its FNV-1a hash, which a double holds exactly.</summary>
    public static double KeyOf(string name)
    {
        var hash = name.Aggregate(FnvOffsetBasis, (sum, letter) => (sum ^ letter) * FnvPrime);
        return NoKey + 1 + hash % (1UL << 48);
    }

    /// <summary>Its next way begins where it truly is.</summary>
    public void ForgetWay()
    {
        Way.Clear();
        OffsetM = default;
    }

    /// <summary>How far off the end of each of its links is, and the most speed that it may have there: none at the last.</summary>
    public IEnumerable<(double LeftM, double MPerS)> LimitsAhead()
    {
        var metres = 0.0;
        var from = PositionM - OffsetM;
        foreach (var (index, to) in Way.Index())
        {
            if (index > 0)
                yield return (metres, to.SpeedLimitMPerS);
            metres += from.DistanceTo(to.PositionM);
            from = to.PositionM;
        }
        yield return (metres, 0);
    }

    /// <summary>Turns on the spot to face a way, for at most the time in which it could drive some metres.</summary>
    /// <returns>The metres that it can still drive in that time; none or fewer if it is still turning.</returns>
    public double TurnToFace(Vec2 way, double metres)
    {
        if (spec.TurnDegPerS is not { } degPerS || way.Length < 1e-6)
            return metres;

        var seconds = metres / SpeedMPerS;
        var offDeg = Math.IEEERemainder(HeadingDegOf(way) - HeadingDeg, 360);
        HeadingDeg += Math.Clamp(offDeg, -degPerS * seconds, degPerS * seconds);
        return SpeedMPerS * (seconds - Math.Abs(offDeg) / degPerS);
    }
}
