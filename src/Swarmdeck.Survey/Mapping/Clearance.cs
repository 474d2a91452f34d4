using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Mapping;

/// <summary>
/// Which leaks some readings rule out. A bell of rise A and spread s raises a reading at a distance d by A exp(-d² / 2s²). It is ruled out
/// if that is more than was read there, by enough to have been reported. So each reading sees √(2 ln(A / that much)) spreads far, and at
/// each point of the prior there is a largest spread that could still hide.
/// </summary>
internal sealed class Clearance
{
    /// <summary>A leak is said to be ruled out if it would be missed no more often than this.</summary>
    private const double RuledOutChance = 0.01;

    /// <summary>Beside a reading that rises this share of the least sought leak, another could add to it unnoticed.</summary>
    private const double MaskingShare = 0.25;

    /// <summary>Such a reading masks the ground to which it is the nearest, out to this many of the smallest sought spreads.</summary>
    private const double MaskingSpreads = 5;

    /// <summary>The chart has this many sizes, in tenths of the smallest sought.</summary>
    private const int Sizes = 20;

    /// <summary>Its strengths, as shares of the least sought.</summary>
    private static readonly double[] RiseShares = [0.25, 0.5, 1, 2];

    private readonly SurveySettings settings;
    private readonly IReadOnlyList<SurveyReading> readings;

    public Clearance(LeakPrior prior, SurveySettings settings, IReadOnlyList<SurveyReading> readings)
    {
        this.settings = settings;
        this.readings = readings;
        PointsM = prior.PointsM;
        Baseline = new Baseline(readings, settings);
        HiddenM = HiddenAt(settings.Leak.LeastRise);
    }

    public Baseline Baseline { get; }

    /// <summary>Those of the prior.</summary>
    public Vec2[] PointsM { get; }

    /// <summary>For each of them, the largest spread that a leak of the least sought rise could have there.</summary>
    public float[] HiddenM { get; }

    /// <summary>The chance that the least sought leak would have shown.</summary>
    public double Searched => 1 - MissChance(HiddenM, settings.Leak.SmallestSpreadM);

    /// <summary>For each point, whether it is too warm to judge. A planner seldom asks.</summary>
    private bool[] Masked => field ??= FindMasked();

    /// <summary>How a reading that rises so much sees leaks of some rise.</summary>
    public LeakSensitivity SensitivityAt(Vec2 atM, double readRise, double leakRise)
    {
        // One standard deviation more, as noise may take from a leak's rise as well as add to it.
        var telltale = Math.Max(0, readRise) + Baseline.SuspectRise + Baseline.NoiseStd;
        return new LeakSensitivity(atM, Math.Sqrt(2 * Math.Max(0, Math.Log(leakRise / telltale))));
    }

    public SurveyRuledOut Describe()
    {
        var leak = settings.Leak;
        double[] spreadsM = [.. Enumerable.Range(1, Sizes).Select(tenths => Math.Round(leak.SmallestSpreadM * tenths / 10, 6))];
        var byRise = Array.ConvertAll(RiseShares, share => ChancesAt(share * leak.LeastRise, spreadsM));
        var maskedPercent = Percent((double)Masked.Count(isMasked => isMasked) / Masked.Length);
        var sought = byRise[Array.IndexOf(RiseShares, 1)];
        return new SurveyRuledOut(Summary(sought.RuledOutFromM, maskedPercent), spreadsM, byRise, maskedPercent);
    }

    /// <summary>Rounded up, so that no chance is understated.</summary>
    private static double Percent(double chance) => Math.Ceiling(1000 * chance) / 10;

    private bool[] FindMasked()
    {
        var maskingRise = Math.Max(MaskingShare * settings.Leak.LeastRise, Baseline.SuspectRise);
        var byWarmth = readings.ToLookup(reading => Baseline.RiseOf(reading) > maskingRise, reading => new LeakSensitivity(reading.AtM, 1));
        var toWarmM = LeakSensitivity.HiddenM(PointsM, byWarmth[true]);
        var toCoolM = LeakSensitivity.HiddenM(PointsM, byWarmth[false]);
        return [.. toWarmM.Zip(toCoolM, (warmM, coolM) => warmM < Math.Min(coolM, MaskingSpreads * settings.Leak.SmallestSpreadM))];
    }

    private float[] HiddenAt(double leakRise) =>
        LeakSensitivity.HiddenM(PointsM, readings.Select(reading => SensitivityAt(reading.AtM, Baseline.RiseOf(reading), leakRise)));

    private double MissChance(float[] hiddenM, double spreadM)
    {
        var masked = Masked;
        var judged = 0;
        var missed = 0;
        for (var point = 0; point < hiddenM.Length; point++)
        {
            judged += masked[point] ? 0 : 1;
            missed += !masked[point] && hiddenM[point] > spreadM ? 1 : 0;
        }

        return judged == 0 ? 1 : (double)missed / judged;
    }

    private MissChances ChancesAt(double rise, double[] spreadsM)
    {
        var hiddenM = HiddenAt(rise);
        var largestFirst = hiddenM.Where((_, point) => !Masked[point]).OrderDescending().ToList();
        var fromM = largestFirst.Count == 0 ? double.PositiveInfinity : largestFirst[(int)(RuledOutChance * largestFirst.Count)];

        // A leak wider than those sought may raise all the readings alike, and pass for the background.
        double? ruledOutFromM = fromM <= settings.Leak.LargestSpreadM ? Math.Ceiling(100 * fromM) / 100 : null;
        return new MissChances(rise, Array.ConvertAll(spreadsM, spreadM => Percent(MissChance(hiddenM, spreadM))), ruledOutFromM);
    }

    private string Summary(double? ruledOutFromM, double maskedPercent)
    {
        var leak = settings.Leak;
        var rising = $"that rises {leak.LeastRise:G4} {settings.Unit}";
        var ruledOut = ruledOutFromM is { } fromM
            ? $"An unseen leak {rising} is ruled out at 99% from a spread of {fromM:0.##} m up."
            : $"No size of leak {rising} is ruled out.";

        // The size that tells most: the least sought if that may be there, and otherwise half of what is ruled out.
        var smallM = ruledOutFromM <= leak.SmallestSpreadM ? ruledOutFromM.Value / 2 : leak.SmallestSpreadM;
        var left = $" One of {smallM:0.###} m would be missed {Math.Ceiling(100 * MissChance(HiddenM, smallM))}% of the time.";
        var warm = maskedPercent > 0 ? $" On the {maskedPercent:0.#}% of the place that suspected leaks warm, another could hide." : "";
        return ruledOut + left + warm;
    }
}
