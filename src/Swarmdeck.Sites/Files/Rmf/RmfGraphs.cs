using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// The graphs of a building that are read. Open-RMF gives each fleet its own, so a robot's type may name one, by its number or its name.
/// </summary>
internal sealed class RmfGraphs
{
    private readonly YamlValue names;
    private readonly HashSet<int> chosen;

    public RmfGraphs(YamlValue building, IReadOnlyList<RmfLevel> levels, FleetSettings settings, SiteNotes notes)
    {
        names = building["graphs"];
        var drawn = levels.SelectMany(level => level.Lanes).Select(lane => lane.Graph).Distinct().Order().ToList();
        if (settings.Graph is { } asked && !drawn.Contains(asked))
        {
            var others = drawn.Count == 0 ? "It has no lanes" : $"Its graphs are {string.Join(", ", drawn.Take(20))}";
            throw new InputException($"The building has no graph {asked}, which settings.graph asks for. {others}.");
        }

        var types = (settings.Robots ?? []).Append(settings.Robot).Select(robot => robot.RobotType).OfType<string>().ToHashSet();
        chosen = [.. drawn.Where(graph => graph == settings.Graph || NamesOf(graph).Any(types.Contains))];
        if (chosen.Count == 0 && drawn.Count > 0)
        {
            var placesOn = levels.SelectMany(NamedVerticesByGraph).CountBy(named => named.Graph).ToDictionary();
            chosen.Add(drawn.MaxBy(placesOn.GetValueOrDefault));
        }

        var read = string.Join(" and ", chosen);
        foreach (var graph in drawn.Except(chosen))
            notes.List($"Graph {read} is read. settings.graph or a robotType chooses among the others", $"{graph}");
    }

    public IEnumerable<RmfEdge> LanesOn(RmfLevel level) => level.Lanes.Where(lane => chosen.Contains(lane.Graph));

    /// <summary>Those that its lanes use, in the file's order. A building without lanes uses all.</summary>
    public IEnumerable<int> VerticesOn(RmfLevel level) => chosen.Count == 0
        ? Enumerable.Range(0, level.Vertices.Count)
        : LanesOn(level).SelectMany(lane => new[] { lane.From, lane.To }).Distinct().Order();

    /// <summary>The types of robot that may use a graph; null, for all, where it is the only one.</summary>
    public string[]? TypesOn(int graph) => chosen.Count == 1 ? null : NamesOf(graph);

    private static IEnumerable<(int Graph, int Vertex)> NamedVerticesByGraph(RmfLevel level) => level.Lanes
        .SelectMany(lane => new[] { (lane.Graph, Vertex: lane.From), (lane.Graph, Vertex: lane.To) })
        .Where(end => level.NameOf(end.Vertex) is not null)
        .Distinct();

    private string[] NamesOf(int graph)
    {
        var number = graph.ToString(CultureInfo.InvariantCulture);
        return names[number]["name"].Text is { Length: > 0 } name ? [number, name] : [number];
    }
}
