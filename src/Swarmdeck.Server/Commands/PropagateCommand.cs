using System.CommandLine;
using System.Globalization;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Server.Commands;

internal static class PropagateCommand
{
    /// <summary>About a century.</summary>
    private const double FurthestMinutes = 5e7;

    private static readonly Option<double?> AfterMinutes = new("--after-minutes")
    {
        Description = "How long after each object's own epoch; negative for before.",
        HelpName = "M",
    };

    private static readonly Option<string?> At = new("--at") { Description = "One time for all the objects instead.", HelpName = "UTC" };

    public static Argument<string> Elements { get; } = new("ELEMENTS") { Description = "A TLE, 3LE or OMM (JSON, CSV, XML, KVN) file." };

    public static Option<bool> IgnoreChecksums { get; } = new("--ignore-checksums") { Description = "Take a TLE whose checksum is wrong." };

    public static Command Create()
    {
        var command = new Command("propagate", "Writes catalogued objects' TEME positions by SGP4, as CSV.")
        {
            Elements, AfterMinutes, At, IgnoreChecksums, Terminal.Out,
        };
        command.SetAction(Run);
        return command;
    }

    public static ElementCatalogue ReadElements(ParseResult parsed) =>
        Terminal.Read(parsed.GetRequiredValue(Elements), file => ElementFile.Read(file, parsed.GetValue(IgnoreChecksums)));

    /// <summary>The year comes first, so that day and month cannot be confused. Null if the flag is not given.</summary>
    public static DateTime? TimeOf(ParseResult parsed, Option<string?> flag)
    {
        const DateTimeStyles AsUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (parsed.GetValue(flag) is not { } text)
            return null;
        if (text is not [_, _, _, _, '-', ..] || !DateTime.TryParse(text, CultureInfo.InvariantCulture, AsUtc, out var time))
            throw new InputException($"{flag.Name} must be a time such as 2027-01-15 or 2027-01-15T14:00:00Z.");
        return time;
    }

    private static int Run(ParseResult parsed)
    {
        var at = TimeOf(parsed, At);
        if (at.HasValue == parsed.GetValue(AfterMinutes).HasValue)
            throw new InputException($"Give one of {AfterMinutes.Name} and {At.Name}.");
        if (at is { Year: var year })
            Require.InRange(year, 1957, 2200, $"The year of {At.Name}");

        var minutes = Require.InRange(parsed.GetValue(AfterMinutes) ?? 0, -FurthestMinutes, FurthestMinutes, AfterMinutes.Name);
        var catalogue = ReadElements(parsed);
        var notes = new Notes();
        Terminal.Write(parsed, stream =>
        {
            using var csv = new CsvWriter(stream);
            csv.WriteRow("norad_id", "error", "x_km", "y_km", "z_km");
            foreach (var set in catalogue.Objects)
            {
                var (error, (x, y, z), _) = new Sgp4(set).At((at - set.Epoch)?.TotalMinutes ?? minutes);
                csv.WriteRow(set.NoradId, (int)error, Math.Round(x, 8), Math.Round(y, 8), Math.Round(z, 8));
                if (error != PropagationError.None)
                    notes.Add("objects without a position", $"Object {set} {Cause(error)}.");
            }
        });
        Terminal.Warn([.. catalogue.Warnings, .. notes.ToList()]);
        return CommandLine.Success;
    }

    private static string Cause(PropagationError error) => error switch
    {
        PropagationError.Decayed => "has decayed by then",
        _ => "has no position: by then its elements are out of the theory's range, which usually means that it has decayed",
    };
}
