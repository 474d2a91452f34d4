using System.Text;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Tests;

public class FileTests
{
    private static string Shared(string path) => Checkout.Shared($"data/fleet/{path}");

    [Fact]
    public void EveryExampleOfTheLifStandardIsRead()
    {
        var files = Directory.GetFiles(Shared("lif"), "example-*.json");
        Assert.Equal(19, files.Length);
        Assert.All(files, file => Assert.NotEmpty(SetupOf(File.ReadAllText(file)).Map.Links));
        Assert.Single(SetupOf(File.ReadAllText(Shared("lif/example-10-13.json"))).NodesOf(SitePlaceRole.Charger));
        Assert.True(SetupOf(File.ReadAllText(Shared("lif/example-10-01.json"))).Map.Site.Lanes.Single().OneWay);
    }

    [Theory]
    [InlineData("ros-maps/depot.yaml")]
    [InlineData("ros-maps/tb3_sandbox.yaml")]
    [InlineData("ros-maps/warehouse_graph.geojson")]
    [InlineData("movingai/random-32-32-20.map")]
    public async Task WhatInspectWritesIsALayoutOnWhichRobotsDeliver(string path)
    {
        await using var file = File.OpenRead(Shared(path));
        var layout = JsonSerializer.Serialize(new SiteInspector().Describe(file.Name, file).Description, WireJson.Options);
        var setup = SetupOf(layout, new { robotCount = 3, robotRadiusM = 0.2, marginM = 0.1 });
        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1);
        var spots = setup.Map.Points.Where((_, node) =>
            setup.Robots.All(robot => Leads(setup.Map.Nearest(robot.StartM.Value), node))).ToList();
        var random = new Random(1);
        for (var count = 0; count < 6; count++)
            await run.SubmitAsync(FleetTasks.Delivery, GeneratedWork.Delivery(spots, random));
        await run.AssertFinishesAsync(withinS: 2000);

