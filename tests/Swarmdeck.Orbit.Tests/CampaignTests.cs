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
        var transfer = Between(low, low with { AxisKm = 7100 }, days: 1);

        // By vis-viva, 26.71 m/s to leave and 26.62 m/s to stay.
        Assert.Equal(53.33, transfer.DepartureMPerS + transfer.ArrivalMPerS, 0.1);
        Assert.InRange(transfer.ApproachMPerS, 0.5, 5);
    }

    [Fact]
    public void ALongCoastTurnsTheNodeForLessThanThrustWould()
    {
        var orbit = new MeanOrbit(7150, 0.001, double.DegreesToRadians(74), 0, 0, 0);
        double Cost(double days) => Manoeuvres(Between(orbit, orbit with { Node = 0.05 }, days));
        Assert.Equal(orbit.SpeedMPerS * Math.Sin(orbit.Inclination) * 0.05, Cost(0.01), 2.0);
        Assert.True(Cost(100) < Cost(0.01) / 8);
    }

    [Fact]
    public void ADriftOrbitThatWouldBeTooLowStaysOnTheFloorAndCostsMore()
    {
        var orbit = new MeanOrbit(6800, 0.001, double.DegreesToRadians(50), 0, 0, 0);
        var goal = orbit with { Node = -0.4 };
        var free = Between(orbit, goal, days: 30);
        var floored = Between(orbit, goal, days: 30, floorKm: 6700);

        Assert.True(free.Drift.PerigeeKm < 6650);
        Assert.Equal(6700, floored.Drift.PerigeeKm, 0.001);
        Assert.True(Manoeuvres(floored) > Manoeuvres(free));
    }

    [Theory]
    [InlineData(7000, 0, 0, 0.01)]
    [InlineData(7080, 0.004, 0.01, 0.05)]
    [InlineData(7200, -0.01, 0.004, 0.1)]
    public void TheEstimateIsNearWhatALegTakesWhenItIsFlownUnderJ2(double axisKm, double tilt, double eccentricity, double tolerance)
    {
        var from = new MeanOrbit(7150, 0, double.DegreesToRadians(98), 0, 0, 0);
        var to = new MeanOrbit(axisKm, eccentricity, from.Inclination + tilt, 0.01, 1, 2);
        var transfer = Between(from, to, days: 8);

        var flown = FlownLegs.Fly(TrackedOrbit.Coasting(from, 0), TrackedOrbit.Coasting(to, 0), transfer.Drift, 0, 8 * 86_400);

        Assert.InRange(flown.MissMPerS, 0, 0.1);
        Assert.Equal(1, flown.DeltaVMPerS / Manoeuvres(transfer), tolerance);
    }

    [Fact, Slow]
    public void ACompetitionMissionIsNoDearerThanThePublishedOrder()
    {
        var (catalogue, options, _, peerOrder) = Gtoc9.Missions(Path.GetDirectoryName(Checkout.Shared("data/orbit/gtoc9/missions.csv")))[0];

        var ours = Plan(catalogue, options);
        var peers = Plan(catalogue, options with { Order = peerOrder });

        Assert.Equal(peerOrder, peers.Visits.Select(visit => visit.NoradId));
        Assert.Equal(12, ours.Visits.Count);
        Assert.InRange(ours.DeltaVMPerS, 0, Math.Min(3578, peers.DeltaVMPerS));
    }

    [Fact]
    public void NoOrderOfFourObjectsIsCheaperThanTheOneFound()
    {
        var four = Cloud with { Objects = [.. Cloud.Objects.OrderBy(set => set.NodeDeg).Take(4)] };
        var options = Short with { Capacity = 4, MaxGapDays = 25 };
        var ids = four.Objects.Select(set => set.NoradId).ToArray();
        var orders = from a in ids from b in ids from c in ids from d in ids select new[] { a, b, c, d }.Distinct().ToArray();

        var found = Plan(four, options);

        var priced = orders.Where(order => order.Length == 4).Select(order => Plan(four, options with { Order = order }));
        Assert.Equal(priced.Min(itinerary => itinerary.DeltaVMPerS), found.DeltaVMPerS);
        Assert.All(found.Visits.Zip(found.Visits.Skip(1)), pair =>
            Assert.InRange((pair.Second.Arrival - pair.First.Arrival).TotalDays, 5.99, 25.01));
    }

    [Theory]
    [InlineData(""" "maxGapDays": 5.5 """, "maxGapDays must be at least 6")]
    [InlineData(""" "order": ["90001", "090001"] """, "twice")]
    [InlineData(""" "order": ["90001", "5"] """, "'5' is not in the catalogue")]
    [InlineData(""" "split": {}, "firstId": "90001" """, "at most one")]
    [InlineData(""" "split": {}, "method": "greedy" """, "neither")]
    [InlineData(""" "split": {"pauseDays": 30} """, "windowDays is too short")]
    [InlineData(""" "craft": {"maxLaunchMassKg": 2000} """, "at least 2030")]
    public void OptionsThatCannotBeMetAreRefusedByName(string keys, string named)
    {
        var options = StrictJson.Read<CampaignOptions>(StrictJson.Parse($"{{{keys}}}", ""));

        Assert.Contains(named, Assert.Throws<InputException>(() => new CampaignPlanner(Cloud, options)).Message);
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

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheScreenFindsEveryPassThatDenseSamplingFinds(bool inDeepSpace)
    {
        const double SpanS = 2 * 86_400, StepS = 20;
        var withinKm = inDeepSpace ? 2000 : 300;
        var sets = Cloud.Objects.Select((set, at) =>
            inDeepSpace && at > 0 ? set with { MeanMotionRevPerDay = 2.006, Eccentricity = 0.73 } : set);
        var objects = sets.Select(set => TrackedOrbit.Of(set, Cloud.Objects[0].Epoch)).ToList();
        var own = Enumerable.Range(0, (int)(SpanS / StepS)).Select(step => objects[0].At(step * StepS)).ToList();
        var total = 0;
        foreach (var other in objects.Skip(1))
        {
            var sampled = own.Select((state, step) => other.At(step * StepS) is var theirs
                ? (theirs.PositionKm - state.PositionKm).LeastLength(theirs.VelocityKmPerS - state.VelocityKmPerS, StepS) : 0).ToList();
            var found = PassScreen.Passes(objects[0], other, 0, SpanS, withinKm + 5).ToList();
            for (var step = 1; step < sampled.Count - 1; step++)
            {
                if (sampled[step] >= Math.Min(withinKm, Math.Min(sampled[step - 1], sampled[step + 1])))
                    continue;
                Assert.Contains(
                    found, pass => Math.Abs(pass.TimeS - step * StepS) < 3 * StepS && Math.Abs(pass.MissKm - sampled[step]) < 2);
                total++;
            }
        }

        Assert.True(total > 10, $"{total}");
    }

    private static Transfer Between(MeanOrbit from, MeanOrbit to, double days, double floorKm = Earth.RadiusKm) =>
        Transfer.Between(TrackedOrbit.Coasting(from, 0), TrackedOrbit.Coasting(to, 0), 0, days * 86_400, floorKm);

    private static double Manoeuvres(Transfer transfer) => transfer.DepartureMPerS + transfer.ArrivalMPerS;

    private static Itinerary Plan(ElementCatalogue catalogue, CampaignOptions options) =>
        new CampaignPlanner(catalogue, options).Plan(new PlanningBudget());
}
