using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Simulation;

/// <summary>
/// The rough profile's sensor. It lags, its zero and its noise drift, and it is not quite where the rover's odometry says. Control is told
/// of none of this, and every size here is an assumption.
/// </summary>
internal sealed class RoughSensor
{
    // Its time constant is between these.
    private const double ShortestLagS = 2;
    private const double LongestLagS = 6;

    /// <summary>The odometry is out by up to this share of the tether that is paid out.</summary>
    private const double MostScaleError = 0.005;

    /// <summary>The standard deviation, along each axis, of where the rover comes to rest.</summary>
    private const double SlipM = 0.03;

    // The zero swings by the stated noise either way, and the noise between once and twice what is stated, in about these times.
    private const double ZeroPeriodS = 2500;
    private const double NoisePeriodS = 4000;

    private readonly double statedStd;
    private readonly double lagS;
    private readonly double scaleError;
    private readonly double zeroPhase;
    private readonly double noisePhase;
    private Vec2 slipM;
    private double? felt;

    public RoughSensor(double statedStd, Random random)
    {
        this.statedStd = statedStd;
        lagS = double.Lerp(ShortestLagS, LongestLagS, random.NextDouble());
        scaleError = double.Lerp(-MostScaleError, MostScaleError, random.NextDouble());
        zeroPhase = Math.Tau * random.NextDouble();
        noisePhase = Math.Tau * random.NextDouble();
    }

    /// <summary>Where it really is, for a rover that believes itself at the end of a tether.</summary>
    public Vec2 PlaceM(IReadOnlyList<Vec2> tetherM)
    {
        if (tetherM is not [.., var before, var last])
            return tetherM[0];
        return last + (last - before) * (scaleError * Polyline.Length(tetherM) / last.DistanceTo(before)) + slipM;
    }

    public void Feel(double value, double forS) => felt = double.Lerp(value, felt ?? value, Math.Exp(-forS / lagS));

    /// <param name="value">The field where it is now, for a sensor that has felt nothing yet.</param>
    public double Read(double value, double timeS, Random random)
    {
        slipM = new Vec2(Normal.Sample(random, 0, SlipM), Normal.Sample(random, 0, SlipM));
        var zero = statedStd * Math.Sin(zeroPhase + Math.Tau * timeS / ZeroPeriodS);
        var noiseStd = statedStd * (1.5 + Math.Sin(noisePhase + Math.Tau * timeS / NoisePeriodS) / 2);
        return Normal.Sample(random, (felt ?? value) + zero, noiseStd);
    }
}
