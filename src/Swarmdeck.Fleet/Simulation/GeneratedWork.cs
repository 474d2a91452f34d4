using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Fleet.Planning.Roads;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>Random deliveries for scenarios and the demo.</summary>
internal static class GeneratedWork
{
    private const int SpotsWithoutStations = 40;

    /// <summary>The site's stations; or, where it has none, points of its floor that are clear of hidden obstacles too.</summary>
    public static IReadOnlyList<Vec2> Spots(FleetSetup setup, int seed = 1)
    {
        List<Vec2> stations = [.. setup.NodesOf(SitePlaceRole.Station).Select(node => setup.Map.Points[node])];
        if (stations.Count > 1)
            return stations;
        var random = new Random(seed);
        var map = setup.Map;
        var bounds = setup.Map.Site.Floor!.Area.EnvelopeInternal;
        return [.. Enumerable.Range(0, 100 * SpotsWithoutStations)
            .Select(_ => new Vec2(Math.Round(bounds.MinX + bounds.Width * random.NextDouble()),
            Math.Round(bounds.MinY + bounds.Height * random.NextDouble())))
            .Where(spot => map.Admits(new Segment(spot, spot))
            && !map.Site.HiddenObstacles.Any(hidden => hidden.IsWithin(map.SeparationM, spot)) && Spurs.ForTask(map, spot) is not null)
            .Take(SpotsWithoutStations)];
    }

    public static DeliveryRequest Delivery(IReadOnlyList<Vec2> spots, Random random)
    {
        var from = random.Next(spots.Count);
        var sort = random.Next(10);
        return new DeliveryRequest
        {
            PickupM = spots[from],
            DeliveryM = spots[(from + random.Next(1, spots.Count)) % spots.Count],
            Priority = random.Next(4),
            DeadlineS = random.Next(150, 600),
            ProcessingS = sort < 2 ? random.Next(10, 60) : 0,
            ProcessingUnknown = sort == 2,
        };
    }
}
