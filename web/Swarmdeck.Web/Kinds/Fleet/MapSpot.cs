using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Web.Parts;

namespace Swarmdeck.Web.Kinds.Fleet;

/// <summary>A place or a point of a site, as a form's field holds it: "dock", "3.5, 12" or "3.5, 12 on L2".</summary>
public sealed record MapSpot(string? Place, Vec2? AtM, string? Level)
{
    private const string On = " on ";

    /// <summary>A click this near a named place means that place; a far-off view allows more.</summary>
    private const double SnapM = 0.8;

    public static MapSpot Parse(string text)
    {
        var parts = text.Split(On, 2, StringSplitOptions.TrimEntries);
        if (PointIn(parts[0]) is { } point)
            return new MapSpot(Place: null, point, parts.ElementAtOrDefault(1));
        return new MapSpot(text.Trim() == "" ? null : text.Trim(), AtM: null, Level: null);
    }

    /// <summary>The point in a text such as "3.5, 12"; null for any other text.</summary>
    public static Vec2? PointIn(string text)
    {
        if (text.Split(',') is not [var first, var second])
            return null;
        if (!double.TryParse(first, CultureInfo.InvariantCulture, out var x))
            return null;
        if (!double.TryParse(second, CultureInfo.InvariantCulture, out var y))
            return null;
        return double.IsFinite(x + y) ? new Vec2(x, y) : null;
    }

    /// <summary>What a click puts into a field: the name of one of these places if it was on that, and otherwise the point.</summary>
    public static string TextOf(StageClick click, IEnumerable<SitePlace> places)
    {
        var at = new Vec2(click.X, click.Y);
        var nearest = places.Where(place => place.Level == click.Level).MinBy(place => place.PositionM.DistanceTo(at));
        if (nearest?.PositionM.DistanceTo(at) < Math.Max(SnapM, click.Reach))
            return nearest.Id;

        var point = FormattableString.Invariant($"{at.X:0.0}, {at.Y:0.0}");
        return click.Level is null ? point : $"{point}{On}{click.Level}";
    }

    /// <summary>With the point and the level of its place, if it names one of these.</summary>
    public MapSpot Among(IEnumerable<SitePlace> places) =>
        places.FirstOrDefault(place => place.Id == Place) is { } named ? this with { AtM = named.PositionM, Level = named.Level } : this;
}
