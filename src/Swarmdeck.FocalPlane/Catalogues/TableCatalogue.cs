using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Reads targets from any table.</summary>
/// <remarks>
/// A row's position and motion are read first, and the rest only if it is in the field. What depends on all the rows, such as a unit
/// that the file does not state, is settled at the end.
/// </remarks>
internal sealed class TableCatalogue
{
    private readonly TableReader table;
    private readonly ColumnMap map;
    private readonly CatalogueOptions options;
    private readonly FieldHeader header;
    private readonly TargetCollector targets;
    private readonly PositionReader positions;
    private readonly AngleCells raCells;
    private readonly AngleCells decCells;
    private readonly List<RoleCells> roles;
    private readonly TargetCells cells;
    private readonly UnusedColumns unused;

    // These two are read in every row. Each is -1 where the table has no such column.
    private readonly int pmRaColumn;
    private readonly int pmDecColumn;

    /// <summary>The epoch of every position, where that overrules a column of them.</summary>
    private readonly double? fixedEpoch;

    private TableCatalogue(TableReader table, CatalogueOptions options)
    {
        this.table = table;
        this.options = options;
        map = ColumnMap.Of(table, options);
        if (map.Question is { } question)
            throw question;

        var raColumn = map[Meaning.Ra];
        var decColumn = map[Meaning.Dec];
        if (raColumn == decColumn)
            throw new InputException("Right ascension and declination cannot be the same column.");

        // Without names, a declination three columns after the right ascension can only follow its minutes and seconds.
        var inThree = table.Columns[raColumn].Unnamed && decColumn == raColumn + 3 && decColumn + 2 < table.Columns.Count;
        raCells = new AngleCells(table, raColumn, inThree);
        decCells = new AngleCells(table, decColumn, inThree);
        pmRaColumn = map[Meaning.PmRa];
        pmDecColumn = map[Meaning.PmDec];
        roles = [.. map.RoleColumns.Select(column => new RoleCells(table, column, map, isChosen: options.RoleColumn is not null))];
        if (roles is [{ IsCertain: true } certain, ..])
            roles = [certain];
        fixedEpoch = FixedEpoch();

        header = new FieldHeader(table, map.Custom(convention => convention.Keywords));
        var field = FieldCircle.Of(options, header.Centre);
        positions = new PositionReader(raCells.Column, decCells.Column, options, field);
        targets = new TargetCollector(options, field, table.Notes, table.PlaceOf)
        {
            LowerFirst = PriorityOrder.IsLowerFirst(map, options, table.Notes),
            EpochAdvice = map.Custom(convention => convention.EpochAdvice),
            Motion = { Stated = StatedMotionUnit() ?? map.Custom(convention => convention.PmUnit) },
        };
        cells = new TargetCells(table, map, targets.Marks);
        unused = new UnusedColumns(table, map, options);
        if (map[Meaning.Id] < 0 && options.IdColumn is null)
            table.Notes.Add("No column has a usual name for an id, so targets are numbered from 1; idColumn chooses one.");
    }

    public static Catalogue Read(ContentStream content, CatalogueOptions options)
    {
        using var table = TableReader.Open(content, ColumnMap.TableOptionsOf(options));
        return new TableCatalogue(table, options).ReadRows();
    }

    private static double? Year(ReadOnlySpan<char> text) =>
        NumberText.TryParse(text.TrimStart("JBjb"), DecimalMark.Either, out var year) && year is > 1800 and < 2200 ? year : null;

    /// <summary>
    /// A table with two positions for each star has only one column of epochs, which is not that of the one carried to 2000.
    /// </summary>
    private double? FixedEpoch()
    {
        if (options.EpochColumn is not null || table.FindAll(Meaning.Ra.Wanted(null)).Count < 2)
            return null;
        var isCarried = raCells.Column.Key == map.Custom(convention => convention.RaOfEpoch2000);
        if (!isCarried || table.FindAll(Meaning.Ra.Wanted(null)).All(index => table.Columns[index].Key == raCells.Column.Key))
            return null;

        map[Meaning.Epoch] = -1;
        return TargetCollector.StandardEpoch;
    }

    /// <summary>Two units that differ are joined into one that is not known, so that the user is asked.</summary>
    private string? StatedMotionUnit()
    {
        var raUnit = MotionUnitOf(Meaning.PmRa);
        var decUnit = MotionUnitOf(Meaning.PmDec);
        var differ = raUnit is not null && decUnit is not null && raUnit != decUnit;
        return differ ? $"{raUnit} and {decUnit}" : raUnit ?? decUnit;
    }

    private string? MotionUnitOf(Meaning meaning) => map.ColumnOf(meaning) is not { } column
        ? null
        : column.Unit ?? Array.Find(["mas", "arcsec"], unit => column.Key.Contains(unit, StringComparison.Ordinal));

