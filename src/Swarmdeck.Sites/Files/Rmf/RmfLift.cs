using NetTopologySuite.Geometries;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// A lift of a building. Its shaft is at the same point of every level, and its doors are placed from the cabin's middle.
/// </summary>
internal sealed class RmfLift
{
    /// <summary>A doorway is cleared this far to each side of the cabin's wall, through the shaft's wall and to the landing.</summary>
    private const double DoorwayReachM = 0.4;

    private const double LargestM = 100;

    private readonly YamlValue yaml;
    private readonly Vec2 middleM;
    private readonly double yawDeg;
    private readonly double widthM;
    private readonly double depthM;

    /// <param name="reference">The level in whose coordinates it is given.</param>
    public RmfLift(string id, YamlValue yaml, RmfLevel reference)
    {
        this.yaml = yaml;
        Id = id;
        middleM = reference.Place(yaml["x"], yaml["y"], "a lift") - reference.Level.OffsetM;
        yawDeg = double.RadiansToDegrees(yaml["yaw"].Number("a lift's yaw", usual: 0));
        widthM = SizeOf(yaml["width"], "a lift's width");
        depthM = SizeOf(yaml["depth"], "a lift's depth");
    }

    public string Id { get; }

    public bool Serves(Level level) => DoorNamesOn(level).Any();

    public Geometry CabinOn(Level level) => Floor.Polygon(CornersOn(level));

    public IEnumerable<Geometry> DoorwaysOn(Level level) =>
        DoorsOn(level).Select(door => Floor.Strip([door.FromM, door.ToM], 2 * DoorwayReachM));

    /// <summary>The cabin's walls, open at the doors, so that no spur or detour leads in by another way.</summary>
    public Geometry WallsOn(Level level, double thicknessM)
    {
        var corners = CornersOn(level);
        return Floor.Without([Floor.Strip([.. corners, corners[0]], thicknessM)], DoorwaysOn(level));
    }

    /// <summary>Makes one point of all the lanes' vertices in the cabin on each level. Null if lanes enter it on fewer than two.</summary>
    /// <param name="verticesOf">Those of a level that the lanes use.</param>
    public Lift? Connect(IEnumerable<RmfLevel> levels, Func<RmfLevel, IEnumerable<int>> verticesOf)
    {
        var stops = new List<LiftStop>();
        foreach (var level in levels.Where(level => Serves(level.Level)))
        {
            var inside = verticesOf(level).Where(vertex => Holds(level.PointsM[vertex] - level.Level.OffsetM)).ToList();
            if (inside.Count == 0)
                continue;

            var cabinM = inside.Select(vertex => level.PointsM[vertex]).MinBy((middleM + level.Level.OffsetM).DistanceTo);
            inside.ForEach(vertex => level.PointsM[vertex] = cabinM);
            stops.Add(new LiftStop(level.Level.Id, cabinM) { Doors = [.. DoorsOn(level.Level)] });
        }
        return stops.Count < 2 ? null : new Lift(Id, stops) { WidthM = widthM, DepthM = depthM };
    }

    private static double SizeOf(YamlValue value, string what) =>
        value.Number(what) is > 0 and <= LargestM and var sizeM ? sizeM : throw value.Error($"{what} must be from 0 to {LargestM} m");

    private bool Holds(Vec2 ownM)
    {
        var inCabin = (ownM - middleM).Rotated(-yawDeg);
        return Math.Abs(inCabin.X) < widthM / 2 && Math.Abs(inCabin.Y) < depthM / 2;
    }

    private Vec2 Place(Vec2 inCabinM, Level level) => Roadmap.Key(middleM + inCabinM.Rotated(yawDeg)) + level.OffsetM;

    private Vec2[] CornersOn(Level level)
    {
        var corner = new Vec2(widthM, depthM) / 2;
        return Array.ConvertAll(Obstacle.Box(-corner, corner).CornersM, inCabin => Place(inCabin, level));
    }

    /// <summary>Older files give a level one name, and newer ones a list.</summary>
    private IEnumerable<YamlValue> DoorNamesOn(Level level)
    {
        var names = yaml["level_doors"][level.Id];
        return names.Items.Append(names).Where(name => !string.IsNullOrEmpty(name.Text));
    }

    /// <summary>A door is in whichever of the cabin's sides it is drawn nearest to.</summary>
    private IEnumerable<Door> DoorsOn(Level level)
    {
        foreach (var name in DoorNamesOn(level))
        {
            var door = yaml["doors"][name.Text!];
            if (door.Entries.Count == 0)
                throw name.Error($"the lift {Notes.Quote(Id)} has no door {Notes.Quote(name.Text)}");

            var at = RmfFrames.PointOf(door["x"], door["y"], "a lift's door");
            var isAtSide = Math.Abs(Math.Abs(at.X) - widthM / 2) <= Math.Abs(Math.Abs(at.Y) - depthM / 2);
            var middle = isAtSide
                ? new Vec2(Math.CopySign(widthM / 2, at.X), Math.Clamp(at.Y, -depthM, depthM))
                : new Vec2(Math.Clamp(at.X, -widthM, widthM), Math.CopySign(depthM / 2, at.Y));
            var toPost = (isAtSide ? new Vec2(0, 1) : new Vec2(1, 0)) * SizeOf(door["width"], "the width of a lift's door") / 2;
            yield return new Door(name.Text!, Place(middle - toPost, level), Place(middle + toPost, level));
        }
    }
}
