using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Supervision.Model;
using Swarmdeck.Supervision.Planning;

namespace Swarmdeck.Supervision;

/// <summary>Supervision problems, for <c>plan</c> and <c>verify</c>.</summary>
public sealed class SupervisionProblemFormat : IProblemFormat
{
    public string Name => "supervision";

    public IProblem Read(ProblemFile file)
    {
        var problem = StrictJson.Read<SupervisionProblem>(file.Json ?? default);
        problem.Validate();
        return new Checked(problem);
    }

    private sealed class Checked(SupervisionProblem problem) : IProblem
    {
        public JsonElement Solve(string? method, PlanningBudget budget) =>
            WireJson.ToElement(new SupervisionPlanner(method).Plan(problem, budget));

        public Verdict Verify(JsonElement plan) => SupervisionVerifier.Verify(problem, StrictJson.Read<SupervisionPlan>(plan));
    }
}
