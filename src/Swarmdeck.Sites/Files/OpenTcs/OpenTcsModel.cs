using System.Xml.Linq;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// An openTCS plant model, of any version from 0.0.2 on. Points are junctions, paths are lanes, and locations are places.
/// </summary>
internal sealed class OpenTcsModel
{
    /// <summary>A model gives a door no width. This one is wide enough for most vehicles, and crosses no lane but its own.</summary>
    private const double LeastDoorWidthM = 2;

    /// <summary>A door is kept this share of its lane from the ends, so that robots at those are clear of it.</summary>
    private const double DoorFromEnd = 0.3;

    private const double MPerSPerMmPerS = 0.001;

    /// <summary>Modellers write 1 where they mean to discourage a direction. No robot is set to drive slower than this.</summary>
    private const double SlowestMmPerS = 10;

    private static readonly EdgeTerms Backwards = new() { OrientationRad = Math.PI };

    private readonly XElement model;
    private readonly SiteNotes notes = new();
    private readonly PlantDrawing drawing;
    private readonly double doorWidthM;
    private readonly OrderedDictionary<string, XElement> points;
    private readonly OrderedDictionary<string, XElement> locations;
    private readonly OrderedDictionary<string, List<Lane>> lanesByPath = [];
    private readonly OrderedDictionary<string, Door> doors = [];

    private OpenTcsModel(XElement model, FleetSettings settings)
    {
        this.model = model;
        drawing = new PlantDrawing(model, notes);
        doorWidthM = Math.Max(LeastDoorWidthM, 2 * (RobotSizes.Of(settings).LargestM + settings.MarginM));
        points = ByName("point");
        locations = ByName("location");
    }

    /// <summary>Null for other XML.</summary>
    public static FleetSite? TryRead(string text, FleetSettings settings) =>
        PlantXml.Load(text) is { } model ? new OpenTcsModel(model, settings).Read() : null;

    private static IEnumerable<string> OperationsOf(XElement? element) =>
        element?.Elements("allowedOperation").Select(operation => operation.Text("name") ?? "") ?? [];

    private static bool Says(string? text, string word) => text?.Contains(word, StringComparison.OrdinalIgnoreCase) == true;

    private FleetSite Read()
    {
        var pieceCount = 0;
        foreach (var (name, path) in ByName("path"))
        {
            AddPath(name, path);
            pieceCount += lanesByPath.GetValueOrDefault(name)?.Count ?? 0;
            SiteLimits.RequireLanes(pieceCount);
            SiteLimits.RequireDoors(doors.Count);
        }

        var lanes = FleetSite.Merge(lanesByPath.Values.SelectMany(pieces => pieces));
        if (lanes.Count == 0)
            throw new InputException("The model has no path that a vehicle may drive.");

        var places = ReadPlaces();
        var blocks = ReadBlocks().Among(lanes);
        NoteWhatIsNotKept();
        return new FleetSite("openTcsModel")
        {
            Lanes = lanes,
            Places = places,
            Junctions = [.. points.Select(point => new SitePlace(point.Key, drawing.PositionM(point.Value)))],
            NodeTerms = ReadHeadings(),
            Doors = [.. doors.Values],
            Blocks = blocks,
            Findings = notes.ToList(),
        };
    }

    private OrderedDictionary<string, XElement> ByName(string sort)
    {
        var byName = new OrderedDictionary<string, XElement>();
        foreach (var element in model.Elements(sort))
        {
            if (!byName.TryAdd(element.RequiredText("name"), element))
                throw element.Error($"a second {sort} is named {Notes.Quote(element.Text("name"))}");
        }
        return byName;
    }

    private XElement PointNamedBy(XElement element, string attribute) =>
        points.GetValueOrDefault(element.RequiredText(attribute))
        ?? throw element.Error($"the {attribute} {Notes.Quote(element.Text(attribute))} is no point of the model");

