using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The tasks of an <c>orbit</c> installation.</summary>
public static class OrbitTasks
{
    public static TaskType<CollectRequest, CollectResult> Collect { get; } =
        new("collect", "Brings every target that the collector sees to the drop point.");

    public static TaskType<CampaignRequest, Itinerary, Itinerary> Campaign { get; } =
        new("campaign", "Estimates a campaign that removes catalogued debris. Nothing moves.");

    public static TaskType<OrbitRestockRequest, OrbitRestockResult> Restock { get; } =
        new("restock", "Begins a new world in a simulator.");
}

/// <summary>The ways of planning a collector's tour, and a campaign.</summary>
public static class OrbitMethods
{
    /// <summary>For a tour: the thesis's genetic algorithm, one trip at a time.</summary>
    public const string Genetic = "genetic";

    /// <summary>For a campaign: always the cheapest next leg.</summary>
    public const string Greedy = "greedy";

    /// <summary>For both, and their default.</summary>
    public const string Best = "best";
}

/// <summary>A collection of all the targets in sight.</summary>
public sealed record CollectRequest
{
    /// <summary>How to plan the tour.</summary>
    [AllowedValues(OrbitMethods.Genetic, OrbitMethods.Best)]
    public string? Method { get; init; } = OrbitMethods.Best;

    /// <summary>The time within which all must be delivered; by default the installation's.</summary>
    [Range(OrbitSettings.ShortestHorizonS, OrbitSettings.LongestHorizonS)]
    public double? HorizonS { get; init; }

    /// <summary>For the method genetic; by default the installation's.</summary>
    public OrbitGeneticSettings? Genetic { get; init; }
}

/// <summary>The limits of a removal campaign. Where it is split, they hold for each of its missions.</summary>
public record CampaignOptions
{
    /// <summary>How many objects the collector can deal with, such as the number of its deorbit kits.</summary>
    [Range(1, 50)]
    public int Capacity { get; init; } = 10;

    /// <summary>The most delta-v to spend; by default there is no limit.</summary>
    [Range(0, 1e5)]
    public double? MaxDeltaVMPerS { get; init; }

    /// <summary>The longest that the campaign may take.</summary>
    [Range(1.0, 3660)]
    public double DurationDays { get; init; } = 365;

    /// <summary>The time spent at each object, which is no more than durationDays.</summary>
    [Range(0.0, 3660)]
    public double StayDays { get; init; } = 5;

    /// <summary>The longest time from one arrival to the next, at least a day more than stayDays; by default there is no limit.</summary>
    [Range(1.0, 3660)]
    public double? MaxGapDays { get; init; }

    /// <summary>The collector's masses and engine, for a budget of mass and to be told the propellant.</summary>
    public CampaignCraft? Craft { get; init; }

    /// <summary>Removes every object of the catalogue that can be visited, in as few missions as the limits allow.</summary>
    public CampaignSplit? Split { get; init; }

    /// <summary>The catalogue numbers of the objects to visit, in this order. Only the dates are then chosen.</summary>
    [Length(1, 50)]
    public IReadOnlyList<string>? Order { get; init; }

    /// <summary>
    /// The arrival at the first object, or the earliest for a split campaign; by default the newest epoch in the catalogue.
    /// </summary>
    [Years(1957, 2200)]
    public DateTime? Start { get; init; }

    /// <summary>The catalogue number of the first object; by default the planner chooses.</summary>
    public string? FirstId { get; init; }

    /// <summary>No object is chosen, and no drift orbit flown, with a perigee under this.</summary>
    [Range(150.0, 5000)]
    public double LowestAltitudeKm { get; init; } = 300;

    /// <summary>A pass nearer than this is listed.</summary>
    [Range(0.01, 50)]
    public double ScreenKm { get; init; } = 5;

    /// <summary>How to choose the objects and their order.</summary>
    [AllowedValues(OrbitMethods.Greedy, OrbitMethods.Best)]
    public string? Method { get; init; } = OrbitMethods.Best;
}

/// <summary>A collector that leaves one deorbit kit at each object. Its defaults are those of ESA's ninth trajectory competition.</summary>
public sealed record CampaignCraft
{
    /// <summary>Its mass without kits or propellant.</summary>
    [Range(1, 1e6)]
    public double DryMassKg { get; init; } = 2000;

    /// <summary>The mass that it leaves at each object.</summary>
    [Range(0, 1e5)]
    public double KitMassKg { get; init; } = 30;

    /// <summary>Its engine's specific impulse.</summary>
    [Range(50, 1e4)]
    public double SpecificImpulseS { get; init; } = 340;

    /// <summary>The most propellant that it holds; by default there is no limit.</summary>
    [Range(0, 1e7)]
    public double? MaxPropellantKg { get; init; }

    /// <summary>The most that it may weigh at its first object, with kits and propellant; by default there is no limit.</summary>
    [Range(1, 1e7)]
    public double? MaxLaunchMassKg { get; init; }
}

/// <summary>When the missions of a split campaign may fly.</summary>
public sealed record CampaignSplit
{
    /// <summary>The time from the start within which all must end; by default durationDays.</summary>
    [Range(1.0, 7320)]
    public double? WindowDays { get; init; }

    /// <summary>The least time from one mission's end to the next one's beginning; by default missions may fly at once.</summary>
    [Range(0.0, 3660)]
    public double? PauseDays { get; init; }
}

/// <summary>A removal campaign. With neither elements nor catalogueId, its catalogue is the installation's layout.</summary>
public sealed record CampaignRequest : CampaignOptions
{
    /// <summary>The catalogue id of an invented cloud of debris, which every installation has.</summary>
    public const string GeneratedCatalogue = "generated";

    /// <summary>The text of a TLE or OMM file. It is stored once, and the task keeps a catalogueId in its place.</summary>
    [AskedAs(FormFieldType.TextFile)]
    public string? Elements { get; init; }

    /// <summary>The catalogue that an earlier task brought, or "generated" for an invented cloud.</summary>
    [Length(1, 64)]
    public string? CatalogueId { get; init; }

    /// <summary>Takes a TLE whose checksum is wrong, with a warning.</summary>
    public bool IgnoreChecksums { get; init; }
}

/// <summary>A new simulated world.</summary>
public sealed record OrbitRestockRequest
{
    /// <summary>The same seed gives the same targets and obstacles.</summary>
    public int Seed { get; init; } = 1;
}

/// <summary>What the collector sees of its new world.</summary>
public sealed record OrbitRestockResult
{
    /// <summary>How many targets are in sight.</summary>
    public int Targets { get; init; }

    /// <summary>How many obstacles are in sight.</summary>
    public int Obstacles { get; init; }
}
