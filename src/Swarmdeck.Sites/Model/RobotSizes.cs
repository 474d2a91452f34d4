using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Sites.Model;

/// <summary>The radii of the robots that a site is laid out for.</summary>
public sealed class RobotSizes
{
    /// <summary>Each step of each lane is measured against the walls for each of them.</summary>
    private const int Most = 16;

    private readonly double usualM;

    private RobotSizes(FleetSettings settings)
    {
        usualM = settings.RobotRadiusM;
        var robots = settings.Robots is [_, ..] listed ? listed : [settings.Robot];
        RadiiM = [.. robots.Select(RadiusOf).Distinct().OrderDescending()];
        if (RadiiM.Count > Most)
            throw new InputException($"settings.robots has {RadiiM.Count} different radii, and the limit is {Most}. Round some up.");
    }

    /// <summary>The largest first.</summary>
    public IReadOnlyList<double> RadiiM { get; }

    public double LargestM => RadiiM[0];

    public double SmallestM => RadiiM[^1];

    public bool AreMixed => RadiiM.Count > 1;

    public static RobotSizes Of(FleetSettings settings) => new(settings);

    public double RadiusOf(FleetRobotSpec robot) => robot.RadiusM ?? usualM;

    /// <summary>For a robot that joins later: lanes keep only the sizes that they were laid out for apart.</summary>
    public void RequireRoomFor(FleetRobotSpec robot)
    {
        if (RadiusOf(robot) > LargestM)
        {
            throw new InputException(
                $"Robot {robot.Id} has a radius of {RadiusOf(robot)} m, and the lanes are laid out for {LargestM} m at most. "
                + "List it in the settings.");
        }
    }
}
