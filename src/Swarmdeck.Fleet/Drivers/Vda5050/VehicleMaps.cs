using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>Which of the vehicles' maps is which level of the site.</summary>
internal sealed class VehicleMaps
{
    private readonly Levels levels;

    /// <summary>By level. There are none on a site of one level that names no map, where any will do.</summary>
    private readonly string[] mapIds;

    public VehicleMaps(FleetSite site, FleetSettings settings)
    {
        levels = site.Levels;
        var given = settings.Vda5050.MapIds.ToLookup(map => levels.Named(map.Level), map => map.MapId);
        if (levels.Count > 1)
            mapIds = [.. levels.Select(level => given[level].FirstOrDefault() ?? level.MapId ?? level.Id)];
        else
            mapIds = (given.FirstOrDefault()?.First() ?? site.MapId ?? settings.MapId) is { } only ? [only] : [];

        if (mapIds.Distinct().Count() < mapIds.Length)
            throw new InputException("Two levels have the same mapId, so vehicles could not say which they are on.");
    }

    public string IdOf(Level level) => mapIds[levels.Index().First(one => one.Item.Id == level.Id).Index];

    /// <summary>Null for a pose that is on no level.</summary>
    public Vec2? ToPlane(VehiclePose pose)
    {
        var index = mapIds.Length == 0 ? 0 : Array.IndexOf(mapIds, pose.MapId);
        if (index < 0 || levels.Count < 2)
            return index < 0 ? null : pose.PositionM;

        var planeM = pose.PositionM + levels[index].OffsetM;
        return levels.IndexAt(planeM) == index ? planeM : null;
    }

    public string WhyElsewhere(VehiclePose pose) => mapIds.Contains(pose.MapId)
        ? $"it is at {pose.PositionM}, far off the map {Notes.Quote(pose.MapId)}"
        : $"it is on the map {Notes.Quote(pose.MapId)}, and the site is {string.Join(" and ", mapIds.Select(id => Notes.Quote(id)))}";
}
