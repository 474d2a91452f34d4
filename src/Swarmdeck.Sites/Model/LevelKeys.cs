using Swarmdeck.Contracts;

namespace Swarmdeck.Sites.Model;

/// <summary>Converts between the plane and what people give and are shown: a level's own coordinates, and a key that names it.</summary>
public static class LevelKeys
{
    /// <summary>Null on a site of one level, where there is nothing to tell apart.</summary>
    public static string? IdAt(this Levels levels, Vec2 planeM) => levels.Count < 2 ? null : levels.At(planeM)!.Id;

    public static Vec2[] ToPlane(this Levels levels, IEnumerable<Vec2> ownM, string? level) =>
        [.. ownM.Select(point => levels.ToPlane(point, level))];

    public static Vec2[] ToOwn(this Levels levels, IEnumerable<Vec2> planeM) => [.. planeM.Select(levels.ToOwn)];

    public static SitePlace ToPlane(this Levels levels, SitePlace place) =>
        place with { PositionM = levels.ToPlane(place.PositionM, place.Level), Level = null };

    public static SitePlace ToOwn(this Levels levels, SitePlace place) =>
        place with { PositionM = levels.ToOwn(place.PositionM), Level = levels.IdAt(place.PositionM) };

    public static SupervisedZone ToPlane(this Levels levels, SupervisedZone zone) =>
        zone with { PolygonM = levels.ToPlane(zone.PolygonM, zone.Level), Level = null };

    public static SupervisedZone ToOwn(this Levels levels, SupervisedZone zone) =>
        zone with { PolygonM = levels.ToOwn(zone.PolygonM), Level = levels.IdAt(zone.PolygonM[0]) };

    /// <summary>For a delivery between two points that were given in the plane.</summary>
    public static DeliveryRequest ToOwn(this Levels levels, DeliveryRequest request) => request with
    {
        PickupM = levels.ToOwn(request.PickupM!.Value),
        PickupLevel = levels.IdAt(request.PickupM.Value),
        DeliveryM = levels.ToOwn(request.DeliveryM!.Value),
        DeliveryLevel = levels.IdAt(request.DeliveryM.Value),
    };

    /// <summary>A point as its request gave it: "(3, 4)", or "(3, 4) on L2".</summary>
    public static string InWords(Vec2? ownM, string? level) => level is null ? $"{ownM}" : $"{ownM} on {level}";
}
