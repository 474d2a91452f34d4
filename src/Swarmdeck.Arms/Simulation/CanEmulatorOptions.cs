using System.Text.Json;
using Swarmdeck.Arms.Drivers.Can;

namespace Swarmdeck.Arms.Simulation;

/// <summary>
/// What a <see cref="CanEmulator"/> holds. The preset, layout and settings are as in the installation that is to drive it.
/// </summary>
public sealed record CanEmulatorOptions
{
    public string? Preset { get; init; }

    public string? Layout { get; init; }

    public JsonElement? Settings { get; init; }

    public int Gateways { get; init; } = 6;

    /// <summary>On each gateway. By default they are as the settings say, or else four.</summary>
    public int? Buses { get; init; }

    /// <summary>
    /// <c>ideal</c> or <c>rough</c>, as for a simulator. With neither and no camera, robots are exactly as their layout says.
    /// </summary>
    public string? Profile { get; init; }

    /// <summary>What its camera sends, <c>spots</c> or a whole <c>image</c>; null if it has none.</summary>
    public string? Metrology { get; init; }

    /// <summary>Of the first gateway; the others follow it. With 0, each takes any free port.</summary>
    public int Port { get; init; } = CanAddresses.DefaultPort;

    /// <summary>Robot seconds per wall second.</summary>
    public double TimeScale { get; init; } = 1;

    /// <summary>The share of frames that is lost, each way.</summary>
    public double DropShare { get; init; }

    /// <summary>How late every frame from a robot is.</summary>
    public double DelayS { get; init; }

    public int Seed { get; init; } = 1;

    /// <summary>Where the robots' places and flags are kept between runs.</summary>
    public string? DataFolder { get; init; }
}
