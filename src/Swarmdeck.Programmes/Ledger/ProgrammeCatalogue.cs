using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Catalogues;

namespace Swarmdeck.Programmes.Ledger;

/// <summary>A catalogue, read as for a field, with what each of its targets needs.</summary>
public sealed record ProgrammeCatalogue(IReadOnlyList<Entry> Entries)
{
    // These are the keys of kept cells too, so they are such as no file is likely to give a column.
    private const string Exposures = "number of exposures needed";
    private const string Seconds = "number of seconds needed";

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    public IReadOnlyList<string> KeptColumns { get; init; } = [];

    public IReadOnlyList<string> UnusedColumns { get; init; } = [];

    /// <summary>Where lower priorities are wanted more: the last of them.</summary>
    public double? LastRank { get; init; }

    /// <summary>The whole file or, if the query has a centre, the part around that.</summary>
    public static Catalogue ReadWhole(Stream file, CatalogueQuery query, params IReadOnlyList<WantedColumn> numbers)
    {
        var options =
            new CatalogueOptions(query) { Cut = query.Ra is not null, MostTargets = ProgrammeLimits.MostTargets, NumbersKept = numbers };
        var catalogue = CatalogueReader.Read(file, options);
        if (catalogue.Targets.Count == 0)
            throw new InputException($"None of the file's {catalogue.RowsRead} rows is a target near RA {query.Ra}, Dec {query.Dec}.");

        List<string> warnings = [.. catalogue.Warnings];
        if (query is { Ra: null, RadiusDeg: not null })
            warnings.Add("radiusDeg has no effect without ra and dec.");
        if (catalogue.RowsOutside > 0)
            warnings.Add($"{catalogue.RowsOutside} rows are beyond the radius around ra and dec, and are left out.");
        if (catalogue.Targets.Count(target => target.RobotId is not null) is var bound and > 0)
            warnings.Add($"{bound} targets name a robot, which holds only in the field that the file was made for. It is ignored.");
        return catalogue with { Warnings = warnings };
    }

    public static ProgrammeCatalogue Read(Stream file, TargetsQuery query)
    {
        var catalogue = ReadWhole(file, query, ExposuresColumn(query), SecondsColumn(query));
        var lastRank = catalogue.Targets.Max(target => target.CataloguePriority);
        var notes = new Notes();
        var entries = new List<Entry>(catalogue.Targets.Count);
        foreach (var target in catalogue.Targets)
        {
            Checkpoint.Pass();
            entries.Add(EntryOf(target, query, lastRank, notes));
        }

        return new ProgrammeCatalogue(entries)
        {
            Warnings = [.. catalogue.Warnings, .. notes.ToList()],
            Columns = catalogue.Columns,
            KeptColumns = [.. catalogue.KeptColumns.Except([Exposures, Seconds])],
            UnusedColumns = catalogue.UnusedColumns,
            LastRank = lastRank,
        };
    }

    private static WantedColumn ExposuresColumn(TargetsQuery query) =>
        new(Exposures, "neededexposures|exposuresneeded", "numobsmore", "exposures|visits|(n|num)(exp|exposures|obs|visits?)|numobsinit")
        {
            Option = "exposuresColumn",
            Chosen = query.ExposuresColumn,
            Admits = column => !IsExposureS(column),
        };

    private static WantedColumn SecondsColumn(TargetsQuery query) =>
        new(Seconds, "neededs(econds)?|secondsneeded", "seconds|exposures(ec|econds)?|(exp|exposure)time(s|sec)?|texp")
        {
            Option = "secondsColumn",
            Chosen = query.SecondsColumn,
            Admits = column => column.Key != "exposures" || IsExposureS(column),
        };

    /// <summary>Such as exposure_s or exposureS, which are seconds, and have the same key as exposures.</summary>
    private static bool IsExposureS(TableColumn column) =>
        column.Key == "exposures"
        && (column.Name == "exposureS" || !column.Name.Contains("exposures", StringComparison.OrdinalIgnoreCase));

    private static Entry EntryOf(Target target, TargetsQuery query, double? lastRank, Notes notes)
    {
        var exposures = NeedOf(target, Exposures, ProgrammeLimits.MostExposures, notes);
        var neededS = NeedOf(target, Seconds, ProgrammeLimits.MostNeededS, notes) ?? query.NeededS ?? 0;
        if (target is not { Kept: null, RobotId: null } || lastRank is not null)
        {
            var kept = target.Kept?.Where(cell => cell.Key is not (Exposures or Seconds)).ToDictionary();
            var priority = target.CataloguePriority ?? lastRank + 1 ?? target.Priority;
            target = target with
            {
                Kept = kept is { Count: > 0 } ? kept : null,
                RobotId = null,
                Priority = priority,
                CataloguePriority = null,
            };
        }

        return new Entry(target, exposures is { } count ? (int)Math.Ceiling(count) : query.NeededExposures ?? 1, neededS);
    }

    /// <summary>Null where the row does not say. A cell that is no use costs a warning, and not the target.</summary>
    private static double? NeedOf(Target target, string need, double most, Notes notes)
    {
        if (target.Role != TargetRole.Science || target.Kept?.GetValueOrDefault(need) is not { Length: > 0 } cell)
            return null;

        var isNumber = double.TryParse(cell, CultureInfo.InvariantCulture, out var value);
        if (isNumber && value >= 0 && value <= most)
            return value;

        var cause = isNumber ? $"The {need} is {value}, and not from 0 to {most}" : cell;
        notes.Add($"unreadable values of the {need}", $"{cause}. So {Notes.Quote(target.Id)} has the default need.");
        return null;
    }
}
