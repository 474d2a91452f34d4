using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Planning;

/// <summary>A planning method, chosen by name. It is a function: no I/O, and no clock but the budget.</summary>
public interface IPlanner<in TProblem>
{
    string Name { get; }

    /// <summary>A safe plan. If it cannot bring every robot in, it names those that are left.</summary>
    Plan Plan(TProblem problem, PlanningBudget budget);
}
