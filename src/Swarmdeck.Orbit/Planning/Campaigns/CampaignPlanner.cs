using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>
/// Plans a removal campaign: as many objects as the limits allow, for the least delta-v.
/// <list type="number">
/// <item>Sort the catalogue into objects in orbit, and among those the candidates for a visit.</item>
/// <item>Search over estimated legs between the candidates.</item>
/// <item>Work out the legs of what was found in full, and take the best that passes the verifier.</item>
/// <item>Screen each of its legs against the objects in orbit.</item>
/// </list>
/// </summary>
public sealed class CampaignPlanner
{
    // These bound the time and the memory of the screen, of the search, and of its choice of a first object.
    private const int MostObjects = 50_000;
    private const int MostCandidates = 20_000;
    private const int MostFirsts = 1000;

    /// <summary>The legs' model is for near-circular orbits.</summary>
    private const double MostEccentricity = 0.1;

    /// <summary>Further from their epoch than this, elements are worth a warning.</summary>
    private const double StaleDays = 30;

    private readonly CampaignOptions options;
    private readonly Notes notes = new();
    private readonly int[] firsts;

    /// <exception cref="InputException">The options are wrong, or no object of the catalogue can be visited.</exception>
    public CampaignPlanner(ElementCatalogue catalogue, CampaignOptions options)
    {
        DeclaredLimits.Check(options);
        Require.InRange(options.StayDays, 0, options.DurationDays, "stayDays");
        Method = options.Method ?? OrbitMethods.Best;
        Catalogue = catalogue;
        this.options = options;
        Start = WholeSeconds(options.Start ?? catalogue.Objects.Max(set => set.Epoch));

        var newest = catalogue.Objects.GroupBy(set => set.NoradId, (_, sets) => sets.MaxBy(set => set.Epoch)!);
        InOrbit = [.. newest.Select(set => TrackedOrbit.Of(set, Start)).Where(IsInOrbit)];
        Require.InRange(InOrbit.Count, 0, MostObjects, "The number of near-Earth objects");

        Candidates = [.. InOrbit.Where(IsCandidate)];
        if (Candidates.Count == 0)
            throw new InputException($"No object of the catalogue can be visited. {string.Join(" ", notes.ToList().Take(3))}");
        Require.InRange(Candidates.Count, 1, MostCandidates, "The number of objects that could be visited");

        var stale = Candidates.Count(one => Math.Abs(one.EpochS) > StaleDays * CampaignSpace.DayS);
        if (stale > 0)
            notes.Add($"{stale} element sets are more than {StaleDays} days from the start, so their orbits are less certain.");
        firsts = options.FirstId is { } first ? [IndexOf(first)] : EvenlySpacedFirsts();
    }

    internal ElementCatalogue Catalogue { get; }

    internal string Method { get; }

    internal DateTime Start { get; }

    internal List<TrackedOrbit> Candidates { get; }

    /// <summary>Every object that legs are screened against.</summary>
    internal IReadOnlyList<TrackedOrbit> InOrbit { get; }

    /// <summary>A verified itinerary, which is shorter than the capacity if the limits allow no more.</summary>
    public Itinerary Plan(PlanningBudget budget)
    {
        var space = new CampaignSpace(Candidates, options);
        var allowance = new Allowance(budget);
        var search = new CampaignSearch(space, firsts, options.MaxDeltaVMPerS ?? double.MaxValue, allowance);
        var greedy = Choose(space, search.Greedy());
        var (itinerary, drifts) = Method == OrbitMethods.Greedy ? greedy : Choose(space, search.Best());
        var visits = Screened(itinerary.Visits, drifts, allowance, budget.Cancellation);
        List<string> shortfall = visits.Length < options.Capacity
            ? [$"The limits allow {visits.Length} of the {options.Capacity} objects asked for."]
            : [];
        return itinerary with
        {
            Visits = visits,
            GreedyDeltaVMPerS = greedy.Itinerary.Visits.Count == visits.Length ? greedy.Itinerary.DeltaVMPerS : null,
            Warnings = [.. shortfall, .. Catalogue.Warnings, .. notes.ToList()],
        };
    }

    private static DateTime WholeSeconds(DateTime time) => new(time.Ticks - time.Ticks % TimeSpan.TicksPerSecond, DateTimeKind.Utc);

    private bool IsInOrbit(TrackedOrbit one) => one.At(0).Error switch
    {
        PropagationError.None => true,
        PropagationError.DeepSpace => Skip(one, "deep-space objects", "it is a deep-space object"),
        _ => Skip(one, "decayed objects", "by the start it has decayed, or drag has taken its elements out of range"),
    };

    private bool IsCandidate(TrackedOrbit one)
    {
        var first = one.MeanAt(0);
        var last = one.MeanAt(options.DurationDays * CampaignSpace.DayS);
        if (first?.Eccentricity > MostEccentricity)
            return Skip(one, "eccentric objects", $"its eccentricity is over {MostEccentricity}");
        return new[] { first, last }.All(orbit => orbit?.PerigeeKm >= Earth.RadiusKm + options.LowestAltitudeKm)
            || Skip(one, "low objects", $"it is, or during the campaign sinks, under {options.LowestAltitudeKm} km");
    }

