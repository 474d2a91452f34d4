using System.CommandLine;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Catalogues;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Server.Commands;

internal static class InspectCommand
{
    private const int MostSettingsBytes = 64 << 20;

    private static readonly Argument<string> File = new("FILE") { Description = "A catalogue, an image, or a file of one of the kinds." };

    private static readonly Argument<string[]> More = new("MORE")
    {
        Description = "The files that go with a site, such as a ROS map's image, mask and route graph.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private static readonly Option<string?> Settings = new("--settings")
    {
        Description = "A file with a fleet's settings, to check a site for its robots or to choose its graph or map.",
        HelpName = "FILE",
    };

    private static readonly Option<string?> Kind = new("--kind")
    {
        Description = $"Read it as a file of this kind, and not of the likeliest: {string.Join(", ", KnownKinds.All.Select(NameOf))}.",
        HelpName = "KIND",
    };

    private static readonly RecordFlags<CatalogueQuery> CatalogueFlags = new();

    public static Command Create()
    {
        var command = new Command("inspect", "Says what a file was read as.") { File, More, Kind, Settings, Terminal.Out };
        CatalogueFlags.AddTo(command).SetAction(Run);
        return command;
    }

    private static string NameOf(IKind kind) => kind.Info.Name;

    private static int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(File);
        var query = CatalogueFlags.Read(parsed);
        var kinds = parsed.GetValue(Kind) is { } name ? [KnownKinds.Named(name)] : KnownKinds.All;

        var extras = new InspectionExtras(parsed.GetValue(More) ?? [], ReadSettings(parsed.GetValue(Settings)));
        if (extras.Paths.FirstOrDefault(more => more.StartsWith('-')) is { } flag)
            throw new InputException($"Unrecognized command or argument {Notes.Quote(flag)}.");

        var inspection = Terminal.Read(path, file => Describe(path, file, kinds, query, extras));
        Terminal.WriteJson(parsed, inspection.Description, indented: true);
        Terminal.Warn(inspection.Warnings);
        return CommandLine.Success;
    }

    private static JsonElement? ReadSettings(string? path) =>
        path is null ? null : Terminal.Read(path, file => StrictJson.Parse(TextFile.ReadAll(file, MostSettingsBytes), "The settings"));

    /// <summary>Most files are catalogues, so that reader goes first. Its error stands unless the file looks like another sort.</summary>
    private static Inspection Describe(string path, Stream file, IReadOnlyList<IKind> kinds, CatalogueQuery query, InspectionExtras extras)
    {
        var inspectors = kinds.SelectMany(kind => kind.Inspectors);
        if (!kinds.OfType<IFibreKind>().Any() || !extras.IsEmpty)
            return DescribeAsLikeliest(path, file, extras, inspectors, fallback: null);

        try
        {
            var catalogue = CatalogueReader.Read(file, new CatalogueOptions(query) { Cut = query.Ra is not null || query.Dec is not null });
            return new Inspection(catalogue, catalogue.Warnings);
        }
        catch (InputException error)
        {
            return DescribeAsLikeliest(path, file, extras, inspectors.Append(new ImageInspector()), error);
        }
    }

    /// <param name="fallback">The error for a file that looks like none of them.</param>
    private static Inspection DescribeAsLikeliest(
        string path, Stream file, InspectionExtras extras, IEnumerable<IFileInspector> inspectors, InputException? fallback)
    {
        var opening = OpeningOf(file);
        var ranked = inspectors.Select(one => (Inspector: one, Likeness: one.LikenessOf(opening))).OrderByDescending(one => one.Likeness);
        InputException? likeliest = null;
        var isSuspect = false;
        foreach (var (inspector, likeness) in ranked)
        {
            try
            {
                file.Position = 0;
                var inspection = inspector.Describe(path, file, extras);

                // A damaged file of one sort may pass for another sort, whose reader leaves the damage out.
                if (likeness == Likeness.Faint && isSuspect && inspection.Warnings.Count > 0)
                    continue;
                return inspection;
            }
            catch (InputException error) when (likeness < Likeness.Likely)
            {
                isSuspect |= likeness == Likeness.Possible;
                if (likeness == Likeness.Possible || fallback is null)
                    likeliest ??= error;
            }
        }

        throw likeliest ?? fallback!;
    }

    private static string OpeningOf(Stream file)
    {
        file.Position = 0;
        using var content = ContentStream.Open(file, long.MaxValue);
        return TextFile.Preview(content);
    }

    private sealed class ImageInspector : IFileInspector
    {
        public Likeness LikenessOf(string opening) => Likeness.Faint;

        public Inspection Describe(string path, Stream file)
        {
            var image = FitsImage.Read(file);
            return new Inspection(new { format = "fitsImage", image.Hdu, image.Width, image.Height, image.BitsPerPixel }, []);
        }
    }
}
