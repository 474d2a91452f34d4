using System.CommandLine;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;

namespace Swarmdeck.Server.Commands;

internal static class InspectCommand
{
    private static readonly Argument<string> File = new("FILE") { Description = "A catalogue, an image, or a file of one of the kinds." };
    private static readonly RecordFlags<CatalogueQuery> CatalogueFlags = new();

    public static Command Create()
    {
        var command = new Command("inspect", "Says what a file was read as.") { File, Terminal.Out };
        CatalogueFlags.AddTo(command).SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(File);
        var options = CatalogueFlags.Read(parsed);
        Terminal.WriteJson(parsed, Terminal.Read(path, file => Describe(path, file, options)), indented: true);
        return CommandLine.Success;
    }

    /// <summary>
    /// Most files are catalogues, so any other sort must be claimed by its reader, and a file that none claims gets a catalogue's error.
    /// </summary>
    private static object Describe(string path, Stream file, CatalogueQuery options)
    {
        try
        {
            return FieldReader.ReadCatalogue(file, options, cut: options.Ra is not null || options.Dec is not null);
        }
        catch (InputException)
        {
            foreach (var inspector in KnownKinds.All.SelectMany(kind => kind.Inspectors).Append(new ImageInspector()))
            {
                file.Position = 0;
                if (inspector.TryDescribe(path, file) is { } description)
                    return description;
            }

            throw;
        }
    }

    private sealed class ImageInspector : IFileInspector
    {
        public object? TryDescribe(string path, Stream file)
        {
            try
            {
                var image = FitsImage.Read(file);
                return new { format = "fitsImage", image.Hdu, image.Width, image.Height, image.BitsPerPixel };
            }
            catch (InputException)
            {
                return null;
            }
        }
    }
}
