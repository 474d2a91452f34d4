using System.CommandLine;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Catalogues;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Server.Commands;

internal static class FitOpticsCommand
{
    private static readonly Argument<string> Table = new("TABLE") { Description = "A catalogue with each target's place on the plate." };
    private static readonly Option<string?> XColumn = new("--x-column") { Description = "The column of x, in mm.", HelpName = "NAME" };
    private static readonly Option<string?> YColumn = new("--y-column") { Description = "The column of y, in mm.", HelpName = "NAME" };
    private static readonly Option<string?> Preset =
        new("--preset") { Description = "Gives the site, weather and wavelengths for refraction.", HelpName = "NAME" };
    private static readonly Option<string?> Time =
        new("--time") { Description = "When the places held; by default the file's own time.", HelpName = "UTC" };
    private static readonly Option<bool> Half =
        new("--half") { Description = "Write the fit to every other target, and not the one to them all." };
    private static readonly RecordFlags<CatalogueQuery> CatalogueFlags = new();

    public static Command Create()
    {
        var command = new Command("fit-optics", "Fits scale, rotation and distortion to sky and plate positions, as settings.")
        {
            Table, XColumn, YColumn, Preset, InstrumentFlags.Settings, Time, Half, Terminal.Out,
        };
        CatalogueFlags.AddTo(command).SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(Table);
        var query = CatalogueFlags.Read(parsed);
        var (catalogue, known) = Terminal.Read(
            path, file => PlacedCatalogue.Read(file, query, parsed.GetValue(XColumn), parsed.GetValue(YColumn)));
        Terminal.Warn(catalogue.Warnings);
        if (known.Count < OpticsFit.FewestTargets)
        {
            throw new InputException(
                $"{path}: {known.Count} targets near the centre have an x and a y, and a fit needs {OpticsFit.FewestTargets}.");
        }

        if (known.Count < catalogue.Targets.Count)
            Terminal.Warn([$"{catalogue.Targets.Count - known.Count} targets have no number for x or y, and are not used."]);

        var (fit, instrument) = FitFor(parsed, catalogue);
        var (ofHalf, _) = fit.Fit([.. known.Where((_, index) => index % 2 == 0)]);
        var heldOutMm = fit.MissesMm(known.Where((_, index) => index % 2 == 1), ofHalf);
        var (ofAll, used) = fit.Fit(known);
        var missesMm = fit.MissesMm(used, ofAll);
        Terminal.WriteJson(parsed, new { telescope = new { optics = parsed.GetValue(Half) ? ofHalf : ofAll } }, indented: true);

        if (used.Count < known.Count)
        {
            var example = known.Except(used).First().Target.Id;
            Terminal.Warn([$"{known.Count - used.Count} targets lie far from the fit, such as {example}, and are left out of it."]);
        }

        Terminal.Say($"Fitted to {used.Count} targets: {RmsUm(missesMm):0.0} µm RMS.");
        Terminal.Say($"Fitted to every other target, and judged on all {heldOutMm.Count} of the rest: {RmsUm(heldOutMm):0.0} µm RMS.");
        if (RmsUm(missesMm) > instrument?.ToleranceUm)
            Terminal.Warn([$"That is over the tolerance of {instrument.ToleranceUm} µm. Check the centre, the time and the epoch."]);
        return CommandLine.Success;
    }

    /// <summary>A file that names its observatory needs no preset, if one is named for that.</summary>
    private static (OpticsFit Fit, FocalPlaneSpec? Instrument) FitFor(ParseResult parsed, Catalogue catalogue)
    {
        var presets = InstrumentFlags.Presets.Select(known => known.Name);
        var preset = parsed.GetValue(Preset) ?? presets.FirstOrDefault(
            name => catalogue.Observatory is { } site && name.EndsWith($"-{site}", StringComparison.OrdinalIgnoreCase));
        var time = parsed.GetValue(Time) is { } text ? Require.Time(text, "--time") : catalogue.Time;
        if (preset is null && (time is not null || parsed.GetValue(InstrumentFlags.Settings) is not null))
        {
            throw new InputException("Refraction depends on the site, so a time or settings need a preset.")
            {
                Option = "preset",
                Choices = [.. presets],
            };
        }

        var instrument = preset is null ? null : InstrumentFlags.Describe(parsed, preset).Spec;
        Terminal.Say(time is null
            ? "With no time, the places are taken to be free of refraction and proper motion."
            : $"Refraction is computed for {time:s}Z, at the site and in the weather of {preset}.");
        var field = new Field
        {
            Id = "fit",
            Name = "fit",
            RaDeg = catalogue.RaDeg ?? 0,
            DecDeg = catalogue.DecDeg ?? 0,
            PositionAngleDeg = catalogue.PositionAngleDeg ?? 0,
        };
        return (new OpticsFit(field, time, instrument?.Telescope ?? new Telescope()), instrument);
    }

    private static double RmsUm(List<Vec2> missesMm) => 1000 * Math.Sqrt(missesMm.Average(missMm => missMm.LengthSquared));
}
