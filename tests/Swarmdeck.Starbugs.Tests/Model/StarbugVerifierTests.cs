using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Tests.Planning;
using static Swarmdeck.Starbugs.Tests.Model.Sketch;

namespace Swarmdeck.Starbugs.Tests.Model;

public sealed class StarbugVerifierTests
{
    private static readonly StarbugProblem Pair = Problem(Bug("a", new(0, 0)), Bug("b", new(17, 0)));

    [Fact]
    public void StoppingShortIsSafeButNotComplete()
    {
        var verdict = StarbugVerifier.Verify(Problem(Bug("a", new(0, 0), goal: new(9, 0))), Moves("a", [0, 0, 0, 0], [2, 4, 0, 0]));
        Assert.True(verdict.Safe);
        Assert.Equal(["a"], verdict.NotArrived);
        Assert.Equal(2, verdict.MakespanS);
    }

    [Fact]
    public void AnOverlapThatLastsAMillisecondIsFound()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            // A walk along a chord of the forbidden circle that takes a millisecond to cross, and one that passes as far outside.
            var headingDeg = 180 * random.NextDouble() - 90;
            var speedMmPerS = 1 + random.NextDouble();
            var beforeS = 1 + 9 * random.NextDouble();
            var depthMm = 11.65 - Math.Sqrt(11.65 * 11.65 - Math.Pow(speedMmPerS * 0.0005, 2));
            Assert.Contains("too close", Assert.Single(Pass(11.65 - depthMm)));
            Assert.Empty(Pass(11.65 + depthMm));

