using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Remote;

/// <summary>One message of the remote-driver protocol; docs/hardware.md says which keys go with which type.</summary>
internal sealed record DriverMessage(string Type)
{
    public const int Version = 1;
    public const string Hello = "hello";
    public const string Heartbeat = "heartbeat";
    public const string Command = "command";
    public const string Reply = "reply";

    public int? Protocol { get; init; }

    /// <summary>The lease under which the server sends its hello and each command.</summary>
    public long? Epoch { get; init; }

    public InstallationSpec? Installation { get; init; }

    public IReadOnlyList<string>? RobotIds { get; init; }

    public bool? Simulated { get; init; }

    public long? Id { get; init; }

    public string? Name { get; init; }

    public JsonElement? Args { get; init; }

    public JsonElement? Result { get; init; }

    public string? Error { get; init; }
}

/// <summary>The robots cannot be reached, or their electronics refused a command.</summary>
public sealed class DriverException(string message) : Exception(message);
