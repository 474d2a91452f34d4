using System.Globalization;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>The lanes of a site's GeoJSON, with their directions and rules as we, QGIS's users and Nav2 write them.</summary>
/// <param name="topSpeedMPerS">What a speed limit in percent is a share of.</param>
internal sealed partial class GeoJsonLanes(double topSpeedMPerS, SiteNotes notes, ISet<string> newlyRead)
{
    private const double MPerSPerKmPerH = 1 / 3.6;
    private const double MPerSPerMilePerH = 0.44704;

    private readonly List<(SiteFeature Feature, Vec2[] Corners)> lines = [];

    private enum Direction
    {
        Both,
        Forward,
        Backward,
    }

    /// <param name="corners">None for an edge that only names its nodes.</param>
    public void Add(SiteFeature feature, Vec2[] corners) => lines.Add((feature, corners));

    /// <param name="nodes">The points that edges may name.</param>
    public List<Lane> Finish(IReadOnlyDictionary<string, Vec2> nodes)
    {
        var drawn = new List<Lane>();
        var fixedEndsM = new HashSet<Vec2>();
        foreach (var (feature, corners) in lines)
        {
            Checkpoint.Pass();
            SiteLimits.RequireLanes(drawn.Count + corners.Length);
            var pieces = LanesOf(feature, corners, nodes).ToList();
            drawn.AddRange(pieces);

            // A graph's edges meet only at its nodes.
            if (feature.StartId is not null || feature.Properties["separate"].IsTrue())
                fixedEndsM.UnionWith(pieces.SelectMany(lane => new[] { Roadmap.Key(lane.FromM), Roadmap.Key(lane.ToM) }));
        }

        var lanes = FleetSite.Merge(drawn);
        var joints = LaneJoints.Find(lanes).FindAll(joint => !fixedEndsM.Contains(joint.EndM));
        if (joints.Count == 0)
            return lanes;

        newlyRead.Add("junctions where a lane ends on another");
        return LaneJoints.Make(lanes, joints);
    }

