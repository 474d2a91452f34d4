namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Weighs whether right ascensions that are bare numbers can be anything but degrees.</summary>
/// <param name="field">Where the targets are expected, if that is known.</param>
internal sealed class UnitEvidence(FieldCircle? field)
{
    // Hours read as degrees squeeze a round field 15 times; this is the geometric mean of the two shapes.
    private const double MostElongated = 4;
    private const double WidestFieldDeg = 10;

    private (double Low, double High) _ra = (double.PositiveInfinity, double.NegativeInfinity);
    private (double Low, double High) _dec = (double.PositiveInfinity, double.NegativeInfinity);
    private bool _couldBeRadians = true;
    private long _count;
    private long _large;
    private long _insideAsDegrees;
    private long _insideOtherwise;

    /// <summary>Whether the values, but for the odd slip of the pen, stay within 24.</summary>
    public bool IsSmall => _count > 0 && 50 * _large < _count;

    /// <summary>Whether neither the field's centre nor its shape speaks for degrees.</summary>
    public bool InDoubt
    {
        get
        {
            if (_insideAsDegrees == 0 && _insideOtherwise > 0)
                return true;
            if (_insideAsDegrees > 0 && _insideOtherwise == 0)
                return false;

            var width = (_ra.High - _ra.Low) * double.CosPi((_dec.High + _dec.Low) / 360);
            var height = _dec.High - _dec.Low;
            var isRound = height <= WidestFieldDeg && width < MostElongated * height && height < MostElongated * width;
            return !isRound || (_couldBeRadians && _insideAsDegrees == 0);
        }
    }

    public void See(double ra, double dec, bool couldBeRadians)
    {
        _count++;
        if (ra > 24)
        {
            _large++;
            return;
        }

        (_ra, _dec) = ((Math.Min(_ra.Low, ra), Math.Max(_ra.High, ra)), (Math.Min(_dec.Low, dec), Math.Max(_dec.High, dec)));
        _couldBeRadians &= couldBeRadians && ra <= Math.Tau && Math.Abs(dec) <= Math.PI / 2;
        if (field is null)
            return;

        _insideAsDegrees += field.Holds(ra, dec) ? 1 : 0;
        if (field.Holds(15 * ra, dec) || (_couldBeRadians && field.Holds(double.RadiansToDegrees(ra), double.RadiansToDegrees(dec))))
            _insideOtherwise++;
    }
}
