using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Supervision.Model;
using Swarmdeck.Supervision.Planning;
using Swarmdeck.Supervision.Routes;

namespace Swarmdeck.Supervision.Tests;

public class SchedulingTests
{
    public static TheoryData<string> Methods => [.. SupervisionPlanner.Methods];

    [Theory]
    [MemberData(nameof(Methods))]
    public void TwoRobotsTakeTurnsWithOneOperatorWhoNeedsTimeToTurnToEach(string method)
    {
        var problem = Problem(1, [new(4, false), new(10, true)], [new(4, false), new(10, true)]) with { HandoverS = 2, MarginS = 1 };

        Assert.Equal(4 + 10 + 1 + 2 + 10, MakespanS(problem, method));
        Assert.Equal(14, MakespanS(problem with { Operators = 2 }, method));
    }

    [Fact]
    public void AnOperatorIsKeptIdleForTheRobotWithFarToGo() =>
        Assert.Equal(52, MakespanS(Problem(1, [new(10, true)], [new(1, false), new(1, true), new(50, false)]), "best"));

    [Theory]
    [MemberData(nameof(Methods))]
    public void NoRobotsNoLegsAndLegsOfNoLengthArePlanned(string method)
    {
        Assert.Equal(0, MakespanS(Problem(1), method));
        Assert.Equal(3, MakespanS(Problem(1, [], [new(0, true)], [new(3, false), new(0, true)]), method));
    }

    [Fact]
    public void OnSmallRandomProblemsBestEqualsAnExhaustiveSearchAndTheBoundIsNeverAbove()
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            Leg[] Legs() =>
                [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => new Leg(0.5 + 10 * random.NextDouble(), random.Next(3) > 0))];
            var problem = Problem(random.Next(1, 3), Legs(), Legs(), Legs());
            problem = problem with { HandoverS = random.Next(3), MarginS = random.Next(2) / 2.0 };

            var optimumS = Exhaust(problem, new int[3], new double[3], new double[problem.Operators]);

            Assert.Equal(optimumS, MakespanS(problem, "best"), 1e-6);
            Assert.True(SupervisionPlanner.LowerBoundS(problem) <= optimumS + 1e-6, $"Seed {seed}");
        }
    }

    [Theory]
    [InlineData("best", 8, 4, 1.03)]
    [InlineData("best", 50, 5, 1.02)]
    [InlineData("rrt", 8, 4, 2)]
    public async Task TheRefereeAcceptsAPlanNearThePlantedOptimum(string method, int robots, int operators, double mostOverOptimum)
    {
        var problem = (await Cases.PlantedAsync(Checkout.Shared("tools"), robots, operators, 1))[0];
        var plan = new SupervisionPlanner(method).Plan(problem, new PlanningBudget());

        using var scratch = new ScratchFolder();
        var ruling = await Shell.RunAsync("node", Checkout.Shared("tools/referee.js"),
            scratch.Write("problem.json", JsonSerializer.Serialize(problem, WireJson.Options)),
            scratch.Write("plan.json", JsonSerializer.Serialize(plan, WireJson.Options)));

        Assert.True(ruling.ExitCode == 0, ruling.Output);
        var figures = JsonElement.Parse(ruling.Output);
        Assert.InRange(figures.GetProperty("makespan").GetDouble() / figures.GetProperty("bound").GetDouble(), 1, mostOverOptimum);
    }

    [Fact]
    public void WhereRrtFindsNoPathItsPartialPlanIsSafeAndNamesWhoIsLeft()
    {
        var problem = Problem(1, [.. Enumerable.Repeat<Leg[]>([new(1, false), new(50, true), new(1, false)], 12), [new(5, false)]]);

        var plan = new SupervisionPlanner("rrt").Plan(problem, new PlanningBudget());

        var verdict = SupervisionVerifier.Verify(problem, plan);
        Assert.Empty(verdict.Faults);
        Assert.Equal(11, plan.Unrouted.Count);
        Assert.Equal(plan.Unrouted.Select(robot => robot.Id), verdict.NotArrived);
    }

    private static SupervisionProblem Problem(int operators, params Leg[][] robots) =>
        Cases.ProblemOf(robots.Select(legs => new FixedRoute(legs)), operators);

    private static double MakespanS(SupervisionProblem problem, string method)
    {
        var verdict = SupervisionVerifier.Verify(problem, new SupervisionPlanner(method).Plan(problem, new PlanningBudget()));
        Assert.Empty(verdict.Faults.Concat(verdict.NotArrived));
        return verdict.MakespanS;
    }

    /// <summary>Tries every robot next with every operator, in the problem's own terms.</summary>
    private static double Exhaust(SupervisionProblem problem, int[] done, double[] readyS, double[] nextStartS)
    {
        static T[] With<T>(T[] values, int index, T value) => [.. values.Select((old, place) => place == index ? value : old)];
        var open = Enumerable.Range(0, done.Length).Where(robot => done[robot] < problem.Robots[robot].Legs.Count)
            .Select(robot => (Robot: robot, Leg: problem.Robots[robot].Legs[done[robot]], Done: With(done, robot, done[robot] + 1)))
            .ToList();
        if (open.Find(next => !next.Leg.Supervised) is { Leg: not null } alone)
            return Exhaust(problem, alone.Done, With(readyS, alone.Robot, readyS[alone.Robot] + alone.Leg.DurationS), nextStartS);

        return (from next in open
                from person in Enumerable.Range(0, nextStartS.Length)
                let endS = Math.Max(readyS[next.Robot], nextStartS[person]) + next.Leg.DurationS
                select Exhaust(
                    problem, next.Done, With(readyS, next.Robot, endS),
                    With(nextStartS, person, endS + problem.MarginS + problem.HandoverS)))
            .DefaultIfEmpty(readyS.Max()).Min();
    }
}
