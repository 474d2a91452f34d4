using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Survey.Model;

/// <summary>Gives an open floor a roadmap: a triangular lattice, whose edges never cross, with a vertex at the entry.</summary>
internal static class OpenArea
{
    /// <summary>Every vertex is a site, so the fill stops at the limit on sites.</summary>
    private const int MostVertices = 5000;

    private static readonly (int Along, int Up)[] Neighbours = [(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)];

    /// <summary>A room of 18 by 12 m with three racks of drums and a pillar.</summary>
    public static Place StoreRoom(double spacingM) => Cover(
        new Floor(
            [Rectangle(0, 0, 18, 12)],
            [
                Rectangle(3, 2.5, 5, 9), Rectangle(8, 7, 15, 9), Rectangle(11, 2, 15, 4),
                Polyline.Ellipse(new Vec2(8, 3.5), 0.6, 0.6, 0, 12),
            ]),
        new Vec2(0.5, 0.5), spacingM, [], Georeference.Identity);

    public static Place Cover(Floor floor, Vec2 entryM, double spacingM, IReadOnlyList<Vec2[]> seamsM, Georeference georeference)
    {
        if (!floor.IsClear(new Segment(entryM, entryM)))
            throw new InputException("The entry must lie inside the area: not outside it, on a wall or in an obstacle.");

        List<(int Along, int Up)> found = [(0, 0)];
        var indexOf = new Dictionary<(int, int), int> { [(0, 0)] = 0 };
        var edges = new List<(int, int)>();
        for (var vertex = 0; vertex < found.Count; vertex++)
        {
            Checkpoint.Pass();
            var here = found[vertex];
            foreach (var step in Neighbours)
            {
                // An edge to an earlier vertex was tried from that end.
                var next = (here.Along + step.Along, here.Up + step.Up);
                var wasTried = indexOf.TryGetValue(next, out var index) && index < vertex;
                if (wasTried || !floor.IsClear(new Segment(At(here), At(next))))
                    continue;

                if (indexOf.TryAdd(next, found.Count))
                    found.Add(next);
                edges.Add((vertex, indexOf[next]));
            }

            if (found.Count > MostVertices)
            {
                throw new InputTooLargeException(
                    $"The area has more than the limit of {MostVertices} sites. Widen settings.sampleSpacingM.");
            }
        }

        return new Place(found.ConvertAll(At), edges, Enumerable.Range(0, found.Count), entry: 0, spacingM)
        {
            Floor = floor,
            SeamsM = seamsM,
            Georeference = georeference,
        };

        Vec2 At((int Along, int Up) node) => entryM + (new Vec2(node.Along, 0) + Vec2.FromDegrees(60) * node.Up) * spacingM;
    }

    private static Vec2[] Rectangle(double left, double bottom, double right, double top) =>
        [new(left, bottom), new(right, bottom), new(right, top), new(left, top), new(left, bottom)];
}
