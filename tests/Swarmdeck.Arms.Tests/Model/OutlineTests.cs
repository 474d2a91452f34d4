using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Model.Shapes;
using Swarmdeck.Arms.Simulation;
using Swarmdeck.Arms.Tests.Planning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Tests.Model;

public class OutlineTests
{
    [Fact]
    public void ThePiecesOfAnyStarShapeCoverItExactlyAndItsDistanceIsThatOfItsEdges()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var count = random.Next(4, 16);
            var turn = random.Next(2) == 0 ? 360.0 : -360.0;
            Vec2[] star = [.. Enumerable.Range(0, count).Select(corner => Vec2.FromDegrees(turn * corner / count) * random.Next(1, 5))];
            var outline = new Outline(star, "star");
            var theirs = new Placement(Vec2.FromDegrees(360 * random.NextDouble()) * 7, Vec2.FromDegrees(360 * random.NextDouble()));

            var theirEdges = Polygons.EdgesOf([.. star.Select(theirs.Place)]);
            var edgesMm = Polygons.EdgesOf(star).Min(edge => theirEdges.Min(other => edge.DistanceTo(other)));
            Assert.Equal(Math.Abs(Area(star)), outline.Pieces.Sum(piece => Area(piece.CornersMm)), 9);
            Assert.Equal(edgesMm, Math.Max(0, outline.DistanceTo(outline.Pieces, theirs, new Precision(99, 99))), 9);
            Assert.InRange(outline.DistanceTo(outline.Pieces, theirs, new Precision(0, 0.1)), -99, edgesMm + 1e-9);
        }

        static double Area(Vec2[] corners) => Polygons.EdgesOf(corners).Sum(edge => edge.From.Cross(edge.To)) / 2;
    }

    [Theory]
    [InlineData("[[0,0],[2,2],[2,0],[0,3]]", "betaMm crosses itself")]
    [InlineData("[[0,0],[1,0],[2,0]]", "betaMm has no area")]
    [InlineData("[[0,0],[1,0]]", "betaMm must be from 3")]
    [InlineData("[[0,0],[1e9,0],[0,1]]", "The reach of settings.geometry.outlines.betaMm")]
    public void ABadOutlineIsRefusedWithItsCause(string beta, string cause)
    {
        var settings = StrictJson.Parse($$"""{"geometry": {"outlines": {"alphaMm": [[0,0],[1,0],[0,1]], "betaMm": {{beta}} } } }""", "it");
        var spec = new InstallationSpec { Id = "a", Kind = "arms", Settings = settings };
        Assert.Contains(cause, Assert.Throws<InputException>(() => new ArmInstrument(spec)).Message);
    }

    [Fact]
    public async Task OnStraightMovesTheVerifierFindsTheRefereesPairs()
    {
        var problem = ArmCases.Random(ArmPresets.DesiGeometry, 19, 10.4, 5);
        var plan = new Plan(
            [.. problem.Robots.Select(robot => new Track(robot.Id, [((Joints)robot.StartDeg).At(0), ((Joints)robot.GoalDeg).At(3)]))]);

        var faults = ArmVerifier.Verify(problem, plan).Faults;

        Assert.InRange(faults.Count, 1, 10);
        Assert.Equal(faults.Count, (await ArmCases.JudgeAsync(Checkout.Shared("tools/referee.js"), problem, plan)).Faults.Count);
    }

    [Fact]
    public void AnArmAgainstANeighboursBodyIsCaughtByTheVerifierAndFeltInTheSimulator()
    {
        // The second robot's body points at the first, and its folded beta arm is well clear.
        var instrument = new ArmInstrument(new() { Id = "a", Kind = "arms", Preset = "desi-5000", Layout = "id,x,y\n1,0,0\n2,10.4,0" });
        var home = instrument.Home;
        var problem = home with { Robots = [home.Robots[0], home.Robots[1] with { StartDeg = new Vec2(-170, 180) }] };
        double[][] reachingOut = [[0, 10, 170], [2, 0, 0]];
        using var world = new ArmWorld(instrument, driver: null, dataFolder: null);
        world.Turn(1, new Joints(-170, 180));

        Assert.True(world.TryLoad(0, reachingOut));
        world.Start(0);
        world.Advance(3);

        var plan = new Plan([new Track("1", reachingOut)]);
        Assert.Equal(1, world.Collisions);
        Assert.False(ArmVerifier.Verify(problem, plan).Safe);
        Assert.True(ArmVerifier.Verify(problem with { Geometry = home.Geometry with { Outlines = null, BufferMm = 0.5 } }, plan).Safe);
    }

    [Theory]
    [InlineData("sdss-500")]
    [InlineData("desi-5000")]
    public void EachWayOfFindingPairsHasAllThatCanTouch(string preset)
    {
        var geometry = ArmPresets.Named(preset).Layout().Geometry;
        var pitchMm = geometry.Outlines is null ? 30 : 12;
        var random = new Random(2);
        var rows = ArmPresets.Hexagonal(120, pitchMm).Select(
            (at, id) => $"{id},{at.X + random.NextDouble()},{at.Y + random.NextDouble()},\n");
        var layout =
            $"id,x,y,role\n{string.Concat(rows)}edge,-900,{6 * pitchMm},corner\nedge,900,{5.5 * pitchMm},corner\nedge,0,999,corner";
        var instrument = new ArmInstrument(new() { Id = "a", Kind = "arms", Preset = preset, Layout = layout });
        var arms = instrument.Arms;
        var bodies = new ArmBodies(instrument.Home);

        HashSet<(int, int)> Within(double lessMm) => [.. Enumerable.Range(0, arms.Count)
            .SelectMany(robot => Enumerable.Range(robot + 1, bodies.Bodies - robot - 1).Select(body => (robot, body)))
            .Where(pair => GapMm(pair.robot, pair.body) < bodies.ClearanceMm(pair.robot, pair.body) - lessMm)];
        double GapMm(int robot, int body) => bodies.IsRobot(body)
            ? arms[robot].BaseMm.DistanceTo(arms[body].BaseMm) - arms[robot].ReachMm - arms[body].ReachMm
            : bodies.StartOf(body).DistanceTo(arms[robot].BaseMm) - arms[robot].ReachMm;

        Assert.Equal(Within(0), instrument.Crowd.Pairs.ToHashSet());
        Assert.Equal(Within(0), ArmVerifier.PairsThatCanMeet(bodies).ToHashSet());
        Assert.Superset(Within(3 * instrument.AllowedErrorMm), new Contacts(instrument, arms, _ => new Joints(10, 170)).Pairs.ToHashSet());
    }
}
