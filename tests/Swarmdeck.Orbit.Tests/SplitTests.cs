using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model.Orbits;
using Swarmdeck.Orbit.Planning.Campaigns;
using Swarmdeck.Orbit.Simulation;

namespace Swarmdeck.Orbit.Tests;

public sealed class SplitTests
{
    /// <summary>Three families of four objects, whose planes are 120° apart and stay so.</summary>
    private static readonly ElementCatalogue Families = new(
        "generated",
        [.. GeneratedCloud.Make(12).Objects.Select((set, i) => set with { MeanMotionRevPerDay = 14.3, NodeDeg = i % 3 * 120 + i / 6.0 })],
        []);

    private static readonly CampaignOptions Options = new() { DurationDays = 90, MaxGapDays = 20, Split = new CampaignSplit() };

    public static TheoryData<double?, double?, double?> Budgets => new() { { 600, null, null }, { null, 400, null }, { null, null, 2500 } };

    [Theory]
    [MemberData(nameof(Budgets))]
    public void EachFamilyGetsOneMissionUnderAnySortOfBudget(double? deltaVMPerS, double? propellantKg, double? launchKg)
    {
        var craft = new CampaignCraft { MaxPropellantKg = propellantKg, MaxLaunchMassKg = launchKg };

        var itinerary = Plan(Options with { MaxDeltaVMPerS = deltaVMPerS, Craft = craft });

        Assert.Equal([4, 4, 4], itinerary.Missions.Select(mission => mission.Objects));
        Assert.Equal(3, itinerary.Visits.DistinctBy(visit => (visit.Mission, int.Parse(visit.NoradId, null) % 3)).Count());
        Assert.All(itinerary.Missions, mission =>
            Assert.Equal(2000 + 4 * 30 + mission.PropellantKg.Value, mission.LaunchMassKg.Value, 0.11));
    }

    [Fact]
    public void WithNoBudgetTheCapacitySetsTheMissionsAndWithNoDeltaVEachObjectHasItsOwn()
    {
        Assert.Equal([2, 2, 2, 2, 2, 2], Plan(Options with { Capacity = 2 }).Missions.Select(mission => mission.Objects));
        Assert.Equal(12, Plan(Options with { MaxDeltaVMPerS = 0 }).Missions.Count);
    }

    [Fact]
    public void MissionsThatFollowOneAnotherKeepTheirPauseAndTheVerifierSeesOneThatDoesNot()
    {
        var options = Options with { MaxDeltaVMPerS = 600, Split = new CampaignSplit { WindowDays = 200, PauseDays = 30 } };

        var itinerary = Plan(options);

        Assert.Equal((12, 3), (itinerary.Visits.Count, itinerary.Missions.Count));
        Assert.All([1, 2], at => Assert.InRange((itinerary.Missions[at].Start - itinerary.Missions[at - 1].End).TotalDays, 29.99, 200));
        Assert.Contains("too soon", Fault(options with { Split = options.Split with { PauseDays = 70 } }));
        Assert.Contains("window", Fault(options with { Start = itinerary.Missions[1].Start }));
        Assert.Contains("too far apart", Fault(options with { MaxGapDays = 5.5 }));
        Assert.Contains("more mass", Fault(options with { Craft = new CampaignCraft { MaxPropellantKg = 1 } }));

        string Fault(CampaignOptions stricter) => CampaignVerifier.Faults(Families.Objects, stricter, itinerary)[0];
    }

    [Fact]
    public void ObjectsForWhichTheWindowHasNoMissionAreNamed()
    {
        var itinerary = Plan(Options with { MaxDeltaVMPerS = 600, Split = new CampaignSplit { WindowDays = 200, PauseDays = 100 } });

        var left = Families.Objects.Select(set => set.NoradId).Except(itinerary.Visits.Select(visit => visit.NoradId)).ToList();
        Assert.InRange(left.Count, 4, 6);
        Assert.Equal($"Left in orbit: {string.Join(", ", left)}.", itinerary.Warnings[1]);
    }

    [Fact]
    public void KitsThatAreLeftBehindNeedNoMorePropellant()
    {
        var craft = new CampaignCraft { DryMassKg = 100, KitMassKg = 10 };
        var doubling = craft.ExhaustMPerS() * Math.Log(2);

        var (launchKg, propellantKg) = craft.MassesFor([doubling, doubling]);

        // Backwards: 110 doubles to 220, a kit makes 230, that doubles to 460, and the first kit makes 470.
        Assert.Equal(470, launchKg, 1e-9);
        Assert.Equal(340, propellantKg, 1e-9);
    }

    private static Itinerary Plan(CampaignOptions options) => new CampaignPlanner(Families, options).Plan(new PlanningBudget());
}
