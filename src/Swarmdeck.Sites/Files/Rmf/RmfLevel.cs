using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// One level of a building, in the plane. A vertex is [x, y, z, name, parameters], and a lane, wall or door is [from, to, parameters], with
/// the numbers of two vertices. A parameter is [type, value].
/// </summary>
internal sealed class RmfLevel
{
    private readonly Func<Vec2, Vec2> toMetres;

    public RmfLevel(Level level, YamlValue yaml, Func<Vec2, Vec2> toMetres)
    {
        this.toMetres = toMetres;
        Level = level;
        Yaml = yaml;
        Vertices = yaml["vertices"].Items;
        PointsM = [.. Vertices.Select(vertex => Place(vertex[0], vertex[1], "a vertex"))];
        Lanes = EdgesOf("lanes");
    }

    public Level Level { get; }

    public YamlValue Yaml { get; }

    public IReadOnlyList<YamlValue> Vertices { get; }

    /// <summary>By vertex. Those in one lift's cabin are moved together.</summary>
    public Vec2[] PointsM { get; }

    public List<RmfEdge> Lanes { get; }

    public static YamlValue ValueOf(YamlValue parameters, string key) =>
        parameters[key] is { Text: not null } bare ? bare : parameters[key][1];

    /// <summary>The keys of the parameters that say something: not those that are empty, false or 0.</summary>
    public static IEnumerable<string> KeysSetIn(YamlValue parameters) =>
        parameters.Entries.Where(entry => entry.Value[1].Text is not (null or "" or "false" or "0")).Select(entry => entry.Key);

    public static int IndexOf(YamlValue number, int vertices)
    {
        var index = number.Number("the number of a vertex");
        if (index < 0 || index >= vertices || !double.IsInteger(index))
            throw number.Error($"there is no vertex {index}: the level has {vertices}, numbered from 0");
        return (int)index;
    }

    /// <summary>A point in this level's coordinates, in the plane.</summary>
    public Vec2 Place(YamlValue x, YamlValue y, string what)
    {
        var ownM = toMetres(RmfFrames.PointOf(x, y, what));
        return ownM.Length < FleetSite.FurthestM ? Roadmap.Key(ownM) + Level.OffsetM : throw x.Error($"{what} is too far from the origin");
    }

    public List<RmfEdge> EdgesOf(string key) =>
    [
        .. Yaml[key].Items.Select((edge, index) =>
            new RmfEdge(index, IndexOf(edge[0], PointsM.Length), IndexOf(edge[1], PointsM.Length), edge[2])),
    ];

    /// <summary>The corners of each of its floors or holes.</summary>
    public IEnumerable<Vec2[]> OutlinesOf(string key) => Yaml[key].Items
        .Select(polygon => polygon["vertices"].Items.Select(number => PointsM[IndexOf(number, PointsM.Length)]).ToArray())
        .Where(corners => corners.Length >= 3);

    public string? NameOf(int vertex) => Vertices[vertex][3].Text?.Trim() is { Length: > 0 } name ? name : null;

    public YamlValue ParametersOf(int vertex) => Vertices[vertex][4];
}

/// <param name="Index">Its place in its level's list, from 0.</param>
internal sealed record RmfEdge(int Index, int From, int To, YamlValue Parameters)
{
    public int Graph => (int)this["graph_idx"].Number("a lane's graph_idx", usual: 0);

    public YamlValue this[string key] => RmfLevel.ValueOf(Parameters, key);
}
