using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>A mission with its legs worked out in full, and not yet screened.</summary>
/// <param name="Drifts">The drift orbit of each leg.</param>
internal sealed record MissionDraft(Call[] Calls, List<CampaignVisit> Visits, List<MeanOrbit> Drifts)
{
    public double DeltaVMPerS => Math.Round(Visits.Sum(visit => visit.Leg?.DeltaVMPerS ?? 0), 2);
}

/// <summary>Turns what the searches find into visits and legs, and screens those.</summary>
/// <param name="inOrbit">Every object that legs are screened against.</param>
internal sealed class ItineraryBuilder(
    IReadOnlyList<TrackedOrbit> candidates, IReadOnlyList<TrackedOrbit> inOrbit, DateTime start, MissionLimits limits)
{
    public static CampaignMission Summarise(MissionDraft draft, CampaignCraft? craft)
    {
        var visits = draft.Visits;
        var mission = new CampaignMission(visits.Count, visits[0].Arrival, visits[^1].Departure, draft.DeltaVMPerS);
        if (craft is null)
            return mission;

        var (launchKg, propellantKg) = craft.MassesFor([.. visits.Skip(1).Select(visit => visit.Leg!.DeltaVMPerS)]);
        return mission with { LaunchMassKg = Finite(launchKg), PropellantKg = Finite(propellantKg) };

        // The rocket equation overflows for a weak engine and an absurd mission.
        static double? Finite(double massKg) => double.IsFinite(massKg) ? Math.Round(massKg, 1) : null;
    }

    /// <summary>A leg that the theory cannot follow is left out, which the verifier refuses.</summary>
    public MissionDraft WorkOut(Call[] calls)
    {
        var draft = new MissionDraft(calls, [], []);
        foreach (var (at, call) in calls.Index())
        {
            var target = candidates[call.Target];
            var arrivalS = Math.Floor(call.TimeS);
            Transfer? way = null;
            if (draft.Visits is [.., { Departure: var left }])
                way = Transfer.Between(candidates[calls[at - 1].Target], target, SecondsTo(left), arrivalS, limits.FloorKm);
            if (way is not null)
                draft.Drifts.Add(way.Drift);

            var arrival = start.AddSeconds(arrivalS);
            var departure = start.AddSeconds(Math.Floor(arrivalS + limits.StayS));
            var orbit = target.MeanAt(arrivalS)!.Value.Shape;
            draft.Visits.Add(new CampaignVisit(target.Set!.NoradId, target.Set.Name, arrival, departure, orbit, way?.ToLeg()));
        }

        return draft;
    }

    /// <summary>The visits, with the close passes of each leg.</summary>
    public CampaignVisit[] Screened(MissionDraft draft, double withinKm, PlanningBudget budget)
    {
        var visits = draft.Visits.ToArray();
        Parallel.For(1, visits.Length, JobRunner.OnEveryCore(budget.Cancellation), at =>
        {
            var passes = Screen(draft, at, withinKm, budget.Cancellation);
            visits[at] = visits[at] with { Leg = visits[at].Leg! with { ClosePasses = passes } };
        });
        return visits;
    }

    /// <summary>The coast is screened on the drift orbit, and the approach and the stay on the target's own.</summary>
    private List<ClosePass> Screen(MissionDraft draft, int at, double withinKm, CancellationToken cancellation)
    {
        var departureS = SecondsTo(draft.Visits[at - 1].Departure);
        var arrivalS = SecondsTo(draft.Visits[at].Arrival);
        var endS = SecondsTo(draft.Visits[at].Departure);
        var coast = TrackedOrbit.Coasting(draft.Drifts[at - 1], departureS);
        var left = candidates[draft.Calls[at - 1].Target];
        var target = candidates[draft.Calls[at].Target];
        var passes = new List<ClosePass>();
        foreach (var other in inOrbit.Where(other => other != target && other != left))
        {
            cancellation.ThrowIfCancellationRequested();
            var coasting = PassScreen.Passes(coast, other, departureS, arrivalS, withinKm);
            var staying = PassScreen.Passes(target, other, arrivalS, endS, withinKm);
            foreach (var (timeS, missKm, speedKmPerS) in coasting.Concat(staying))
            {
                var time = start.AddSeconds(Math.Round(timeS));
                passes.Add(new ClosePass(other.Set!.NoradId, time, Math.Round(missKm, 2), Math.Round(speedKmPerS, 2)));
            }
        }

        return [.. passes.OrderBy(pass => pass.Time)];
    }

    private double SecondsTo(DateTime time) => (time - start).TotalSeconds;
}
