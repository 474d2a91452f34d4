using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Supervision.Tests;

public class VerifierTests
{
    private const string TwoRobots = """
        {"operators": 1, "handoverS": 2, "marginS": 1, "zones": [{"id": "z", "minM": [4, -1], "maxM": [6, 1]}], "robots": [
          {"id": "a", "legs": [{"durationS": 5, "supervised": true}, {"durationS": 1, "supervised": false}]},
          {"id": "b", "waypoints": [{"timeS": 0, "atM": [0, 0]}, {"timeS": 5, "atM": [5, 0]}, {"timeS": 10, "atM": [10, 0]}]}]}
        """;

    [Theory]
    [InlineData("[0, 5]", "[0, 8, 10]", null, null)]
    [InlineData("[0, 5]", "[0, 7.9, 10]", null, "2 robots need the 1 operators: a, b")]
    [InlineData("[0, 4.9]", "[0, 8, 10]", null, "starts leg 1 at 4.9 s")]
    [InlineData("[-1, 5]", "[0, 8, 10]", null, "starts leg 0 at -1 s")]
    [InlineData("[0]", "[0, 8, 10]", null, "2 legs but 1 starts")]
    [InlineData("[1e300, 1e300]", "[0, 1e300, 1e300]", null, "too late")]
    [InlineData("[0, 5]", "[0]", "0:0,0 6:5,3 12:10,0", null)]
    [InlineData("[0, 5]", "[0]", "0:0,0 5:5,3 10:10,0", "too fast")]
    [InlineData("[0, 5]", "[0]", "0:0,0 6:5,3 12:10,3", "may not move waypoint 2")]
    [InlineData("[0, 5]", "[0]", "0:0,0 10:10,0", "as many waypoints")]
    public void EachBrokenRuleIsNamed(string startsOfA, string startsOfB, string? waypointsOfB, string? fault)
    {
        var points = waypointsOfB?.Split(' ').Select(point => point.Split(':'))
            .Select(point => $$"""{"timeS": {{point[0]}}, "atM": [{{point[1]}}]}""");
        var moved = points is null ? "null" : $"[{string.Join(',', points)}]";

        var verdict = Verify(TwoRobots,
            $$"""{"tracks": [{"id": "a", "startsS": {{startsOfA}}}, {"id": "b", "startsS": {{startsOfB}}, "waypoints": {{moved}}}]}""");

        if (fault is null)
            Assert.True(verdict is { Safe: true, Complete: true }, string.Join('\n', verdict.Faults));
        else
            Assert.Contains(fault, verdict.Faults[0]);
    }

    [Theory]
    [InlineData("\"operators\": 1", "\"operators\": 0", "operators must be from 1")]
    [InlineData("\"handoverS\"", "\"handover\"", "Did you mean 'handoverS'")]
    [InlineData("\"durationS\": 5", "\"durationS\": -5", "robots[0].legs[0].durationS")]
    [InlineData("\"id\": \"b\"", "\"id\": \"a\"", "robots[1].id")]
    [InlineData("\"id\": \"b\"", "\"id\": \"b\", \"legs\": []", "either legs or waypoints")]
    [InlineData("\"timeS\": 10", "\"timeS\": 5", "robots[1].waypoints[2].timeS")]
    [InlineData("[6, 1]", "[3, 1]", "zones[0].minM")]
    public void AWrongProblemIsRefusedWithItsPlace(string right, string wrong, string message) =>
        Assert.Contains(
            message, Assert.Throws<InputException>(() => Verify(TwoRobots.Replace(right, wrong), """{"tracks": []}""")).Message);

    private static Verdict Verify(string problem, string plan) => new SupervisionProblemFormat()
        .Read(new ProblemFile("problem.json", problem, StrictJson.Parse(problem, "problem"), null)).Verify(StrictJson.Parse(plan, "plan"));
}
