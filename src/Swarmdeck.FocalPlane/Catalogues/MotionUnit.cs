using System.Text.RegularExpressions;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Settles the unit of a file's proper motions, from the user, the file, or the size of the values.</summary>
internal sealed partial class MotionUnit(string? chosen)
{
    public const double MasPerDeg = 3.6e6;
    private const double MasPerArcsec = 1000;

    // Barnard's Star, the fastest known.
    private const double FastestArcsecPerYr = 10.4;

    private double largest;

    /// <summary>What the file says, in a column's unit or name.</summary>
    public string? Stated { get; set; }

    /// <summary>Whether the format, though not the file, prescribes arcseconds a year.</summary>
    public bool UsuallyArcsec { get; set; }

    public void See(double? ra, double? dec)
    {
        var size = Math.Max(Math.Abs(ra ?? 0), Math.Abs(dec ?? 0));
        if (size > largest && MissingMarks.InMotion(ra, dec) is null)
            largest = size;
    }

    /// <summary>The factor to milliarcseconds a year; 0 if the motions are to be ignored.</summary>
    public double Finish(Notes notes)
    {
        if (chosen == "none")
            return 0;
        if (chosen is not null)
            return Factor(chosen) ?? throw Ask($"Unknown pmUnit {Notes.Quote(chosen)}.");
        if (largest == 0)
            return 1;
        if (Stated is not null)
            return Factor(Stated) ?? throw Ask($"The unit of the proper motions, {Notes.Quote(Stated)}, is not known.");

        // Only a few hundred stars pass one arcsecond a year, and a whole field under one milliarcsecond is as rare.
        var looksLikeArcsec = largest <= 1;
        if (largest <= FastestArcsecPerYr && looksLikeArcsec != UsuallyArcsec)
            throw Ask($"The proper motions state no unit and reach {largest:G4}, which could be mas/yr or arcsec/yr.");
        var unit = looksLikeArcsec ? "arcsec/yr" : "mas/yr";
        notes.Add($"The proper motions state no unit and reach {largest:G4}, so they are read as {unit}; pmUnit chooses.");
        return looksLikeArcsec ? MasPerArcsec : 1;
    }

    private static double? Factor(string unit)
    {
        // A zero means a scale, as in 0.1mas/yr, which the letters alone would hide.
        var letters = string.Concat(unit.Where(c => char.IsLetter(c) || c == '"'));
        var match = Known().Match(letters);
        if (!match.Success || unit.Contains('0'))
            return null;
        if (match.Groups["mas"].Success)
            return 1;
        return match.Groups["deg"].Success ? MasPerDeg : MasPerArcsec;
    }

    private static InputException Ask(string problem) =>
        new($"{problem} Choose pmUnit: mas/yr, arcsec/yr or none.") { Option = "pmUnit", Choices = ["mas/yr", "arcsec/yr", "none"] };

    [GeneratedRegex("""^((?<mas>mas|m(illi)?arcsec)|(?<deg>deg)|arcsec|as|")(per)?(y|yr|year|a)?$""", RegexOptions.IgnoreCase)]
    private static partial Regex Known();
}
