using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Planning;

/// <summary>An edge of the Voronoi diagram that has no room for a lane.</summary>
/// <param name="ClearM">Its distance from the nearest sample of a wall.</param>
internal readonly record struct TightWay(Segment Way, double ClearM);

/// <summary>
/// Says why parts of a floor get no lanes. The tight edges are added to the diagram from the widest down, as in Kruskal's algorithm. The
/// one that first joins a room to the rest is then the narrowest point of the best way in.
/// </summary>
internal sealed class ShutRooms(Floor floor, double roomM, SiteNotes notes)
{
    /// <summary>A part whose lanes would span less than this many times the room from a wall is a nook, and nobody would miss it.</summary>
    private const double SmallestInRooms = 3;

    private readonly DisjointSets<Vec2> joined = new();

    /// <summary>By the member that stands for a set: the room in it that has no way in yet, or null where it has lanes.</summary>
    private readonly Dictionary<Vec2, List<Vec2>?> contents = [];

    /// <param name="kept">The vertices of each part of the diagram that gets lanes.</param>
    /// <param name="dropped">Those of the others.</param>
    public void Report(List<List<Vec2>> kept, List<List<Vec2>> dropped, List<TightWay> tight)
    {
        var rooms = dropped.FindAll(part => part.Max(part[0].DistanceTo) >= SmallestInRooms * roomM);
        if (rooms.Count == 0)
            return;

        foreach (var part in kept.Concat(dropped))
            part.ForEach(vertex => joined.Join(vertex, part[0]));
        kept.ForEach(part => contents.Add(part[0], null));
        rooms.ForEach(room => contents.Add(room[0], room));

        foreach (var (way, _) in tight.OrderByDescending(one => one.ClearM))
            Open(way);
        foreach (var room in contents.Values.OfType<List<Vec2>>())
        {
            var atM = MiddleOf(room);
            var message = $"The floor around {notes.Levels.Describe(atM)} has no way in, and gets no lanes.";
            notes.Add(SiteFindingCode.Disconnected, message, atM);
        }
    }

    private static Vec2 MiddleOf(List<Vec2> room) => room.MinBy((room.Aggregate((sum, vertex) => sum + vertex) / room.Count).DistanceTo);

    private void Open(Segment way)
    {
        var one = joined.Find(way.From);
        var other = joined.Find(way.To);
        if (one == other || !floor.Admits(way, roomM / 4))
            return;

        // The other is to stand for both, so it must be the one with more to it.
        if (RankOf(one) > RankOf(other))
            (one, other) = (other, one);
        joined.Join(one, other);
        if (!contents.Remove(one, out var room) || room is null)
            return;

        var (atM, clearM) = floor.TightestOn(way);
        var message = $"The opening at {notes.Levels.Describe(atM)} is {WidthAt(way, atM, clearM):0.##} m wide, and a lane needs "
            + $"{2 * roomM:0.##} m, so the floor around {notes.Levels.Describe(MiddleOf(room))} gets none.";
        notes.Add(SiteFindingCode.NarrowDoor, message, atM);
    }

    /// <summary>The diagram is of samples, and may run a little to one side. The widest point across the way is in the middle.</summary>
    private double WidthAt(Segment way, Vec2 atM, double clearM)
    {
        const int Steps = 20;
        var across = (way.To - way.From).Rotated(90) / way.From.DistanceTo(way.To);
        var points = Enumerable.Range(-Steps, 2 * Steps + 1).Select(step => atM + across * (clearM / 2 * step / Steps));
        var widthM = 2 * points.Max(point => floor.TightestOn(new Segment(point, point)).ClearM);

        // An opening of just a lane's width gets none, and must not read as wide enough.
        return Math.Min(widthM, 2 * roomM - 0.01);
    }

    private int RankOf(Vec2 set) => contents.TryGetValue(set, out var room) ? room?.Count ?? int.MaxValue : 0;
}
