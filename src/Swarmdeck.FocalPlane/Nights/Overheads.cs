namespace Swarmdeck.FocalPlane.Nights;

/// <summary>The time between exposures, for simulating and for planning ahead. All of it is assumed.</summary>
public static class Overheads
{
    /// <summary>The guider needs its fibres on their stars, so this follows both the slew and the move.</summary>
    public const double AcquisitionS = 10;

    private const double SlewDegPerS = 1;
    private const double SettleS = 10;

    public static double SlewS(double angleDeg) => SettleS + angleDeg / SlewDegPerS;

    /// <summary>From the end of one exposure to the start of the next. The fibres are placed during the slew.</summary>
    public static double BetweenS(double angleDeg) => Math.Max(NightRun.LeadS, SlewS(angleDeg) + AcquisitionS);
}