    /// <summary>A speed of 0 forbids its direction. Against the path, a vehicle drives backwards.</summary>
    private void AddPath(string name, XElement path)
    {
        Checkpoint.Pass();
        var start = PointNamedBy(path, "sourcePoint");
        var end = PointNamedBy(path, "destinationPoint");
        var corners = drawing.CornersOf(path, start, end);
        var forward = RulesOf(path.Number("maxVelocity") ?? 0, new EdgeOrders(start.RequiredText("name"), end.RequiredText("name")));
        var back = RulesOf(
            path.Number("maxReverseVelocity") ?? 0,
            new EdgeOrders(end.RequiredText("name"), start.RequiredText("name")) { Terms = [Backwards] });
        if (path.IsTrue("locked") || (forward ?? back) is not { } rules)
        {
            notes.List("These paths are locked or allow no speed, and are left out", name);
            return;
        }

        if (forward is null)
            Array.Reverse(corners);
        var isTwoWay = forward is not null && back is not null;
        var whole = new Lane(name, corners[0], corners[^1], OneWay: !isTwoWay) { Rules = rules, BackRules = isTwoWay ? back : null };
        lanesByPath.Add(name, [.. whole.Through(corners)]);
        foreach (var operation in path.Elements("peripheralOperation"))
            AddOperation(operation, name);

        LaneRules? RulesOf(double mmPerS, EdgeOrders orders)
        {
            if (mmPerS >= SlowestMmPerS)
                return new LaneRules { SpeedLimitMPerS = mmPerS * MPerSPerMmPerS, EdgeId = name, Orders = orders };
            if (mmPerS > 0)
                notes.List($"These paths are not driven in a direction that allows under {SlowestMmPerS} mm/s", name);
            return null;
        }
    }

    /// <summary>What must open for a path is a door across it, as near to its location as may be.</summary>
    private void AddOperation(XElement operation, string path)
    {
        var id = operation.Text("locationName") ?? "";
        var pieces = lanesByPath[path].FindAll(piece => piece.LengthM > 0);
        if (Says(operation.Text("name"), "open") && pieces.Count > 0 && locations.TryGetValue(id, out var location))
            doors.TryAdd(id, DoorAcross(pieces, id, drawing.PositionM(location)));

        var isOfDoor = Says(operation.Text("name"), "open") || Says(operation.Text("name"), "close");
        if (!isOfDoor || !doors.TryGetValue(id, out var door) || !pieces.Exists(piece => Crosses(piece, door)))
            notes.NotKept("the peripheral operations of paths", path, lanesByPath[path][0].MiddleM);

        static bool Crosses(Lane lane, Door door) => new Segment(lane.FromM, lane.ToM).DistanceTo(new Segment(door.FromM, door.ToM)) == 0;
    }

    private Door DoorAcross(List<Lane> pieces, string id, Vec2 nearM)
    {
        var lane = pieces.MinBy(piece => new Segment(piece.FromM, piece.ToM).DistanceTo(nearM))!;
        var along = (lane.ToM - lane.FromM) / lane.LengthM;
        var share = Math.Clamp((nearM - lane.FromM).Dot(along) / lane.LengthM, DoorFromEnd, 1 - DoorFromEnd);
        var middleM = Vec2.Lerp(lane.FromM, lane.ToM, share);
        var toPost = along.Rotated(90) * doorWidthM / 2;
        notes.Note($"{Notes.Quote(id)} is taken to be a door at {Roadmap.Key(middleM)}, and {doorWidthM:0.##} m wide.", middleM);
        return new Door(id, Roadmap.Key(middleM - toPost), Roadmap.Key(middleM + toPost));
    }

