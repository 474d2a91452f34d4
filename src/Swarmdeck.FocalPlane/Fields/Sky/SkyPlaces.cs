using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Fields.Sky;

/// <summary>
/// Places on blank sky for a field whose file has too few for its quota. They depend on neither the time nor the weather, so that a tweak
/// or a stored route finds each again by its id.
/// </summary>
internal static class SkyPlaces
{
    // Enough that every part of the slit has several in reach, for a small quota and for a large one.
    private const int FewestPlaces = 500;
    private const int MostPlaces = 20_000;
    private const int PlacesPerFibre = 15;

    /// <summary>A file with this many sky positions for each fibre of its quota needs no more, though some are out of reach.</summary>
    private const int AmplePerFibre = 2;

    private const int TriesPerCell = 12;

    /// <summary>
    /// Where there is room, a place keeps this many times the clearance, for galaxies' outskirts and for stars that have moved.
    /// </summary>
    private const double WideMargin = 3;

    /// <summary>A file that assigns every one of its targets has left no fibre to give.</summary>
    public static bool AreNeeded(IReadOnlyList<PlateTarget> targets, Field field, FocalPlaneSpec spec)
    {
        var own = targets.Count(placed => placed.Target.Role == TargetRole.Sky && placed.PositionMm.Length <= spec.PlateRadiusMm);
        return own < AmplePerFibre * field.Quotas?.Sky && !targets.All(placed => placed.Target.RobotId is not null);
    }

    /// <summary>At most one in each cell of a square grid over the plate.</summary>
    public static List<Target> Generate(Field field, FocalPlaneSpec spec)
    {
        var projection = PlateProjection.Of(field, null, spec.Telescope);
        var sky = new BlankSky(projection.Project(field.Targets ?? []), field, spec);
        var wanted = Math.Clamp(PlacesPerFibre * (field.Quotas?.Sky ?? 0), FewestPlaces, MostPlaces);

        // The cells shrink with the cover, but only so far that their number stays bounded.
        const int MostCellsAcross = 400;
        var cellMm = Math.Max(Math.Sqrt(Math.Max(0, sky.CoveredMm2) / wanted), 2 * spec.PlateRadiusMm / MostCellsAcross);
        var reach = sky.CoveredMm2 > 0 ? (int)Math.Ceiling(spec.PlateRadiusMm / cellMm) : 0;

        var takenIds = (field.Targets ?? []).Select(target => target.Id).ToHashSet();
        var random = new Random(1);
        var places = new List<Target>();
        for (var row = -reach; row < reach; row++)
        {
            for (var column = -reach; column < reach; column++)
            {
                var tries = Enumerable.Range(0, TriesPerCell)
                    .Select(_ => new Vec2(column + random.NextDouble(), row + random.NextDouble()) * cellMm)
                    .Where(placeMm => placeMm.Length < spec.PlateRadiusMm)
                    .ToList();
                if ((FirstBlank(tries, sky, WideMargin) ?? FirstBlank(tries, sky, margin: 1)) is not { } blankMm)
                    continue;

                var id = $"sky-{places.Count + 1}";
                while (takenIds.Contains(id))
                    id += "g";
                var (raDeg, decDeg) = projection.ToSky(blankMm);
                places.Add(new Target(id, raDeg, decDeg) { Role = TargetRole.Sky, Priority = 0 });
            }
        }

        return places;
    }

    private static Vec2? FirstBlank(List<Vec2> triesMm, BlankSky sky, double margin) =>
        triesMm.FindIndex(placeMm => sky.Holds(placeMm, margin)) is var found and >= 0 ? triesMm[found] : null;
}
