using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>Plans a field change for the live loop.</summary>
internal static class FieldRouter
{
    public static (StarbugProblem Problem, Plan Plan) Route(StarbugProblem problem, string? method, double preferredMarginMm, PlanningBudget budget) =>
        (problem, StarbugPlanners.Named(method, preferredMarginMm).Plan(problem, budget));
}
