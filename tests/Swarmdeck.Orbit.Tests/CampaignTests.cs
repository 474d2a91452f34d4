using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;
using Swarmdeck.Orbit.Planning.Campaigns;
using Swarmdeck.Orbit.Simulation;

namespace Swarmdeck.Orbit.Tests;

public sealed class CampaignTests
{
    private static readonly ElementCatalogue Cloud = GeneratedCloud.Make(fragments: 60);
    private static readonly CampaignOptions Short = new() { Capacity = 5, DurationDays = 120 };

    [Fact, Slow]
    public void TenCosmosFragmentsTakeAFifthLessThanGreedy()
    {
        var catalogue = ElementFile.Read(File.ReadAllText(Checkout.Shared("data/orbit/debris/cosmos-2251-debris_2026-04.tle")));
        var itinerary = Plan(catalogue, new CampaignOptions());
        Assert.Equal(10, itinerary.Visits.Count);
        Assert.True(itinerary.DeltaVMPerS <= 0.8 * itinerary.GreedyDeltaVMPerS);
    }

    [Fact]
    public void RaisingAnOrbitInItsPlaneCostsAHohmannTransfer()
    {
        var low = new MeanOrbit(7000, 0, Math.PI / 2, 0, 0, 0);
        var transfer = Transfer.Between(TrackedOrbit.Coasting(low, 0), TrackedOrbit.Coasting(low with { AxisKm = 7100 }, 0), 0, 86_400);

        // By vis-viva, 26.71 m/s to leave and 26.62 m/s to stay.
        Assert.Equal(53.33, transfer.DepartureMPerS + transfer.ArrivalMPerS, 0.1);
        Assert.InRange(transfer.ApproachMPerS, 0.5, 5);
    }

    [Fact]
    public void ALongCoastTurnsTheNodeForLessThanThrustWould()
    {
        var orbit = new MeanOrbit(7150, 0.001, double.DegreesToRadians(74), 0, 0, 0);
        double Cost(double days) =>
            Transfer.Between(TrackedOrbit.Coasting(orbit, 0), TrackedOrbit.Coasting(orbit with { Node = 0.05 }, 0), 0, days * 86_400)
            is var transfer ? transfer.DepartureMPerS + transfer.ArrivalMPerS : 0;
        Assert.Equal(orbit.SpeedMPerS * Math.Sin(orbit.Inclination) * 0.05, Cost(0.01), 2.0);
        Assert.True(Cost(100) < Cost(0.01) / 8);
    }

    [Fact]
    public void ATightBudgetShortensTheCampaign()
    {
        var full = Plan(Cloud, Short);
        var cut = Plan(Cloud, Short with { MaxDeltaVMPerS = full.DeltaVMPerS / 2 });
        Assert.InRange(cut.Visits.Count, 2, 4);
        Assert.InRange(cut.DeltaVMPerS, 1, full.DeltaVMPerS / 2);
        Assert.Contains("The limits allow", cut.Warnings[0]);
        Assert.Single(Plan(Cloud, Short with { DurationDays = 6 }).Visits);
    }

    [Fact]
    public void UnsuitableObjectsAreNamedAndSkipped()
    {
        var far = Cloud.Objects[0] with { NoradId = "7", MeanMotionRevPerDay = 1 };
        var sinking = far with { NoradId = "8", MeanMotionRevPerDay = 15.8, Bstar = 0.01 };
        var catalogue = Cloud with { Objects = [.. Cloud.Objects, far, sinking] };
        var itinerary = Plan(catalogue, Short with { FirstId = "90007" });
        Assert.Equal(("90007", 60), (itinerary.Visits[0].NoradId, itinerary.Candidates));
        Assert.Collection(itinerary.Warnings, one => Assert.Contains("deep-space", one), two => Assert.Contains("sinks", two));
        Assert.Contains("deep-space", Assert.Throws<InputException>(() => Plan(catalogue, Short with { FirstId = "7" })).Message);
    }

    [Fact]
    public void TheVerifierRefusesALegThatIsNotPaidFor()
    {
        var sound = Plan(Cloud, Short);
        var last = sound.Visits[^1];
        Assert.Contains("does not reach its orbit", Fault(last with { Leg = last.Leg with { ArrivalMPerS = 0 } }));
        Assert.Contains("does not reach its drift", Fault(last with { Leg = last.Leg with { DepartureMPerS = 0 } }));
        Assert.Contains("longer than the limit", Fault(last with { Departure = last.Departure.AddYears(1) }));

        string Fault(CampaignVisit changed) =>
            Assert.Single(CampaignVerifier.Faults(Cloud.Objects, Short, sound with { Visits = [.. sound.Visits.SkipLast(1), changed] }));
    }

    [Fact]
    public void TheScreenFindsEveryPassThatDenseSamplingFinds()
    {
        const double WithinKm = 300, SpanS = 2 * 86_400, StepS = 20;
        var objects = Cloud.Objects.Select(set => TrackedOrbit.Of(set, Cloud.Objects[0].Epoch)).ToList();
        var own = Enumerable.Range(0, (int)(SpanS / StepS)).Select(step => objects[0].At(step * StepS)).ToList();
        var total = 0;
        foreach (var other in objects.Skip(1))
        {
            var sampled = own.Select((state, step) => other.At(step * StepS) is var theirs
                ? (theirs.PositionKm - state.PositionKm).LeastLength(theirs.VelocityKmPerS - state.VelocityKmPerS, StepS) : 0).ToList();
            var found = PassScreen.Passes(objects[0], other, 0, SpanS, WithinKm + 5).ToList();
            for (var step = 1; step < sampled.Count - 1; step++)
            {
                if (sampled[step] >= Math.Min(WithinKm, Math.Min(sampled[step - 1], sampled[step + 1])))
                    continue;
                Assert.Contains(
                    found, pass => Math.Abs(pass.TimeS - step * StepS) < 3 * StepS && Math.Abs(pass.MissKm - sampled[step]) < 2);
                total++;
            }
        }

        Assert.True(total > 10, $"{total}");
    }

    private static Itinerary Plan(ElementCatalogue catalogue, CampaignOptions options) =>
        new CampaignPlanner(catalogue, options).Plan(new PlanningBudget());
}
