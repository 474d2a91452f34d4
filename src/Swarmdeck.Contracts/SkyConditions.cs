using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>How dark the sky is, by the Sun's altitude.</summary>
public enum Twilight
{
    /// <summary>The Sun is more than 18° down.</summary>
    Night,

    /// <summary>It is 12° to 18° down.</summary>
    Astronomical,

    /// <summary>It is 6° to 12° down.</summary>
    Nautical,

    /// <summary>It has set, and is less than 6° down.</summary>
    Civil,
    Day,
}

/// <summary>Where the Sun or the Moon is, from the site and without refraction.</summary>
/// <param name="RaDeg">On ICRS axes.</param>
/// <param name="DecDeg">On ICRS axes.</param>
/// <param name="AzimuthDeg">East of north.</param>
/// <param name="AltitudeDeg">Of its centre.</param>
/// <param name="SeparationDeg">From the field's centre.</param>
public sealed record SkyBody(double RaDeg, double DecDeg, double AzimuthDeg, double AltitudeDeg, double SeparationDeg);

/// <summary>The sky at the middle of a field's exposure.</summary>
/// <param name="AltitudeDeg">Of the field's centre, as observed.</param>
/// <param name="Twilight">How dark it is.</param>
/// <param name="Sun">Where the Sun is.</param>
/// <param name="Moon">Where the Moon is.</param>
/// <param name="MoonLitPercent">The share of the Moon's disc that is lit.</param>
public sealed record SkyConditions(double AltitudeDeg, Twilight Twilight, SkyBody Sun, SkyBody Moon, double MoonLitPercent)
{
    /// <summary>Why the field cannot be observed, at some moment of the exposure; absent if it can.</summary>
    public string? Obstacle { get; init; }

    /// <summary>Whether nothing rules the exposure out.</summary>
    public bool Observable => Obstacle is null;
}

/// <summary>The air as measured now. A key that is left out keeps its last value, or else that of the settings.</summary>
public sealed record WeatherReport
{
    /// <summary>At the site, not reduced to sea level.</summary>
    [Range(300, 1100)]
    public double? PressureHpa { get; init; }

    /// <summary>Of the air outside the dome.</summary>
    [Range(-90, 60)]
    public double? TemperatureC { get; init; }

    /// <summary>Relative humidity, as a share.</summary>
    [Range(0, 1)]
    public double? Humidity { get; init; }
}
