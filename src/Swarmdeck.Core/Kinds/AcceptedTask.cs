using System.Text.Json;

namespace Swarmdeck.Core.Kinds;

/// <summary>A request that is fit to queue, with its defaults filled in.</summary>
public sealed record AcceptedTask(string Title, JsonElement Parameters)
{
    /// <summary>What the readers of its tables and files had to say.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
