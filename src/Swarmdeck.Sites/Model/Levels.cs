using System.Collections;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Sites.Model;

/// <summary>One storey of a site.</summary>
public sealed record Level(string Id, double ElevationM = 0)
{
    /// <summary>Added to the level's own coordinates, it gives those of the plane.</summary>
    public Vec2 OffsetM { get; init; }

    /// <summary>The map that vehicles on it are on, where that is not its id.</summary>
    public string? MapId { get; init; }
}

/// <summary>
/// A site's levels, laid from west to east in one plane, so that planning and proof stay two-dimensional. The first has no offset. A site
/// that names no level has none, and its own coordinates are the plane's.
/// </summary>
public sealed class Levels : IReadOnlyList<Level>
{
    public const int Most = 64;

    /// <summary>
    /// Offsets are multiples of this, so that an edit to a building does not move what was stored about its upper levels.
    /// </summary>
    private const double PitchStepM = 1000;

    /// <summary>The least room between two levels: far more than any robot, spur or detour reaches.</summary>
    private const double LeastGapM = 200;

    private readonly Level[] levels;
    private readonly double middleM;
    private readonly double pitchM;

    /// <param name="westM">The least x on any level, in its own coordinates.</param>
    /// <param name="eastM">The greatest.</param>
    public Levels(IEnumerable<Level> levels, double westM, double eastM)
    {
        middleM = (westM + eastM) / 2;
        pitchM = PitchStepM * Math.Ceiling((eastM - westM + LeastGapM) / PitchStepM);
        this.levels = [.. levels.Select((level, index) => level with { OffsetM = new Vec2(index * pitchM, 0) })];
        if (Count > Most)
            throw new InputTooLargeException($"The site has more than the limit of {Most} levels.");
    }

    public static Levels None { get; } = new([], 0, 0);

    public int Count => levels.Length;

    public Level this[int index] => levels[index];

    /// <summary>Lays levels out for all that is drawn on them, in their own coordinates.</summary>
    public static Levels Around(IEnumerable<Level> levels, IEnumerable<Vec2> pointsM)
    {
        var eastings = pointsM.Select(point => point.X).DefaultIfEmpty().ToList();
        return new Levels(levels, eastings.Min(), eastings.Max());
    }

    public Level Named(string id) => Spelling.Pick("level", id, levels, level => level.Id);

    /// <summary>The index of the level that a point of the plane is on; 0 where there are none.</summary>
    public int IndexAt(Vec2 planeM) => Count < 2 ? 0 : (int)Math.Clamp(Math.Round((planeM.X - middleM) / pitchM), 0, Count - 1);

    /// <summary>The level that a point of the plane is on; null where there are none.</summary>
    public Level? At(Vec2 planeM) => Count == 0 ? null : levels[IndexAt(planeM)];

    /// <summary>A point of the plane in its level's own coordinates.</summary>
    public Vec2 ToOwn(Vec2 planeM)
    {
        // Rounded, because taking an offset away again leaves noise in the last digits.
        var index = IndexAt(planeM);
        return index == 0 ? planeM : planeM with { X = Math.Round(planeM.X - levels[index].OffsetM.X, 9) };
    }

    /// <summary>A user's point in the plane.</summary>
    /// <param name="level">Null for the first.</param>
    public Vec2 ToPlane(Vec2 ownM, string? level)
    {
        if (level is null && Count == 0)
            return ownM;

        var named = level is null ? levels[0] : Named(level);
        var planeM = ownM + named.OffsetM;
        if (At(planeM) != named)
            throw new InputException($"{ownM} is far off the level {Notes.Quote(named.Id)}.");
        return planeM;
    }

    /// <summary>A point of the plane as messages give it, to the millimetre: "(3, 4)", or "(3, 4) on L2" among several levels.</summary>
    public string Describe(Vec2 planeM)
    {
        var ownM = Roadmap.Key(ToOwn(planeM));
        return Count < 2 ? $"{ownM}" : $"{ownM} on {Notes.OneLine(levels[IndexAt(planeM)].Id)}";
    }

    public IEnumerator<Level> GetEnumerator() => levels.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
