using System.CommandLine;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Planning.Campaigns;

namespace Swarmdeck.Server.Commands;

internal static class CampaignCommand
{
    private static readonly CampaignOptions Usual = new();
    private static readonly CampaignCraft UsualCraft = new();

    private static readonly Option<int> Capacity = Flag("--capacity", "N", Usual.Capacity, "How many objects one mission removes.");
    private static readonly Option<double> Duration = Flag("--duration-days", "D", Usual.DurationDays,
        "The longest that the campaign may take.");
    private static readonly Option<double> Stay = Flag("--stay-days", "D", Usual.StayDays, "The time spent at each object.");
    private static readonly Option<double> Lowest = Flag("--lowest-altitude-km", "KM", Usual.LowestAltitudeKm,
        "The floor for every perigee.");
    private static readonly Option<double> Screen = Flag("--screen-km", "KM", Usual.ScreenKm, "List passes nearer than this.");
    private static readonly Option<double?> DeltaV = new("--max-delta-v") { Description = "The budget, in m/s.", HelpName = "M/S" };
    private static readonly Option<string?> Start =
        new("--start") { Description = "The first arrival; by default the newest epoch.", HelpName = "UTC" };
    private static readonly Option<string?> First =
        new("--first-id") { Description = "The first object; by default the best.", HelpName = "NUMBER" };
    private static readonly Option<string?> Order =
        new("--order") { Description = "Visit these objects in this order, and choose only the dates.", HelpName = "N,N,..." };
    private static readonly Option<double?> Gap = Optional("--max-gap-days", "D", "The longest time from one arrival to the next.");
    private static readonly Option<bool> Split = new("--split") { Description = "Remove every object, in as few missions as will do." };
    private static readonly Option<double?> Window = Optional("--window-days", "D", "For a split: the time for all its missions.");
    private static readonly Option<double?> Pause =
        Optional("--pause-days", "D", "For a split: fly one mission at a time, this far apart.");
    private static readonly Option<double?> DryMass =
        Optional("--dry-mass-kg", "KG", $"The bare craft; by default {UsualCraft.DryMassKg}.");
    private static readonly Option<double?> KitMass =
        Optional("--kit-mass-kg", "KG", $"One deorbit kit; by default {UsualCraft.KitMassKg}.");
    private static readonly Option<double?> Impulse =
        Optional("--specific-impulse-s", "S", $"The engine's; by default {UsualCraft.SpecificImpulseS}.");
    private static readonly Option<double?> Propellant = Optional("--max-propellant-kg", "KG", "A mission's budget of propellant.");
    private static readonly Option<double?> LaunchMass = Optional("--max-launch-mass-kg", "KG", "A mission's budget of mass in all.");
    private static readonly Option<bool> Csv =
        new("--csv") { Description = "Write CSV and not JSON, as an --out that ends in .csv also does." };

    public static Command Create()
    {
        var command = new Command("campaign", "Estimates a campaign that removes catalogued debris, and writes its itinerary.")
        {
            PropagateCommand.Elements, Capacity, DeltaV, Duration, Stay, Gap, Start, First, Order, Lowest, Screen,
            Split, Window, Pause, DryMass, KitMass, Impulse, Propellant, LaunchMass,
            Terminal.Method, Terminal.Seed, PropagateCommand.IgnoreChecksums, Csv, Terminal.Out,
        };
        command.SetAction(Run);
        return command;
    }

    private static Option<T> Flag<T>(string name, string helpName, T usual, string description) =>
        new(name) { Description = description, HelpName = helpName, DefaultValueFactory = _ => usual };

    private static Option<double?> Optional(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    private static int Run(ParseResult parsed)
    {
        var options = new CampaignOptions
        {
            Capacity = parsed.GetValue(Capacity),
            MaxDeltaVMPerS = parsed.GetValue(DeltaV),
            DurationDays = parsed.GetValue(Duration),
            StayDays = parsed.GetValue(Stay),
            Start = PropagateCommand.TimeOf(parsed, Start),
            MaxGapDays = parsed.GetValue(Gap),
            Order = parsed.GetValue(Order)?.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries),
            Craft = CraftOf(parsed),
            Split = SplitOf(parsed),
            FirstId = parsed.GetValue(First),
            LowestAltitudeKm = parsed.GetValue(Lowest),
            ScreenKm = parsed.GetValue(Screen),
            Method = parsed.GetValue(Terminal.Method),
        };
        var planner = new CampaignPlanner(PropagateCommand.ReadElements(parsed), options);
        var itinerary = planner.Plan(new PlanningBudget(parsed.GetValue(Terminal.Seed)));
        var outIsCsv = parsed.GetValue(Terminal.Out)?.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) == true;
        if (parsed.GetValue(Csv) || outIsCsv)
            Terminal.Write(parsed, stream => ItineraryFile.WriteCsv(itinerary, stream));
        else
            Terminal.WriteJson(parsed, itinerary, indented: true);

        Terminal.Warn(itinerary.Warnings);
        var missions = itinerary.Missions?.Count > 1 ? $"{itinerary.Missions.Count} missions and " : "";
        Terminal.Say($"{itinerary.Visits.Count} of {itinerary.Candidates} objects in {missions}{itinerary.DurationDays:0} days "
            + $"for {itinerary.DeltaVMPerS:0} m/s. This is a planning estimate, not a flight product.");
        return itinerary.Visits.Count == itinerary.Capacity ? CommandLine.Success : CommandLine.Shortfall;
    }

    /// <summary>Any one of its flags asks for a craft.</summary>
    private static CampaignCraft? CraftOf(ParseResult parsed)
    {
        if (Array.TrueForAll([DryMass, KitMass, Impulse, Propellant, LaunchMass], flag => parsed.GetValue(flag) is null))
            return null;

        return new CampaignCraft
        {
            DryMassKg = parsed.GetValue(DryMass) ?? UsualCraft.DryMassKg,
            KitMassKg = parsed.GetValue(KitMass) ?? UsualCraft.KitMassKg,
            SpecificImpulseS = parsed.GetValue(Impulse) ?? UsualCraft.SpecificImpulseS,
            MaxPropellantKg = parsed.GetValue(Propellant),
            MaxLaunchMassKg = parsed.GetValue(LaunchMass),
        };
    }

    /// <summary>Any one of its flags asks for a split.</summary>
    private static CampaignSplit? SplitOf(ParseResult parsed)
    {
        var split = new CampaignSplit { WindowDays = parsed.GetValue(Window), PauseDays = parsed.GetValue(Pause) };
        return parsed.GetValue(Split) || split != new CampaignSplit() ? split : null;
    }
}
