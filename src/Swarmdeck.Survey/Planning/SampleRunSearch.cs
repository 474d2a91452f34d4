using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Planning;

/// <summary>A sample that could be taken, and what it promises.</summary>
/// <param name="Seen">The suspects that it would settle.</param>
/// <param name="Improvement">What it is expected to add to the nearest warm summit.</param>
internal sealed record SampleCandidate(TetherPath Path, Vec2 AtM, ulong[] Seen, double Improvement);

/// <summary>A beam search over runs of samples, for the most worth in each second of travel and sampling.</summary>
/// <param name="now">The tether as it lies.</param>
internal sealed class SampleRunSearch(SurveySettings settings, Suspects suspects, List<SampleCandidate> candidates, TetherPath now)
{
    /// <summary>The samples in a run, and the runs kept of each length. Both trade foresight against the time to plan.</summary>
    private const int Depth = 6;

    private const int Width = 6;

    /// <summary>
    /// Tether that is paid out must be reeled in again, so a run is charged for this share of that, and credited likewise.
    /// </summary>
    private const double ReturnShare = 0.7;

    private readonly double spreadM = settings.Leak.WorkingSpreadM();
    private readonly TetherPathTree tree = new([.. candidates.Select(candidate => candidate.Path), now]);

    // A sample is never worth more after others than it is now, which spares working out most of them.
    private readonly double[] mostWorth =
        [.. candidates.Select(candidate => suspects.ChanceOf(candidate.Seen, Suspects.None) + candidate.Improvement)];

    public SampleCandidate FirstOfBest()
    {
        List<Run> beam = [new Run([], 0, 0, Suspects.None)];
        Run? best = null;
        for (var depth = 0; depth < Math.Min(Depth, candidates.Count); depth++)
        {
            beam = Extend(beam);
            if (best is null || beam[0].Rate > best.Rate)
                best = beam[0];
        }

        return candidates[best!.Samples[0]];
    }

    /// <summary>The best runs that are one sample longer, best first.</summary>
    private List<Run> Extend(List<Run> beam)
    {
        var kept = new List<Run>();
        foreach (var run in beam)
        {
            // In the tree, the tether as it lies comes after the candidates.
            var last = run.Samples is [.., var end] ? end : candidates.Count;
            var travelsM = tree.TravelsM(last);
            var lengthM = (last < candidates.Count ? candidates[last].Path : now).LengthM;
            for (var next = 0; next < candidates.Count; next++)
            {
                var chargedM = travelsM[next] + ReturnShare * (candidates[next].Path.LengthM - lengthM);
                var costS = run.CostS + settings.SampleS + chargedM / settings.SpeedMPerS;
                var toBeat = kept.Count < Width ? -1 : kept[^1].Rate;
                if ((run.Worth + mostWorth[next]) / costS <= toBeat || run.Samples.Contains(next))
                    continue;

                var worth = run.Worth + WorthAfter(run, candidates[next]);
                if (worth / costS > toBeat)
                    Keep(kept, new Run([.. run.Samples, next], worth, costS, run.Seen));
            }
        }

        return kept.ConvertAll(run => run with { Seen = Suspects.Union(run.Seen, candidates[run.Samples[^1]].Seen) });
    }

    /// <summary>Of runs that end close together only the best is kept, or the beam would hold six forms of one idea.</summary>
    private void Keep(List<Run> kept, Run run)
    {
        var endM = candidates[run.Samples[^1]].AtM;
        if (kept.Exists(other => other.Rate >= run.Rate && IsAlike(other)))
            return;

        kept.RemoveAll(IsAlike);
        kept.Insert(kept.FindLastIndex(other => other.Rate >= run.Rate) + 1, run);
        if (kept.Count > Width)
            kept.RemoveAt(Width);

        bool IsAlike(Run other) => candidates[other.Samples[^1]].AtM.DistanceTo(endM) < spreadM;
    }

    /// <summary>Samples that are close together promise the same improvement, which can be had only once.</summary>
    private double WorthAfter(Run run, SampleCandidate next)
    {
        var improvement = next.Improvement;
        for (var i = 0; improvement > 0 && i < run.Samples.Length; i++)
        {
            var apartM = candidates[run.Samples[i]].AtM - next.AtM;
            improvement *= 1 - Math.Exp(-apartM.LengthSquared / (2 * spreadM * spreadM));
        }

        return suspects.ChanceOf(next.Seen, run.Seen) + improvement;
    }

    /// <param name="Seen">The suspects that it settles.</param>
    private sealed record Run(int[] Samples, double Worth, double CostS, ulong[] Seen)
    {
        public double Rate => Worth / CostS;
    }
}
