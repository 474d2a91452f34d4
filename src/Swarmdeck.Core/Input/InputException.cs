namespace Swarmdeck.Core.Input;

/// <summary>A user's file, request or flag is wrong. The message names the place and the cause, and is shown as it is.</summary>
public class InputException(string message) : Exception(message)
{
    /// <summary>The option that would settle it, where the input is ambiguous or lacks one thing.</summary>
    public string? Option { get; init; }

    /// <summary>The values of <see cref="Option"/> to choose from; empty where it is free.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>The part of the request that was being read, such as <c>layout</c>. <see cref="Blame"/> sets it.</summary>
    public string? Key { get; internal set; }
}

/// <summary>The input is past a stated limit of size.</summary>
public sealed class InputTooLargeException(string message) : InputException(message);

/// <summary>The request is well formed, but the state of things does not allow it.</summary>
public sealed class ConflictException(string message) : InputException(message);

/// <summary>The request names something that does not exist.</summary>
public sealed class NotFoundException(string what, string id) : InputException($"There is no {what} '{id}'.");

/// <summary>A queue or rate is at its stated limit; the same request may succeed later.</summary>
public sealed class TooManyException(string message) : InputException(message);
