using System.CommandLine;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Server.Commands;

internal static class AssignCommand
{
    private static readonly Argument<string> Catalogue =
        new("CATALOGUE") { Description = "A target list, in any format that inspect reads." };
    private static readonly Option<string> Preset = new("--preset") { Description = "The instrument.", Required = true, HelpName = "NAME" };
    private static readonly Option<string?> Layout =
        new("--layout") { Description = "A table of the robots' places, for the preset's own.", HelpName = "FILE" };
    private static readonly Option<string?> Settings =
        new("--settings") { Description = "An installation's settings, as JSON.", HelpName = "FILE" };
    private static readonly Option<string?> Time =
        new("--time") { Description = "Project for this moment; without it, gnomonically.", HelpName = "UTC" };
    private static readonly RecordFlags<FieldQuery> FieldFlags = new();
    private static readonly Option<string?> LeftOut =
        new("--left-out") { Description = "Write why each other target got no fibre, as CSV.", HelpName = "FILE" };

    public static Command Create()
    {
        var command = new Command("assign", "Assigns targets to robots, and writes the planning problem from home to the field.")
        {
            Catalogue, Preset, Layout, Settings, Time, LeftOut, Terminal.Seed, Terminal.Out,
        };
        FieldFlags.AddTo(command).SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var instrument = Instrument(parsed);
        var query = FieldFlags.Read(parsed);
        var time = parsed.GetValue(Time) is { } text ? Require.Time(text, "--time") : (DateTime?)null;
        var read = Terminal.Read(parsed.GetRequiredValue(Catalogue), file => FieldReader.ReadField(file, query, "field"));
        var field = PlacedField.Of(read, instrument.Spec, time);
        var assigned = instrument.Assign(field, new PlanningBudget(parsed.GetValue(Terminal.Seed)));

        Terminal.WriteJson(parsed, assigned.Problem);
        if (parsed.GetValue(LeftOut) is { } path)
            WriteLeftOut(path, assigned.LeftOut);
        Terminal.Warn([.. field.Field.Warnings, .. field.Warnings, .. assigned.Warnings]);
        Terminal.Say(assigned.Summary);
        if (assigned.LeftOut.Count > 0)
        {
            Terminal.Say(
                $"Left out: {string.Join(", ", assigned.LeftOut.CountBy(ReasonOf).Select(reason => $"{reason.Value} {reason.Key}"))}.");
        }

        return CommandLine.Success;
    }

    private static IInstrument Instrument(ParseResult parsed)
    {
        var presets = KnownKinds.All.OfType<IFibreKind>().SelectMany(kind => kind.Info.Presets.Select(name => (Kind: kind, Name: name)));
        var preset = Spelling.Pick("preset", parsed.GetRequiredValue(Preset), presets, known => known.Name);
        var layout = parsed.GetValue(Layout);
        var spec = new InstallationSpec
        {
            Id = "assign",
            Kind = preset.Kind.Info.Name,
            Preset = preset.Name,
            Layout = layout is null ? null : Terminal.ReadText(layout),
            Settings = parsed.GetValue(Settings) is { } settings ? Terminal.ReadJson(settings) : null,
        };
        return Terminal.In(layout ?? parsed.GetValue(Settings) ?? preset.Name, () => preset.Kind.Describe(spec));
    }

    private static string ReasonOf(LeftOutTarget target) => WireJson.ToElement(target.Reason).ToString();

    private static void WriteLeftOut(string path, IReadOnlyList<LeftOutTarget> leftOut)
    {
        using var file = File.Create(path);
        using var csv = new CsvWriter(file);
        csv.WriteRow("target_id", "reason", "detail");
        foreach (var target in leftOut)
            csv.WriteRow(target.TargetId, ReasonOf(target), target.Detail);
    }
}
