using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Nights;

namespace Swarmdeck.Programmes.Choosing;

/// <summary>How the sky favours one field now. Each factor is 1 for no effect, and multiplies the worth of its targets.</summary>
internal sealed record Prospect
{
    public double AltitudeFactor { get; init; } = 1;

    public double MoonFactor { get; init; } = 1;

    public double SlewFactor { get; init; } = 1;

    public double SettingFactor { get; init; } = 1;

    public double Factor => AltitudeFactor * MoonFactor * SlewFactor * SettingFactor;

    public double SlewDeg { get; init; }

    // The rest is absent in a night that has no date. The Moon's distance is also absent while it is down.
    public double? AltitudeDeg { get; init; }

    public double? MoonDeg { get; init; }

    /// <summary>Until it leaves the limits, if that is soon and before dawn.</summary>
    public double? SetsInS { get; init; }

    public DateTime? LatestStart { get; init; }

    public IEnumerable<string> Reasons()
    {
        if (AltitudeDeg is { } altitudeDeg)
        {
            yield return $"It stands at {altitudeDeg:0}° (× {AltitudeFactor:0.00}).";
            yield return MoonDeg is { } moonDeg ? $"The Moon is {moonDeg:0}° away (× {MoonFactor:0.00})." : "The Moon is down.";
        }

        if (SlewDeg > 0)
            yield return $"The slew is {SlewDeg:0}° (× {SlewFactor:0.00}).";
        if (SetsInS is { } setsInS)
            yield return $"It leaves the limits in {setsInS / 60:0} minutes (× {SettingFactor:0.00}).";
    }
}

/// <summary>The sky over the next hours, by which any number of fields are judged for one question.</summary>
internal sealed class SkyWindow
{
    /// <summary>
    /// Limits are checked at moments this far apart, on both sides of an exposure. Between them they cannot be broken by much.
    /// </summary>
    private const double StepS = 120;

    /// <summary>A field must keep its limits even if its fibres and its guiding take this much longer than they usually do.</summary>
    private const double SlackS = 180;

    /// <summary>A field that leaves the limits within this of its exposure's end is worth more, as it may get no other chance.</summary>
    private const double SoonS = 3 * 3600;

    // The weights are assumptions: the bonus of a field that is about to set, and the loss to a full Moon right beside it.
    private const double SettingBonus = 0.3;
    private const double MoonLoss = 0.5;

    /// <summary>The Moon's light is taken to fall by a factor of e over this angle.</summary>
    private const double MoonScaleDeg = 40;

    /// <summary>The Moon counts as risen from here, which allows for refraction, its disc and the time between two moments.</summary>
    private const double MoonriseDeg = -1.5;

    private readonly SkyLimits limits;
    private readonly FieldQuestion question;
    private readonly double fieldRadiusDeg;
    private readonly double leastSine;
    private readonly double mostMoonCosine;

    /// <summary>From now for as long as it stays dark, up to the furthest that matters.</summary>
    private readonly List<Moment> moments = [];

    public SkyWindow(SkyLimits limits, FieldQuestion question, double fieldRadiusDeg)
    {
        this.limits = limits;
        this.question = question;
        this.fieldRadiusDeg = fieldRadiusDeg;
        leastSine = double.SinPi((limits.MinAltitudeDeg + SkyLimits.MarginDeg) / 180);
        mostMoonCosine = double.CosPi(Math.Min(180, limits.MinMoonSeparationDeg + SkyLimits.MarginDeg) / 180);
        if (question.Time is not { } now)
            return;

        for (var afterS = 0.0; afterS <= question.DelayS + question.ExposureS + SoonS; afterS += StepS)
        {
            var sky = new SunAndMoon(now.AddSeconds(afterS), limits.Site);
            if (!limits.IsDark(sky))
                break;
            moments.Add(new Moment(sky.Up, sky.Moon, sky.MoonAltitudeDeg > MoonriseDeg, sky.MoonLitPercent / 100));
        }
    }

    /// <summary>Null for a field that would break a limit, or that a person has skipped.</summary>
    public Prospect? Of(SkyVector centre)
    {
        var clear = 0;
        while (clear < moments.Count && Allows(moments[clear], centre))
            clear++;
        if (question.Time is not null && clear == 0)
            return null;
        if (question.Avoided.Any(place => DegreesTo(place, centre) < fieldRadiusDeg))
            return null;

        var slewDeg = question.Pointing is { } pointing ? DegreesTo(pointing, centre) : 0;
        var betweenS = Overheads.BetweenS(slewDeg);
        var prospect = new Prospect
        {
            SlewDeg = slewDeg,
            SlewFactor = (question.ExposureS + Overheads.BetweenS(0)) / (question.ExposureS + betweenS),
        };
        if (question.Time is not { } now)
            return prospect;

        var clearS = (clear - 1) * StepS;
        var opensS = question.DelayS + betweenS;
        var spareS = clearS - opensS - question.ExposureS;
        if (spareS < SlackS)
            return null;

        var middle = moments[(int)Math.Round((opensS + question.ExposureS / 2) / StepS)];
        var sets = clear < moments.Count;
        var moonDeg = middle.IsMoonUp ? middle.Moon.DegreesTo(centre) : (double?)null;
        return prospect with
        {
            AltitudeDeg = 90 - middle.Up.DegreesTo(centre),
            AltitudeFactor = AltitudeFactor(centre, middle),
            MoonDeg = moonDeg,
            MoonFactor = moonDeg is { } apartDeg ? 1 - MoonLoss * middle.MoonLit * Math.Exp(-apartDeg / MoonScaleDeg) : 1,
            SetsInS = sets ? clearS : null,
            SettingFactor = sets ? 1 + SettingBonus * Math.Max(0, 1 - spareS / SoonS) : 1,
            LatestStart = now.AddSeconds(clearS - question.ExposureS),
        };
    }

    private static double DegreesTo(SkyPlace place, SkyVector centre) => SkyVector.Towards(place.RaDeg, place.DecDeg).DegreesTo(centre);

    private bool Allows(Moment moment, SkyVector centre) =>
        moment.Up.Dot(centre) >= leastSine && !(moment.IsMoonUp && moment.Moon.Dot(centre) > mostMoonCosine);

    /// <summary>
    /// The root of the field's least air mass over its present one. Against its own best, so that a field which never stands high still
    /// has its turn when it culminates.
    /// </summary>
    private double AltitudeFactor(SkyVector centre, Moment moment)
    {
        var highestSine = double.CosPi((centre.Angles.DecDeg - limits.Site.LatitudeDeg) / 180);
        return Math.Sqrt(Math.Min(1, moment.Up.Dot(centre) / highestSine));
    }

    private readonly record struct Moment(SkyVector Up, SkyVector Moon, bool IsMoonUp, double MoonLit);
}
