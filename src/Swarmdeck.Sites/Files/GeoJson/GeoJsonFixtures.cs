using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>The doors, lifts and blocks of a site's GeoJSON.</summary>
internal sealed class GeoJsonFixtures(SiteNotes notes)
{
    private readonly UniqueNames doorNames = new("doors", notes);
    private readonly List<(string Lift, Door Door)> liftDoors = [];
    private readonly List<(SiteFeature Feature, Vec2 CabinM)> cabins = [];
    private readonly List<(SiteFeature Feature, Vec2[] PointsM)> blocks = [];

    public List<Door> Doors { get; } = [];

    public void AddDoor(SiteFeature feature, Vec2[] postsM)
    {
        SiteLimits.RequireDoors(Doors.Count + liftDoors.Count + 1);
        var door = new Door(feature.Id, postsM[0], postsM[^1]);
        if (door.WidthM == 0)
            notes.Note($"The door {Notes.Quote(feature.Id)} must be a line from one post to the other, and is left out.", door.FromM);
        else if (feature.Properties.Text("lift") is { } lift)
            liftDoors.Add((lift, door));
        else
            Doors.Add(door with { Id = doorNames.For(door.Id, door.MiddleM) });
    }

    public void AddCabin(SiteFeature feature, Vec2 cabinM) => cabins.Add((feature, cabinM));

    public void AddBlock(SiteFeature feature, Vec2[] pointsM) => blocks.Add((feature, pointsM));

    /// <summary>The points that share an id are the stops of one lift.</summary>
    public List<Lift> Lifts()
    {
        var doors = liftDoors.ToLookup(one => (one.Lift, notes.Levels.At(one.Door.MiddleM)), one => one.Door);
        var lifts = new List<Lift>();
        foreach (var lift in cabins.GroupBy(cabin => cabin.Feature.Id))
        {
            var levels = lift.Select(cabin => notes.Levels.At(cabin.CabinM)).ToList();
            if (levels.Count < 2 || levels.Distinct().Count() < levels.Count)
            {
                var message = $"The lift {Notes.Quote(lift.Key)} needs one point on each of two or more levels, and is left out.";
                notes.Note(message, lift.First().CabinM);
                continue;
            }

            var stops = lift.Zip(levels, (cabin, level) => new LiftStop(level!.Id, cabin.CabinM) { Doors = [.. doors[(lift.Key, level)]] });
            lifts.Add(new Lift(lift.Key, [.. stops]) { WidthM = SizeOf(lift, "widthM"), DepthM = SizeOf(lift, "depthM") });
            SiteLimits.RequireLifts(lifts.Count);
        }

        foreach (var (_, door) in liftDoors.ExceptBy(lifts.Select(lift => lift.Id), one => one.Lift))
            notes.Note($"The door {Notes.Quote(door.Id)} is of a lift that the site does not have, and is left out.", door.MiddleM);
        return lifts;
    }

    public List<Block> BlocksAmong(List<Lane> lanes)
    {
        var list = new BlockList();
        foreach (var (feature, pointsM) in blocks)
        {
            foreach (var id in feature.Properties.Names("lanes") ?? [])
            {
                Checkpoint.Pass();
                var named = lanes.FindAll(lane => lane.IsNamed(id));
                named.ForEach(lane => list.Add(feature.Id, lane));
                if (named.Count == 0)
                    notes.Note($"The block {Notes.Quote(feature.Id)} names the lane {Notes.Quote(id)}, which the site does not have.");
            }
            foreach (var pointM in pointsM)
                list.Add(feature.Id, pointM);
        }
        return list.Among(lanes);
    }

    private static double? SizeOf(IEnumerable<(SiteFeature Feature, Vec2 CabinM)> cabins, string key) =>
        cabins.Select(cabin => cabin.Feature.Properties[key].Number()).Where(sizeM => sizeM > 0).Min();
}
