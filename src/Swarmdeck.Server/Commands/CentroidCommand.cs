using System.CommandLine;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Server.Commands;

internal static class CentroidCommand
{
    private static readonly Argument<string> Frame = new("FRAME") { Description = "A FITS image." };
    private static readonly Option<int?> Hdu =
        new("--hdu") { Description = "Which of the file's images; by default the first.", HelpName = "N" };

    public static Command Create()
    {
        var command = new Command("centroid", "Finds the spots in a camera frame, and writes them as CSV.") { Frame, Hdu, Terminal.Out };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var image = Terminal.Read(parsed.GetRequiredValue(Frame), file => FitsImage.Read(file, parsed.GetValue(Hdu)));
        var spots = new SpotFinder(image.Width, image.Height).Find(image.ToCounts()).ToArray();
        Terminal.Write(parsed, stream =>
        {
            using var csv = new CsvWriter(stream);
            csv.WriteRow("x_px", "y_px", "flux", "saturated", "blended", "at_edge");
            foreach (var spot in spots)
            {
                csv.WriteRow(Math.Round(spot.XPx, 5), Math.Round(spot.YPx, 5), Math.Round(spot.Flux), Bit(spot.Saturated),
                    Bit(spot.Blended), Bit(spot.AtEdge));
            }

        });
        Terminal.Say(
            spots.Length == 0 ? "No spots: the lights may be off." : $"{spots.Length} spots in {image.Width} x {image.Height} pixels.");
        return CommandLine.Success;
    }

    private static int Bit(bool flag) => flag ? 1 : 0;
}
