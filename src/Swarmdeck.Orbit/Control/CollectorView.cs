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
internal sealed class CollectorView(ControlRoom room, OrbitSettings settings, Collector collector)
{
    /// <summary>Enough to show the shape of the cloud, and few enough to keep a frame small.</summary>
    private const int ParticlesShown = 40;

    /// <summary>How long the orbits in a scene serve before newer sightings replace them.</summary>
    private const double SceneLifeS = 1000;

    private static readonly string[] States = [.. Enum.GetValues<CollectorState>().Select(state => WireJson.ToElement(state).GetString()!)];

    private static readonly string[] Channels =
    [
        "xM", "yM", "zM", "worldTimeS", "spreadM", "speedMPerS", "aboard",
        .. Enumerable.Range(0, ParticlesShown).SelectMany(index => "XYZ".Select(axis => $"particle{index}{axis}M")),
    ];

    /// <summary>The state, then the channels.</summary>
    private readonly float[] row = new float[1 + Channels.Length];

    private SceneKey? shown;

    public CollectorState State { get; set; }

    public IReadOnlyList<Waypoint> Tour { get; set; } = [];

    /// <summary>For when no mission is running.</summary>
    public void Rest()
    {
        State = CollectorState.Idle;
        Tour = [];
    }

    /// <summary>For a new world, which may have as many objects as the last.</summary>
    public void Refresh() => shown = null;

    public void Publish()
    {
        ShowSceneIfChanged();

        var locator = collector.Locator;
        Array.Fill(row, float.NaN);
        row[0] = (int)ShownState();
        if (locator.PositionM is { } atM)
            Put(1, atM);
        row[4] = (float)collector.Reading.TimeS;
        row[5] = (float)locator.SpreadM;
        row[6] = (float)collector.SpeedMPerS;
        row[7] = collector.Reading.Aboard.Count;
        PutParticles(8, locator.Particles);
        room.View.Publish(row);
    }

    private void ShowSceneIfChanged()
    {
        var reading = collector.Reading;
        var next = Tour.Count > 0 ? Tour[0] : null;
        var key = new SceneKey(reading.Objects.Count, next, Tour.Count, Age: (int)(reading.TimeS / SceneLifeS));
        if (shown == key)
            return;

        var details = new Details(settings.DropPoint.At(0), settings.Executor.SafetyDistanceM, settings.Capacity, reading.Objects, Tour);
        room.View.Show([Collector.Id], States, Channels, WireJson.ToElement(details));
        shown = key;
    }

    private CollectorState ShownState() => State switch
    {
        _ when collector.IsDisabled => CollectorState.Disabled,
        CollectorState.Idle when collector.Locator.PositionM is null => CollectorState.Unmeasured,
        CollectorState.MovingToTarget or CollectorState.MovingToDrop when collector.Avoiding => CollectorState.Avoiding,
        _ => State,
    };

    private void PutParticles(int at, ReadOnlySpan<Locator.Particle> particles)
    {
        if (particles.IsEmpty)
            return;

        for (var index = 0; index < ParticlesShown; index++)
            Put(at + 3 * index, particles[index * particles.Length / ParticlesShown].PositionM);
    }

    private void Put(int at, Vec3 point)
    {
        row[at] = (float)point.X;
        row[at + 1] = (float)point.Y;
        row[at + 2] = (float)point.Z;
    }

    /// <summary>A new scene is shown when any of these changes.</summary>
    private readonly record struct SceneKey(int Objects, Waypoint? Next, int Stops, int Age);

    private sealed record Details(
        Vec3 DropM, double SafetyDistanceM, int Capacity, IReadOnlyList<Sighting> Objects, IReadOnlyList<Waypoint> Tour);
}
