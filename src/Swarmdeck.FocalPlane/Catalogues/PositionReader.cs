using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

internal enum AngleUnit
{
    Degrees,
    Hours,
    Radians,
}

/// <summary>
/// Turns written right ascensions and declinations into degrees, and asks for the unit where the file leaves it in doubt.
/// </summary>
internal sealed partial class PositionReader
{
    private readonly TableColumn ra;

    /// <summary>The unit that the user chose, if any.</summary>
    private readonly AngleUnit? chosenUnit;

    /// <summary>The unit of a bare right ascension, if the user or the file says.</summary>
    private readonly AngleUnit? raUnit;

    private readonly bool decInRadians;
    private readonly UnitEvidence evidence;

    // Rows whose sexagesimal right ascension was taken for hours, and those of them that pass 24.
    private long sexagesimalRows;
    private long rowsPastLastHour;

    public PositionReader(TableColumn ra, TableColumn dec, CatalogueOptions options, FieldCircle? field)
    {
        RequireJ2000(ra);
        RequireJ2000(dec);
        this.ra = ra;
        evidence = new UnitEvidence(field);
        if (options.RaUnit is { } option)
            chosenUnit = UnitOf(option) ?? throw Ask($"Unknown raUnit {Notes.Quote(option)}.");

        // Radians on either column hold for the other too, unless it says otherwise.
        var decUnit = StatedUnit(dec);
        raUnit = chosenUnit ?? StatedUnit(ra);
        if (decUnit == AngleUnit.Radians)
            raUnit ??= AngleUnit.Radians;
        decInRadians = (decUnit ?? raUnit) == AngleUnit.Radians;
    }

    /// <summary>Whether a statement of system and equinox, such as "FK5 2000.0", is one that ICRS can stand for.</summary>
    public static bool IsJ2000(string frame) => frame.Contains("ICRS", StringComparison.OrdinalIgnoreCase) || !OtherFrame().IsMatch(frame);

    /// <summary>From 0 up to 360; null if out of range.</summary>
    public double? RaDeg(AngleText written, AngleText dec)
    {
        var unit = written.Form switch
        {
            AngleForm.Hours => AngleUnit.Hours,
            AngleForm.Degrees => AngleUnit.Degrees,
            AngleForm.Sexagesimal => SexagesimalUnit(written.Value),
            _ => raUnit,
        };
        var degrees = InDegrees(written.Value, unit);

        // Some tools wrap a field across RA 0 into negative numbers, but -99 and below mean "none".
        if (degrees is <= -90 or > 360)
            return null;
        if (unit is null)
            evidence.See(written.Value, dec.Value, couldBeRadians: dec.Form == AngleForm.Number);
        return degrees is >= 0 and < 360 ? degrees : Astrometry.SkyVector.Wrap(degrees);
    }

    /// <summary>Null if out of range.</summary>
    public double? DecDeg(AngleText written)
    {
        var degrees = written.Form == AngleForm.Number && decInRadians ? double.RadiansToDegrees(written.Value) : written.Value;
        return written.Form != AngleForm.Hours && Math.Abs(degrees) <= 90 ? degrees : null;
    }

    /// <summary>Whether two bare numbers are a position beyond a field. If so they have been noted, and need not be read again.</summary>
    public bool IsSoundAndOutside(double rightAscension, double declination, FieldCircle field)
    {
        var dec = new AngleText(declination, AngleForm.Number);
        return DecDeg(dec) is { } decDeg
            && !field.Holds(InDegrees(rightAscension, raUnit), decDeg)
            && RaDeg(new AngleText(rightAscension, AngleForm.Number), dec) is not null;
    }

    /// <summary>Once every row has been seen, asks about the unit if they left it in doubt.</summary>
    public void Finish(Notes notes)
    {
        if (rowsPastLastHour > 1 && 2 * rowsPastLastHour > sexagesimalRows)
            throw Ask($"{ra.Name} is sexagesimal, but most values pass 24, so they cannot be hours.");
        if (!evidence.IsSmall)
            return;
        if (evidence.InDoubt)
            throw Ask($"{ra.Name} states no unit and never passes 24, so it may not be in degrees.");
        notes.Add(
            $"{ra.Name} states no unit and never passes 24. It is read as degrees, which fits the field; if it is hours, set raUnit.");
    }

    private static double InDegrees(double value, AngleUnit? unit) => unit switch
    {
        AngleUnit.Hours => AngleText.DegPerHour * value,
        AngleUnit.Radians => double.RadiansToDegrees(value),
        _ => value,
    };

    private static InputException Ask(string problem) =>
        new($"{problem} Choose raUnit: deg, hours or rad.") { Option = "raUnit", Choices = ["deg", "hours", "rad"] };

    private static AngleUnit? UnitOf(string text)
    {
        var match = Units().Match(text);
        if (!match.Success)
            return null;
        if (match.Groups["deg"].Success)
            return AngleUnit.Degrees;
        return match.Groups["rad"].Success ? AngleUnit.Radians : AngleUnit.Hours;
    }

    private static void RequireJ2000(TableColumn column)
    {
        if (IsJ2000(column.Frame ?? "") && IsJ2000(column.Unit ?? "") && !column.Name.Contains("1950", StringComparison.Ordinal))
            return;
        var described = $"{column.Name} {column.Frame}".Trim();
        throw new InputException($"{described} is not in ICRS or J2000 coordinates. Convert the positions first.");
    }

    /// <summary>What a column's unit says, or else its name.</summary>
    private AngleUnit? StatedUnit(TableColumn column)
    {
        var unit = column.Unit ?? "";
        if (chosenUnit is null && OtherUnit().IsMatch(unit))
            throw Ask($"{column.Name} is in {Notes.Quote(unit)}, which is not supported.");
        return UnitOf(unit) ?? UnitOf(KeyUnit().Match(column.Key).Value);
    }

    private AngleUnit SexagesimalUnit(double value)
    {
        if (chosenUnit is not null)
            return chosenUnit == AngleUnit.Degrees ? AngleUnit.Degrees : AngleUnit.Hours;
        if (raUnit == AngleUnit.Degrees)
            throw Ask($"{ra.Name} says degrees but is sexagesimal, which usually means hours.");
        sexagesimalRows++;
        if (value > 24)
            rowsPastLastHour++;
        return AngleUnit.Hours;
    }

    [GeneratedRegex(
        "(?<![a-z])((?<deg>d|deg(rees?)?|°|d+:?m+:?s+)|(?<rad>rad(ians?)?)|h|h(ou)?rs?|hourangle|h+:?m+:?s+)(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Units();

    [GeneratedRegex("(?<=(ra|dec?l?|alpha|delta|ion)(j?2000|icrs)?)(d|deg(rees?)?|rad(ians?)?|h|h(ou)?rs?|hms)(?=(j?2000|icrs)?$)")]
    private static partial Regex KeyUnit();

    [GeneratedRegex("^(mas|arcsec|arcmin|s)$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherUnit();

    [GeneratedRegex(@"FK4|galactic|ecl|gappt|(?<![0-9.])(18|19|20(?!00))[0-9]{2}", RegexOptions.IgnoreCase)]
    private static partial Regex OtherFrame();
}
