using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Reads targets from any table.</summary>
internal sealed class TableCatalogue
{
    private readonly TableReader table;

    /// <summary>The name of the column used for each meaning.</summary>
    private readonly Dictionary<string, string> used = [];

    private readonly TargetCollector targets;
    private readonly PositionReader positions;
    private readonly AngleCells raCells;
    private readonly AngleCells decCells;
    private readonly RoleCells roles;

    // Each is -1 where the table has no such column.
    private readonly int idColumn;
    private readonly int priorityColumn;
    private readonly int magColumn;
    private readonly int pmRaColumn;
    private readonly int pmDecColumn;
    private readonly int epochColumn;
    private readonly int equinoxColumn;
    private readonly int robotColumn;

    private TableCatalogue(TableReader table, CatalogueColumns wanted, CatalogueOptions options)
    {
        this.table = table;
        var raColumn = Find("ra", wanted.Ra);
        var decColumn = Find("dec", wanted.Dec);
        if (raColumn == decColumn)
            throw new InputException("Right ascension and declination cannot be the same column.");

        // Without names, a declination three columns after the right ascension can only follow its minutes and seconds.
        var inThree = table.Columns[raColumn].Unnamed && decColumn == raColumn + 3 && decColumn + 2 < table.Columns.Count;
        raCells = new AngleCells(table, raColumn, inThree);
        decCells = new AngleCells(table, decColumn, inThree);
        idColumn = Find("id", wanted.Id);
        priorityColumn = Find("priority", wanted.Priority);
        magColumn = Find("mag", wanted.Mag);
        pmRaColumn = Find("pmRa", wanted.PmRa);
        pmDecColumn = Find("pmDec", wanted.PmDec);
        epochColumn = Find("epoch", wanted.Epoch);
        equinoxColumn = Find("equinox", wanted.Equinox);
        robotColumn = Find("robot", wanted.Robot);
        roles = new RoleCells(table, Find("role", wanted.Role));

        var field = FieldCircle.Of(options);
        positions = new PositionReader(raCells.Column, decCells.Column, options, field);
        targets = new TargetCollector(options, field, table.Notes, table.PlaceOf);
        targets.Motion.Stated = StatedMotionUnit();
        if (idColumn < 0 && options.IdColumn is null)
            table.Notes.Add("No column has a usual name for an id, so targets are numbered from 1; idColumn chooses one.");
    }

    public static Catalogue Read(ContentStream content, CatalogueOptions options)
    {
        var wanted = new CatalogueColumns(options);
        var tableOptions = new TableOptions { Wanted = wanted.All, Encoding = options.Encoding, Sheet = options.Sheet };
        using var table = TableReader.Open(content, tableOptions);
        return new TableCatalogue(table, wanted, options).ReadRows();
    }

    private int Find(string meaning, WantedColumn wanted)
    {
        var index = table.Find(wanted);
        if (index >= 0)
            used[meaning] = table.Columns[index].Name;
        return index;
    }

    /// <summary>Two units that differ are joined into one that is not known, so that the user is asked.</summary>
    private string? StatedMotionUnit()
    {
        var raUnit = MotionUnitOf(pmRaColumn);
        var decUnit = MotionUnitOf(pmDecColumn);
        var differ = raUnit is not null && decUnit is not null && raUnit != decUnit;
        return differ ? $"{raUnit} and {decUnit}" : raUnit ?? decUnit;
    }

    private string? MotionUnitOf(int index)
    {
        if (index < 0)
            return null;
        var column = table.Columns[index];
        return column.Unit ?? Array.Find(["mas", "arcsec"], unit => column.Key.Contains(unit, StringComparison.Ordinal));
    }

    private Catalogue ReadRows()
    {
        while (table.Read())
        {
            if (ReadRow() is { } fault)
                targets.Reject(table.RowNumber, fault);
        }

        positions.Finish(table.Notes);
        if (!roles.Finish(targets))
            used.Remove("role");
        return targets.Finish(table.Format) with { Columns = used };
    }

    /// <returns>Why the row is unusable, if it is.</returns>
    private string? ReadRow()
    {
        if (table.Flaw is { } flaw)
            return flaw;
        if (raCells.Read() is not { } ra)
            return raCells.Fault();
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
        return Keep(new Target(table[idColumn].ToString(), raDeg, decDeg) { PmRaMasPerYr = pmRa, PmDecMasPerYr = pmDec });
    }

    /// <summary>Reads the rest of a row that is in the field.</summary>
    /// <returns>Why the row is unusable, if it is.</returns>
    private string? Keep(Target target)
    {
        // Older lists write the equinox under "epoch".
        var epoch = Year(epochColumn >= 0 ? table[epochColumn] : raCells.Column.Epoch);
        if (!PositionReader.IsJ2000(table[equinoxColumn].ToString()) || epoch == 1950)
            return "the position is not of equinox J2000";
        if (!TryOptional(priorityColumn, out var priority))
            return table.NotANumber(priorityColumn);
        if (roles.Read() is not { } role)
            return roles.Fault();

        if (!TryOptional(magColumn, out var mag, DecimalMark.Either))
            table.Notes.Add("unreadable magnitudes", $"On {table.Place}, {table.NotANumber(magColumn)}; the target is kept without it.");
        if (priorityColumn >= 0 && priority is null)
            table.Notes.Add("missing priorities", $"On {table.Place} there is no priority, so it is 1.");
        if (idColumn >= 0 && target.Id == "")
            table.Notes.Add("missing ids", $"On {table.Place} there is no id, so the target is called '{targets.RowsRead + 1}'.");

        var robot = table.IsMissing(robotColumn) ? null : table.Identifier(robotColumn);
        targets.Add(table.RowNumber, target with { Role = role, Priority = priority ?? 1, Mag = mag, RobotId = robot }, epoch);
        return null;
    }

    private static double? Year(ReadOnlySpan<char> text) =>
        NumberText.TryParse(text.TrimStart("JBjb"), DecimalMark.Either, out var year) && year is > 1800 and < 2200 ? year : null;

    /// <summary>False only for a cell that holds something other than a number.</summary>
    private bool TryOptional(int column, out double? value, DecimalMark? mark = null)
    {
        value = column >= 0 && table.TryNumber(column, out var number, mark) ? number : null;
        return value is not null || table.IsMissing(column);
    }
}
