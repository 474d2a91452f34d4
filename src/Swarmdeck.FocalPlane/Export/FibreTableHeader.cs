using System.Globalization;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Export;

/// <summary>An exposure that is over.</summary>
/// <param name="Start">Null, as is the verdict, in a simulated night that has no date.</param>
internal sealed record FinishedExposure(DateTime? Start, double LengthS, ExposureVerdict? Verdict);

/// <summary>What a FITS fibre table says about its field and its exposure.</summary>
internal static class FibreTableHeader
{
    /// <summary>A keyword has room for four letters and three digits.</summary>
    private const int MostWarnings = 999;

    private static readonly DateTime ModifiedJulianZero = new(1858, 11, 17, 0, 0, 0, DateTimeKind.Utc);

    /// <param name="placed">Null after parking.</param>
    /// <param name="finished">Null while the exposure is only planned.</param>
    public static IEnumerable<FitsKeyword> Of(string installationId, PlacedField? placed, FieldResult result, FinishedExposure? finished) =>
    [
        new("ORIGIN", "Swarmdeck"),
        new("INSTRUME", installationId, "installation"),
        new("OBJECT", placed?.Field.Name, "field name"),
        new("FIELDID", result.FieldId),
        new("RA", placed?.Field.RaDeg, "[deg] field centre"),
        new("DEC", placed?.Field.DecDeg, "[deg] field centre"),
        new("POSANG", placed?.Field.PositionAngleDeg, "[deg] of the plate's +y, east of north"),
        new("RADESYS", "ICRS"),
        new("POSEPOCH", 2000.0, "Julian year of ra_deg and dec_deg"),
        new("CONFTIME", result.Time?.ToString("s", CultureInfo.InvariantCulture), "UTC that the places were computed for"),
        new("CONFDUR", result.DurationS, "[s] robot time taken"),
        new("NASSIGN", result.Assigned, "fibres with a target"),
        new("NONTARG", result.OnTarget, "fibres measured on target"),
        new("SIMULATE", result.Simulated, "robots were simulated"),
        .. placed is null ? [] : Times(placed, finished),
        .. placed?.Time is null ? [] : Air(placed.Spec.Telescope),
        .. (finished?.Verdict?.Sky ?? result.Sky) is { } sky ? Sky(sky) : [],
        .. Warnings([.. result.Warnings.Union(finished?.Verdict?.Warnings ?? []).Union(placed?.Field.Warnings ?? [])]),
    ];

    private static FitsKeyword[] Times(PlacedField placed, FinishedExposure? finished)
    {
        var start = finished is null ? placed.Exposure?.Start : finished.Start;
        double? lengthS = finished is null && placed.ExposureS == 0 ? null : finished?.LengthS ?? placed.ExposureS;
        return
        [
            new("EXPSTATE", finished is null ? "planned" : "finished", "what the exposure's times are"),
            new("TIMESYS", "UTC"),
            new("DATE-OBS", Written(start), "start of the exposure"),
            new("DATE-END", lengthS is { } knownS ? Written(start?.AddSeconds(knownS)) : null, "end of the exposure"),
            new("MJD-OBS", (start - ModifiedJulianZero)?.TotalDays, "start of the exposure"),
            new("EXPTIME", lengthS, "[s]"),
        ];

        static string? Written(DateTime? time) => time?.ToString("yyyy-MM-ddTHH:mm:ss.fff", CultureInfo.InvariantCulture);
    }

    private static FitsKeyword[] Air(Telescope telescope) =>
    [
        new("PRESSURE", telescope.Weather.PressureHpa, "[hPa] that refraction was computed for"),
        new("AIRTEMP", telescope.Weather.TemperatureC, "[Celsius] likewise"),
        new("HUMIDITY", 100 * telescope.Weather.Humidity, "[%] likewise"),
        new("WAVELEN", telescope.Optics.WavelengthUm, "[um] for targets without their own"),
    ];

    private static FitsKeyword[] Sky(SkyConditions sky) =>
    [
        new("ALTITUDE", sky.AltitudeDeg, "[deg] of the field, at mid-exposure"),
        new("TWILIGHT", JsonNamingPolicy.CamelCase.ConvertName($"{sky.Twilight}")),
        new("SUNALT", sky.Sun.AltitudeDeg, "[deg]"),
        new("MOONALT", sky.Moon.AltitudeDeg, "[deg]"),
        new("MOONSEP", sky.Moon.SeparationDeg, "[deg] from the field centre"),
        new("MOONLIT", sky.MoonLitPercent, "[%] of its disc"),
        new("OBSERVBL", sky.Observable, "nothing rules the exposure out"),
    ];

    /// <summary>FITS holds only ASCII, and these signs are too common in warnings to be left as escapes.</summary>
    private static IEnumerable<FitsKeyword> Warnings(List<string> warnings) => warnings
        .Take(MostWarnings)
        .Select((warning, index) => new FitsKeyword(
            $"WARN{index + 1:000}", warning.Replace("°", " deg").Replace('µ', 'u').Replace("…", "...")))
        .Prepend(new FitsKeyword("NWARN", warnings.Count, "warnings, from WARN001"));
}
