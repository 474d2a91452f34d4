using Swarmdeck.Core.Input;

namespace Swarmdeck.Orbit.Model.Tours;

/// <summary>The ways of choosing pickup times in the thesis's section 3.2.2.</summary>
internal enum GeneticTiming
{
    BruteForce,
    MinimumDistance,
    Mixed,
}

/// <summary>The parameters of the thesis's section 3.3.1, for which it gives no values.</summary>
internal sealed record GeneticSettings
{
    public GeneticTiming Timing { get; init; } = GeneticTiming.Mixed;

    public int MaxIterations { get; init; } = 1000;

    /// <summary>It has converged after this many generations in a row that improve by less than <see cref="MaxDifferential"/>.</summary>
    public int ConsecutiveBests { get; init; } = 50;

    public double MaxDifferential { get; init; } = 0.001;

    public double MutationPercent { get; init; } = 20;

    public double TimeMutationPercent { get; init; } = 10;

    public double MigrationPercent { get; init; } = 2;

    /// <summary>MIN_GRAD: the descent ends where the distance to the target changes more slowly than this.</summary>
    public double MinGradientMPerS { get; init; } = 0.05;

    public void Validate(string key)
    {
        Require.InRange(MaxIterations, 1, 10_000, $"{key}.maxIterations");
        Require.InRange(ConsecutiveBests, 1, 10_000, $"{key}.consecutiveBests");
        Require.InRange(MaxDifferential, 0, 1, $"{key}.maxDifferential");
        Require.InRange(MutationPercent, 0, 100, $"{key}.mutationPercent");
        Require.InRange(TimeMutationPercent, 0, 100, $"{key}.timeMutationPercent");
        Require.InRange(MigrationPercent, 0, 100, $"{key}.migrationPercent");
        Require.InRange(MinGradientMPerS, 0, 100, $"{key}.minGradientMPerS");
    }
}
