using Swarmdeck.Core.Planning;

namespace Swarmdeck.Supervision.Planning;

/// <summary>A method of choosing the order in which supervised legs get an operator.</summary>
internal interface IScheduler
{
    string Name { get; }

    /// <summary>The same method with less effort, for trying out re-planned routes.</summary>
    IScheduler Hasty { get; }

    /// <summary>An order for <see cref="Dispatcher"/>; null if it found none.</summary>
    int[]? Order(JobShop shop, Allowance allowance);

    /// <summary>Which sets of a conflict's robots are worth re-planning, in turn.</summary>
    /// <param name="involved">From the shortest route to the longest.</param>
    IEnumerable<Claim[]> Detours(Claim[] involved, int operators);
}

/// <summary>A robot's supervised leg in a conflict, with the time, on its route's clock, for which it may be denied an operator.</summary>
internal readonly record struct Claim(int Robot, Routes.Interval Denied);
