using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Orbit.Model.Tours;

namespace Swarmdeck.Orbit.Model;

/// <summary>
/// The <c>settings</c> of an orbit installation, and the keys of its scenarios. The thesis gives no values, so all are assumptions.
/// </summary>
internal sealed record OrbitSettings
{
    public const int MostObstacles = 2000;

    public static IReadOnlyList<string> Presets { get; } = ["thesis", "crowded"];

    /// <summary>How many targets a simulator generates.</summary>
    public int Targets { get; init; } = 15;

    /// <summary>How many obstacles a simulator generates; by default the preset's number.</summary>
    public int? Obstacles { get; init; }

    /// <summary>The simulator's targets and obstacles, in place of generated ones.</summary>
    public IReadOnlyList<SpaceObject>? Objects { get; init; }

    /// <summary>Where a simulated collector begins. The collector is not told.</summary>
    public LinearOrbit Start { get; init; } = new(150_000, 45, 0);

    public LinearOrbit DropPoint { get; init; } = new(140_000, 75, 0);

    /// <summary>By default twelve, at the corners of an icosahedron 300 km from the centre.</summary>
    public IReadOnlyList<LinearOrbit>? Beacons { get; init; }

    /// <summary>How many of the nearest beacons are ranged. The thesis has three, which leave a mirror image.</summary>
    public int BeaconsHeard { get; init; } = 4;

    public double SensorRangeM { get; init; } = 400_000;

    public double GrabDistanceM { get; init; } = 100;

    /// <summary>Nearer than this to an obstacle is a collision.</summary>
    public double CollisionDistanceM { get; init; } = 1000;

    public int Capacity { get; init; } = 5;

    public double HorizonS { get; init; } = 10_800;

    public NoiseSettings Noise { get; init; } = new();

    public LocatorSettings Locator { get; init; } = new();

    public GeneticSettings Genetic { get; init; } = new();

    public ExecutorSettings Executor { get; init; } = new();

    public static OrbitSettings Of(InstallationSpec spec) => Read(spec.Settings, spec.Preset, "settings");

    public static OrbitSettings Read(JsonElement? given, string? preset, string key)
    {
        var crowded = Spelling.Pick("preset", preset ?? Presets[0], Presets, name => name) == "crowded";
        var settings = given is { } json ? StrictJson.Read<OrbitSettings>(json, key) : new OrbitSettings();
        settings.Validate(key == "" ? "" : $"{key}.");
        return settings with { Obstacles = settings.Obstacles ?? (crowded ? 200 : 20) };
    }

    public IReadOnlyList<Vec3> BeaconsM()
    {
        var golden = (1 + Math.Sqrt(5)) / 2;
        return Beacons is not null ? [.. Beacons.Select(beacon => beacon.At(0))] :
        [
            .. from a in (double[])[-1, 1]
               from b in (double[])[-golden, golden]
               from corner in (Vec3[])[new(0, a, b), new(a, b, 0), new(b, 0, a)]
               select 300_000 * corner.Unit,
        ];
    }

