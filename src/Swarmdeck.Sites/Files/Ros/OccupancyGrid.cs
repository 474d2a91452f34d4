using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>In rising order of what keeps a robot out.</summary>
internal enum Occupancy : byte
{
    Free,
    Unknown,
    Occupied,
}

/// <summary>The cells of a ROS map, where its YAML puts them. Each is the worst of its pixels.</summary>
internal sealed class OccupancyGrid
{
    /// <summary>Finer pixels are merged.</summary>
    private const double FinestCellM = 0.08;

    private readonly Occupancy[] cells;
    private readonly int width;
    private readonly int height;
    private readonly double cellM;
    private readonly Vec2 cornerM;
    private readonly double yawRad;

    /// <param name="byShade">What each of the 256 shades means. A pixel that is not opaque is unknown.</param>
    public OccupancyGrid(MapYaml yaml, MapImage image, Occupancy[] byShade)
    {
        var resolutionM = Require.InRange(yaml.Number("resolution"), 0.001, 100, "resolution");
        var origin = yaml.Numbers("origin", count: 3);
        cornerM = SiteReader.Point(origin[0], origin[1], "origin");
        yawRad = origin[2];

        var pixelsPerCell = (int)Math.Ceiling(FinestCellM / resolutionM);
        cellM = pixelsPerCell * resolutionM;
        width = (image.Width + pixelsPerCell - 1) / pixelsPerCell;
        height = (image.Height + pixelsPerCell - 1) / pixelsPerCell;
        cells = new Occupancy[width * height];
        for (var y = 0; y < image.Height; y++)
        {
            // The origin is the bottom left corner, so a row of cells that is not full must be the top one.
            var row = height - 1 - (image.Height - 1 - y) / pixelsPerCell;
            for (var x = 0; x < image.Width; x++)
            {
                var pixel = y * image.Width + x;
                var meaning = image.Transparent?[pixel] == true ? Occupancy.Unknown : byShade[image.Shades[pixel]];
                ref var cell = ref cells[row * width + x / pixelsPerCell];
                if (meaning > cell)
                    cell = meaning;
            }
        }
    }

    public bool Has(Occupancy sort) => cells.Contains(sort);

    /// <summary>The cells of one sort, turned and moved to where the origin puts them.</summary>
    public Geometry AreaOf(Occupancy sort)
    {
        var area = Floor.OfCells(new CellMap(width, height, Array.ConvertAll(cells, cell => cell == sort)), cellM);
        return AffineTransformation.RotationInstance(yawRad).Translate(cornerM.X, cornerM.Y).Transform(area);
    }

    /// <summary>What is off the image is unknown.</summary>
    public Occupancy At(Vec2 pointM)
    {
        var cell = (pointM - cornerM).Rotated(-double.RadiansToDegrees(yawRad)) / cellM;
        var isOnImage = cell.X >= 0 && cell.Y >= 0 && cell.X < width && cell.Y < height;
        return isOnImage ? cells[(height - 1 - (int)cell.Y) * width + (int)cell.X] : Occupancy.Unknown;
    }
}
