using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Simulation;

/// <summary>
/// Times how long a survey's map takes to halve its local RMSE (the paper's section 2.6): the error against the truth in an ellipse
/// one standard deviation across, around each leak. Every method is judged by the same model of its readings.
/// </summary>
internal sealed class HalvingWatch
{
    /// <summary>
    /// No map is half right about a leak while its readings all show less than this share of it, so none is fitted until then.
    /// </summary>
    private const double FaintShare = 0.02;

    private readonly HiddenField truth;
    private readonly RunningFit fit;
    private readonly List<SurveyReading> readings = [];
    private readonly List<(SurveyHotSpot Leak, Vec2[] PointsM, double FirstRmse)> waiting;

    public HalvingWatch(Worksite site, HiddenField truth)
    {
        this.truth = truth;
        fit = new RunningFit(site.Settings);
        var disc = Array.FindAll(new Bounds(default, default).Widened(0.5).Cells(0.1), point => point.Length <= 0.5);
        waiting =
        [
            .. from leak in truth.Leaks
               let pointsM = Array.ConvertAll(disc, point => leak.AtM + new Vec2(point.X * leak.SpreadM.X, point.Y * leak.SpreadM.Y))
               select (leak, pointsM, Rmse(pointsM)),
        ];
    }

    /// <summary>When the last leak's error was first halved; null until then.</summary>
    public double? HalvedAtS { get; private set; }

    public void See(SurveyReading reading)
    {
        readings.Add(reading);
        var halved = waiting.RemoveAll(one =>
            readings.Exists(taken => one.Leak.RiseAt(taken.AtM) > FaintShare * one.Leak.Rise) && Rmse(one.PointsM) <= one.FirstRmse / 2);
        if (halved > 0 && waiting.Count == 0)
            HalvedAtS = reading.TimeS;
    }

    private double Rmse(Vec2[] pointsM) =>
        Math.Sqrt(fit.After(readings).Means(pointsM).Zip(pointsM, (mean, point) => Math.Pow(mean - truth.At(point), 2)).Average());
}
