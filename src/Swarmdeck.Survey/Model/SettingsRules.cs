using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Survey.Model;

/// <summary>The rules that tie one of a survey's settings to another. Those of the tank are in <see cref="HanfordTank"/>.</summary>
internal static class SettingsRules
{
    /// <summary>A peak is suspected from half of the least rise, and that must stand three standard deviations above the noise.</summary>
    private const double LeastRiseInNoiseStds = 6;

    public static void Check(SurveySettings settings)
    {
        var leak = settings.Leak;
        Require.InRange(
            leak.LeastRise, LeastRiseInNoiseStds * settings.NoiseStd, 1e12, "settings.leak.leastRise (at least 6 times noiseStd)");
        Require.InRange(leak.LargestSpreadM, leak.SmallestSpreadM, 1e4, "settings.leak.largestSpreadM");
        Check(settings.Simulation);
    }

    private static void Check(SurveySimulationSettings simulation)
    {
        const string Key = "settings.simulation";
        Require.InRange(simulation.LargestSpreadM, simulation.SmallestSpreadM, 1e4, $"{Key}.largestSpreadM");
        if (simulation.Leaks is null)
        {
            Require.InRange(simulation.LeakCount, 0, SurveySimulationSettings.MostLeaks, $"The number of leaks in {Key}");
            return;
        }

        foreach (var (index, leak) in simulation.Leaks.Index())
        {
            Require.InRange(leak.AtM.Length, 0, 1e6, $"The distance from the origin of {Key}.leaks[{index}].atM");
            Require.InRange(leak.SpreadM.X, 0.01, 1e4, $"{Key}.leaks[{index}].spreadM");
            Require.InRange(leak.SpreadM.Y, 0.01, 1e4, $"{Key}.leaks[{index}].spreadM");
        }
    }
}
