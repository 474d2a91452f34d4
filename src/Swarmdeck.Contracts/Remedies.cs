namespace Swarmdeck.Contracts;

/// <summary>Something that an operator can do about an attention request in one step.</summary>
/// <param name="Name">Its name in a request.</param>
/// <param name="Title">What it does, as on a button.</param>
/// <param name="Codes">The codes of the attention requests that it is for.</param>
public sealed record Remedy(string Name, string Title, IReadOnlyList<string> Codes)
{
    /// <summary>What a person must know before they use it; absent if it can do no harm.</summary>
    public string? Caution { get; init; }

    /// <summary>It is for simulated installations alone.</summary>
    public bool SimulatedOnly { get; init; }
}

/// <summary>The use of a remedy.</summary>
/// <param name="RequestId">The attention request that it answers.</param>
/// <param name="Name">One of the remedies that the installation's kind has for that request's code.</param>
public sealed record RemedyRequest(string RequestId, string Name);
