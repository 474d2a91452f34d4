using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>Random deliveries for scenarios.</summary>
internal static class GeneratedWork
{
    private const int SpotsWithoutStations = 40;
    private const int TriesPerSpot = 100;

    /// <summary>The site's stations; or, where it has none, points of its floor that are clear of hidden obstacles too.</summary>
    public static IReadOnlyList<Vec2> Spots(FleetSetup setup, int seed = 1)
    {
        var map = setup.Map;
        var stations = setup.NodesOf(SitePlaceRole.Station).Select(node => map.Points[node]).ToList();
        if (stations.Count > 1)
            return stations;

        var random = new Random(seed);
        var bounds = map.Site.Floor!.Area.EnvelopeInternal;
        var spots = new List<Vec2>();
        for (var tries = 0; tries < TriesPerSpot * SpotsWithoutStations && spots.Count < SpotsWithoutStations; tries++)
        {
            var x = Math.Round(bounds.MinX + bounds.Width * random.NextDouble());
            var y = Math.Round(bounds.MinY + bounds.Height * random.NextDouble());
            if (IsUsable(map, new Vec2(x, y)))
                spots.Add(new Vec2(x, y));
        }
        return spots;
    }

    /// <summary>Between two different spots. Two in ten need processing of a known length, and one of an unknown.</summary>
    public static DeliveryRequest Delivery(IReadOnlyList<Vec2> spots, Random random)
    {
        var from = random.Next(spots.Count);
        var sort = random.Next(10);
        var to = (from + random.Next(1, spots.Count)) % spots.Count;
        return new DeliveryRequest
        {
            PickupM = spots[from],
            DeliveryM = spots[to],
            Priority = random.Next(4),
            DeadlineS = random.Next(150, 600),
            ProcessingS = sort < 2 ? random.Next(10, 60) : 0,
            ProcessingUnknown = sort == 2,
        };
    }

    private static bool IsUsable(Roadmap map, Vec2 spot) =>
        map.Admits(new Segment(spot, spot))
        && !map.Site.HiddenObstacles.Any(hidden => hidden.IsWithin(map.SeparationM, spot))
        && Spurs.ForTask(map, spot) is not null;
}
