using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;
using Swarmdeck.Orbit.Planning.Tours;

namespace Swarmdeck.Orbit.Files;

/// <summary>Moving targets in the thesis's world, for <c>plan</c> and <c>verify</c>.</summary>
internal sealed class TourFormat : IProblemFormat
{
    public string Name => "orbit";

    public IProblem Read(ProblemFile file)
    {
        var given = StrictJson.Read<Document>(file.Json ?? default);
        SettingsRules.RequireDistinctIds(given.Targets, "targets");
        if (given.Targets.FirstOrDefault(target => target.Obstacle || target.AppearsAtS != 0) is { } odd)
            throw new InputException($"Target '{odd.Id}' is an obstacle or appears later, which only a scenario can have.");

        return new FiledTour(new TourProblem
        {
            StartM = given.Start.At(0),
            DropM = given.DropPoint.At(0),
            Targets = given.Targets,
            HorizonS = given.HorizonS,
            Capacity = given.Capacity,
            MaxSpeedMPerS = given.MaxSpeedMPerS ?? double.PositiveInfinity,
            ShortestLegS = given.ShortestLegS,
            Genetic = given.Genetic ?? new OrbitGeneticSettings(),
        });
    }

    private sealed record Document(
        string Kind,
        LinearOrbit Start,
        LinearOrbit DropPoint,
        [property: Length(0, OrbitSettings.MostTargets)] IReadOnlyList<SpaceObject> Targets,
        [property: Range(1, OrbitSettings.LongestHorizonS)] double HorizonS,
        [property: Range(1, OrbitSettings.MostTargets)] int Capacity = 5,
        [property: Range(0.001, 1e6)] double? MaxSpeedMPerS = null,
        [property: Range(0.001, OrbitSettings.LongestHorizonS)] double ShortestLegS = 10,
        OrbitGeneticSettings? Genetic = null);
}

/// <summary>A tour problem that was read from a file, of either format.</summary>
internal sealed class FiledTour(TourProblem problem) : IProblem
{
    public JsonElement Solve(string? method, PlanningBudget budget) => WireJson.ToElement(TourPlanner.Plan(problem, method, budget));

    public Verdict Verify(JsonElement plan) => TourVerifier.Verify(problem, StrictJson.Read<Tour>(plan));
}
