using Swarmdeck.Contracts;
using Swarmdeck.Fleet;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Tests;

/// <summary>Random deliveries between the places of a site's file, through the production loop, judged by the simulator's truth.</summary>
internal sealed record SiteTrial(int Places, int Deliveries, int Finished, int AcrossLevels, double TookS, int Collisions)
{
    /// <summary>A site with fewer than two places is given this many, at points of its lanes.</summary>
    private const int MadePlaces = 12;

    /// <summary>A run ends when no delivery has been finished for this long, which is twice what a flat battery needs.</summary>
    private const double PatienceS = 7200;

    public int ClosedDoorsPassed { get; init; }

    /// <summary>The first attention request of each sort, and what each robot was at if the run did not finish.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    public bool Passed => Finished == Deliveries && Collisions == 0 && ClosedDoorsPassed == 0;

    public static FleetSetup Load(string path, FleetSettings settings)
    {
        var site = SiteReader.TryRead(File.ReadAllText(path), SiteReader.Beside(path), settings);
        return new FleetSetup(site, settings, usualRobots: 4);
    }

    /// <summary>A site that has no charger is given one for each robot, as its check asks, at the ends of lanes.</summary>
    public static FleetSetup Furnished(FleetSetup setup, int seed)
    {
        var map = setup.Map;
        var main = MainPart.Of(map, Enum.GetValues<SitePlaceRole>().SelectMany(setup.NodesOf));
        var nodes = Enumerable.Range(0, map.DrawnNodes).Where(main.Holds).ToArray();
        new Random(seed).Shuffle(nodes);
        var takenM = map.Site.Places.Select(place => place.PositionM).ToList();
        var added = new List<SitePlace>();
        if (setup.Findings.Any(finding => finding.Code == SiteFindingCode.NoCharger))
            Add(SitePlaceRole.Charger, setup.Robots.Count, nodes.OrderBy(node => map.Graph.Next[node].Length > 1));
        if (map.Site.Places.Count < 2)
            Add(SitePlaceRole.Station, MadePlaces, nodes);

        var settings = setup.Settings with { Places = [.. setup.Settings.Places, .. added] };
        return added.Count == 0 ? setup : new FleetSetup(setup.Drawn, settings, setup.Robots.Count);

        void Add(SitePlaceRole role, int count, IEnumerable<int> candidates)
        {
            var freeM = candidates.Select(node => map.Points[node]).Where(point => takenM.All(other => other.DistanceTo(point) > 2));
            foreach (var point in freeM.Take(count))
            {
                takenM.Add(point);
                added.Add(
                    new SitePlace($"{role}-{added.Count}", map.Site.Levels.ToOwn(point), role) { Level = map.Site.Levels.At(point)?.Id });
            }
        }
    }

    /// <summary>All the deliveries are submitted at once, between any two places that the site's check has nothing against.</summary>
    public static async Task<SiteTrial> RunAsync(FleetSetup setup, int deliveries, int seed)
    {
        var cutOff = setup.Findings.Where(finding => finding.Code is SiteFindingCode.Unreachable or SiteFindingCode.NoWayOut);
        var places = setup.Map.Site.Places.ExceptBy(cutOff.Select(finding => finding.Subject), place => place.Id).ToArray();
        await using var run = await SiteRehearsal.StartAsync(setup, seed);
        var random = new Random(seed);
        var acrossLevels = 0;
        for (var count = 0; count < deliveries; count++)
        {
            random.Shuffle(places);
            acrossLevels += setup.Map.Site.Levels.At(places[0].PositionM) == setup.Map.Site.Levels.At(places[1].PositionM) ? 0 : 1;
            await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = places[0].Id, Delivery = places[1].Id });
        }

        var getsOn = true;
        while (getsOn && run.HasOpenTasks)
        {
            var open = run.Room.Tasks.Open.Count;
            getsOn = await run.UntilAsync(() => run.Room.Tasks.Open.Count < open, PatienceS);
        }

        var alarms = run.Store.Alarms.DistinctBy(alarm => alarm.Code).Select(alarm => $"{alarm.Code}: {alarm.Message}");
        var robots = run.Fleet.Robots.Select(robot => $"{robot.Id} at {robot.Report}: {robot.Errand}; waits for {robot.WaitingFor}");
        var finished = run.Store.Tasks.Values.Count(task => task.State == TaskState.Succeeded);
        return new SiteTrial(places.Length, deliveries, finished, acrossLevels, run.Simulator.NowS, run.Simulator.Collisions)
        {
            ClosedDoorsPassed = run.Simulator.Building.ClosedDoorsPassed,
            Remarks = getsOn ? [.. alarms] : [.. alarms, .. robots],
        };
    }
}
