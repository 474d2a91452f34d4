using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Simulation;

/// <summary>Compares what a survey reported with the leaks that there were.</summary>
/// <remarks>
/// A leak is missed if none is suspected within 1 m or two spreads of it. The stated chances of a miss are added up beside the misses, so
/// the two can be compared.
/// </remarks>
internal static class TrialJudge
{
    public const string RuledOutMissed = "ruledOutMissed";

    // A leak is found if one is suspected within this many of its spreads or, as a rover keeps to its slots, within this distance.
    private const double FoundWithinSpreads = 2;
    private const double FoundWithinM = 1;

    /// <summary>
    /// A suspected leak is false where the true ones together raise the field by less than this share of the weakest's rise.
    /// </summary>
    private const double FalseShare = 0.02;

    /// <summary>Leaks up to this many times the size from which they were said to be ruled out are the hardest test of that.</summary>
    private const double BorderlineShare = 1.5;

    public static Dictionary<string, double> Judge(SurveyResult result, IReadOnlyList<SurveyHotSpot> leaks, Vec2 entryM)
    {
        // With no leak suspected, the guess is the highest reading.
        var highestM = result.Scene?.Readings.MaxBy(reading => reading.Value)?.AtM ?? entryM;
        var guessesM = result.Leaks.Select(leak => leak.AtM).DefaultIfEmpty(highestM).ToList();
        var ruledOut = leaks.Where(leak => SizeM(leak) >= RowOf(leak)?.RuledOutFromM).ToList();
        var borderline = ruledOut.FindAll(leak => SizeM(leak) < BorderlineShare * RowOf(leak)!.RuledOutFromM);
        return new Dictionary<string, double>
        {
            ["leakErrorM"] = leaks.Max(leak => guessesM.Min(guess => guess.DistanceTo(leak.AtM))),
            ["inRegionPercent"] = leaks.Average(leak => result.Leaks.Any(suspected => Holds(suspected, leak.AtM)) ? 100.0 : 0),
            ["suspectedLeaks"] = result.Leaks.Count,
            ["falseLeaks"] = result.Leaks.Count(IsFalse),
            ["leaks"] = leaks.Count,
            ["missed"] = leaks.Count(IsMissed),
            ["statedMisses"] = leaks.Sum(StatedMissChance),
            ["ruledOut"] = ruledOut.Count,
            [RuledOutMissed] = ruledOut.Count(IsMissed),
            ["borderline"] = borderline.Count,
            ["borderlineMissed"] = borderline.Count(IsMissed),
            ["confidentPercent"] = result.Ending == SurveyEnding.Confident ? 100 : 0,
            ["maskedPercent"] = result.RuledOut!.MaskedPercent,
            ["samples"] = result.Samples,
            ["durationS"] = result.DurationS!.Value,
        };

        bool IsMissed(SurveyHotSpot leak) => !result.Leaks.Any(suspected => IsAt(leak, suspected));

        bool IsFalse(SuspectedLeak suspected) => !leaks.Any(leak => IsAt(leak, suspected))
            && leaks.Sum(leak => leak.RiseAt(suspected.AtM)) < FalseShare * leaks.Min(leak => leak.Rise);

        // The result is read as a person would read its chart: at the next weaker strength and the next smaller size.
        MissChances? RowOf(SurveyHotSpot leak) => result.RuledOut!.ByRise.LastOrDefault(row => row.Rise <= leak.Rise);

        double StatedMissChance(SurveyHotSpot leak)
        {
            var smaller = result.RuledOut!.SpreadsM.Count(spreadM => spreadM <= SizeM(leak));
            return smaller > 0 && RowOf(leak) is { } row ? row.MissPercent[smaller - 1] / 100 : 1;
        }
    }

    private static double SizeM(SurveyHotSpot leak) => Math.Min(leak.SpreadM.X, leak.SpreadM.Y);

    private static bool IsAt(SurveyHotSpot leak, SuspectedLeak suspected) =>
        leak.SpreadsTo(suspected.AtM) <= FoundWithinSpreads || leak.AtM.DistanceTo(suspected.AtM) <= FoundWithinM;

    private static bool Holds(SuspectedLeak leak, Vec2 pointM)
    {
        var offset = (pointM - leak.AtM).Rotated(-leak.AngleDeg);
        return new Vec2(offset.X / leak.SemiMajorM, offset.Y / leak.SemiMinorM).Length <= 1;
    }
}
