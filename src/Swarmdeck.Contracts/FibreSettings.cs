using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>All that decides where a target's light lands. The defaults are TAIPAN's, on the UK Schmidt Telescope.</summary>
public sealed record Telescope
{
    /// <summary>Where the telescope stands.</summary>
    public TelescopeSite Site { get; init; } = new();

    /// <summary>The air at the telescope, which decides refraction.</summary>
    public TelescopeWeather Weather { get; init; } = new();

    /// <summary>From angle on the sky to place on the plate.</summary>
    public TelescopeOptics Optics { get; init; } = new();
}

/// <summary>Where the telescope stands. The default is Siding Spring.</summary>
public sealed record TelescopeSite
{
    /// <summary>Positive to the east of Greenwich.</summary>
    [Range(-180, 360)]
    [Angle]
    public double LongitudeDeg { get; init; } = 149.071233;

    /// <summary>Geodetic, positive to the north.</summary>
    [Range(-90, 90)]
    [Angle]
    public double LatitudeDeg { get; init; } = -31.272231;

    /// <summary>Above sea level.</summary>
    [Range(-500, 9000)]
    public double HeightM { get; init; } = 1165;

    /// <summary>A field lower than this earns a warning. The default, two air masses, is an assumption.</summary>
    [Range(0, 90)]
    [Angle]
    public double MinAltitudeDeg { get; init; } = 30;

    /// <summary>No field can be observed with the Sun higher than this. The default is the end of civil twilight.</summary>
    [Range(-90, 90)]
    [Angle]
    public double MaxSunAltitudeDeg { get; init; } = -6;

    /// <summary>A field nearer than this to the risen Moon earns a warning. The default is an assumption.</summary>
    [Range(0, 180)]
    [Angle]
    public double MinMoonSeparationDeg { get; init; } = 20;
}

/// <summary>The air at the telescope. The defaults are an assumed mild night at Siding Spring.</summary>
public sealed record TelescopeWeather
{
    /// <summary>As measured at the site, not reduced to sea level: at least 300, or 0 to turn refraction off.</summary>
    [Range(0, 1100)]
    public double PressureHpa { get; init; } = 885;

    /// <summary>Of the air outside the dome.</summary>
    [Range(-90, 60)]
    public double TemperatureC { get; init; } = 10;

    /// <summary>Relative humidity, as a share.</summary>
    [Range(0, 1)]
    public double Humidity { get; init; } = 0.5;
}

/// <summary>
/// From angle on the sky to place on the plate. With t the tangent of the angle from the axis, the radius is
/// t (1 + distortion3 t² + distortion5 t⁴) times the focal length.
/// </summary>
public sealed record TelescopeOptics
{
    /// <summary>At the centre of the plate.</summary>
    [Range(0.1, 1000)]
    public double PlateScaleArcsecPerMm { get; init; } = 67.2;

    /// <summary>Turns the image on the plate from +x towards +y. At 0, east is +x and ICRS north is +y.</summary>
    [Range(-360, 360)]
    [Angle]
    public double RotationDeg { get; init; }

    /// <summary>Cubic radial distortion: 0 is gnomonic, and -1/3 makes the radius proportional to the angle.</summary>
    [Range(-1e4, 1e4)]
    public double Distortion3 { get; init; }

    /// <summary>Quintic radial distortion.</summary>
    [Range(-1e8, 1e8)]
    public double Distortion5 { get; init; }

    /// <summary>The wavelength whose image is centred on the fibre of a target that has none of its own.</summary>
    [Range(0.3, 30)]
    public double WavelengthUm { get; init; } = 0.6;

    /// <summary>The wavelength at which the guider holds the field's centre on the plate's; by default <c>wavelengthUm</c>.</summary>
    [Range(0.3, 30)]
    public double? GuideWavelengthUm { get; init; }
}

/// <summary>
/// A metrology camera as its drawings give it: only a starting point for calibration. The default size is TAIPAN's;
/// the rest are assumptions that put its plate on that sensor at 0.08 mm per pixel.
/// </summary>
public sealed record MetrologyCameraSpec
{
    /// <summary>The sensor's columns.</summary>
    [Range(64, 12_000)]
    public int WidthPx { get; init; } = 6576;

    /// <summary>The sensor's rows.</summary>
    [Range(64, 12_000)]
    public int HeightPx { get; init; } = 4384;

    /// <summary>From one pixel to the next. Calibration needs 0.1 to 1,000.</summary>
    public double PixelPitchUm { get; init; } = 5.5;

    /// <summary>Of the lens. Calibration needs 1 to 100,000.</summary>
    public double FocalLengthMm { get; init; } = 100;

    /// <summary>From the lens to the plate. Calibration needs 1 to 1,000,000.</summary>
    public double DistanceMm { get; init; } = 1455;

    /// <summary>How far the plate's +x is turned from the sensor's, to within a few degrees. Calibration needs -360 to 360.</summary>
    public double RollDeg { get; init; }
}

/// <summary>What a metrology camera's distortion is fitted with.</summary>
public enum MetrologyCameraModel
{
    /// <summary>A lens with radial and tangential distortion.</summary>
    Lens,

    /// <summary>A polynomial, for optics that the lens model does not fit.</summary>
    Polynomial,

    /// <summary>A lens, with a smooth map of what it leaves.</summary>
    LensMap,

    /// <summary>Whichever of the others predicts best the dots that it was not fitted to.</summary>
    Auto,
}
