using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Planning;

/// <summary>A sample that could be taken, and what it promises.</summary>
internal sealed record Prospect(Lie Lie, Vec2 AtM, HidingPlaces.View View, double Improvement);

/// <summary>A beam search over runs of samples, for the most worth in each second of travel and sampling.</summary>
internal sealed class Beam(SurveySettings settings, HidingPlaces hiding, double[] openNow, List<Prospect> prospects, Lie now)
{
    private const int Depth = 6;
    private const int Width = 6;

    /// <summary>
    /// Tether that is paid out must be reeled in again, so a run is charged for this share of that, and credited likewise.
    /// </summary>
    private const double ReturnShare = 0.7;

    private readonly LieTree tree = new([.. prospects.Select(prospect => prospect.Lie), now]);

    // A sample is never worth more after others than it is now, which spares working out most of them.
    private readonly double[] mostWorth = [.. prospects.Select(prospect => hiding.Gain(openNow, prospect.View) + prospect.Improvement)];

    public Prospect FirstOfBest()
    {
        List<Run> beam = [new Run([], 0, 0, openNow)];
        Run? best = null;
        for (var depth = 0; depth < Math.Min(Depth, prospects.Count); depth++)
        {
            beam = Extend(beam);
            best = best?.Rate >= beam[0].Rate ? best : beam[0];
        }

        return prospects[best!.Samples[0]];
    }

    /// <summary>The best runs that are one sample longer, best first.</summary>
    private List<Run> Extend(List<Run> beam)
    {
        var kept = new List<Run>();
        foreach (var run in beam)
        {
            var last = run.Samples is [.., var end] ? end : prospects.Count;
            var travelsM = tree.TravelsM(last);
            var lengthM = (last < prospects.Count ? prospects[last].Lie : now).LengthM;
            for (var next = 0; next < prospects.Count; next++)
            {
                var chargedM = travelsM[next] + ReturnShare * (prospects[next].Lie.LengthM - lengthM);
                var costS = run.CostS + settings.SampleS + chargedM / settings.SpeedMPerS;
                var toBeat = kept.Count < Width ? -1 : kept[^1].Rate;
                if ((run.Worth + mostWorth[next]) / costS <= toBeat || run.Samples.Contains(next))
                    continue;

                var worth = run.Worth + WorthAfter(run, prospects[next]);
                if (worth / costS > toBeat)
                    Keep(kept, new Run([.. run.Samples, next], worth, costS, run.Open));
            }
        }

        return kept.ConvertAll(run =>
        {
            var open = run.Open.ToArray();
            hiding.RuleOut(open, prospects[run.Samples[^1]].View);
            return run with { Open = open };
        });
    }

    /// <summary>Of runs that end close together only the best is kept, or the beam would hold six forms of one idea.</summary>
    private void Keep(List<Run> kept, Run run)
    {
        var endM = prospects[run.Samples[^1]].AtM;
        Predicate<Run> alike = other => prospects[other.Samples[^1]].AtM.DistanceTo(endM) < settings.Leak.LargestSpreadM;
        if (kept.Exists(other => other.Rate >= run.Rate && alike(other)))
            return;
        kept.RemoveAll(alike);
        kept.Insert(kept.FindLastIndex(other => other.Rate >= run.Rate) + 1, run);
        if (kept.Count > Width)
            kept.RemoveAt(Width);
    }

    /// <summary>Samples that are close together promise the same improvement, which can be had only once.</summary>
    private double WorthAfter(Run run, Prospect next)
    {
        var improvement = next.Improvement;
        var spreadM = settings.Leak.LargestSpreadM;
        for (var i = 0; improvement > 0 && i < run.Samples.Length; i++)
            improvement *= 1 - Math.Exp(-(prospects[run.Samples[i]].AtM - next.AtM).LengthSquared / (2 * spreadM * spreadM));
        return hiding.Gain(run.Open, next.View) + improvement;
    }

    /// <param name="Open">Where a leak could hide after it.</param>
    private sealed record Run(int[] Samples, double Worth, double CostS, double[] Open)
    {
        public double Rate => Worth / CostS;
    }
}