    [GeneratedRegex(@"^\s*(\d+(?:[.,]\d+)?(?:e-?\d+)?)\s*(m/s|km/?h|kph|mph)?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Speed();

    /// <summary>Nav2's edges name their nodes and run one way; their drawn ends may be a little off.</summary>
    private IEnumerable<Lane> LanesOf(SiteFeature feature, Vec2[] corners, IReadOnlyDictionary<string, Vec2> nodes)
    {
        var properties = feature.Properties;
        var start = feature.StartId;
        var end = feature.EndId;
        if (start is not null && end is not null)
            corners = [NodeNamed(start), .. corners.Skip(1).SkipLast(1), NodeNamed(end)];
        if (corners.Length == 0)
            return [];

        var atM = Vec2.Lerp(corners[0], corners[1], 0.5);
        var direction = start is null ? DirectionOf(feature, atM) : Direction.Forward;
        var lane = new Lane(feature.Id, corners[0], corners[^1], OneWay: direction != Direction.Both)
        {
            Rules = RulesIn(properties, feature.Id, atM),
            BackRules = properties.Has("back") ? RulesIn(FeatureProperties.In(properties["back"]), feature.Id, atM) : null,
            PieceOf = properties.Text("pieceOf"),
            Passing = properties["passing"].IsTrue(),
        };
        if (properties.Has("cost"))
            notes.NotKept("the costs of edges", feature.Id, atM);
        if (properties.Has("operations"))
            notes.NotKept("the operations of edges and nodes", feature.Id, atM);

        var pieces = lane.Through(corners);
        return direction == Direction.Backward ? pieces.Select(piece => piece with { FromM = piece.ToM, ToM = piece.FromM }) : pieces;

        Vec2 NodeNamed(string name) => nodes.TryGetValue(name, out var point)
            ? point
            : throw new InputException($"The edge {Notes.Quote(feature.Id)} names the node {Notes.Quote(name)}, which is not in the file.");
    }

    private Direction DirectionOf(SiteFeature feature, Vec2 atM)
    {
        var properties = feature.Properties;
        var oneWay = properties["oneWay"].ToString().Trim().ToLowerInvariant();
        var twoWay = properties["twoWay", "bidirectional"].ToString().Trim().ToLowerInvariant();
        var named = properties["direction"].ToString().Trim().ToLowerInvariant();
        Direction? direction = (oneWay, twoWay, named) switch
        {
            ("true" or "yes" or "y" or "t" or "1" or "1.0" or "forward" or "ft", _, _) => Direction.Forward,
            ("-1" or "-1.0" or "reverse" or "backward" or "tf", _, _) => Direction.Backward,
            ("false" or "no" or "n" or "f" or "0" or "0.0" or "both", _, _) => Direction.Both,
            ("", "false" or "no" or "n" or "f" or "0" or "0.0", _) => Direction.Forward,
            ("", "true" or "yes" or "y" or "t" or "1" or "1.0", _) => Direction.Both,
            ("", "", "forward" or "oneway" or "one-way" or "ft") => Direction.Forward,
            ("", "", "backward" or "reverse" or "tf") => Direction.Backward,
            ("", "", "" or "both" or "twoway" or "two-way") => Direction.Both,
            _ => null,
        };
        if (direction is null)
            notes.NotKept("directions that are not yes, no, forward, backward or both, whose lanes are two-way", feature.Id, atM);
        else if (direction != Direction.Both && !feature.Source.Properties.Any(one => one.NameEquals("oneWay") && one.Value.IsTrue()))
            newlyRead.Add("one-way lanes");
        return direction ?? Direction.Both;
    }

    private LaneRules RulesIn(FeatureProperties properties, string id, Vec2 atM)
    {
        var metadata = FeatureProperties.In(properties["metadata"]);
        double?[] limits =
        [
            SpeedIn(properties, ["speedLimitMPerS", "speedLimit", "maxSpeed"], mPerSPerUnit: 1),
            SpeedIn(properties, ["speedLimitKmh", "maxSpeedKmh"], MPerSPerKmPerH),
            SpeedIn(metadata, ["abs_speed_limit"], mPerSPerUnit: 1),
            ShareOfTopSpeed(SpeedIn(metadata, ["speed_limit"], mPerSPerUnit: 1)),
        ];
        if (limits.Min() is not null)
            newlyRead.Add("speed limits");
        foreach (var key in metadata.Unused)
            notes.List(GeoJsonSite.UnusedProperties, $"metadata.{key}");

        return new LaneRules
        {
            SpeedLimitMPerS = limits.Min(),
            RobotTypes = properties.Names("robotTypes") is { Length: > 0 } types ? types : null,
            EdgeId = properties.Text("edgeId"),
            Orders = properties.Record<EdgeOrders>("orders", error => notes.NotKept(GeoJsonSite.BadOrders(error), id, atM)),
        };

        // As in Open-RMF and Nav2, 0 is no limit.
        double? SpeedIn(FeatureProperties owner, string[] keys, double mPerSPerUnit)
        {
            if (!owner.Has(keys))
                return null;
            if (Speed().Match(owner[keys].ToString()) is not { Success: true } match
                || !double.TryParse(match.Groups[1].Value.Replace(',', '.'), CultureInfo.InvariantCulture, out var number))
            {
                notes.NotKept("speed limits that are no number of m/s, km/h or mph", id, atM);
                return null;
            }

            var speedMPerS = number * match.Groups[2].Value.ToLowerInvariant() switch
            {
                "" => mPerSPerUnit,
                "m/s" => 1,
                "mph" => MPerSPerMilePerH,
                _ => MPerSPerKmPerH,
            };
            return speedMPerS > 0 && double.IsFinite(speedMPerS) ? speedMPerS : null;
        }
    }

    /// <summary>Nav2's graphs give it both as a share and in percent.</summary>
    private double? ShareOfTopSpeed(double? given) => topSpeedMPerS * (given > 1 ? given / 100 : given);
}
