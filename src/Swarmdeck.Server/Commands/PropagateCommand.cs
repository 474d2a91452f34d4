using System.CommandLine;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Server.Commands;

internal static class PropagateCommand
{
    /// <summary>About a century.</summary>
    private const double FurthestMinutes = 5e7;

    private static readonly Option<double> AfterMinutes = new("--after-minutes")
    {
        Description = "How long after each object's own epoch; negative for before.",
        HelpName = "M",
        Required = true,
    };

    public static Argument<string> Elements { get; } = new("ELEMENTS") { Description = "A TLE, 3LE or OMM (JSON, CSV, XML) file." };

    public static Option<bool> IgnoreChecksums { get; } = new("--ignore-checksums") { Description = "Take a TLE whose checksum is wrong." };

    public static Command Create()
    {
        var command = new Command("propagate", "Writes near-Earth objects' TEME positions by SGP4, as CSV.")
        {
            Elements, AfterMinutes, IgnoreChecksums, Terminal.Out,
        };
        command.SetAction(Run);
        return command;
    }

    public static ElementCatalogue ReadElements(ParseResult parsed) =>
        Terminal.Read(parsed.GetRequiredValue(Elements), file => ElementFile.Read(file, parsed.GetValue(IgnoreChecksums)));

    private static int Run(ParseResult parsed)
    {
        var minutes = Require.InRange(parsed.GetValue(AfterMinutes), -FurthestMinutes, FurthestMinutes, AfterMinutes.Name);
        var catalogue = ReadElements(parsed);
        var notes = new Notes();
        Terminal.Write(parsed, stream =>
        {
            using var csv = new CsvWriter(stream);
            csv.WriteRow("norad_id", "error", "x_km", "y_km", "z_km");
            foreach (var set in catalogue.Objects)
            {
                var (error, (x, y, z), _) = new Sgp4(set).At(minutes);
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
        PropagationError.DeepSpace => "is a deep-space object, and is skipped",
        PropagationError.Decayed => "has decayed by then",
        _ => "has no position: by then drag has taken its elements out of range, which usually means that it has decayed",
    };
}
