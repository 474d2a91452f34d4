using System.Text.Json.Serialization;

namespace Swarmdeck.Contracts;

/// <summary>One page of a list.</summary>
/// <param name="Items">The items on this page.</param>
/// <param name="Next">Pass it as <c>cursor</c> to get the next page; null on the last.</param>
public sealed record Page<T>(IReadOnlyList<T> Items, [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Next = null)
{
    /// <summary>
    /// Only for events: true when some after the cursor may have been missed, as it is older than retention or of a store that has been
    /// restored since. The items then begin with the oldest that may have been.
    /// </summary>
    public bool? Gap { get; init; }
}
