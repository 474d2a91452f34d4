using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Weighs whether right ascensions that are bare numbers can be anything but degrees.</summary>
/// <param name="field">Where the targets are expected, if that is known.</param>
internal sealed class UnitEvidence(FieldCircle? field)
{
    // Hours read as degrees squeeze a round field 15 times; this is the geometric mean of the two shapes.
    private const double MostElongated = 4;

    /// <summary>Targets that span more than this are no single field, and their shape says nothing.</summary>
    private const double WidestFieldDeg = 10;

    /// <summary>Fewer than one value in so many may pass 24 and still be a slip of the pen.</summary>
    private const int ValuesPerSlip = 50;

    // Of the positions whose right ascension is within 24.
    private (double Low, double High) raRange = (double.PositiveInfinity, double.NegativeInfinity);
    private (double Low, double High) decRange = (double.PositiveInfinity, double.NegativeInfinity);
    private bool allCouldBeRadians = true;

    private long count;
    private long pastLastHour;

    // How many fall in the field if read as degrees, and how many if read as hours or radians.
    private long insideAsDegrees;
    private long insideOtherwise;

    /// <summary>Whether the values, but for the odd slip of the pen, stay within 24.</summary>
    public bool IsSmall => count > 0 && ValuesPerSlip * pastLastHour < count;

    /// <summary>Whether neither the field's centre nor its shape speaks for degrees.</summary>
    public bool InDoubt
    {
        get
        {
            if (insideAsDegrees == 0 && insideOtherwise > 0)
                return true;
            if (insideAsDegrees > 0 && insideOtherwise == 0)
                return false;

            var middleDecDeg = (decRange.High + decRange.Low) / 2;
            var width = (raRange.High - raRange.Low) * double.CosPi(middleDecDeg / 180);
            var height = decRange.High - decRange.Low;
            var isRound = height <= WidestFieldDeg && width < MostElongated * height && height < MostElongated * width;
            return !isRound || (allCouldBeRadians && insideAsDegrees == 0);
        }
    }

    public void See(double ra, double dec, bool couldBeRadians)
    {
        count++;
        if (ra > 24)
        {
            pastLastHour++;
            return;
        }

        raRange = (Math.Min(raRange.Low, ra), Math.Max(raRange.High, ra));
        decRange = (Math.Min(decRange.Low, dec), Math.Max(decRange.High, dec));
        allCouldBeRadians &= couldBeRadians && ra <= Math.Tau && Math.Abs(dec) <= Math.PI / 2;
        if (field is null)
            return;

        if (field.Holds(ra, dec))
            insideAsDegrees++;
        var insideAsHours = field.Holds(AngleText.DegPerHour * ra, dec);
        if (insideAsHours || (allCouldBeRadians && field.Holds(double.RadiansToDegrees(ra), double.RadiansToDegrees(dec))))
            insideOtherwise++;
    }
}
