namespace Swarmdeck.Core.Planning;

/// <summary>All that a planner gets beside its problem.</summary>
/// <param name="Seed">Seeds every random choice.</param>
/// <param name="TimeLimit">When it is spent, the planner returns the best safe plan that it has. Null leaves it to the method.</param>
/// <param name="Cancellation">Abandons planning with an <see cref="OperationCanceledException"/>.</param>
public sealed record PlanningBudget(int Seed = 1, TimeSpan? TimeLimit = null, CancellationToken Cancellation = default);
