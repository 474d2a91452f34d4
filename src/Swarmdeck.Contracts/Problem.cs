namespace Swarmdeck.Contracts;

/// <summary>The body of every error: RFC 9457 problem details.</summary>
public sealed record Problem
{
    public string? Type { get; init; }

    public string? Title { get; init; }

    /// <summary>The HTTP status of the answer.</summary>
    public int Status { get; init; }

    /// <summary>The place and the cause, fit to show to a person.</summary>
    public string? Detail { get; init; }

    /// <summary>The option that would settle an ambiguity, or the key of a spec that caused the error.</summary>
    public string? Option { get; init; }

    /// <summary>The values of that option to choose from; empty where it is free.</summary>
    public IReadOnlyList<string>? Choices { get; init; }
}

/// <summary>The answer of a probe.</summary>
/// <param name="Status"><c>alive</c> or <c>ready</c>.</param>
public sealed record ProbeAnswer(string Status)
{
    /// <summary>The codes of troubles that the server works on through, such as <c>redisLost</c>.</summary>
    public IReadOnlyList<string>? Troubles { get; init; }
}
