using Swarmdeck.Contracts;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>A feature of a site's GeoJSON, with the properties that every sort has.</summary>
internal sealed class SiteFeature
{
    public SiteFeature(GeoJsonFeature feature)
    {
        Source = feature;
        Properties = new FeatureProperties(feature.Properties);
        Id = feature.Property("id").Text() ?? feature.Property("name").Text() ?? feature.Id ?? $"feature-{feature.Number}";
        Role = Properties.Word("role");
        StartId = feature.Property("startid").Text();
        EndId = feature.Property("endid").Text();
    }

    public GeoJsonFeature Source { get; }

    public FeatureProperties Properties { get; }

    public string Id { get; }

    /// <summary>In lower case, without separators.</summary>
    public string? Role { get; }

    /// <summary>The nodes of an edge of Nav2's.</summary>
    public string? StartId { get; }

    public string? EndId { get; }

    /// <summary>What its <c>level</c> says, which in some files is no storey.</summary>
    public string? Level => Source.Property("level").Text()?.Trim() is { Length: > 0 } name ? name : null;

    /// <summary>
    /// A geometry's points in its level's own coordinates: a polygon's rings, a line as one list or a point as a list of one. There are
    /// none for a line or polygon without coordinates.
    /// </summary>
    public static Vec2[][] PointsOf(GeoJsonGeometry geometry)
    {
        Vec2[][] lists = geometry.Shape switch
        {
            GeoJsonShape.Point => [[geometry.Point()]],
            _ when geometry.IsEmpty => [],
            GeoJsonShape.Line => [geometry.Line()],
            _ => geometry.Rings(),
        };
        foreach (var point in lists.SelectMany(points => points))
            SiteReader.Point(point.X, point.Y, $"Each position in {geometry.Path}");
        return lists;
    }

    /// <summary>The same in the plane.</summary>
    public Vec2[][] PointsOf(GeoJsonGeometry geometry, Levels levels)
    {
        var offsetM = levels.FirstOrDefault(level => level.Id == Level)?.OffsetM ?? default;
        return Array.ConvertAll(PointsOf(geometry), points => Array.ConvertAll(points, point => point + offsetM));
    }
}
