using Swarmdeck.Arms;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Programmes.Geometry;
using Swarmdeck.Programmes.Tiling;
using Swarmdeck.Starbugs;

namespace Swarmdeck.Programmes.Tests;

public class TilingTests
{
    private static readonly StarbugsKind Starbugs = new();
    private static readonly PlanningBudget FirstTiling = new(TimeLimit: TimeSpan.Zero);

    [Theory]
    [InlineData(0, -20)]
    [InlineData(40, -89)]
    public async Task FieldsGiveEachTargetOneFibreAtItsPlaceAndCanBeRouted(double raDeg, double decDeg)
    {
        var random = new Random(3);
        var places = Enumerable.Range(0, 90).Select(_ => new Aim(raDeg, decDeg, 0).Nudged(3 * random.NextDouble(), random));
        var targets = places.Select((place, index) => new Target($"T{index}", place.RaDeg, place.DecDeg)).ToList();

        var tiled = await TileAsync(ProblemOf(targets, 0.9) with { KeepsProblems = true }, FirstTiling);

        var given = new List<string>();
        foreach (var field in tiled.Fields)
        {
            var projection = PlateProjection.Gnomonic(field.RaDeg, field.DecDeg, new TelescopeOptics(), field.PositionAngleDeg);
            var robots = field.Problem.Value.GetProperty("robots").EnumerateArray();
            foreach (var robot in robots.Where(one => one.TryGetProperty("targetId", out _)))
            {
                var target = targets.Single(one => one.Id == robot.GetProperty("targetId").GetString());
                Assert.InRange(robot.GetProperty("goalMm").As<Vec2>().DistanceTo(projection.ToPlate(target).Value), 0, 0.001);
                given.Add(target.Id);
            }

            var problem = Starbugs.ProblemFormats[0].Read(new ProblemFile("tile", "", field.Problem, null));
            Assert.True(problem.Verify(problem.Solve(null, FirstTiling)) is { Safe: true, Complete: true });
        }

        Assert.Distinct(given);
        Assert.InRange(given.Count, 81, 90);
    }

    [Fact]
    public async Task FieldsThatMustAllSeeOneKnotShareOutTheSkyAroundItBetweenThem()
    {
        // Six targets in one spot need six fields. Taking the fullest field each time leaves the ring to further ones.
        var knot = Enumerable.Range(0, 6).Select(index => new Target($"K{index}", 150 + 0.001 * index, 0));
        var ring = Enumerable.Range(0, 24).Select(index => Vec2.FromDegrees(15 * index) * 3.2)
            .Select((offset, index) => new Target($"R{index}", 150 + offset.X, offset.Y));

        var tiled = await TileAsync(ProblemOf([.. knot, .. ring], 1), new PlanningBudget());

        Assert.Equal((6, 30), (tiled.Fields.Count, tiled.Given));
    }

    [Fact]
    public async Task ATargetThatNeedsThreeExposuresIsInThreeFields()
    {
        var deep = new Target("deep", 150, -30);

        var tiled = await TileAsync(ProblemOf([deep, deep, deep, .. Books.Patch(150, -30, 20)], 1), FirstTiling);

        Assert.Equal(3, tiled.Fields.Count(field => field.TargetIds.Contains("deep")));
        Assert.Equal(23, tiled.Given);
    }

    [Fact]
    public async Task QuotasAreMetInEveryFieldAndTheAngleIsKept()
    {
        var recipe = new FieldRecipe { Quotas = new FibreQuotas { Sky = 5 }, PositionAngleDeg = 30, CoverageDeg = 180 };

        var tiled = await TileAsync(ProblemOf(Books.Patch(150, -30, 50), 0.8) with { Recipe = recipe, KeepsProblems = true }, FirstTiling);

        Assert.InRange(tiled.Given, 40, 50);
        Assert.All(tiled.Fields, field => Assert.Equal(30, field.PositionAngleDeg));
        Assert.All(tiled.Fields, field => Assert.Equal(5, field.Problem.Value.GetRawText().Split("\"sky-").Length - 1));
    }

    [Fact]
    public async Task ArmsAreTiledToo()
    {
        var rows = Enumerable.Range(0, 16).Select(n => $"{n + 1},{22.4 * (n % 4) - 34},{22.4 * (n / 4) - 34}");
        var layout = "id,x_mm,y_mm\n" + string.Join('\n', rows);
        var spec = new InstallationSpec { Id = "arms", Kind = "arms", Layout = layout };
        var problem = new TilingProblem(new ArmsKind(), spec, new FieldRecipe(), Books.Patch(150, 30, 29, sizeDeg: 0.5), [], 0.9);

        var tiled = await TileAsync(problem, FirstTiling);

        Assert.InRange(tiled.Given, problem.Goal, 29);
        Assert.Distinct(tiled.Fields.SelectMany(field => field.TargetIds));
    }

    [Fact]
    public async Task JobsThatAreDoneOnAnotherNodeGiveTheSameTiling()
    {
        var known = TilingJobs.Of([Starbugs]).ToDictionary(job => job.Name);
        var sent = new System.Collections.Concurrent.ConcurrentBag<string>();
        var problem = ProblemOf(Books.Patch(150, -30, 70), 0.9);

        var here = await TileAsync(problem, FirstTiling);
        var elsewhere = new ParallelJobs(new JobRunner(TimeProvider.System, SendAsync), 3);
        var there = await Tiler.TileAsync(problem, elsewhere, FirstTiling, _ => { });

        Assert.Equal(WireJson.ToElement(here).GetRawText(), WireJson.ToElement(there).GetRawText());
        Assert.Equal(known.Keys.Order(), sent.Distinct().Order());

        Task<byte[]> SendAsync(string name, byte[] input, CancellationToken cancellation)
        {
            sent.Add(name);
            return Task.FromResult(known[name].Run(input, cancellation));
        }
    }

    [Fact]
    public void PatchesHaveEveryFieldAndEveryPooledVisitOnce()
    {
        var rules = PlateRules.Of(Starbugs.Describe(SmallPlate.Spec()), null);
        SkyVector[] places = [.. Books.Patch(0, 0, 6000, sizeDeg: 60).Select(target => SkyVector.Towards(target.RaDeg, target.DecDeg))];
        var tiles = places.Take(500).Select((place, visit) => new Tile(Aim.At(place, 0), [visit], [0]));

        var patches = new Patches(places, rules, new Random(1)).Cut(tiles, Enumerable.Range(500, 5500));

        Assert.InRange(patches.Count, 5, 12);
        Assert.Equal(
            Enumerable.Range(0, 6000), patches.SelectMany(patch => patch.Tiles.Select(tile => tile.Visits[0]).Concat(patch.Pool)).Order());
    }

    private static TilingProblem ProblemOf(List<Target> visits, double completeness) =>
        new(Starbugs, SmallPlate.Spec(), new FieldRecipe(), visits, [], completeness);

    private static Task<TiledSky> TileAsync(TilingProblem problem, PlanningBudget budget) =>
        Tiler.TileAsync(problem, ParallelJobs.Here, budget, _ => { });
}
