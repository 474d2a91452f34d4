namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Weighs whether right ascensions that are bare numbers can be anything but degrees.</summary>
/// <param name="field">Where the targets are expected, if that is known.</param>
internal sealed class UnitEvidence(FieldCircle? field)
{
    // Hours read as degrees squeeze a round field 15 times; this is the geometric mean of the two shapes.
    private const double MostElongated = 4;
    private const double WidestFieldDeg = 10;

    private (double Low, double High) ra = (double.PositiveInfinity, double.NegativeInfinity);
    private (double Low, double High) dec = (double.PositiveInfinity, double.NegativeInfinity);
    private bool couldBeRadians = true;
    private long count;
    private long large;
    private long insideAsDegrees;
    private long insideOtherwise;

    /// <summary>Whether the values, but for the odd slip of the pen, stay within 24.</summary>
    public bool IsSmall => count > 0 && 50 * large < count;

    /// <summary>Whether neither the field's centre nor its shape speaks for degrees.</summary>
    public bool InDoubt
    {
        get
        {
            if (insideAsDegrees == 0 && insideOtherwise > 0)
                return true;
            if (insideAsDegrees > 0 && insideOtherwise == 0)
                return false;

            var width = (ra.High - ra.Low) * double.CosPi((dec.High + dec.Low) / 360);
            var height = dec.High - dec.Low;
            var isRound = height <= WidestFieldDeg && width < MostElongated * height && height < MostElongated * width;
            return !isRound || (couldBeRadians && insideAsDegrees == 0);
        }
    }

    public void See(double ra, double dec, bool couldBeRadians)
    {
        count++;
        if (ra > 24)
        {
            large++;
            return;
        }

        this.ra = (Math.Min(this.ra.Low, ra), Math.Max(this.ra.High, ra));
        this.dec = (Math.Min(this.dec.Low, dec), Math.Max(this.dec.High, dec));
        this.couldBeRadians &= couldBeRadians && ra <= Math.Tau && Math.Abs(dec) <= Math.PI / 2;
        if (field is null)
            return;

        insideAsDegrees += field.Holds(ra, dec) ? 1 : 0;
        if (field.Holds(15 * ra, dec) || (this.couldBeRadians && field.Holds(double.RadiansToDegrees(ra), double.RadiansToDegrees(dec))))
            insideOtherwise++;
    }
}
