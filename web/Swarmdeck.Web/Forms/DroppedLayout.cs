namespace Swarmdeck.Web.Forms;

/// <param name="Names">Of the files that are used, the layout's first.</param>
public sealed record DroppedLayout(IReadOnlyList<string> Names)
{
    public string? Layout { get; init; }

    /// <summary>Those that go with it, in base 64 by name; null for a kind whose layouts have none.</summary>
    public IReadOnlyDictionary<string, string>? Files { get; init; }

    public IReadOnlyList<string> Unused { get; init; } = [];

    /// <summary>Why it cannot be used yet, and what to do.</summary>
    public string? Missing { get; init; }
}
