using System.Globalization;
using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>Publishes to one vehicle's topics, with the header that the standard puts on every message.</summary>
internal sealed class VehicleTopics(VehicleName name, Vda5050Settings settings, MqttLink link, TimeProvider time)
{
    public const string CancelOrder = "cancelOrder";
    public const string StateRequest = "stateRequest";

    /// <summary>By topic, since each is counted on its own.</summary>
    private readonly Dictionary<string, long> nextHeaderIds = [];

    /// <summary>The one that the vehicle speaks, once it has spoken.</summary>
    public string Version { get; set; } = "2.0.0";

    public bool IsLinkUp => link.Health.Healthy;

    public void SendOrder(Dictionary<string, object> keys) => Send("order", keys);

    /// <returns>The action's id.</returns>
    public string SendInstantAction(string actionType)
    {
        var actionId = Guid.NewGuid().ToString("N");
        var blockingType = actionType == StateRequest ? "NONE" : "HARD";
        object[] actions = [new { actionType, actionId, blockingType }];

        // The standard says actions; some vehicles want instantActions.
        Send("instantActions", new() { ["actions"] = actions, ["instantActions"] = actions });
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
        var fullTopic = $"{settings.InterfaceName}/v2/{name.Manufacturer}/{name.SerialNumber}/{topic}";
        link.Send(fullTopic, JsonSerializer.SerializeToUtf8Bytes(message));
    }
}
