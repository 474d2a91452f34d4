using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>Plans a removal campaign: as many objects as the limits allow, for the least delta-v.</summary>
public sealed class CampaignPlanner
{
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
        InOrbit = [.. catalogue.Objects.GroupBy(set => set.NoradId, (_, sets) => Tracked.Of(sets.MaxBy(set => set.Epoch)!, Start))
            .Where(IsInOrbit)];
        Require.InRange(InOrbit.Count, 0, MostObjects, "The number of near-Earth objects");
        Candidates = [.. InOrbit.Where(IsCandidate)];
        if (Candidates.Count == 0)
            throw new InputException($"No object of the catalogue can be visited. {string.Join(" ", notes.ToList().Take(3))}");
        Require.InRange(Candidates.Count, 1, MostCandidates, "The number of objects that could be visited");
        if (Candidates.Count(one => Math.Abs(one.EpochS) > StaleDays * CampaignSpace.DayS) is > 0 and var stale)
            notes.Add($"{stale} element sets are more than {StaleDays} days from the start, so their orbits are less certain.");

        var stride = (Candidates.Count + MostFirsts - 1) / MostFirsts;
        firsts = options.FirstId is { } first
            ? [IndexOf(first)]
            : [.. Enumerable.Range(0, Candidates.Count).Where(index => index % stride == 0)];
    }

    internal ElementCatalogue Catalogue { get; }

    internal string Method { get; }

    internal DateTime Start { get; }

    internal List<Tracked> Candidates { get; }

    /// <summary>Every object that legs are screened against.</summary>
    internal IReadOnlyList<Tracked> InOrbit { get; }

    /// <summary>A verified itinerary, which is shorter than the capacity if the limits allow no more.</summary>
    public Itinerary Plan(PlanningBudget budget)
    {
        var space = new CampaignSpace(Candidates, options);
        var allowance = new Allowance(budget);
        var search = new CampaignSearch(space, firsts, options.MaxDeltaVMPerS ?? double.MaxValue, allowance);
        var greedy = Choose(space, search.Greedy());
        var (itinerary, drifts) = Method == OrbitMethods.Greedy ? greedy : Choose(space, search.Best());
        var visits = itinerary.Visits.ToArray();
        Parallel.For(1, visits.Length, new ParallelOptions { CancellationToken = budget.Cancellation }, at => visits[at] = visits[at] with
        {
            Leg = visits[at].Leg! with { ClosePasses = Screen(drifts[at - 1], visits[at - 1], visits[at], allowance) },
        });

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

    private bool IsInOrbit(Tracked one) => one.At(0).Error switch
    {
        PropagationError.None => true,
        PropagationError.DeepSpace => Skip(one, "deep-space objects", "it is a deep-space object"),
        _ => Skip(one, "decayed objects", "by the start it has decayed, or drag has taken its elements out of range"),
    };

    private bool IsCandidate(Tracked one)
    {
        var first = one.MeanAt(0);
        var last = one.MeanAt(options.DurationDays * CampaignSpace.DayS);
        if (first?.Eccentricity > MostEccentricity)
            return Skip(one, "eccentric objects", $"its eccentricity is over {MostEccentricity}");
        return new[] { first, last }.All(orbit => orbit?.PerigeeKm >= Earth.RadiusKm + options.LowestAltitudeKm)
            || Skip(one, "low objects", $"it is, or during the campaign sinks, under {options.LowestAltitudeKm} km");
    }

    private bool Skip(Tracked one, string sort, string reason)
    {
        var text = $"Object {one.Set} is not a candidate: {reason}.";
        if (options.FirstId is { } first && ElementCollector.NumberOf(first) == one.Set!.NoradId)
            throw new InputException($"{text} Choose another first object.");
        notes.Add(sort, text);
        return false;
    }

    private int IndexOf(string id) => Candidates.FindIndex(one => one.Set!.NoradId == ElementCollector.NumberOf(id)) is >= 0 and var index
        ? index
        : throw new InputException($"The first object, {Notes.Quote(id)}, is not in the catalogue.");

    /// <summary>The longest campaign that passes the verifier, and of those the cheapest. A lone visit always passes.</summary>
    private (Itinerary Itinerary, List<MeanOrbit> Drifts) Choose(CampaignSpace space, List<Arrival> found) => found
        .GroupBy(end => end.Count).OrderByDescending(length => length.Key)
        .SelectMany(length => length.Select(end => WorkOut(space, end)).OrderBy(made => made.Itinerary.DeltaVMPerS))
        .First(made => CampaignVerifier.Faults(Catalogue.Objects, options, made.Itinerary).Count == 0);

    private (Itinerary Itinerary, List<MeanOrbit> Drifts) WorkOut(CampaignSpace space, Arrival end)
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
                leg = new CampaignLeg(way.Drift.Shape, Math.Round(way.DepartureMPerS, 2), Math.Round(way.ArrivalMPerS, 2),
                    Math.Round(way.ApproachMPerS, 2), Math.Round(way.ApproachS), []);
            }

            visits.Add(new CampaignVisit(target.Set!.NoradId, target.Set.Name, Start.AddSeconds(arrivalS),
                Start.AddSeconds(Math.Floor(arrivalS + space.StayS)), target.MeanAt(arrivalS)!.Value.Shape, leg));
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
        return (itinerary, drifts);
    }

    /// <summary>The coast is screened on the drift orbit, and the approach and the stay on the target's own.</summary>
    private List<ClosePass> Screen(MeanOrbit drift, CampaignVisit from, CampaignVisit to, Allowance allowance)
    {
        var departureS = SecondsTo(from.Departure);
        var arrivalS = SecondsTo(to.Arrival);
        var endS = SecondsTo(to.Departure);
        var coast = Tracked.Coasting(drift, departureS);
        var target = Candidates[IndexOf(to.NoradId)];
        var passes = new List<ClosePass>();
        foreach (var other in InOrbit.Where(other => other != target && other.Set!.NoradId != from.NoradId))
        {
            allowance.ThrowIfCancelled();
            passes.AddRange(PassScreen.Passes(coast, other, departureS, arrivalS, options.ScreenKm)
                .Concat(PassScreen.Passes(target, other, arrivalS, endS, options.ScreenKm))
                .Select(pass => new ClosePass(other.Set!.NoradId, Start.AddSeconds(Math.Round(pass.TimeS)),
                    Math.Round(pass.MissKm, 2), Math.Round(pass.SpeedKmPerS, 2))));
        }

        return [.. passes.OrderBy(pass => pass.Time)];
    }

    private double SecondsTo(DateTime time) => (time - Start).TotalSeconds;
}
