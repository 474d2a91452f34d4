using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>The bending of light by air: true zenith distance = z + A tan z + B tan³ z, with z the observed one.</summary>
internal sealed class Refraction
{
    // The series turns over close to the horizon, so the bending is held at its value here.
    private const double LowestRad = 85 * Math.PI / 180;

    private readonly double a;
    private readonly double b;

    public Refraction(TelescopeWeather weather, double wavelengthUm)
    {
        var pressure = weather.PressureHpa;
        var celsius = weather.TemperatureC;
        var humidity = weather.Humidity;
        if (pressure == 0)
            return;

        // Saturation pressure (Gill 1982) and from it the pressure of water vapour (Crane 1976), in hPa.
        var saturation = Math.Pow(10, (0.7859 + 0.03477 * celsius) / (1 + 0.00412 * celsius))
            * (1 + pressure * (4.5e-6 + 6e-10 * celsius * celsius));
        var vapour = humidity * saturation / (1 - (1 - humidity) * saturation / pressure);

        // n - 1 at the telescope (IAG 1999), and the air's scale height over the Earth's radius (Stone 1996).
        var kelvin = celsius + 273.15;
        var waves = 1 / (wavelengthUm * wavelengthUm);
        var refractivity = ((77.53484e-6 + (4.39108e-7 + 3.666e-9 * waves) * waves) * pressure - 11.2684e-6 * vapour) / kelvin;
        var height = 4.4474e-6 * kelvin;

        // Green 1985, equation 4.31.
        a = refractivity * (1 - height);
        b = -refractivity * (height - refractivity / 2);
    }

    /// <summary>How far light from a true zenith distance is lifted.</summary>
    public double LiftRad(double trueZenithRad)
    {
        // Each round gains a factor of at least 40.
        var lift = 0.0;
        for (var round = 0; round < 5; round++)
        {
            var tan = Math.Tan(Math.Min(trueZenithRad - lift, LowestRad));
            lift = (a + b * tan * tan) * tan;
        }

        return lift;
    }
}
