using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;

namespace Swarmdeck.Contracts;

/// <summary>An orbit installation's settings. Fernàndez López (2013) gives no values, so every default is an assumption.</summary>
public sealed record OrbitSettings
{
    /// <summary>The most targets that a world has, and that one tour plans for.</summary>
    public const int MostTargets = 200;

    /// <summary>The most obstacles that a simulated world has.</summary>
    public const int MostObstacles = 2000;

    /// <summary>The least time that a collection may be given.</summary>
    public const double ShortestHorizonS = 60;

    /// <summary>The most time that a collection may be given.</summary>
    public const double LongestHorizonS = 1e6;

    /// <summary>How many targets a simulator generates where no objects are listed, from 0 to 200.</summary>
    public int Targets { get; init; } = 15;

    /// <summary>How many obstacles a simulator generates where no objects are listed, from 0 to 2000; by default the preset's.</summary>
    public int? Obstacles { get; init; }

    /// <summary>The simulator's targets and obstacles, in place of generated ones.</summary>
    [Length(0, MostTargets + MostObstacles)]
    public IReadOnlyList<SpaceObject>? Objects { get; init; }

    /// <summary>Where a simulated collector begins. The collector is not told.</summary>
    public LinearOrbit Start { get; init; } = new(150_000, 45, 0);

    /// <summary>Where targets are delivered. It cannot move.</summary>
    public LinearOrbit DropPoint { get; init; } = new(140_000, 75, 0);

    /// <summary>The still points that the collector ranges; by default twelve, on an icosahedron 300 km from the centre.</summary>
    [Length(3, 100)]
    public IReadOnlyList<LinearOrbit>? Beacons { get; init; }

    /// <summary>How many of the nearest beacons are ranged. Three leave a mirror image, which takes longer to settle.</summary>
    [Range(3, 12)]
    public int BeaconsHeard { get; init; } = 4;

    /// <summary>How far a simulated collector sees.</summary>
    [Range(1, 1e9)]
    public double SensorRangeM { get; init; } = 400_000;

    /// <summary>A grab or a release works from this near.</summary>
    [Range(1, 1e5)]
    public double GrabDistanceM { get; init; } = 100;

    /// <summary>Nearer than this to an obstacle is a collision.</summary>
    [Range(0, 1e5)]
    public double CollisionDistanceM { get; init; } = 1000;

    /// <summary>How many targets fit aboard.</summary>
    [Range(1, MostTargets)]
    public int Capacity { get; init; } = 5;

    /// <summary>The time within which a collection must end, unless its task says otherwise.</summary>
    [Range(ShortestHorizonS, LongestHorizonS)]
    public double HorizonS { get; init; } = 10_800;

    /// <summary>The errors of sensors and thrusters.</summary>
    public OrbitNoiseSettings Noise { get; init; } = new();

    /// <summary>How the collector finds its place.</summary>
    public OrbitLocatorSettings Locator { get; init; } = new();

    /// <summary>For the method genetic, unless a task says otherwise.</summary>
    public OrbitGeneticSettings Genetic { get; init; } = new();

    /// <summary>How the collector flies.</summary>
    public OrbitExecutorSettings Executor { get; init; } = new();
}

/// <summary>A place or a motion in the collector's world: each spherical coordinate changes at a steady rate. No gravity acts.</summary>
public sealed record LinearOrbit
{
    public LinearOrbit()
    {
    }

    [SetsRequiredMembers]
    public LinearOrbit(
        double radiusM, double polarDeg, double azimuthDeg, double radialMPerS = 0, double polarDegPerS = 0, double azimuthDegPerS = 0)
    {
        RadiusM = radiusM;
        PolarDeg = polarDeg;
        AzimuthDeg = azimuthDeg;
        RadialMPerS = radialMPerS;
        PolarDegPerS = polarDegPerS;
        AzimuthDegPerS = azimuthDegPerS;
    }

    /// <summary>The distance from the centre at time 0.</summary>
    [Range(0, 1e8)]
    public required double RadiusM { get; init; }

    /// <summary>The angle from +z at time 0.</summary>
    [Range(-1e6, 1e6)]
    public required double PolarDeg { get; init; }

    /// <summary>The angle from +x towards +y at time 0.</summary>
    [Range(-1e6, 1e6)]
    public required double AzimuthDeg { get; init; }

    /// <summary>The rate of the radius.</summary>
    [Range(-1e4, 1e4)]
    public double RadialMPerS { get; init; }

    /// <summary>The rate of the polar angle.</summary>
    [Range(-1.0, 1)]
    public double PolarDegPerS { get; init; }

    /// <summary>The rate of the azimuth.</summary>
    [Range(-1.0, 1)]
    public double AzimuthDegPerS { get; init; }
}

/// <summary>A target or an obstacle in the collector's world.</summary>
public sealed record SpaceObject
{
    public SpaceObject()
    {
    }

    [SetsRequiredMembers]
    public SpaceObject(string id, LinearOrbit orbit)
    {
        Id = id;
        Orbit = orbit;
    }

    /// <summary>Its name, which no other object has.</summary>
    [Length(1, 64)]
    public required string Id { get; init; }

