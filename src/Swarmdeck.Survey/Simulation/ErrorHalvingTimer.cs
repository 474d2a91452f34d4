using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Simulation;

/// <summary>
/// Times how long a survey's map takes to halve its local RMSE (the paper's section 2.6): the error against the truth in an ellipse
/// one standard deviation across, around each leak. Every method is judged by the same model of its readings.
/// </summary>
internal sealed class ErrorHalvingTimer
{
    /// <summary>
    /// No map is half right about a leak while its readings all show less than this share of it, so none is fitted until then.
    /// </summary>
    private const double FaintShare = 0.02;

    /// <summary>The error is taken on a grid of this pitch within this radius of a leak, both in its standard deviations.</summary>
    private const double Pitch = 0.1;

    private const double Radius = 0.5;

    private readonly HiddenField truth;
    private readonly RunningFit fit;
    private readonly List<SurveyReading> readings = [];
    private readonly List<Watched> waiting;

    public ErrorHalvingTimer(Worksite site, HiddenField truth)
    {
        this.truth = truth;
        fit = new RunningFit(site.Settings);
        waiting = [.. truth.Leaks.Select(Watch)];
    }

    /// <summary>When the last leak's error was first halved; null until then.</summary>
    public double? HalvedAtS { get; private set; }

    public void See(SurveyReading reading)
    {
        readings.Add(reading);
        var halved = waiting.RemoveAll(IsHalved);
        if (halved > 0 && waiting.Count == 0)
            HalvedAtS = reading.TimeS;
    }

    private Watched Watch(SurveyHotSpot leak)
    {
        var square = new Bounds(default, default).Widened(Radius).Cells(Pitch);
        var disc = Array.FindAll(square, point => point.Length <= Radius);
        var pointsM = Array.ConvertAll(
            disc, point => leak.AtM + new Vec2(point.X * leak.SpreadM.X, point.Y * leak.SpreadM.Y).Rotated(leak.AngleDeg));
        return new Watched(leak, pointsM, Rmse(pointsM));
    }

    private bool IsHalved(Watched one)
    {
        var hasShown = readings.Exists(taken => one.Leak.RiseAt(taken.AtM) > FaintShare * one.Leak.Rise);
        return hasShown && Rmse(one.PointsM) <= one.FirstRmse / 2;
    }

    private double Rmse(Vec2[] pointsM)
    {
        var means = fit.After(readings).Means(pointsM);
        var squaredErrors = means.Zip(pointsM, (mean, point) => Math.Pow(mean - truth.At(point), 2));
        return Math.Sqrt(squaredErrors.Average());
    }

    private sealed record Watched(SurveyHotSpot Leak, Vec2[] PointsM, double FirstRmse);
}
