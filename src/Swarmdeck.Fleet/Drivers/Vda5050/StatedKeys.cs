using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Files;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>Which of a robot's keys a person gave. Once the settings are read, a default looks like any other value.</summary>
internal sealed class StatedKeys(JsonElement? given, FleetSettings settings)
{
    public bool HasSpeed(FleetRobotSpec robot) => Has(robot, "speedMPerS", spec => spec.SpeedMPerS);

    public bool HasCapacity(FleetRobotSpec robot) => Has(robot, "capacity", spec => spec.Capacity);

    private static JsonElement At(JsonElement? element, string key) => element is { ValueKind: JsonValueKind.Object } keys
        ? keys.EnumerateObject().FirstOrDefault(one => one.Name.Equals(key, StringComparison.OrdinalIgnoreCase)).Value
        : default;

    /// <summary>A robot that was added by a task has every key, since a task is stored with its defaults filled in.</summary>
    private bool Has(FleetRobotSpec robot, string key, Func<FleetRobotSpec, double> value)
    {
        if (value(robot) != value(new FleetRobotSpec()))
            return true;

        var listed = At(given, "robots").Items().FirstOrDefault(one => At(one, "id").Text() == robot.Id);
        if (listed.ValueKind == JsonValueKind.Object)
            return At(listed, key).Number() is not null;

        var announcedItself = settings.Robots is null && robot is { Manufacturer: not null, SerialNumber: not null };
        return !announcedItself || At(At(given, "robot"), key).Number() is not null;
    }
}
