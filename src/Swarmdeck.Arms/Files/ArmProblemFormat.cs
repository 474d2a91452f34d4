using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;

namespace Swarmdeck.Arms.Files;

/// <summary>Two-arm problems, for <c>plan</c> and <c>verify</c>.</summary>
internal sealed class ArmProblemFormat : IProblemFormat
{
    public string Name => "arms";

    public IProblem Read(ProblemFile file)
    {
        var problem = StrictJson.Read<ArmProblem>(file.Json ?? default);
        problem.Validate();
        return new Problem(problem);
    }

    private sealed class Problem(ArmProblem problem) : IProblem
    {
        public JsonElement Solve(string? method, PlanningBudget budget) => WireJson.ToElement(ArmPlanners.Named(method).Plan(problem, budget));

        public Verdict Verify(JsonElement plan) => ArmVerifier.Verify(problem, StrictJson.Read<Plan>(plan));
    }
}