    private void Validate(string at)
    {
        Require.InRange(Objects?.Count(one => !one.Obstacle) ?? Targets, 0, TourProblem.MostTargets, $"The number of {at}targets");
        Require.InRange(Objects?.Count(one => one.Obstacle) ?? Obstacles ?? 0, 0, MostObstacles, $"The number of {at}obstacles");
        SpaceObject.Validate(Objects ?? [], $"{at}objects");
        Require.InRange(Beacons?.Count ?? 12, 3, 100, $"The number of {at}beacons");
        var places = (Beacons ?? []).Select((beacon, index) => (beacon, $"beacons[{index}]"));
        foreach (var (place, name) in places.Append((Start, "start")).Append((DropPoint, "dropPoint")))
        {
            place.Validate(at + name);
            if (place is not { RadialMPerS: 0, PolarDegPerS: 0, AzimuthDegPerS: 0 })
                throw new InputException($"{at}{name} cannot move: leave out its rates.");
        }

        Require.InRange(BeaconsHeard, 3, 12, $"{at}beaconsHeard");
        Require.InRange(SensorRangeM, 1, 1e9, $"{at}sensorRangeM");
        Require.InRange(GrabDistanceM, 1, 1e5, $"{at}grabDistanceM");
        Require.InRange(CollisionDistanceM, 0, 1e5, $"{at}collisionDistanceM");
        Require.InRange(Capacity, 1, TourProblem.MostTargets, $"{at}capacity");
        Require.InRange(HorizonS, 60, TourProblem.LongestHorizonS, $"{at}horizonS");
        Require.InRange(Noise.RangeM, 0, 1e4, $"{at}noise.rangeM");
        Require.InRange(Noise.ObjectM, 0, 1e4, $"{at}noise.objectM");
        Require.InRange(Noise.ObjectMPerS, 0, 10, $"{at}noise.objectMPerS");
        Require.InRange(Noise.ThrustPercent, 0, 25, $"{at}noise.thrustPercent");
        Require.InRange(Noise.TurnDeg, 0, 2, $"{at}noise.turnDeg");
        Require.InRange(Locator.Particles, 100, 20_000, $"{at}locator.particles");
        Require.InRange(Locator.ScatterPercent, 0, 100, $"{at}locator.scatterPercent");
        Require.InRange(Locator.MaxErrorM, Math.Max(3, 3 * Noise.RangeM), 1e5, $"{at}locator.maxErrorM, at least 3 times noise.rangeM,");
        Genetic.Validate($"{at}genetic");
        Require.InRange(Executor.PeriodS, 0.5, 30, $"{at}executor.periodS");
        Require.InRange(Executor.MaxSpeedMPerS, 1, 1e4, $"{at}executor.maxSpeedMPerS");
        Require.InRange(Executor.DropSpeedMPerS, 1, 1e4, $"{at}executor.dropSpeedMPerS");
        Require.InRange(Executor.ReachM ?? 1, 1, GrabDistanceM, $"{at}executor.reachM");
        Require.InRange(Executor.SafetyDistanceM, CollisionDistanceM, 1e6, $"{at}executor.safetyDistanceM");
        Require.InRange(Executor.FieldRadiusM, Executor.SafetyDistanceM, 1e7, $"{at}executor.fieldRadiusM");
    }
}

/// <summary>Standard deviations: of a simulator's errors, and of those that the locator expects.</summary>
internal sealed record NoiseSettings
{
    public double RangeM { get; init; } = 10;

    /// <summary>Of a sighted object's position, along each axis.</summary>
    public double ObjectM { get; init; } = 10;

    public double ObjectMPerS { get; init; } = 0.02;

    /// <summary>Of each move, along each axis, as a share of its length.</summary>
    public double ThrustPercent { get; init; } = 2;

    /// <summary>Of the unwanted turn about each axis in each control period.</summary>
    public double TurnDeg { get; init; } = 0.05;
}

internal sealed record LocatorSettings
{
    /// <summary>The thesis's LIST_SIZE.</summary>
    public int Particles { get; init; } = 300;

    /// <summary>SCATTER_PROB.</summary>
    public double ScatterPercent { get; init; } = 10;

    /// <summary>MAX_ERROR: no position is given until the cloud's size and its mean error of range are both under this.</summary>
    public double MaxErrorM { get; init; } = 50;
}

internal sealed record ExecutorSettings
{
    public double PeriodS { get; init; } = 2;

    /// <summary>MAX_SPEED.</summary>
    public double MaxSpeedMPerS { get; init; } = 300;

    /// <summary>DROP_SPEED: for taking cargo to the drop point when no plan can.</summary>
    public double DropSpeedMPerS { get; init; } = 150;

    /// <summary>REACH: a grab is tried from this near; by default half of the grab distance.</summary>
    public double? ReachM { get; init; }

    /// <summary>SAFETY_DISTANCE.</summary>
    public double SafetyDistanceM { get; init; } = 1500;

    /// <summary>MAX_DIST: the radius of an obstacle's repulsive field.</summary>
    public double FieldRadiusM { get; init; } = 5000;

    /// <summary>False flies straight through obstacles, to show what avoidance prevents. Only a simulator may.</summary>
    public bool Avoids { get; init; } = true;
}
