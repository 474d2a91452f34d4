using Swarmdeck.Core.Planning;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>
/// Chooses objects and arrival times. Each search gives campaigns of every length that it reached, for the caller to choose among.
/// </summary>
internal sealed class CampaignSearch(CampaignSpace space, IReadOnlyList<int> firsts, double limitMPerS, Allowance allowance)
{
    /// <summary>The longest leg, in even shares of the campaign.</summary>
    private const int LongestLegShares = 3;

    /// <summary>The campaigns kept for each arrival time, times the number of legs.</summary>
    private const int Breadth = 450;

    /// <summary>The campaigns kept for each arrival time in the first, quick search.</summary>
    private const int NarrowWidth = 2;

    /// <summary>So that the beam does not fill with reorderings of one cluster.</summary>
    private const int MostAtOneTarget = 2;

    /// <summary>The campaigns of each length that are passed on, in case the exact legs of the cheapest break a limit.</summary>
    private const int Spares = 5;

    /// <summary>
    /// Always takes the cheapest next leg that fits an even share of the time left. With a free start, that goes for the first too.
    /// </summary>
    public List<Arrival> Greedy()
    {
        var ends = Starts();
        var bars = new double[space.Steps + 1];
        var found = ends[..1];
        Arrival? cheapest;
        for (var leg = 0; leg < space.Legs; leg++)
        {
            cheapest = null;
            Array.Fill(bars, limitMPerS);
            foreach (var end in ends)
            {
                allowance.ThrowIfCancelled();
                var evenShare = (space.Steps - end.Step) / (space.Legs - leg);
                space.Extend(end, evenShare, bars, Take);
            }

            if (cheapest is null)
                break;
            found.Add(cheapest);
            ends = [cheapest];
        }

        return found;

        // With every bar lowered to this leg's, only a cheaper one is offered next.
        void Take(Arrival next)
        {
            cheapest = next;
            Array.Fill(bars, next.DeltaVMPerS);
        }
    }

    /// <summary>
    /// A beam search with a beam for each arrival time, as a campaign that has spent more time has less left to save delta-v with.
    /// </summary>
    public List<Arrival> Best()
    {
        var found = Greedy();

        // A narrow search first, whose result lets the wide one discard most legs unseen.
        int[] widths = [NarrowWidth, Math.Max(2 * NarrowWidth, Breadth / Math.Max(1, space.Legs))];
        foreach (var width in widths)
        {
            var bound = found.Where(end => end.Count > space.Legs).Min(end => (double?)end.DeltaVMPerS) ?? limitMPerS;
            var beam = Starts();
            for (var leg = 0; leg < space.Legs && beam.Count > 0 && !allowance.IsSpent(); leg++)
            {
                beam = Advance(beam, width, bound);
                found.AddRange(beam.OrderBy(end => end.DeltaVMPerS).Take(Spares));
            }
        }

        return found;
    }

    private List<Arrival> Starts() => [.. firsts.Select(target => new Arrival(target, 0, 0, null))];

    private List<Arrival> Advance(List<Arrival> beam, int width, double boundMPerS)
    {
        var kept = Enumerable.Range(0, space.Steps + 1).Select(_ => new List<Arrival>()).ToArray();
        var bars = Array.ConvertAll(kept, _ => boundMPerS);
        foreach (var end in beam.OrderBy(end => end.DeltaVMPerS))
        {
            allowance.ThrowIfCancelled();
            space.Extend(end, LongestLegShares * space.StepsPerLeg, bars, Keep);
        }

        return [.. kept.SelectMany(bucket => bucket)];

        void Keep(Arrival next)
        {
            var bucket = kept[next.Step];
            var place = bucket.FindIndex(other => other.DeltaVMPerS > next.DeltaVMPerS);
            bucket.Insert(place < 0 ? bucket.Count : place, next);
            if (bucket.Count(other => other.Target == next.Target) > MostAtOneTarget)
                bucket.RemoveAt(bucket.FindLastIndex(other => other.Target == next.Target));
            if (bucket.Count > width)
                bucket.RemoveAt(width);
            if (bucket.Count == width)
                bars[next.Step] = bucket[^1].DeltaVMPerS;
        }
    }
}
