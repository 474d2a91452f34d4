using System.CommandLine;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Export;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Server.Commands;

internal static class AssignCommand
{
    private static readonly Argument<string> Catalogue =
        new("CATALOGUE") { Description = "A target list, in any format that inspect reads." };
    private static readonly Option<string> Preset = new("--preset") { Description = "The instrument.", Required = true, HelpName = "NAME" };
    private static readonly Option<string?> Layout =
        new("--layout") { Description = "A table of the robots' places, for the preset's own.", HelpName = "FILE" };
    private static readonly Option<string?> Time =
        new("--time") { Description = "Project for this moment; without it, gnomonically.", HelpName = "UTC" };
    private static readonly Option<double> ExposureS =
        new("--exposure-s") { Description = "Place the fibres for the middle of an exposure that begins at --time.", HelpName = "S" };
    private static readonly Option<string?> Fibres =
        new("--fibres") { Description = "Write the fibre table: FITS if the name ends in .fits, and otherwise CSV.", HelpName = "FILE" };
    private static readonly Option<string?> Picture =
        new("--picture", "--svg") { Description = "Draw the plate, as SVG.", HelpName = "FILE" };
    private static readonly RecordFlags<FieldQuery> FieldFlags = new();
    private static readonly Option<string?> LeftOut =
        new("--left-out") { Description = "Write why each other target got no fibre, as CSV.", HelpName = "FILE" };

    public static Command Create()
    {
        var command = new Command("assign", "Assigns targets to robots, and writes the planning problem from home to the field.")
        {
            Catalogue, Preset, Layout, InstrumentFlags.Settings, Time, ExposureS, LeftOut, Fibres, Picture, Terminal.Seed, Terminal.Out,
        };
        FieldFlags.AddTo(command).SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var preset = parsed.GetRequiredValue(Preset);
        var instrument = InstrumentFlags.Describe(parsed, preset, parsed.GetValue(Layout));
        var query = FieldFlags.Read(parsed);
        var time = parsed.GetValue(Time) is { } text ? Require.Time(text, "--time") : (DateTime?)null;
        var exposureS = Require.InRange(parsed.GetValue(ExposureS), 0, FibreLimits.LongestExposureS, "--exposure-s");
        var read = Terminal.Read(parsed.GetRequiredValue(Catalogue), file => FieldReader.ReadField(file, query, "field"));
        var field = PlacedField.Of(read, instrument.Spec, time, exposureS);
        var assigned = instrument.Assign(field, new PlanningBudget(parsed.GetValue(Terminal.Seed)));
        List<LeftOutTarget> leftOut = [.. assigned.LeftOut, .. field.RuledOut];

        Terminal.WriteJson(parsed, assigned.Problem);
        WriteFile(parsed.GetValue(LeftOut), file => WriteLeftOut(file, leftOut));
        WriteFile(parsed.GetValue(Picture), new PlatePicture(field, assigned).Write);
        var table = FibreTable.Planned(preset, field, assigned);
        var isFits = Path.GetExtension(parsed.GetValue(Fibres))?.ToLowerInvariant() is ".fits" or ".fit";
        WriteFile(parsed.GetValue(Fibres), isFits ? table.WriteFits : table.WriteCsv);

        Terminal.Warn([.. read.Warnings, .. field.WarningsWith(assigned.Warnings)]);
        Terminal.Say(assigned.Summary);
        if (leftOut.Count > 0)
            Terminal.Say($"Left out: {string.Join(", ", leftOut.CountBy(ReasonOf).Select(reason => $"{reason.Value} {reason.Key}"))}.");
        return CommandLine.Success;
    }

    /// <param name="path">Null if the file was not asked for.</param>
    private static void WriteFile(string? path, Action<Stream> write)
    {
        if (path is null)
            return;
        using var file = File.Create(path);
        write(file);
    }

    private static string ReasonOf(LeftOutTarget target) => WireJson.ToElement(target.Reason).ToString();

    private static void WriteLeftOut(Stream file, IReadOnlyList<LeftOutTarget> leftOut)
    {
        using var csv = new CsvWriter(file);
        csv.WriteRow("target_id", "reason", "detail");
        foreach (var target in leftOut)
            csv.WriteRow(target.TargetId, ReasonOf(target), target.Detail);
    }
}
