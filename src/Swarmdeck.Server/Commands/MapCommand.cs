using System.CommandLine;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Survey;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Server.Commands;

internal static class MapCommand
{
    private const string Csv = "csv";
    private const string GeoJson = "geojson";
    private const string Html = "html";

    private static readonly int UsualNext = new SurveyMapRequest().Next;

    private static readonly Argument<string> Samples =
        new("SAMPLES") { Description = "A table of x, y and value, a Safecast log, or a GPX or KML track." };
    private static readonly Option<string?> At =
        Flag<string?>("--at", "POINTS", "A table of x and y at which to estimate; by default a grid.");
    private static readonly Option<int?> Next = Flag<int?>("--next", "N", "Estimate at the N best places to sample next.");
    private static readonly Option<string?> Format =
        Flag<string?>("--format", "NAME", "csv; or geojson or html, for leaks and next places.");
    private static readonly Option<double?> Noise = Flag<double?>("--noise-std", "S", "The noise of a reading; by default fitted.");
    private static readonly Option<double?> Signal =
        Flag<double?>("--signal-std", "S", "The kernel's standard deviation; by default fitted.");
    private static readonly Option<double?> Length = Flag<double?>("--length-scale", "L", "The kernel's length scale; by default fitted.");
    private static readonly Option<bool> ZeroMean =
        new("--zero-mean") { Description = "Take the prior mean to be 0, and not the readings' mean." };
    private static readonly Option<string?> Model =
        Flag<string?>("--model", "NAME", "stationary, or varying over the area; by default cross-validation chooses.");
    private static readonly Option<bool> KeepFar = new("--keep-far") { Description = "Keep readings that are far from all the others." };
    private static readonly Option<string?> XColumn = Flag<string?>("--x-column", "NAME", "The column of x.");
    private static readonly Option<string?> YColumn = Flag<string?>("--y-column", "NAME", "The column of y.");
    private static readonly Option<string?> ValueColumn = Flag<string?>("--value-column", "NAME", "The column of readings.");
    private static readonly Option<string?> Encoding = Flag<string?>("--encoding", "NAME", "The encoding of the text files.");
    private static readonly Option<string?> Sheet = Flag<string?>("--sheet", "NAME", "The sheet of a workbook of samples.");

    public static Command Create()
    {
        var command = new Command("map", "Fits a field to readings, and writes its mean and standard deviation as CSV.")
        {
            Samples, At, Next, Format, Noise, Signal, Length, ZeroMean, Model, KeepFar,
            XColumn, YColumn, ValueColumn, Encoding, Sheet, Terminal.Seed, Terminal.Out,
        };
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
        return command;
    }

    private static int Run(ParseResult parsed, CancellationToken cancellation)
    {
        var path = parsed.GetRequiredValue(Samples);
        var at = parsed.GetValue(At);
        var next = parsed.GetValue(Next);
        var format = Spelling.Pick("format", parsed.GetValue(Format) ?? Csv, [Csv, GeoJson, Html], name => name);
        if (at is not null && (next is not null || format != Csv))
            throw new InputException("--at writes CSV at the points given, so it goes with neither --next nor another --format.");

        var options = new ReadingOptions(
            parsed.GetValue(XColumn), parsed.GetValue(YColumn), parsed.GetValue(ValueColumn), parsed.GetValue(Encoding),
            parsed.GetValue(Sheet))
        {
            KeepFar = parsed.GetValue(KeepFar),
        };
        var table = Terminal.Read(path, file => ReadingTable.Read(file, options));
        var points = at is null ? null : Terminal.Read(at, file => table.ReadPoints(file, options));
        Terminal.Warn(table.Warnings);

        var map = new ReadingMap(table, FitOptionsOf(parsed), cancellation);
        Terminal.Say($"Length scale {map.Fit.LengthScaleM:G6}, signal {map.Fit.SignalStd:G6}, noise {map.Fit.NoiseStd:G6}, "
            + $"log likelihood {map.Fit.LogLikelihood:0.000000}.");
        if (map.Fit is { ShortestLengthM: { } shortest, LongestLengthM: { } longest })
            Terminal.Say($"The model varies over the area, with length scales from {shortest:G4} to {longest:G4}.");
        var output = format switch
        {
            GeoJson => map.GeoJson(next ?? UsualNext),
            Html => map.Report($"Map of {Path.GetFileName(path)}", next ?? UsualNext),
            _ when next is { } count => map.CsvAt(map.Next(count)),
            _ => map.CsvAt(points ?? map.Grid()),
        };
        Terminal.Write(parsed, stream => stream.Write(output));
        return CommandLine.Success;
    }

    private static FitOptions FitOptionsOf(ParseResult parsed) => new()
    {
        NoiseStd = parsed.GetValue(Noise),
        SignalStd = parsed.GetValue(Signal),
        LengthScale = parsed.GetValue(Length),
        Standardise = !parsed.GetValue(ZeroMean),
        Model = parsed.GetValue(Model) is { } model
            ? Spelling.Pick("model", model, Enum.GetValues<SurveyModel>(), known => known.ToString().ToLowerInvariant())
            : null,
        Seed = parsed.GetValue(Terminal.Seed),
    };

    private static Option<T> Flag<T>(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };
}
