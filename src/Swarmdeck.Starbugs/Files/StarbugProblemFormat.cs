using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs.Files;

/// <summary>Starbug problems, for <c>plan</c> and <c>verify</c>.</summary>
internal sealed class StarbugProblemFormat : IProblemFormat
{
    public string Name => "starbugs";

    public IProblem Read(ProblemFile file)
    {
        var problem = StrictJson.Read<StarbugProblem>(file.Json ?? default);
        problem.Validate();
        return new Problem(problem);
    }

    private sealed class Problem(StarbugProblem problem) : IProblem
    {
        public JsonElement Solve(string? method, PlanningBudget budget) =>
            WireJson.ToElement(StarbugPlanners.Named(method).Plan(problem, budget));

        public Verdict Verify(JsonElement plan) => StarbugVerifier.Verify(problem, StrictJson.Read<Plan>(plan));
    }
}