    /// <summary>A location is at the first point that it is linked to. A parking point is a place too, unless it is a charger's.</summary>
    private List<SitePlace> ReadPlaces()
    {
        var types = ByName("locationType");
        var places = new List<SitePlace>();
        foreach (var (name, location) in locations.Where(location => !doors.ContainsKey(location.Key)))
        {
            var links = location.Elements("link").ToList();
            if (links.Count == 0 || location.IsTrue("locked"))
            {
                notes.List("These locations are locked or linked to no point, and are no places", name);
                continue;
            }
            if (links.Count > 1)
                notes.List("These locations have several links, of which only the first is used", name);

            var operations = OperationsOf(links[0]).Concat(OperationsOf(types.GetValueOrDefault(location.Text("type") ?? "")));
            var charges = operations.Any(operation => Says(operation, "charg") && !Says(operation, "discharg"));
            var pointM = drawing.PositionM(PointNamedBy(links[0], "point"));
            places.Add(new SitePlace(name, pointM, charges ? SitePlaceRole.Charger : SitePlaceRole.Station));
        }

        var chargersM = places.Where(place => place.Role == SitePlaceRole.Charger).Select(place => place.PositionM).ToHashSet();
        var parking = points
            .Where(point => point.Value.Text("type") == "PARK_POSITION" && !locations.ContainsKey(point.Key))
            .Select(point => new SitePlace(point.Key, drawing.PositionM(point.Value), SitePlaceRole.Parking));
        return [.. places, .. parking.Where(place => !chargersM.Contains(place.PositionM))];
    }

    private BlockList ReadBlocks()
    {
        var blocks = new BlockList();
        foreach (var (id, block) in ByName("block"))
        {
            if (block.Text("type") == "SAME_DIRECTION_ONLY")
                notes.List("These blocks for one direction at a time take one robot at a time", id);
            foreach (var member in block.Elements("member").Select(member => member.RequiredText("name")))
            {
                var link = locations.GetValueOrDefault(member)?.Element("link");
                if (points.TryGetValue(link.Text("point") ?? member, out var point))
                    blocks.Add(id, drawing.PositionM(point));
                lanesByPath.GetValueOrDefault(member)?.ForEach(lane => blocks.Add(id, lane));
            }
        }
        return blocks;
    }

    private Dictionary<string, IReadOnlyList<NodeTerms>> ReadHeadings()
    {
        var terms = new Dictionary<string, IReadOnlyList<NodeTerms>>();
        foreach (var (name, point) in points)
        {
            if (point.Number("vehicleOrientationAngle") is { } degrees)
                terms.Add(name, [new NodeTerms { ThetaRad = double.DegreesToRadians(degrees) }]);
        }
        return terms;
    }

    private void NoteWhatIsNotKept()
    {
        foreach (var (name, point) in points.Where(point => point.Value.Text("type") == "REPORT_POSITION"))
            notes.NotKept("the ban on halting at report positions", name, drawing.PositionM(point));
        if (points.Values.Select(point => point.Number("positionZ") ?? point.Number("zPosition") ?? 0).Distinct().Count() > 1)
            notes.Note("The points are at several heights, but are all taken to be on one level.");

        foreach (var element in model.Elements().Where(element => element.Name.LocalName is "point" or "path" or "location" or "block"))
        {
            var name = element.RequiredText("name");
            var atM = element.Name == "point" ? drawing.PositionM(element) : lanesByPath.GetValueOrDefault(name)?[0].MiddleM;
            if (element.Elements("vehicleEnvelope").Any())
                notes.NotKept("vehicle envelopes, but to their radius and margin", name, atM);
            if (element.Number("routingCost") is not (null or 1))
                notes.NotKept("the routing costs of paths", name, atM);
            foreach (var key in element.Elements("property").Select(property => property.Text("name") ?? ""))
            {
                if (!key.EndsWith("Symbol", StringComparison.Ordinal))
                    notes.List("These properties are not used", key);
            }
        }

        if (model.Descendants("maxVehicleBoundingBox").Any())
            notes.Note("The points' maxVehicleBoundingBox is not used.");
        foreach (var vehicle in model.Elements("vehicle"))
            notes.List("Robots come from the settings, so these vehicles are not used", vehicle.Text("name") ?? "");
    }
}