        bool Leads(int from, int to) => double.IsFinite(setup.Map.MetresTo(from)[to]);
    }

    [Fact]
    public void ARosMapHasItsTopRowFirstAndKeepsOutOfItsMask()
    {
        var files = new Dictionary<string, byte[]>
        {
            ["hall.pgm"] = Encoding.ASCII.GetBytes("P2 # plain\n3 2 255\n0 254 254\n254 254 254"),
            ["hall_keepout.yaml"] = Encoding.ASCII.GetBytes("image: mask.pgm\nresolution: 4\norigin: [10, 20, 0]"),
            ["mask.pgm"] = Encoding.ASCII.GetBytes("P2 3 2 255 254 254 254 254 254 0"),
        };
        var floor = SetupOf("image: maps/hall.pgm\nresolution: 4\norigin:\n- 10\n- 20\n- 0\n", new { files }).Map.Site.Floor;
        Vec2[] points = [new(12, 26), new(12, 22), new(20, 22), new(20, 26)];
        Assert.Equal([false, true, false, true], points.Select(point => floor.Admits(new Segment(point, point), 0.3)));
    }

    [Fact]
    public void VoronoiLanesKeepClearOfWallsAndReachEverywhere()
    {
        for (var seed = 0; seed < 3; seed++)
        {
            var map = new FleetSetup(SitePresets.Yard(seed, 4 * seed, 0), new FleetSettings(), 0).Map;
            Assert.All(map.Site.Lanes, lane => Assert.True(map.Site.Floor.Admits(new Segment(lane.FromM, lane.ToM), 0.44)));
            Assert.All(map.MetresTo(0), metres => Assert.InRange(metres, 0, 200));
        }
    }

    [Theory]
    [InlineData("hello", "must be GeoJSON")]
    [InlineData("image: a.pgm\nresolution: 1\norigin: [0, 0, 0]", "needs 'a.pgm'")]
    [InlineData("type octile\nheight 2\nwidth 2\nmap\n..\n.", "Line 6")]
    [InlineData("""{"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[8.1, 50], [8.101, 50]]}}""", "not degrees")]
    [InlineData("""{"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 0], [9000000, 0]]}}""", "limit")]
    [InlineData("""{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 0.2]]]}}""", "room for a lane")]
    public void ABadLayoutIsRefusedWithItsCause(string layout, string cause) =>
        Assert.Contains(cause, Assert.ThrowsAny<InputException>(() => SetupOf(layout)).Message);

    [Theory]
    [InlineData("lif/example-10-07.json")]
    [InlineData("ros-maps/depot_graph.geojson")]
    public void ADamagedLayoutFailsCleanly(string path) =>
        Mutations.FailOnlyWith<InputException>(File.ReadAllBytes(Shared(path)), 60, file => SetupOf(new StreamReader(file).ReadToEnd()));

    [Slow]
    [Theory]
    [InlineData("li-lim/100/lrc105.txt", null, "greedy")]
    [InlineData("li-lim/100/lr201.txt", null, "best")]
    [InlineData("movingai/random-32-32-20-random-2.scen", 100, "best")]
    [InlineData("movingai/random-32-32-20-random-2.scen", 350, "best")]
    public async Task TheRefereeAcceptsOurPlans(string path, int? robots, string method)
    {
        var problem = ProblemOf(path, robots);
        var plan = problem.Solve(method, new PlanningBudget(TimeLimit: TimeSpan.FromSeconds(0.2)));
        Assert.True(problem.Verify(plan) is { Safe: true, Complete: true });
        using var folder = new ScratchFolder();
        var judged = await Shell.RunAsync(Needs.Program("node"), Checkout.Shared("tools/referee.js"), Shared(path),
            folder.Write("plan.json", plan.GetRawText()), $"{robots}");
        Assert.True(judged.ExitCode == 0, judged.Output);
    }

    [Fact]
    public void TheTourVerifierTakesTheBestKnownAndNotItsReverse()
    {
        var problem = ProblemOf("li-lim/100/lc101.txt", null);
        var routes = File.ReadAllLines(Shared("li-lim/100/lc101.routes"))
            .Select(line => line.Split(' ').Select(int.Parse).ToList()).ToList();
        Assert.True(problem.Verify(WireJson.ToElement(new { routes })) is { Safe: true, Complete: true });
        Assert.True(problem.Verify(WireJson.ToElement(new { routes = routes[1..] })) is { Safe: true, Complete: false });
        routes[0].Reverse();
        Assert.False(problem.Verify(WireJson.ToElement(new { routes })).Safe);
    }

    [Fact]
    public void TheGridVerifierAllowsFollowingButNotSwappingOrJumping()
    {
        var map = new CellMap(3, 1, [true, true, true]);
        Assert.Empty(Faults(1, 2));
        Assert.Contains("collide", Assert.Single(Faults(1, 0)));
        Assert.Contains("illegal", Assert.Single(Faults(2, 1)));

        IReadOnlyList<string> Faults(double first, double second) =>
            GridVerifier.Verify(map, [(new(0, 0), new(1, 0)), (new(1, 0), new(2, 0))],
            [new Track("0", [[0, 0, 0], [1, first, 0]]), new Track("1", [[0, 1, 0], [1, second, 0]])]).Faults;
    }

    [Fact]
    public void AClusterRefusesTheEmbeddedBrokerAndTakesAnOutsideOne()
    {
        var kind = new FleetKind();
        var site = File.ReadAllText(Path.Combine(Checkout.Root, "examples", "fleet-site.geojson"));
        var spec = new InstallationSpec { Id = "site", Kind = "fleet", Layout = site, Driver = new() { Type = "vda5050" } };

        Assert.Contains("outside broker", Assert.Throws<InputException>(() => kind.CheckFitForCluster(spec)).Message);
        kind.CheckFitForCluster(spec with { Settings = WireJson.ToElement(new { vda5050 = new { host = "127.0.0.1" } }) });
    }

    private static IProblem ProblemOf(string path, int? robots) =>
        new FleetKind().ProblemFormats.Single(format => format.Name == Path.GetExtension(path))
        .Read(new ProblemFile(Shared(path), File.ReadAllText(Shared(path)), null, robots));

    private static FleetSetup SetupOf(string layout, object settings = null) =>
        FleetSetup.Of(
            new InstallationSpec { Id = "site", Kind = "fleet", Layout = layout, Settings = WireJson.ToElement(settings ?? new { }) });
}
