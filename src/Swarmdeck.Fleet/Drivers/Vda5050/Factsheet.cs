using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Files;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>What a vehicle says of its type. Vehicles leave much of it out, and what they leave out restricts nothing.</summary>
internal sealed class Factsheet(JsonElement message)
{
    /// <summary>The least that a robot's spec may have. Less than this means that the speed was not filled in.</summary>
    private const double SlowestMPerS = 0.01;

    private const int LongestSeries = 100;

    private readonly double? speedMPerS = message.At("physicalParameters").Either("speedMax", "maximumSpeed").Number();
    private readonly int loadPositions = message.At("loadSpecification").At("loadPositions").Items().Count();
    private readonly HashSet<string> loadTypes = TextsOf(message.At("loadSpecification").At("loadSets"), "loadType");

    private readonly HashSet<string> actions =
        TextsOf(message.At("protocolFeatures").Either("agvActions", "mobileRobotActions"), "actionType");

    /// <summary>That of a vehicle which has sent none.</summary>
    public static Factsheet None { get; } = new(default);

    public string? Series { get; } =
        message.At("typeSpecification").At("seriesName").Text() is { Length: > 0 } name ? string.Concat(name.Take(LongestSeries)) : null;

    /// <summary>Unlike the rest, this needs saying: a vehicle that ignored a trajectory would cut the corner.</summary>
    public bool TakesTrajectories { get; } = TextsOf(message.At("protocolFeatures").At("optionalParameters"), "parameter")
        .Any(name => name.StartsWith("order", StringComparison.Ordinal) && name.Contains("trajectory", StringComparison.Ordinal));

    public bool Supports(string actionType) => actions.Count == 0 || actions.Contains(actionType);

    public RobotAbilities Abilities(string usualLoadType) =>
        new(Supports("pick") && Supports("drop"), loadTypes.Count == 0 ? null : loadTypes, usualLoadType);

    /// <summary>Fills in what the settings leave out. A speed that they give is only ever lowered.</summary>
    public FleetRobotSpec Amend(FleetRobotSpec robot, bool hasSpeed, bool hasCapacity)
    {
        if (speedMPerS is { } topMPerS and >= SlowestMPerS)
            robot = robot with { SpeedMPerS = hasSpeed ? Math.Min(topMPerS, robot.SpeedMPerS) : topMPerS };
        return hasCapacity ? robot : robot with { Capacity = Math.Max(1, loadPositions) };
    }

    private static HashSet<string> TextsOf(JsonElement list, string key) =>
        [.. list.Items().Select(item => item.At(key).Text()).OfType<string>()];
}
