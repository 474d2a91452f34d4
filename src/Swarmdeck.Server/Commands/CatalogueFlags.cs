using System.CommandLine;

namespace Swarmdeck.Server.Commands;

/// <summary>The flags that say how to read a catalogue, which <c>assign</c> and <c>inspect</c> share.</summary>
internal static class CatalogueFlags
{
    private static readonly Option<double?> Ra = new("--ra") { Description = "The field's centre, in degrees.", HelpName = "DEG" };
    private static readonly Option<double?> Dec = new("--dec") { Description = "The field's centre, in degrees.", HelpName = "DEG" };
    private static readonly Option<double?> Radius =
        new("--radius-deg") { Description = "Drop targets further from the centre.", HelpName = "DEG" };
    private static readonly Option<string?> IdColumn = Text("--id-column", "The column of names.");
    private static readonly Option<string?> RaColumn = Text("--ra-column", "The column of right ascensions.");
    private static readonly Option<string?> DecColumn = Text("--dec-column", "The column of declinations.");
    private static readonly Option<string?> PriorityColumn = Text("--priority-column", "The column of priorities.");
    private static readonly Option<string?> RaUnit = Text("--ra-unit", "The unit of right ascensions.");
    private static readonly Option<string?> PmUnit = Text("--pm-unit", "The unit of proper motions.");
    private static readonly Option<string?> Encoding = Text("--encoding", "The encoding of a text file.");
    private static readonly Option<string?> Sheet = Text("--sheet", "The sheet of a workbook.");

    public static Command WithCatalogueFlags(this Command command)
    {
        foreach (var option in new Option[] { Ra, Dec, Radius, IdColumn, RaColumn, DecColumn, PriorityColumn, RaUnit, PmUnit, Encoding, Sheet })
            command.Add(option);
        return command;
    }

    public static FieldOptions Read(ParseResult parsed) => new(
        Ra: parsed.GetValue(Ra),
        Dec: parsed.GetValue(Dec),
        RadiusDeg: parsed.GetValue(Radius),
        IdColumn: parsed.GetValue(IdColumn),
        RaColumn: parsed.GetValue(RaColumn),
        DecColumn: parsed.GetValue(DecColumn),
        PriorityColumn: parsed.GetValue(PriorityColumn),
        RaUnit: parsed.GetValue(RaUnit),
        PmUnit: parsed.GetValue(PmUnit),
        Encoding: parsed.GetValue(Encoding),
        Sheet: parsed.GetValue(Sheet));

    private static Option<string?> Text(string name, string description) => new(name) { Description = description, HelpName = "NAME" };
}