            IReadOnlyList<string> Pass(double missMm)
            {
                var from = new Vec2(-speedMmPerS * beforeS, missMm).Rotated(headingDeg);
                var to = new Vec2(speedMmPerS * 3, missMm).Rotated(headingDeg);
                var walker = Bug("a", new Vec2(0, 17).Rotated(headingDeg), from) with { StartHeadingDeg = headingDeg };
                var plan = Moves("a", [0, from.X, from.Y, headingDeg], [beforeS + 3, to.X, to.Y, headingDeg]);
                return StarbugVerifier.Verify(Problem(walker, Bug("b", new(0, 0))), plan).Faults;
            }
        }
    }

    [Fact]
    public void WalkingRoundBehindANeighbourTanglesUmbilicalsThoughEveryCornerIsClear() =>
        Faulty(
            Pair, Moves("a", [0, 0, 0, 0], [10, 0, 20, 0], [30, 35, 20, 0], [50, 35, -20, 0]), "umbilicals too close between 30 and 50 s");

    [Fact]
    public void ASlantingWalkIsMeasuredAlongTheBugsOwnAxes()
    {
        Faulty(Pair, Moves("a", [0, 0, 0, 0], [7.1, -10, 10, 0]), "walks too fast");
        Assert.True(StarbugVerifier.Verify(Pair, Moves("a", [0, 0, 0, 0], [3, 0, 0, 45], [10.1, -10, 10, 45])).Safe);
    }

    [Fact]
    public void ABugMayTurnWhileAnotherWalksOnlyInAnotherGroup()
    {
        var plan =
            new Plan([new Track("a", [[0, 0, 0, 0], [2, -4, 0, 0]]), new Track("b", [[0, 17, 0, 0], [1.999, 17, 0, 0], [3, 17, 0, 10]])]);
        Faulty(Pair, plan, "robot b turns while robot a walks");
        Assert.True(StarbugVerifier.Verify(Problem(Pair.Robots[0], Pair.Robots[1] with { Group = 1 }), plan).Safe);
    }

    [Fact]
    public void AMalformedPlanIsAFaultAndNeverAnException()
    {
        Faulty(Pair, new Plan(null), "list of tracks");
        Faulty(Pair, new Plan([null]), "tracks[0] has no id");
        Faulty(Pair, Moves("z", [0, 0, 0, 0]), "not in the problem");
        Faulty(Pair, new Plan([new Track("a", [[0, 0, 0, 0]]), new Track("a", [[0, 0, 0, 0]])]), "more than one track");
        Faulty(Pair, Moves("a"), "no points");
        Faulty(Pair, Moves("a", [0, 0, 0, 0], null), "points[1] must be four finite numbers");
        Faulty(Pair, Moves("a", [0, 0, 0]), "four finite numbers");
        Faulty(Pair, Moves("a", [0, 0, 0, 0], [1, double.NaN, 0, 0]), "four finite numbers");
        Faulty(Pair, Moves("a", [0, 0, 0, 0], [0, 0, 0, 0]), "begin at 0 and rise");
        Faulty(Pair, Moves("a", [1, 0, 0, 0]), "begin at 0 and rise");
    }

    [Fact]
    public void AMeasuredStartPastALimitIsForgivenUnlessThePlanMakesItWorse()
    {
        var close = Problem(Bug("a", new(0, 0), new(6, 0)), Bug("b", new(17, 0)) with { Disabled = true });
        var strayed = Problem(Bug("a", new(0, 0), new(49.6, 0)) with { StartHeadingDeg = 91 });
        (StarbugProblem, Plan Better, Plan Worse)[] cases =
        [
            (close, Moves("a", [0, 6, 0, 0], [1, 5, 0, 0]), Moves("a", [0, 6, 0, 0], [1, 6.01, 0, 0], [2, 5, 0, 0])),
            (strayed, Moves("a", [0, 49.6, 0, 91], [1, 49, 0, 91]), Moves("a", [0, 49.6, 0, 91], [1, 49.61, 0, 91])),
            (strayed, Moves("a", [0, 49.6, 0, 91], [1, 49.6, 0, 80]), Moves("a", [0, 49.6, 0, 91], [1, 49.6, 0, 91.1])),
        ];
        foreach (var (problem, better, worse) in cases)
        {
            Assert.False(StarbugVerifier.Verify(problem, better).Safe);
            Assert.True(StarbugVerifier.Verify(problem, better, fromMeasured: true).Safe);
            Assert.False(StarbugVerifier.Verify(problem, worse, fromMeasured: true).Safe);
        }
    }

    [Theory]
    [InlineData("does not begin at its start")]
    [InlineData("is disabled but moves")]
    [InlineData("leaves its patrol disc")]
    [InlineData("leaves the plate")]
    [InlineData("twists too far")]
    [InlineData("walks too fast")]
    [InlineData("turns too fast")]
    [InlineData("turns while")]
    [InlineData("are too close")]
    public void EachWayOfBreakingASoundPlanIsFound(string fault)
    {
        var (problem, plan) = Crowds.Solved.Value;
        Assert.True(StarbugVerifier.Verify(problem, plan).Safe);
        for (var seed = 0; seed < 20; seed++)
        {
            var (brokenProblem, brokenPlan) = Break(problem, plan, fault, new Random(seed));
            Faulty(brokenProblem, brokenPlan, fault);
        }
    }

    [Fact]
    public async Task ItAgreesWithTheRefereeOnRandomWalks()
    {
        var tools = new ReferenceTools(Checkout.Shared("tools"));
        var random = new Random(3);
        var problem = Problem(Bug("a", new(0, 0)), Bug("b", new(17, 0)), Bug("c", new(8.5, 14.7)));
        Plan[] plans = [.. Enumerable.Range(0, 300).Select(_ => new Plan([.. problem.Robots.Select(Wander)]))];

        bool[] safe = [.. plans.Select(plan => StarbugVerifier.Verify(problem, plan).Safe)];
        Assert.Equal((await tools.JudgeAsync(problem, plans)).Select(ruling => ruling.Faults.Count == 0), safe);
        Assert.InRange(safe.Count(isSafe => isSafe), 30, 270);

        Track Wander(ProblemRobot robot) => new(robot.Id,
        [
            [0, robot.HomeMm.X, robot.HomeMm.Y, 0],
            .. Enumerable.Range(1, 2)
            .Select(leg => (TimeS: 40 * leg + 20 * random.NextDouble(), Place: robot.HomeMm + InDisc(random, 9 * leg * leg)))
                .Select(point => new[] { point.TimeS, point.Place.X, point.Place.Y, 0 }),
        ]);
    }

    private static (StarbugProblem, Plan) Break(StarbugProblem problem, Plan plan, string fault, Random random)
    {
        var walkers = Enumerable.Range(0, problem.Robots.Count).Where(k => problem.Robots[k].StartMm != problem.Robots[k].GoalMm).ToList();
        var bug = walkers[random.Next(walkers.Count)];
        var robots = problem.Robots.ToArray();
        var tracks = plan.Tracks.ToArray();
        var robot = robots[bug];
        var points = tracks[bug].Points.ToList();
        var laterS = plan.Tracks.Max(track => track.Points[^1][0]) + 1000;
        var end = robot.GoalMm;
        var headingDeg = points[^1][3];
        var way = Vec2.FromDegrees(360 * random.NextDouble());
        switch (fault)
        {
            case "does not begin at its start":
                robots[bug] = robot with { StartMm = robot.StartMm + way * 0.002 };
                break;
            case "is disabled but moves":
                robots[bug] = robot with { Disabled = true };
                break;
            case "turns while":
                points = [points[0], [laterS, robot.StartMm.X, robot.StartMm.Y, robot.StartHeadingDeg + 1]];
                break;
            default:
                var (durationS, place, turnDeg) = fault switch
                {
                    "leaves its patrol disc" => (1000, robot.HomeMm + way * 49.5001, 0),
                    "leaves the plate" => (1000, way * 166.5001, 0),
                    "twists too far" => (1000, end, 90.001 - headingDeg),
                    "walks too fast" => (0.01, end + way * 0.0201, 0),
                    "turns too fast" => (0.1, end, 1.51),
                    _ => (1000, robots[(bug + 1) % robots.Length].GoalMm + way * 11.6499, 0.0),
                };
                points.AddRange([laterS, end.X, end.Y, headingDeg], [laterS + durationS, place.X, place.Y, headingDeg + turnDeg]);

                // An earlier brush of umbilicals on the way would be reported instead of the bodies.
                problem = problem with { Geometry = problem.Geometry with { UmbilicalSeparationMm = 0 } };
                break;
        }

        tracks[bug] = tracks[bug] with { Points = points };
        return (problem with { Robots = robots }, new Plan(tracks));
    }

    private static void Faulty(StarbugProblem problem, Plan plan, string expected) =>
        Assert.Contains(StarbugVerifier.Verify(problem, plan).Faults, fault => fault.Contains(expected, StringComparison.Ordinal));
}