    private bool Skip(TrackedOrbit one, string sort, string reason)
    {
        var text = $"Object {one.Set} is not a candidate: {reason}.";
        if (options.FirstId is { } first && CatalogueBuilder.NumberOf(first) == one.Set!.NoradId)
            throw new InputException($"{text} Choose another first object.");
        notes.Add(sort, text);
        return false;
    }

    private int IndexOf(string id)
    {
        var number = CatalogueBuilder.NumberOf(id);
        var index = Candidates.FindIndex(one => one.Set!.NoradId == number);
        if (index < 0)
            throw new InputException($"The first object, {Notes.Quote(id)}, is not in the catalogue.");
        return index;
    }

    private int[] EvenlySpacedFirsts()
    {
        var stride = (Candidates.Count + MostFirsts - 1) / MostFirsts;
        return [.. Enumerable.Range(0, Candidates.Count).Where(index => index % stride == 0)];
    }

    /// <summary>The longest campaign that passes the verifier, and of those the cheapest. A lone visit always passes.</summary>
    private Draft Choose(CampaignSpace space, List<Arrival> found)
    {
        var longestFirst = found.GroupBy(end => end.Count).OrderByDescending(length => length.Key);
        return longestFirst.SelectMany(CheapestFirst).First(IsSound);

        IEnumerable<Draft> CheapestFirst(IEnumerable<Arrival> ends) =>
            ends.Select(end => WorkOut(space, end)).OrderBy(draft => draft.Itinerary.DeltaVMPerS);

        bool IsSound(Draft draft) => CampaignVerifier.Faults(Catalogue.Objects, options, draft.Itinerary).Count == 0;
    }

    private Draft WorkOut(CampaignSpace space, Arrival end)
    {
        var visits = new List<CampaignVisit>();
        var drifts = new List<MeanOrbit>();
        foreach (var arrival in end.Path())
        {
            var target = Candidates[arrival.Target];
            var arrivalS = Math.Floor(arrival.Step * space.StepS);
            CampaignLeg? leg = null;
            if (arrival.Before is { } before
                && Transfer.Between(Candidates[before.Target], target, SecondsTo(visits[^1].Departure), arrivalS) is { } way)
            {
                drifts.Add(way.Drift);
                leg = way.ToLeg();
            }

            var departure = Start.AddSeconds(Math.Floor(arrivalS + space.StayS));
            var orbit = target.MeanAt(arrivalS)!.Value.Shape;
            visits.Add(new CampaignVisit(target.Set!.NoradId, target.Set.Name, Start.AddSeconds(arrivalS), departure, orbit, leg));
        }

        var itinerary = new Itinerary
        {
            Method = Method,
            Candidates = Candidates.Count,
            Capacity = options.Capacity,
            DeltaVMPerS = Math.Round(visits.Sum(visit => visit.Leg?.DeltaVMPerS ?? 0), 2),
            DurationDays = Math.Round((visits[^1].Departure - Start).TotalDays, 2),
            Visits = visits,
        };
        return new Draft(itinerary, drifts);
    }

    /// <summary>The visits, with the close passes of each leg.</summary>
    private CampaignVisit[] Screened(
        IReadOnlyList<CampaignVisit> visits, List<MeanOrbit> drifts, Allowance allowance, CancellationToken cancellation)
    {
        var screened = visits.ToArray();
        Parallel.For(1, visits.Count, new ParallelOptions { CancellationToken = cancellation }, at =>
        {
            var passes = Screen(drifts[at - 1], visits[at - 1], visits[at], allowance);
            screened[at] = visits[at] with { Leg = visits[at].Leg! with { ClosePasses = passes } };
        });
        return screened;
    }

    /// <summary>The coast is screened on the drift orbit, and the approach and the stay on the target's own.</summary>
    private List<ClosePass> Screen(MeanOrbit drift, CampaignVisit from, CampaignVisit to, Allowance allowance)
    {
        var departureS = SecondsTo(from.Departure);
        var arrivalS = SecondsTo(to.Arrival);
        var endS = SecondsTo(to.Departure);
        var coast = TrackedOrbit.Coasting(drift, departureS);
        var target = Candidates[IndexOf(to.NoradId)];
        var passes = new List<ClosePass>();
        foreach (var other in InOrbit.Where(other => other != target && other.Set!.NoradId != from.NoradId))
        {
            allowance.ThrowIfCancelled();
            var coasting = PassScreen.Passes(coast, other, departureS, arrivalS, options.ScreenKm);
            var staying = PassScreen.Passes(target, other, arrivalS, endS, options.ScreenKm);
            foreach (var (timeS, missKm, speedKmPerS) in coasting.Concat(staying))
            {
                var time = Start.AddSeconds(Math.Round(timeS));
                passes.Add(new ClosePass(other.Set!.NoradId, time, Math.Round(missKm, 2), Math.Round(speedKmPerS, 2)));
            }
        }

        return [.. passes.OrderBy(pass => pass.Time)];
    }

    private double SecondsTo(DateTime time) => (time - Start).TotalSeconds;

    /// <summary>An itinerary that is not yet screened, with the drift orbit of each leg.</summary>
    private sealed record Draft(Itinerary Itinerary, List<MeanOrbit> Drifts);
}
