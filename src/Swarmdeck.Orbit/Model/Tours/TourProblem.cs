using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Orbit.Model.Tours;

/// <summary>Targets to pick up and bring to the drop point, between now and the end of a horizon.</summary>
internal sealed record TourProblem
{
    /// <summary>The search keeps the distance between every two points.</summary>
    public const int MostStillTargets = 2000;

    public required Vec3 StartM { get; init; }

    public required Vec3 DropM { get; init; }

    /// <summary>Time 0 of their orbits is the start of the tour.</summary>
    public required IReadOnlyList<SpaceObject> Targets { get; init; }

    public required double HorizonS { get; init; }

    public int Capacity { get; init; } = 5;

    /// <summary>How many targets are aboard at the start.</summary>
    public int Aboard { get; init; }

    public double MaxSpeedMPerS { get; init; } = double.PositiveInfinity;

    /// <summary>The thesis's MIN_TIME_STEP.</summary>
    public double ShortestLegS { get; init; } = 10;

    /// <summary>Whether the cost is that of the thesis's still targets, the distance, with each leg rounded as TSPLIB does.</summary>
    public bool ByDistance { get; init; }

    public OrbitGeneticSettings Genetic { get; init; } = new();

    /// <summary>The travelling salesman's problem: the first point is both the start and the drop point.</summary>
    public static TourProblem Closed(IReadOnlyList<(string Id, Vec3 Point)> points)
    {
        Require.InRange(points.Count, 2, MostStillTargets, "The number of points");
        return new TourProblem
        {
            StartM = points[0].Point,
            DropM = points[0].Point,
            Targets = [.. points.Skip(1).Select(one => new SpaceObject(one.Id, LinearMotion.StillAt(one.Point)))],
            HorizonS = points.Count,
            Capacity = points.Count,
            ShortestLegS = 1e-6,
            ByDistance = true,
        };
    }

    public double CostOf(double distanceM, double durationS) => ByDistance ? Math.Floor(distanceM + 0.5) : distanceM / durationS;
}

/// <summary>A straight flight at a steady speed to each stop in turn.</summary>
internal sealed record Tour(IReadOnlyList<Stop> Stops)
{
    public double? Cost { get; init; }

    public string? Method { get; init; }

    /// <summary>The targets that the speed limit and the horizon leave out.</summary>
    public IReadOnlyList<string> Left { get; init; } = [];

    /// <summary>The least cost after each generation of the search.</summary>
    public IReadOnlyList<double> CostByGeneration { get; init; } = [];
}

/// <summary>A pickup or, without a target, a drop.</summary>
internal sealed record Stop(double TimeS, string? TargetId = null);
