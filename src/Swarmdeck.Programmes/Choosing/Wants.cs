using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Programmes.Geometry;
using Swarmdeck.Programmes.Ledger;

namespace Swarmdeck.Programmes.Choosing;

/// <summary>A target that wants the next exposure.</summary>
/// <param name="Share">How much of what it still needs that exposure is, from 0 to 1.</param>
/// <param name="Weight">What that exposure of it is worth.</param>
internal readonly record struct Want(Entry Entry, SkyVector Place, double Share, double Weight, bool IsPlanned)
{
    /// <summary>How many wanted targets, itself included, are about as near it as two fibres can come.</summary>
    public int Crowd { get; init; }

    /// <summary>
    /// A tile's own targets count this many times as much when fibres are given out, since no other tile has a place for them.
    /// </summary>
    public double Claim => IsPlanned ? 4 : 1;
}

/// <summary>The targets around one place that want the next exposure, in the order in which they are given fibres.</summary>
internal sealed class Wants
{
    /// <summary>
    /// Each rival adds this share to a target's worth, up to so many. A crowd takes many fields, so it must be begun early.
    /// </summary>
    private const double CrowdBonus = 0.03;
    private const int MostRivals = 10;

    /// <param name="reach">That of the one instrument, which may be less than the programme's.</param>
    /// <param name="planned">The targets that the tiling has for this field.</param>
    public Wants(List<Placed> near, Programme programme, SiteReach reach, FieldQuestion question, HashSet<string> planned, PlateRules rules)
    {
        var here = programme with { Reach = reach };
        var wants = new List<Want>();
        foreach (var (entry, place) in near.Where(one => one.Entry.IsWantedIn(here)))
        {
            var left = entry.VisitsLeft(question.ExposureS) - question.Expected.GetValueOrDefault(entry.Target.Id);
            if (left > 0)
                wants.Add(new Want(entry, place, 1.0 / left, entry.WeightIn(programme) / left, planned.Contains(entry.Target.Id)));
        }

        CountCrowds(wants, rules);
        All = [.. wants.OrderByDescending(want => want.Claim * want.Weight).ThenByDescending(want => want.Crowd)];
    }

    public Want[] All { get; }

    /// <summary>Gives out a field's fibres, and says what those are worth.</summary>
    public double Fill(Seating seating)
    {
        var worth = 0.0;
        for (var index = 0; index < All.Length && !seating.IsFull; index++)
        {
            ref readonly var want = ref All[index];
            if (seating.TryAdd(index, want.Place))
                worth += want.Weight * (1 + CrowdBonus * Math.Min(MostRivals, want.Crowd - 1));
        }

        return worth;
    }

    public List<Want> SeatedIn(Seating seating) =>
        [.. seating.Held.ToArray().Where(index => index != Seating.None).Select(index => All[index])];

    /// <summary>By boxes, which is rough, but takes no longer in the densest cluster.</summary>
    private static void CountCrowds(List<Want> wants, PlateRules rules)
    {
        var boxesPerRadian = SkyVector.ArcsecPerRadian / (rules.Reach.SeparationMm * rules.Optics.PlateScaleArcsecPerMm);
        var counts = wants.CountBy(BoxOf).ToDictionary();
        foreach (ref var want in CollectionsMarshal.AsSpan(wants))
            want = want with { Crowd = counts[BoxOf(want)] };

        (int, int, int) BoxOf(Want want) => (Along(want.Place.X), Along(want.Place.Y), Along(want.Place.Z));

        int Along(double coordinate) => (int)Math.Floor(coordinate * boxesPerRadian);
    }
}
