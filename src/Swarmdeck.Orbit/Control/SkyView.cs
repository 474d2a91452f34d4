using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Control;

/// <summary>The states of the executor (the thesis's figures 2.2 and 5.1), and the two that any robot can be in.</summary>
internal enum CollectorState
{
    Idle,
    Localizing,
    Planning,
    MovingToTarget,
    Grabbing,
    MovingToDrop,
    Releasing,
    Avoiding,
    Unmeasured,
    Disabled,
}

/// <summary>A stop of the tour in hand, on the world's clock.</summary>
internal sealed record Waypoint(string? TargetId, double TimeS, Vec3 PlaceM);

/// <summary>
/// Shows the collector. Orbits go in the scene, from which a viewer works out where objects are; a sample of particles goes in frames.
/// </summary>
internal sealed class SkyView(ControlRoom room, OrbitSettings settings, Collector collector)
{
    private const int ParticlesShown = 40;

    /// <summary>How long the orbits in a scene serve before newer sightings replace them.</summary>
    private const double SceneLifeS = 1000;

    private static readonly string[] States = [.. Enum.GetValues<CollectorState>().Select(state => WireJson.ToElement(state).GetString()!)];

    private static readonly string[] Channels =
    [
        "xM", "yM", "zM", "worldTimeS", "spreadM", "speedMPerS", "aboard",
        .. Enumerable.Range(0, ParticlesShown).SelectMany(index => "XYZ".Select(axis => $"particle{index}{axis}M")),
    ];

    private readonly float[] row = new float[1 + Channels.Length];
    private (int Objects, Waypoint? Next, int Stops, int Age)? shown;

    public CollectorState State { get; set; }

    public IReadOnlyList<Waypoint> Tour { get; set; } = [];

    public void Publish()
    {
        var reading = collector.Reading;
        var locator = collector.Locator;
        var wanted = (reading.Objects.Count, Tour is [var next, ..] ? next : null, Tour.Count, (int)(reading.TimeS / SceneLifeS));
        if (shown != wanted)
        {
            var details = new Details(
                settings.DropPoint.At(0), settings.Executor.SafetyDistanceM, settings.Capacity, reading.Objects, Tour);
            room.View.Show([Collector.Id], States, Channels, WireJson.ToElement(details));
            shown = wanted;
        }

        Array.Fill(row, float.NaN);
        row[0] = (int)(collector.IsDisabled ? CollectorState.Disabled : State switch
        {
            CollectorState.Idle when locator.PositionM is null => CollectorState.Unmeasured,
            CollectorState.MovingToTarget or CollectorState.MovingToDrop when collector.Avoiding => CollectorState.Avoiding,
            _ => State,
        });
        if (locator.PositionM is { } atM)
            Put(1, atM);
        row[4] = (float)reading.TimeS;
        row[5] = (float)locator.SpreadM;
        row[6] = (float)collector.SpeedMPerS;
        row[7] = reading.Aboard.Count;
        for (var index = 0; index < ParticlesShown && !locator.Particles.IsEmpty; index++)
            Put(8 + 3 * index, locator.Particles[index * locator.Particles.Length / ParticlesShown].PositionM);
        room.View.Publish(row);
    }

    /// <summary>For a new world, which may have as many objects as the last.</summary>
    public void Refresh() => shown = null;

    private void Put(int at, Vec3 point)
    {
        row[at] = (float)point.X;
        row[at + 1] = (float)point.Y;
        row[at + 2] = (float)point.Z;
    }

    private sealed record Details(Vec3 DropM, double SafetyDistanceM, int Capacity, IReadOnlyList<Sighting> Objects,
        IReadOnlyList<Waypoint> Tour);
}
