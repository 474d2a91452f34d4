using System.Net;

namespace Swarmdeck.Contracts;

/// <summary>A request of a <see cref="SwarmdeckClient"/> failed. The message is fit to show to a person.</summary>
public sealed class SwarmdeckException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Null if the server did not answer.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <inheritdoc cref="Problem.Option"/>
    public string? Option { get; init; }

    /// <inheritdoc cref="Problem.Choices"/>
    public IReadOnlyList<string> Choices { get; init; } = [];
}
