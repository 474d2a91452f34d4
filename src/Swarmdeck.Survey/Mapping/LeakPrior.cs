using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Mapping;

/// <summary>
/// Where a leak could be, as points that are all as likely: half on the seams, where there are any, and the rest anywhere. They come from
/// low-discrepancy sequences, so any stretch of the list covers the place evenly.
/// </summary>
internal sealed class LeakPrior
{
    /// <summary>A chance of 1% is then some eighty points.</summary>
    private const int Count = 8192;

    /// <summary>Bounds the tries for a floor that fills little of its bounds, or seams that are mostly off it.</summary>
    private const int MostTries = 50 * Count;

    // Steps that never come near to repeating: the golden ratio's for a line, and the plastic number's for a plane.
    private const double LineStep = 0.6180339887498949;
    private static readonly Vec2 PlaneStep = new(0.7548776662466927, 0.5698402909980532);

    public LeakPrior(Place place)
    {
        var onSeams = OnSeams(place).Where(pointM => Covers(place, pointM)).Take(Count / 2).ToList();
        var anywhere = Anywhere(place).Take(Count - onSeams.Count).ToList();
        var inTurn = anywhere.SelectMany((pointM, at) => at < onSeams.Count ? new[] { pointM, onSeams[at] } : [pointM]);
        PointsM = [.. inTurn];
    }

    public Vec2[] PointsM { get; }

    private static bool Covers(Place place, Vec2 pointM) =>
        place.Floor?.Contains(pointM) ?? place.VerticesNear(pointM, place.SpacingM).Count > 0;

    private static IEnumerable<Vec2> OnSeams(Place place)
    {
        var seams = place.SeamsM.SelectMany(Polyline.Segments).Where(seam => seam.From != seam.To).ToArray();
        var startsM = new double[seams.Length + 1];
        for (var seam = 0; seam < seams.Length; seam++)
            startsM[seam + 1] = startsM[seam] + seams[seam].From.DistanceTo(seams[seam].To);

        for (var tried = 0; tried < MostTries && seams.Length > 0; tried++)
        {
            var alongM = (0.5 + tried * LineStep) % 1 * startsM[^1];
            var found = Array.BinarySearch(startsM, alongM);
            var seam = Math.Min(seams.Length - 1, found < 0 ? ~found - 1 : found);
            yield return Vec2.Lerp(seams[seam].From, seams[seam].To, (alongM - startsM[seam]) / (startsM[seam + 1] - startsM[seam]));
        }
    }

    /// <summary>On the floor or, where there is none, round the sites.</summary>
    private static IEnumerable<Vec2> Anywhere(Place place)
    {
        var shares = Enumerable.Range(0, MostTries).Select(at => new Vec2((0.5 + at * PlaneStep.X) % 1, (0.5 + at * PlaneStep.Y) % 1));
        var bounds = place.Bounds;
        var onFloor = shares.Select(share => bounds.Low + new Vec2(share.X * bounds.Size.X, share.Y * bounds.Size.Y));
        if (place.Floor is { } floor && onFloor.Any(floor.Contains))
            return onFloor.Where(floor.Contains);

        var sitesM = place.SitesM;
        return shares.Select((share, at) =>
            sitesM[(int)(at * LineStep % 1 * sitesM.Length)] + (share - new Vec2(0.5, 0.5)) * place.SpacingM);
    }
}
