using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>Checks a telescope, wherever it came from.</summary>
public static class TelescopeRules
{
    /// <summary>Throws an <see cref="InputException"/> naming the first value that is out of range.</summary>
    public static void Validate(this Telescope telescope)
    {
        DeclaredLimits.Check(telescope);

        // A declared range cannot have a gap, and this one has: no observatory's air is thinner than 300 hPa.
        var pressureHpa = telescope.Weather.PressureHpa;
        if (pressureHpa != 0)
            Require.InRange(pressureHpa, 300, 1100, "weather.pressureHpa (or 0 for no air)");
    }

    /// <summary>The same telescope in the air that a report gives.</summary>
    public static Telescope Under(this Telescope telescope, WeatherReport? report) => telescope with
    {
        Weather = new TelescopeWeather
        {
            PressureHpa = report?.PressureHpa ?? telescope.Weather.PressureHpa,
            TemperatureC = report?.TemperatureC ?? telescope.Weather.TemperatureC,
            Humidity = report?.Humidity ?? telescope.Weather.Humidity,
        },
    };
}
