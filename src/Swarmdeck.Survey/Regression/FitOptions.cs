using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Survey.Regression;

/// <summary>How to fit a field to readings. What is not given is found by maximum likelihood.</summary>
public sealed record FitOptions
{
    /// <summary>The noise of one reading, in the readings' unit.</summary>
    public double? NoiseStd { get; init; }

    /// <summary>How far the field strays from its prior mean, in the readings' unit.</summary>
    public double? SignalStd { get; init; }

    /// <summary>In the unit of the positions.</summary>
    public double? LengthScale { get; init; }

    /// <summary>False takes the prior mean to be 0, as the paper does, and not the mean of the readings.</summary>
    public bool Standardise { get; init; } = true;

    /// <summary>By default cross-validation chooses, where there are enough readings and nothing but the noise is given.</summary>
    public SurveyModel? Model { get; init; }

    /// <summary>Searches from random starts, beside the one from a guess.</summary>
    public int Restarts { get; init; } = 10;

    public int Seed { get; init; } = 1;

    /// <summary>The shortest length scale to consider; by default a small share of the readings' extent.</summary>
    internal double? ShortestLength { get; init; }

    /// <summary>Skips the last search, on the exact likelihood, for a fit that will soon be made again.</summary>
    internal bool Quick { get; init; }

    /// <summary>Whether nothing is given that only a stationary model has.</summary>
    internal bool MayVary => SignalStd is null && LengthScale is null && Standardise;

    internal double PriorMeanOf(IEnumerable<SurveyReading> readings) => Standardise ? readings.Average(reading => reading.Value) : 0;

    internal void Check()
    {
        if (Model == SurveyModel.Varying && !MayVary)
            throw new InputException("A varying model finds its own signal, length scale and mean, so none of them can be given.");
        Require.InRange(NoiseStd ?? 0, 0, 1e15, "The noise's standard deviation");
        Require.InRange(SignalStd ?? 1, 1e-15, 1e15, "The signal's standard deviation");
        Require.InRange(LengthScale ?? 1, 1e-15, 1e15, "The length scale");
        Require.InRange(Restarts, 0, 100, "The number of restarts");
    }
}
