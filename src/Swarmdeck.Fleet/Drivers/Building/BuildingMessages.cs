using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Files;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Fleet.Drivers.Vda5050;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Drivers.Building;

/// <summary>The two messages of the building interface in docs/buildings.md. They are the same over MQTT and over REST.</summary>
internal static class BuildingMessages
{
    public static byte[] Write(FixtureCommand command)
    {
        var request = new
        {
            action = CommandAttribute.Of(command.GetType()).Name,
            kind = command.Fixture.Kind,
            id = command.Fixture.Id,
            level = (command as HoldFixture)?.Level,
            epoch = command.Epoch,
            sequence = command.Sequence,
        };
        return JsonSerializer.SerializeToUtf8Bytes(request, WireJson.Options);
    }

    /// <summary>Null for a payload that is no answer. A door in a state that we do not know is not open.</summary>
    public static FixtureAnswer? Read(byte[] payload)
    {
        var message = Vda5050Driver.Parse(payload) ?? default;
        FixtureKind? kind = message.At("kind").Text() switch
        {
            "door" => FixtureKind.Door,
            "lift" => FixtureKind.Lift,
            _ => null,
        };
        if (kind is null || message.At("id").Text() is not { } id || message.At("sequence").Number() is not { } sequence)
            return null;

        var door = message.At("door").Text() switch
        {
            "open" => DoorState.Open,
            "closed" => DoorState.Closed,
            "moving" => DoorState.Moving,
            _ => DoorState.Unknown,
        };
        return new FixtureAnswer(new Fixture(kind.Value, id), (long)sequence, door)
        {
            Hold = (long?)message.At("hold").Number(),
            Level = message.At("level").Text(),
            Fault = message.At("fault").Text() is { Length: > 0 } fault ? Notes.Quote(fault) : null,
        };
    }
}
