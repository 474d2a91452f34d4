using System.Globalization;
using System.Text.RegularExpressions;

namespace Swarmdeck.Files;

/// <summary>What the comments above a table in text declare of its columns, in the manner of ECSV, VizieR or SExtractor.</summary>
internal sealed partial class Preamble
{
    /// <summary>No declaration is longer, and the patterns need not be tried on what is.</summary>
    private const int LongestLine = 2000;

    private readonly Dictionary<string, Declaration> byName = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<TableColumn> numbered = [];
    private readonly HashSet<(string Frame, string? Epoch)> systems = [];

    /// <summary>The column whose ECSV block is being read.</summary>
    private string? inBlock;

    /// <summary>The columns that SExtractor lists by number in place of a row of names; empty for any other table.</summary>
    public IReadOnlyList<TableColumn> Numbered => numbered.Count > 1 ? numbered : [];

    /// <summary>The epoch that a column's description gives, as in "at Ep=2016.0" or "at epoch J2015.5".</summary>
    public static string? EpochIn(string description) => StatedEpoch().Match(description) is { Success: true } stated
        ? stated.Groups[1].Value
        : null;

    public void Read(string comment)
    {
        if (comment.Length > LongestLine || byName.Count >= TableLimits.MaxColumns || systems.Count >= TableLimits.MaxColumns)
            return;

        if (EcsvName().Match(comment) is { Success: true } named)
            inBlock = named.Groups[1].Value;
        if (inBlock is not null && EcsvUnit().Match(comment) is { Success: true } unit)
            byName.TryAdd(inBlock, new Declaration(Unit: unit.Groups[1].Value));
        else if (VizierColumn().Match(comment) is { Success: true } column)
            byName[column.Groups[1].Value] = new Declaration(Epoch: EpochIn(column.Groups[2].Value));
        else if (VizierSystem().Match(comment) is { Success: true } system)
            systems.Add(SystemOf(system));
        else if (NumberedColumn().Match(comment) is { Success: true } listed)
            AddNumbered(listed);
    }

    /// <summary>A column with what was declared of it. Of several coordinate systems, nothing says which is its own.</summary>
    public TableColumn Describe(TableColumn column)
    {
        var declared = byName.GetValueOrDefault(column.Name);
        var system = systems.Count == 1 ? systems.Single() : default;
        return column.In(declared?.Unit) with { Frame = system.Frame, Epoch = declared?.Epoch ?? system.Epoch };
    }

    /// <summary>The name of a system ends in its epoch: <c>H_2016.000</c>, <c>J2000_2015.5</c>.</summary>
    private static (string Frame, string? Epoch) SystemOf(Match system) =>
        (system.Groups["frame"].Value.Trim(), system.Groups["epoch"].Success ? system.Groups["epoch"].Value : null);

    /// <summary>A gap in the numbers is the rest of a vector, such as the magnitudes in several apertures.</summary>
    private void AddNumbered(Match listed)
    {
        var number = int.Parse(listed.Groups["number"].Value, CultureInfo.InvariantCulture);
        var follows = numbered.Count == 0 ? number == 1 : number > numbered.Count;
        if (!follows || number > TableLimits.MaxColumns)
            return;

        var vector = numbered.LastOrDefault();
        for (var item = 1; numbered.Count < number - 1; item++)
            numbered.Add(TableColumn.At(numbered.Count, $"{vector!.Name}_{item}").In(vector.Unit));
        numbered.Add(TableColumn.At(numbered.Count, listed.Groups["name"].Value).In(listed.Groups["unit"].Value));
    }

    // On one line, "# - {name: ra, unit: deg, datatype: float64}", or in a block with a line for each key.
    [GeneratedRegex("""^#[ -]+\{?name: ['"]?([^,'"}]{1,100}?)['"]?\s*(,|\}|$)""", RegexOptions.IgnoreCase)]
    private static partial Regex EcsvName();

    [GeneratedRegex("""^#(?:\s+|.*, )unit: ['"]?([^,'"}]{1,100})""", RegexOptions.IgnoreCase)]
    private static partial Regex EcsvUnit();

    [GeneratedRegex(@"^#Column[\s,;|]+([^\s,;|]+)(.*)", RegexOptions.IgnoreCase)]
    private static partial Regex VizierColumn();

    [GeneratedRegex(@"^#Coosys[\s,;|]+[^\s:]*?(_(?<epoch>[0-9]{4}(\.[0-9]+)?))?:[\s,;|]*(?<frame>[^,;|]*)", RegexOptions.IgnoreCase)]
    private static partial Regex VizierSystem();

    [GeneratedRegex(@"^#\s*(?<number>[0-9]{1,4})\s+(?<name>[A-Za-z]\w*)(\s[^\[]*(\[(?<unit>[^\]]*)\])?.*|[,;]*)$")]
    private static partial Regex NumberedColumn();

    [GeneratedRegex(@"\bEp(?:och)?\s*=?\s*J?((?:19|20)[0-9]{2}(?:\.[0-9]+)?)", RegexOptions.IgnoreCase)]
    private static partial Regex StatedEpoch();

    private sealed record Declaration(string? Unit = null, string? Epoch = null);
}
