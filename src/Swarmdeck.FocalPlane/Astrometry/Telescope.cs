using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>All that decides where a target's light lands. The defaults are TAIPAN's, on the UK Schmidt Telescope.</summary>
public sealed record Telescope
{
    public Site Site { get; init; } = new();

    public Weather Weather { get; init; } = new();

    public Optics Optics { get; init; } = new();

    /// <summary>Throws an <see cref="InputException"/> naming the first value that is out of range.</summary>
    public void Validate()
    {
        Site.Validate();
        Weather.Validate();
        Optics.Validate();
    }
}

/// <summary>Where the telescope stands. The default is Siding Spring.</summary>
public sealed record Site
{
    /// <summary>Positive to the east of Greenwich.</summary>
    public double LongitudeDeg { get; init; } = 149.071233;

    /// <summary>Geodetic, positive to the north.</summary>
    public double LatitudeDeg { get; init; } = -31.272231;

    public double HeightM { get; init; } = 1165;

    /// <summary>A field lower than this earns a warning. The default, two air masses, is an assumption.</summary>
    public double MinAltitudeDeg { get; init; } = 30;

    public void Validate()
    {
        Require.InRange(LongitudeDeg, -180, 360, "site.longitudeDeg");
        Require.InRange(LatitudeDeg, -90, 90, "site.latitudeDeg");
        Require.InRange(HeightM, -500, 9000, "site.heightM");
        Require.InRange(MinAltitudeDeg, 0, 90, "site.minAltitudeDeg");
    }
}

/// <summary>The air at the telescope. The defaults are an assumed mild night at Siding Spring.</summary>
public sealed record Weather
{
    /// <summary>As measured at the site, not reduced to sea level; 0 turns refraction off.</summary>
    public double PressureHpa { get; init; } = 885;

    public double TemperatureC { get; init; } = 10;

    /// <summary>Relative humidity, from 0 to 1.</summary>
    public double Humidity { get; init; } = 0.5;

    public void Validate()
    {
        if (PressureHpa != 0)
            Require.InRange(PressureHpa, 300, 1100, "weather.pressureHpa (or 0 for no air)");
        Require.InRange(TemperatureC, -90, 60, "weather.temperatureC");
        Require.InRange(Humidity, 0, 1, "weather.humidity");
    }
}

/// <summary>
/// From angle on the sky to place on the plate. With t the tangent of the angle from the axis, the radius is
/// t (1 + <see cref="Distortion3"/> t² + <see cref="Distortion5"/> t⁴) times the focal length.
/// </summary>
public sealed record Optics
{
    /// <summary>At the centre of the plate.</summary>
    public double PlateScaleArcsecPerMm { get; init; } = 67.2;

    /// <summary>Turns the image on the plate from +x towards +y. At 0, east is +x and ICRS north is +y.</summary>
    public double RotationDeg { get; init; }

    /// <summary>Cubic radial distortion: 0 is gnomonic, and -1/3 makes the radius proportional to the angle.</summary>
    public double Distortion3 { get; init; }

    /// <summary>Quintic radial distortion.</summary>
    public double Distortion5 { get; init; }

    /// <summary>The wavelength whose image is centred on the fibres.</summary>
    public double WavelengthUm { get; init; } = 0.6;

    public void Validate()
    {
        Require.InRange(PlateScaleArcsecPerMm, 0.1, 1000, "optics.plateScaleArcsecPerMm");
        Require.InRange(RotationDeg, -360, 360, "optics.rotationDeg");
        Require.InRange(Distortion3, -1e4, 1e4, "optics.distortion3");
        Require.InRange(Distortion5, -1e8, 1e8, "optics.distortion5");
        Require.InRange(WavelengthUm, 0.3, 30, "optics.wavelengthUm");
    }
}
