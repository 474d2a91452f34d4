using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Survey.Model;

/// <summary>One direction of an edge of a place's graph.</summary>
/// <param name="Id">From 0 to <see cref="Place.WayCount"/>.</param>
internal readonly record struct Way(int Id, int To, double LengthM, Vec2 Heading);

/// <summary>Where a rover works: a graph with an entry. An open area has a lattice as its graph, which the rover may also leave.</summary>
internal sealed class Place
{
    /// <summary>Points closer than this are the same point.</summary>
    public const double ToleranceM = 0.002;

    public const int MostVertices = 20_000;

    private readonly PointGrid index;

    public Place(IReadOnlyList<Vec2> verticesM, IEnumerable<(int A, int B)> edges, IEnumerable<int> sites, int entry, double spacingM)
    {
        VerticesM = [.. verticesM];
        Sites = [.. sites];
        Entry = entry;
        SpacingM = spacingM;
        index = new PointGrid(VerticesM, spacingM);
        var ways = VerticesM.Select(_ => new List<Way>()).ToArray();
        foreach (var (from, to) in edges.SelectMany(edge => new[] { edge, (edge.B, edge.A) }).Distinct())
        {
            var along = VerticesM[to] - VerticesM[from];
            ways[from].Add(new Way(WayCount++, to, along.Length, along / along.Length));
        }

        WaysFrom = [.. ways.Select(list => list.ToArray())];
    }

    public Vec2[] VerticesM { get; }

    public Way[][] WaysFrom { get; }

    public int WayCount { get; }

    /// <summary>The vertices at which a sample may be taken.</summary>
    public int[] Sites { get; }

    public Vec2[] SitesM => Array.ConvertAll(Sites, site => VerticesM[site]);

    public int Entry { get; }

    public Vec2 EntryM => VerticesM[Entry];

    public double SpacingM { get; }

    /// <summary>The graph as it was drawn; empty for an open area.</summary>
    public IReadOnlyList<Vec2[]> LinesM { get; init; } = [];

    public IReadOnlyList<Vec2[]> SeamsM { get; init; } = [];

    /// <summary>A graph need not have one; the ground along its lines is then what is mapped.</summary>
    public Floor? Floor { get; init; }

    public Georeference Georeference { get; init; } = Georeference.Identity;

    public bool IsOpen => LinesM.Count == 0;

    public Bounds Bounds => Floor?.Bounds ?? Bounds.Of(VerticesM);

    public List<int> VerticesNear(Vec2 pointM, double radiusM) => index.Within(pointM, radiusM);

    /// <summary>The vertex at a point, or -1.</summary>
    public int VertexAt(Vec2 pointM) => index.Within(pointM, ToleranceM) is [var vertex, ..] ? vertex : -1;

    public bool IsNearSeam(Vec2 pointM, double withinM) =>
        SeamsM.Any(seam => Polyline.Segments(seam).Any(segment => segment.DistanceTo(pointM) <= withinM));
}