    private Catalogue ReadRows()
    {
        table.Narrow(Interest());
        while (!targets.HasEnough && table.Read())
        {
            targets.SiftedOut = table.RowsSiftedOut;
            if (ReadRow() is { } fault)
                targets.Reject(table.RowNumber, fault);
        }

        targets.SiftedOut = table.RowsSiftedOut;
        positions.Finish(table.Notes);
        cells.Finish();
        var telling = roles.FindAll(column => column.Finish(targets));
        map[Meaning.Role] = telling.FirstOrDefault()?.Column ?? -1;
        var parts = raCells.Columns.Concat(decCells.Columns).Concat(telling.Select(column => column.Column));
        var unusedNames = unused.Finish().Except(parts.Select(column => table.Columns[column].Name)).ToList();
        return targets.Finish(table.Format) with
        {
            PositionAngleDeg = options.PositionAngleDeg ?? header.PositionAngleDeg,
            Time = header.Time,
            Observatory = header.Observatory,
            Conventions = [.. map.Conventions.Select(convention => convention.Name)],
            Columns = map.Names(),
            KeptColumns = [.. map.Kept.Select(kept => kept.Name)],
            UnusedColumns = unusedNames,
        };
    }

    private TableInterest Interest()
    {
        HashSet<int> columns = [.. map.Used(), .. map.RoleColumns, .. raCells.Columns, .. decCells.Columns, .. unused.Watched];
        if (targets.Cut is null && options.MostUncutTargets is { } most)
            return new TableInterest(columns) { MostRows = most };

        var canSift = targets.Cut is not null && raCells.Columns.Count() == 1 && decCells.Columns.Count() == 1;
        return new TableInterest(columns, canSift ? new RowSieve(map[Meaning.Ra], map[Meaning.Dec], IsWorthReading) : null);

        bool IsWorthReading(double ra, double dec) => !positions.IsSoundAndOutside(ra, dec, targets.Cut!);
    }

    /// <returns>Why the row is unusable, if it is.</returns>
    private string? ReadRow()
    {
        if (table.Flaw is { } flaw)
            return flaw;
        if (raCells.Read() is not { } ra)
            return raCells.Fault();
        if (ra.Form == AngleForm.Number && (MissingMarks.IsMark(ra.Value) || ra.Value == -99))
        {
            targets.SkipMarked(table.RowNumber, ra.Value);
            return null;
        }

        if (decCells.Read() is not { } dec || positions.DecDeg(dec) is not { } decDeg)
            return decCells.Fault();
        if (positions.RaDeg(ra, dec) is not { } raDeg)
            return raCells.Fault();
        if (!TryOptional(pmRaColumn, out var pmRa))
            return table.NotANumber(pmRaColumn);
        if (!TryOptional(pmDecColumn, out var pmDec))
            return table.NotANumber(pmDecColumn);

        targets.Motion.See(pmRa, pmDec);
        if (!targets.Admits(raDeg, decDeg))
            return null;
        return Keep(new Target(table[map[Meaning.Id]].ToString(), raDeg, decDeg) { PmRaMasPerYr = pmRa, PmDecMasPerYr = pmDec });
    }

    /// <summary>Reads the rest of a row that is in the field.</summary>
    /// <returns>Why the row is unusable, if it is.</returns>
    private string? Keep(Target target)
    {
        // Older lists write the equinox under "epoch".
        var epoch = fixedEpoch ?? Year(table[map[Meaning.Epoch]]) ?? Year(raCells.Column.Epoch);
        if (!PositionReader.IsJ2000(table[map.Equinox].ToString()) || (epoch == 1950 && options.Epoch is null))
            return "the position is not of equinox J2000";
        var priorityColumn = map[Meaning.Priority];
        if (!TryOptional(priorityColumn, out var priority))
            return table.NotANumber(priorityColumn);
        var role = ReadRole(out var fault);
        if (fault is not null)
            return fault;

        if (priority is { } mark && (mark == map.Custom(convention => convention.NoPriority) || MissingMarks.IsNegativeMark(mark)))
        {
            targets.Marks.Count("no priority", table.RowNumber, mark);
            priority = null;
        }
        else if (priorityColumn >= 0 && priority is null && role == TargetRole.Science)
        {
            table.Notes.Add(
                "missing priorities", $"On {table.Place} there is no priority, so it is {(targets.LowerFirst ? "last" : "1")}.");
        }

        if (map[Meaning.Id] >= 0 && target.Id == "")
            table.Notes.Add("missing ids", $"On {table.Place} there is no id, so the target is called '{targets.RowsRead + 1}'.");
        unused.See();
        targets.Add(table.RowNumber, cells.AddTo(target) with { Role = role }, priority, epoch);
        return null;
    }

    /// <summary>The first column that says more than "science" decides.</summary>
    private TargetRole ReadRole(out string? fault)
    {
        fault = null;
        var role = TargetRole.Science;
        foreach (var column in roles)
        {
            var said = column.Read(out var objection);
            fault ??= objection;
            if (role == TargetRole.Science)
                role = said;
        }

        return role;
    }

    /// <summary>False only for a cell that holds something other than a number.</summary>
    private bool TryOptional(int column, out double? value)
    {
        value = column >= 0 && table.TryNumber(column, out var number) ? number : null;
        return value is not null || column < 0 || table.IsMissing(column);
    }
}
