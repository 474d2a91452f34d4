using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Model;

/// <summary>The rules that tie one of a fleet's settings to another, or to its layout.</summary>
internal static class SettingsRules
{
    private const int MostZones = 200;
    private const int MostZoneCorners = 200;

    public static void Check(FleetSettings settings)
    {
        Require.InRange(settings.ChargeBelowPercent, settings.ReservePercent, 90, "settings.chargeBelowPercent");
        Require.InRange(settings.ResumeAtPercent, settings.ChargeBelowPercent + 1, 98, "settings.resumeAtPercent");
        (settings.Robot with { Id = "pattern" }).CheckNames("settings.robot.");
        if (settings.Robots is null)
        {
            Require.InRange(settings.RobotCount ?? 0, 0, FleetLimits.MostRobots, "The number of robots");
            return;
        }

        var ids = new HashSet<string>();
        foreach (var (index, robot) in settings.Robots.Index())
        {
            robot.CheckNames($"settings.robots[{index}].");
            if (!ids.Add(robot.Id))
                throw new InputException($"settings.robots has the id '{robot.Id}' twice.");
        }
    }

    /// <summary>Zones come from layouts too, where no declared limit reaches them.</summary>
    public static void CheckZones(IReadOnlyList<SupervisedZone> zones)
    {
        Require.InRange(zones.Count, 0, MostZones, "The number of supervised zones");
        foreach (var (id, corners) in zones)
        {
            Require.Text(id, FleetSite.LongestName, "A supervised zone's id");
            Require.InRange(corners.Length, 3, MostZoneCorners, $"The number of corners of the zone '{id}'");
            FleetSite.RequireOnEarth(corners, $"the zone '{id}'");
        }
    }
}
