using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>
/// Where a leak could still be. A reading rules out every leak that would have raised it clearly above what was read: those whose
/// spread is more than their distance divided by the reading's sight. The state is, for each cell of the floor, the share of the
/// sought spreads that no reading has ruled out there.
/// </summary>
internal sealed class HidingPlaces
{
    /// <summary>A rise of this many times the noise is taken to be real.</summary>
    public const double ClearRise = 4;

    /// <summary>Every run that the planner weighs copies the state, so a large floor gets coarser cells.</summary>
    private const int MostCells = 6000;

    /// <summary>The prior that a leak is on a seam, as in the paper's trials.</summary>
    private const double SeamShare = 0.5;

    private readonly SurveySettings settings;
    private readonly Vec2[] cellsM;
    private readonly PointGrid grid;
    private readonly double[] prior;
    private readonly Dictionary<Vec2, (int Cell, double DistanceM)[]> around = [];
    private readonly double smallestM;

    /// <summary>One over the range of the sought spreads.</summary>
    private readonly double perRangeM;

    public HidingPlaces(Worksite site)
    {
        var leak = site.Settings.Leak;
        settings = site.Settings;
        smallestM = leak.SmallestSpreadM;
        perRangeM = 1 / Math.Max(leak.LargestSpreadM - leak.SmallestSpreadM, 1e-9);
        (cellsM, var pitchM) = CellsOf(site.Place, leak);
        grid = new PointGrid(cellsM, leak.LargestSpreadM);
        prior = PriorOf(Array.ConvertAll(cellsM, cell => site.Place.IsNearSeam(cell, pitchM / 2)));
    }

    /// <summary>The state before any reading.</summary>
    public double[] Everywhere() => Array.ConvertAll(prior, _ => 1.0);

    /// <summary>The prior probability of the leaks that a state leaves possible.</summary>
    public double Chance(double[] open) => open.Zip(prior, (share, weight) => share * weight).Sum();

    /// <summary>The chance that a sought leak would have shown in one of the readings.</summary>
    public double Searched(IEnumerable<SurveyReading> readings)
    {
        var open = Everywhere();
        foreach (var reading in readings)
            RuleOut(open, ViewFrom(reading.AtM, 0));
        return Math.Max(0, 1 - Chance(open));
    }

    /// <param name="rise">Of the reading there, above the background.</param>
    public View ViewFrom(Vec2 pointM, double rise)
    {
        if (!around.TryGetValue(pointM, out var cells))
        {
            var sightM = Sight(0) * settings.Leak.LargestSpreadM;
            cells = [.. grid.Within(pointM, sightM).Select(cell => (cell, cellsM[cell].DistanceTo(pointM)))];
            around[pointM] = cells;
        }

        var sight = Sight(Math.Max(0, rise));
        return sight > 0 ? new View(cells, 1 / sight) : new View([], 0);
    }

    /// <summary>The probability that a reading would take out of a state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gain(double[] open, View view)
    {
        var gain = 0.0;
        foreach (var (cell, distanceM) in view.Cells)
            gain += prior[cell] * double.MaxNative(0, open[cell] - Left(distanceM * view.PerSight));
        return gain;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RuleOut(double[] open, View view)
    {
        foreach (var (cell, distanceM) in view.Cells)
            open[cell] = double.MinNative(open[cell], Left(distanceM * view.PerSight));
    }

    /// <summary>A grid over the floor or, where there is none, the sites thinned to about the same pitch.</summary>
    private static (Vec2[] CellsM, double PitchM) CellsOf(Place place, SurveySoughtLeak leak)
    {
        var pitchM = Math.Max(leak.SmallestSpreadM, leak.LargestSpreadM / 4);
        if (place.Floor is { } floor)
        {
            var floorPitchM = Math.Max(pitchM, Math.Sqrt(floor.Bounds.Size.X * floor.Bounds.Size.Y / MostCells));
            var onFloor = Array.FindAll(floor.Bounds.Cells(floorPitchM), floor.Contains);
            if (onFloor.Length > 0)
                return (onFloor, floorPitchM);
        }

        var thinned = place.SitesM.DistinctBy(at => (Math.Floor(at.X / pitchM), Math.Floor(at.Y / pitchM)));
        return ([.. thinned], pitchM);
    }

    private static double[] PriorOf(bool[] onSeam)
    {
        var seamCells = onSeam.Count(seam => seam);
        var anywhere = (seamCells > 0 ? 1 - SeamShare : 1) / onSeam.Length;
        return Array.ConvertAll(onSeam, seam => seam ? anywhere + SeamShare / seamCells : anywhere);
    }

    /// <summary>In spreads: how far from the weakest sought leak its rise is still clearly above a given one.</summary>
    private double Sight(double rise) =>
        Math.Sqrt(2 * Math.Max(0, Math.Log(settings.Leak.LeastRise / (rise + ClearRise * settings.NoiseStd))));

    /// <summary>The share of the sought spreads that stay possible if none over this one does.</summary>
    private double Left(double largestHiddenM) => double.MaxNative(0, (largestHiddenM - smallestM) * perRangeM);

    /// <summary>The cells that one reading bears on.</summary>
    internal readonly record struct View((int Cell, double DistanceM)[] Cells, double PerSight);
}
