using System.Globalization;
using System.Text.Json;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>Publishes to one vehicle's topics, with the header that the standard puts on every message.</summary>
/// <param name="prefix">All of a topic before the manufacturer.</param>
internal sealed class VehicleTopics(VehicleName name, string prefix, IBrokerLink link, TimeProvider time)
{
    public const string CancelOrder = "cancelOrder";
    public const string StateRequest = "stateRequest";
    public const string FactsheetRequest = "factsheetRequest";

    /// <summary>A version is repeated to its vehicle in every message, so one that is longer is not believed.</summary>
    private const int LongestVersion = 11;

    /// <summary>By topic, since each is counted on its own.</summary>
    private readonly Dictionary<string, long> nextHeaderIds = [];

    public VehicleName Name => name;

    /// <summary>The one under which the vehicle was last heard.</summary>
    public string Prefix { get; private set; } = prefix;

    /// <summary>The one that the vehicle speaks, once it has spoken.</summary>
    public string Version { get; private set; } = "2.0.0";

    public bool IsVersion3 => Version[0] == '3';

    public bool IsUnderstood => Version[0] is '2' or '3';

    /// <summary>Where a topic names a major version, that counts for more than what a message says.</summary>
    public void Follow(string heardPrefix, string? version)
    {
        Prefix = heardPrefix;
        char? major = heardPrefix is [.., '/', 'v', >= '1' and <= '9' and var digit] ? digit : null;
        if (version is [>= '1' and <= '9' and var first, '.', ..] and { Length: <= LongestVersion } && (major ?? first) == first)
            Version = version;
        else if (major is not null && major != Version[0])
            Version = $"{major}.0.0";
    }

    public void SendOrder(Dictionary<string, object> keys) => Send("order", keys);

    /// <returns>The action's id.</returns>
    public string SendInstantAction(string actionType, Dictionary<string, object>? parameters = null)
    {
        var actionId = Guid.NewGuid().ToString("N");
        var blockingType = IsVersion3 || actionType is StateRequest or FactsheetRequest ? "NONE" : "HARD";
        var action = new Dictionary<string, object>
        {
            ["actionType"] = actionType,
            ["actionId"] = actionId,
            ["blockingType"] = blockingType,
        };
        if (parameters is not null)
            action["actionParameters"] = parameters.Select(parameter => new { key = parameter.Key, value = parameter.Value });
        object[] actions = [action];

        // The standard says actions; some vehicles of version 2 want instantActions.
        var keys = new Dictionary<string, object> { ["actions"] = actions };
        if (!IsVersion3)
            keys["instantActions"] = actions;
        Send("instantActions", keys);
        return actionId;
    }

    private void Send(string topic, Dictionary<string, object> keys)
    {
        var headerId = nextHeaderIds.GetValueOrDefault(topic);
        nextHeaderIds[topic] = headerId + 1;
        var message = new Dictionary<string, object>(keys)
        {
            ["headerId"] = headerId,
            ["timestamp"] = time.GetUtcNow().ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture),
            ["version"] = Version,
            ["manufacturer"] = name.Manufacturer,
            ["serialNumber"] = name.SerialNumber,
        };
        link.Send($"{Prefix}/{name}/{topic}", JsonSerializer.SerializeToUtf8Bytes(message));
    }
}
