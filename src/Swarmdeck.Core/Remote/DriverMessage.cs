using System.Text.Json;
using System.Text.Json.Serialization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;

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

    /// <summary>In the server's hello: it takes whole camera frames.</summary>
    public bool? Frames { get; init; }

    /// <summary>In the adapter's hello: the optional commands that it obeys.</summary>
    public IReadOnlyList<string>? Offers { get; init; }

    public long? Id { get; init; }

    public string? Name { get; init; }

    public JsonElement? Args { get; init; }

    public JsonElement? Result { get; init; }

    public string? Error { get; init; }

    /// <summary>The frame that goes before a reply, as a binary message.</summary>
    [JsonIgnore]
    public CameraImage? Image { get; init; }

    public static DriverMessage ServersHello(long epoch, InstallationSpec spec, IReadOnlyList<string> robotIds) =>
        new(Hello) { Protocol = Version, Epoch = epoch, Installation = spec, RobotIds = robotIds, Frames = true };
}

/// <summary>The robots cannot be reached, or their electronics refused a command.</summary>
public sealed class DriverException(string message) : Exception(message);
