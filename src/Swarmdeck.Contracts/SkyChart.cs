namespace Swarmdeck.Contracts;

/// <summary>The sky over an instrument's site through some hours.</summary>
/// <param name="MinAltitudeDeg">The site's limit, under which a field is too low.</param>
/// <param name="Moments">At even steps, oldest first.</param>
/// <param name="Fields">Those that were asked for and are still stored.</param>
public sealed record SkyChart(double MinAltitudeDeg, IReadOnlyList<SkyMoment> Moments, IReadOnlyList<FieldAltitudes> Fields);

/// <summary>The Sun and the Moon at one moment.</summary>
/// <param name="Time">When.</param>
/// <param name="Twilight">How dark it is.</param>
/// <param name="SunAltitudeDeg">Of its centre.</param>
/// <param name="MoonAltitudeDeg">Of its centre.</param>
/// <param name="MoonLitPercent">The share of the Moon's disc that is lit.</param>
public sealed record SkyMoment(DateTime Time, Twilight Twilight, double SunAltitudeDeg, double MoonAltitudeDeg, double MoonLitPercent);

/// <summary>How high a field's centre stands.</summary>
/// <param name="FieldId">The stored field.</param>
/// <param name="Name">Its name.</param>
/// <param name="AltitudesDeg">One for each of the chart's moments, without refraction.</param>
public sealed record FieldAltitudes(string FieldId, string Name, IReadOnlyList<double> AltitudesDeg);