    /// <summary>Where it is, and how it moves.</summary>
    public required LinearOrbit Orbit { get; init; }

    /// <summary>Whether it is to be avoided, and not collected.</summary>
    public bool Obstacle { get; init; }

    /// <summary>It does not exist before this time on the world's clock.</summary>
    public double AppearsAtS { get; init; }
}

/// <summary>Standard deviations: of the errors that the locator expects at first, and of an ideal simulator's.</summary>
public sealed record OrbitNoiseSettings
{
    /// <summary>The error of a range to a beacon or an object.</summary>
    [Range(0, 1e4)]
    public double RangeM { get; init; } = 10;

    /// <summary>The error of a sighted object's position, along each axis.</summary>
    [Range(0, 1e4)]
    public double ObjectM { get; init; } = 10;

    /// <summary>The error of a sighted object's velocity, along each axis.</summary>
    [Range(0.0, 10)]
    public double ObjectMPerS { get; init; } = 0.02;

    /// <summary>The error of each move, along each axis, as a share of its length.</summary>
    [Range(0.0, 25)]
    public double ThrustPercent { get; init; } = 2;

    /// <summary>The unwanted turn about each axis in each control period.</summary>
    [Range(0.0, 2)]
    public double TurnDeg { get; init; } = 0.05;
}

/// <summary>The particle filter that finds the collector's position and orientation.</summary>
public sealed record OrbitLocatorSettings
{
    /// <summary>How many guesses it keeps (the thesis's LIST_SIZE).</summary>
    [Range(100, 20_000)]
    public int Particles { get; init; } = 300;

    /// <summary>The chance that a copied particle is scattered (SCATTER_PROB).</summary>
    [Range(0.0, 100)]
    public double ScatterPercent { get; init; } = 10;

    /// <summary>No position is given until its spread and range error are under this (MAX_ERROR); at least 3 times noise.rangeM.</summary>
    [Range(3, 1e5)]
    public double MaxErrorM { get; init; } = 50;
}

/// <summary>How the genetic planner chooses pickup times (the thesis's section 3.2.2).</summary>
public enum OrbitGeneticTiming
{
    BruteForce,
    MinimumDistance,
    Mixed,
}

/// <summary>The parameters of the genetic planner (the thesis's section 3.3.1).</summary>
public sealed record OrbitGeneticSettings
{
    /// <summary>How pickup times are chosen.</summary>
    public OrbitGeneticTiming Timing { get; init; } = OrbitGeneticTiming.Mixed;

    /// <summary>The most generations for one trip.</summary>
    [Range(1, 10_000)]
    public int MaxIterations { get; init; } = 1000;

    /// <summary>It has converged after this many generations in a row that improve by less than maxDifferential.</summary>
    [Range(1, 10_000)]
    public int ConsecutiveBests { get; init; } = 50;

    /// <summary>The least gain in the best cost, as a share of it, that counts as an improvement.</summary>
    [Range(0.0, 1)]
    public double MaxDifferential { get; init; } = 0.001;

    /// <summary>The chance that a child's order is mutated.</summary>
    [Range(0.0, 100)]
    public double MutationPercent { get; init; } = 20;

    /// <summary>The chance of a mutation of pickup times.</summary>
    [Range(0.0, 100)]
    public double TimeMutationPercent { get; init; } = 10;

    /// <summary>The chance that a new random individual takes a child's place.</summary>
    [Range(0.0, 100)]
    public double MigrationPercent { get; init; } = 2;

    /// <summary>The descent to a pickup time ends where the distance to the target changes more slowly than this (MIN_GRAD).</summary>
    [Range(0.0, 100)]
    public double MinGradientMPerS { get; init; } = 0.05;
}

/// <summary>How the collector flies its tour.</summary>
public sealed record OrbitExecutorSettings
{
    /// <summary>The time from one measurement and move to the next.</summary>
    [Range(0.5, 30)]
    public double PeriodS { get; init; } = 2;

    /// <summary>The top speed (the thesis's MAX_SPEED).</summary>
    [Range(1, 1e4)]
    public double MaxSpeedMPerS { get; init; } = 300;

    /// <summary>The speed at which cargo goes to the drop point when no plan fits the time left (DROP_SPEED).</summary>
    [Range(1, 1e4)]
    public double DropSpeedMPerS { get; init; } = 150;

    /// <summary>A grab is tried from this near (REACH): no more than grabDistanceM, and by default half of it.</summary>
    [Range(1, 1e5)]
    public double? ReachM { get; init; }

    /// <summary>The distance to keep from obstacles (SAFETY_DISTANCE), which is at least collisionDistanceM.</summary>
    [Range(0, 1e6)]
    public double SafetyDistanceM { get; init; } = 1500;

    /// <summary>The radius of an obstacle's repulsive field (MAX_DIST), which is at least safetyDistanceM.</summary>
    [Range(0, 1e7)]
    public double FieldRadiusM { get; init; } = 5000;

    /// <summary>False flies straight through obstacles, to show what avoidance prevents. Only a simulator may.</summary>
    public bool Avoids { get; init; } = true;
}
