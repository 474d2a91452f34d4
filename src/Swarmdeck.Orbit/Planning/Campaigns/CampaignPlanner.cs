using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>
/// Plans a removal campaign: as many objects as the limits allow, or all of them in several missions, for the least delta-v.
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

    /// <summary>The effort of a split is bounded, and beyond this many objects it would be spread too thin.</summary>
    private const int MostSplit = 2000;

    /// <summary>The days of a split's missions times the objects in orbit, beyond which screening would take minutes.</summary>
    private const double MostScreenedObjectDays = 2e6;

    /// <summary>The legs' model is for near-circular orbits.</summary>
    private const double MostEccentricity = 0.1;

    /// <summary>Further from their epoch than this, elements are worth a warning.</summary>
    private const double StaleDays = 30;

    private readonly CampaignOptions options;
    private readonly Notes notes = new();
    private readonly MissionLimits limits;
    private readonly int[] firsts;
    private readonly int[]? order;

    /// <exception cref="InputException">The options are wrong, or no object of the catalogue can be visited.</exception>
    public CampaignPlanner(ElementCatalogue catalogue, CampaignOptions options)
    {
        limits = new MissionLimits(options);
        Method = options.Method ?? OrbitMethods.Best;
        Catalogue = catalogue;
        this.options = options;
        Start = WholeSeconds(options.Start ?? catalogue.Objects.Max(set => set.Epoch));

        var newest = catalogue.Objects.GroupBy(set => set.NoradId, (_, sets) => sets.MaxBy(set => set.Epoch)!);
        InOrbit = [.. newest.Select(set => TrackedOrbit.Of(set, Start)).Where(IsInOrbit)];
        Require.InRange(InOrbit.Count, 0, MostObjects, "The number of objects in orbit");

        Candidates = [.. InOrbit.Where(IsCandidate)];
        if (Candidates.Count == 0)
            throw new InputException($"No object of the catalogue can be visited. {string.Join(" ", notes.ToList().Take(3))}");
        Require.InRange(
            Candidates.Count, 1, options.Split is null ? MostCandidates : MostSplit, "The number of objects that could be visited");

        var stale = Candidates.Count(one => Math.Abs(one.EpochS) > StaleDays * MissionLimits.DayS);
        if (stale > 0)
            notes.Add($"{stale} element sets are more than {StaleDays} days from the start, so their orbits are less certain.");
        firsts = options.FirstId is { } first ? [IndexOf(first)] : EvenlySpacedFirsts();
        order = options.Order?.Select(IndexOf).ToArray();
        if (order?.Distinct().Count() < order?.Length)
            throw new InputException("order names an object twice.");
        if (options.Split is not null)
            SplitSearch.RequireRoom(Candidates.Count, limits);
        Builder = new ItineraryBuilder(Candidates, InOrbit, Start, limits);
    }

    internal ElementCatalogue Catalogue { get; }

    internal string Method { get; }

    internal DateTime Start { get; }

    internal List<TrackedOrbit> Candidates { get; }

    /// <summary>Every object that legs are screened against.</summary>
    internal IReadOnlyList<TrackedOrbit> InOrbit { get; }

    /// <summary>How many objects are asked for.</summary>
    internal int Wanted => options.Split is null ? options.Order?.Count ?? options.Capacity : Candidates.Count;

    private ItineraryBuilder Builder { get; }

    /// <summary>A verified itinerary, which has fewer objects than were asked for if the limits allow no more.</summary>
    public Itinerary Plan(PlanningBudget budget)
    {
        var (drafts, greedy) = Search(new Allowance(budget));
        var missions = drafts.ConvertAll(draft => ItineraryBuilder.Summarise(draft, options.Craft));
        var objectDays = InOrbit.Count * missions.Sum(mission => (mission.End - mission.Start).TotalDays);
        var isScreened = options.Split is null || objectDays <= MostScreenedObjectDays;
        string[] unscreened = isScreened ? [] : ["So many missions are not screened for close passes. To screen one, plan it with order."];
        var screened = drafts.Select(draft => isScreened ? Builder.Screened(draft, options.ScreenKm, budget) : [.. draft.Visits]);
        var visits = screened.SelectMany((mission, index) => mission.Select(visit => visit with { Mission = index + 1 }));
        var itinerary = new Itinerary
        {
            Method = Method,
            Candidates = Candidates.Count,
            Capacity = Wanted,
            DeltaVMPerS = Math.Round(drafts.Sum(draft => draft.DeltaVMPerS), 2),
            GreedyDeltaVMPerS = greedy?.Calls.Length == drafts[0].Calls.Length ? greedy.DeltaVMPerS : null,
            DurationDays = Math.Round((missions.Max(mission => mission.End) - missions[0].Start).TotalDays, 2),
            Visits = [.. visits],
            Missions = missions,
            Warnings = [.. Shortfall(drafts), .. unscreened, .. Catalogue.Warnings, .. notes.ToList()],
        };
        return CampaignVerifier.Faults(Catalogue.Objects, options with { Start = Start }, itinerary) is [var fault, ..]
            ? throw new InvalidOperationException($"The verifier refused the itinerary. {fault}")
            : itinerary;
    }

    /// <summary>The missions and, where objects were chosen for a single one, the greedy method's choice.</summary>
    internal (List<MissionDraft> Drafts, MissionDraft? Greedy) Search(Allowance allowance)
    {
        if (options.Split is not null)
            return (PlanSplit(allowance), null);
        if (order is not null)
            return ([PlanInOrder(order, allowance)], null);

        var (best, greedy) = PlanOne(allowance);
        return ([best], greedy);
    }

    private static DateTime WholeSeconds(DateTime time) => new(time.Ticks - time.Ticks % TimeSpan.TicksPerSecond, DateTimeKind.Utc);

    private bool IsInOrbit(TrackedOrbit one) => one.At(0).Error == PropagationError.None
        || Skip(one, "decayed objects", "by the start it has decayed, or drag has taken its elements out of range");

    private bool IsCandidate(TrackedOrbit one)
    {
        if (one.Theory.IsDeepSpace)
            return Skip(one, "deep-space objects", "it is a deep-space object, and legs are estimated only for low orbits");

        var first = one.MeanAt(0);
        var last = one.MeanAt(limits.LastArrivalS + limits.StayS);
        if (first?.Eccentricity > MostEccentricity)
            return Skip(one, "eccentric objects", $"its eccentricity is over {MostEccentricity}");
        return new[] { first, last }.All(orbit => orbit?.PerigeeKm >= limits.FloorKm)
            || Skip(one, "low objects", $"it is, or during the campaign sinks, under {options.LowestAltitudeKm} km");
    }

    private bool Skip(TrackedOrbit one, string sort, string reason)
    {
        var text = $"Object {one.Set} is not a candidate: {reason}.";
        if (options.FirstId is { } first && CatalogueBuilder.NumberOf(first) == one.Set!.NoradId)
            throw new InputException($"{text} Choose another first object.");
        if (options.Order?.Any(id => CatalogueBuilder.NumberOf(id) == one.Set!.NoradId) == true)
            throw new InputException($"{text} Leave it out of the order.");
        notes.Add(sort, text);
        return false;
    }

    private int IndexOf(string id)
    {
        var number = CatalogueBuilder.NumberOf(id);
        var index = Candidates.FindIndex(one => one.Set!.NoradId == number);
        if (index < 0)
            throw new InputException($"Object {Notes.Quote(id)} is not in the catalogue.");
        return index;
    }

    private int[] EvenlySpacedFirsts()
    {
        var stride = (Candidates.Count + MostFirsts - 1) / MostFirsts;
        return [.. Enumerable.Range(0, Candidates.Count).Where(index => index % stride == 0)];
    }

    private (MissionDraft Best, MissionDraft Greedy) PlanOne(Allowance allowance)
    {
        var space = new CampaignSpace(Candidates, limits);
        var beam = new CampaignSearch(space, firsts, limits.MostMPerS, allowance);
        var greedy = Choose(beam.Greedy().Select(space.CallsOf));
        if (Method == OrbitMethods.Greedy)
            return (greedy, greedy);

        var best = Choose(beam.Best().Select(space.CallsOf));
        var search = new MissionSearch(new LegPrices(Candidates, limits), limits, options.FirstId is null ? null : firsts[0], allowance);

        // What annealing saves may pay for one more object, and so on until it does not.
        var most = space.Legs + 1;
        for (var objects = limits.HasBudget ? best.Calls.Length : most; objects <= most; objects++)
        {
            best = Choose([best.Calls, .. search.From(best.Calls, objects)]);
            if (best.Calls.Length < objects)
                break;
        }

        return (best, greedy);
    }

    /// <summary>As many of the given objects, from the first on, as the limits allow.</summary>
    private MissionDraft PlanInOrder(int[] given, Allowance allowance)
    {
        var dates = new DateSearch(new LegPrices([.. given.Select(target => Candidates[target])], limits), limits, allowance);
        return Enumerable.Range(1, limits.MostObjects).Reverse().Select(WithFirst).First(IsSound);

        MissionDraft WithFirst(int objects)
        {
            var calls = dates.For([.. Enumerable.Range(0, objects)]);
            return Builder.WorkOut([.. calls.Select(call => call with { Target = given[call.Target] })]);
        }
    }

    /// <summary>
    /// A mission that fails the verifier keeps its longest sound part, and the rest is a mission of its own if one may fly then.
    /// </summary>
    private List<MissionDraft> PlanSplit(Allowance allowance)
    {
        var drafts = new List<MissionDraft>();
        foreach (var mission in new SplitSearch(new LegPrices(Candidates, limits), limits, allowance).Run())
        {
            var rest = mission;
            while (rest.Length > 0)
            {
                var sound = Choose(Enumerable.Range(1, rest.Length).Select(objects => rest[..objects]));
                drafts.Add(sound);
                rest = [.. rest.Skip(sound.Calls.Length).SkipWhile(call => call.TimeS < sound.Calls[^1].TimeS + limits.BetweenMissionsS)];
            }
        }

        return [.. drafts.OrderBy(draft => draft.Calls[0].TimeS)];
    }

    /// <summary>The longest mission that passes the verifier, and of those the cheapest. A lone visit always passes.</summary>
    private MissionDraft Choose(IEnumerable<Call[]> found)
    {
        var longestFirst = found.GroupBy(calls => calls.Length).OrderByDescending(length => length.Key);
        return longestFirst.SelectMany(length => length.Select(Builder.WorkOut).OrderBy(draft => draft.DeltaVMPerS)).First(IsSound);
    }

    private bool IsSound(MissionDraft draft) => CampaignVerifier.MissionFaults(Catalogue.Objects, options, draft.Visits).Count == 0;

    private IEnumerable<string> Shortfall(List<MissionDraft> drafts)
    {
        var visited = drafts.SelectMany(draft => draft.Calls).Select(call => call.Target).ToHashSet();
        if (visited.Count < Wanted)
            yield return $"The limits allow {visited.Count} of the {Wanted} objects asked for.";

        var left = Candidates.Where((_, at) => !visited.Contains(at)).Select(one => one.Set!.NoradId);
        if (visited.Count < Wanted && options.Split is not null)
            yield return $"Left in orbit: {string.Join(", ", left)}.";
    }
}
