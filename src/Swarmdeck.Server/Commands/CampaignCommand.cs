using System.CommandLine;
using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Planning.Campaigns;

namespace Swarmdeck.Server.Commands;

internal static class CampaignCommand
{
    private static readonly CampaignOptions Usual = new();

    private static readonly Option<int> Capacity = Flag("--capacity", "N", Usual.Capacity, "How many objects to remove.");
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
    private static readonly Option<bool> Csv =
        new("--csv") { Description = "Write CSV and not JSON, as an --out that ends in .csv also does." };

    public static Command Create()
    {
        var command = new Command("campaign", "Estimates a campaign that removes catalogued debris, and writes its itinerary.")
        {
            PropagateCommand.Elements, Capacity, DeltaV, Duration, Stay, Start, First, Lowest, Screen,
            Terminal.Method, PropagateCommand.IgnoreChecksums, Csv, Terminal.Out,
        };
        command.SetAction(Run);
        return command;
    }

    private static Option<T> Flag<T>(string name, string helpName, T usual, string description) =>
        new(name) { Description = description, HelpName = helpName, DefaultValueFactory = _ => usual };

    private static int Run(ParseResult parsed)
    {
        var options = new CampaignOptions
        {
            Capacity = parsed.GetValue(Capacity),
            MaxDeltaVMPerS = parsed.GetValue(DeltaV),
            DurationDays = parsed.GetValue(Duration),
            StayDays = parsed.GetValue(Stay),
            Start = parsed.GetValue(Start) is { } start ? TimeOf(start) : null,
            FirstId = parsed.GetValue(First),
            LowestAltitudeKm = parsed.GetValue(Lowest),
            ScreenKm = parsed.GetValue(Screen),
            Method = parsed.GetValue(Terminal.Method),
        };
        var itinerary = new CampaignPlanner(PropagateCommand.ReadElements(parsed), options).Plan(new PlanningBudget());
        var outIsCsv = parsed.GetValue(Terminal.Out)?.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) == true;
        if (parsed.GetValue(Csv) || outIsCsv)
            Terminal.Write(parsed, stream => ItineraryFile.WriteCsv(itinerary, stream));
        else
            Terminal.WriteJson(parsed, itinerary, indented: true);

        Terminal.Warn(itinerary.Warnings);
        Terminal.Say($"{itinerary.Visits.Count} of {itinerary.Candidates} objects in {itinerary.DurationDays:0} days "
            + $"for {itinerary.DeltaVMPerS:0} m/s. This is a planning estimate, not a flight product.");
        return itinerary.Visits.Count == options.Capacity ? CommandLine.Success : CommandLine.Shortfall;
    }

    /// <summary>The year comes first, so that day and month cannot be confused.</summary>
    private static DateTime TimeOf(string text)
    {
        const DateTimeStyles AsUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (text is not [_, _, _, _, '-', ..] || !DateTime.TryParse(text, CultureInfo.InvariantCulture, AsUtc, out var time))
            throw new InputException("--start must be a time such as 2027-01-15 or 2027-01-15T14:00:00Z.");
        return time;
    }
}
