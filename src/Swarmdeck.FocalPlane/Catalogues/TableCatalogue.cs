using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Reads targets from any table.</summary>
internal sealed class TableCatalogue
{
    private readonly TableReader table;
    private readonly Dictionary<string, string> used = [];
    private readonly TargetCollector targets;
    private readonly PositionReader positions;
    private readonly AngleCells ra;
    private readonly AngleCells dec;
    private readonly RoleCells roles;
    private readonly int id, priority, mag, pmRa, pmDec, epoch, equinox, robot;

    private TableCatalogue(TableReader table, CatalogueColumns wanted, CatalogueOptions options)
    {
        this.table = table;
        var ra = Find("ra", wanted.Ra);
        var dec = Find("dec", wanted.Dec);
        if (ra == dec)
            throw new InputException("Right ascension and declination cannot be the same column.");

        // Without names, a declination three columns after the right ascension can only follow its minutes and seconds.
        var inThree = table.Columns[ra].Unnamed && dec == ra + 3 && dec + 2 < table.Columns.Count;
        this.ra = new AngleCells(table, ra, inThree);
        this.dec = new AngleCells(table, dec, inThree);
        (id, priority, mag) = (Find("id", wanted.Id), Find("priority", wanted.Priority), Find("mag", wanted.Mag));
        (pmRa, pmDec, epoch) = (Find("pmRa", wanted.PmRa), Find("pmDec", wanted.PmDec), Find("epoch", wanted.Epoch));
        (equinox, robot) = (Find("equinox", wanted.Equinox), Find("robot", wanted.Robot));
        roles = new RoleCells(table, Find("role", wanted.Role));

        var field = FieldCircle.Of(options);
        positions = new PositionReader(this.ra.Column, this.dec.Column, options, field);
        targets = new TargetCollector(options, field, table.Notes, table.PlaceOf);
        if (new[] { MotionUnitOf(pmRa), MotionUnitOf(pmDec) }.OfType<string>().Distinct().ToList() is [_, ..] units)
            targets.Motion.Stated = string.Join(" and ", units);
        if (id < 0 && options.IdColumn is null)
            table.Notes.Add("No column has a usual name for an id, so targets are numbered from 1; idColumn chooses one.");
    }

    public static Catalogue Read(ContentStream content, CatalogueOptions options)
    {
        var wanted = new CatalogueColumns(options);
        using var table =
            TableReader.Open(content, new TableOptions { Wanted = wanted.All, Encoding = options.Encoding, Sheet = options.Sheet });
        return new TableCatalogue(table, wanted, options).ReadRows();
    }

    private int Find(string meaning, WantedColumn wanted)
    {
        var index = table.Find(wanted);
        if (index >= 0)
            used[meaning] = table.Columns[index].Name;
        return index;
    }

    private string? MotionUnitOf(int index) => table.Columns.ElementAtOrDefault(index) is not { } column ? null
        : column.Unit ?? Array.Find(["mas", "arcsec"], unit => column.Key.Contains(unit, StringComparison.Ordinal));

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
        if (this.ra.Read() is not { } ra)
            return this.ra.Fault();
        if (this.dec.Read() is not { } dec || positions.DecDeg(dec) is not { } decDeg)
            return this.dec.Fault();
        if (positions.RaDeg(ra, dec) is not { } raDeg)
            return this.ra.Fault();
        if (!TryOptional(this.pmRa, out var pmRa))
            return table.NotANumber(this.pmRa);
        if (!TryOptional(this.pmDec, out var pmDec))
            return table.NotANumber(this.pmDec);

        targets.Motion.See(pmRa, pmDec);
        if (!targets.Admits(raDeg, decDeg))
            return null;
        return Keep(new Target(table[id].ToString(), raDeg, decDeg) { PmRaMasPerYr = pmRa, PmDecMasPerYr = pmDec });
    }

    private string? Keep(Target target)
    {
        // Older lists write the equinox under "epoch".
        var epoch = Year(this.epoch >= 0 ? table[this.epoch] : ra.Column.Epoch);
        if (!PositionReader.IsJ2000(table[equinox].ToString()) || epoch == 1950)
            return "the position is not of equinox J2000";
        if (!TryOptional(this.priority, out var priority))
            return table.NotANumber(this.priority);
        if (roles.Read() is not { } role)
            return roles.Fault();

        if (!TryOptional(this.mag, out var mag, DecimalMark.Either))
            table.Notes.Add("unreadable magnitudes", $"On {table.Place}, {table.NotANumber(this.mag)}; the target is kept without it.");
        if (this.priority >= 0 && priority is null)
            table.Notes.Add("missing priorities", $"On {table.Place} there is no priority, so it is 1.");
        if (this.id >= 0 && target.Id == "")
            table.Notes.Add("missing ids", $"On {table.Place} there is no id, so the target is called '{targets.RowsRead + 1}'.");

        var robot = table.IsMissing(this.robot) ? null : table.Identifier(this.robot);
        targets.Add(table.RowNumber, target with { Role = role, Priority = priority ?? 1, Mag = mag, RobotId = robot }, epoch);
        return null;
    }

    private static double? Year(ReadOnlySpan<char> text) =>
        NumberText.TryParse(text.TrimStart("JBjb"), DecimalMark.Either, out var year) && year is > 1800 and < 2200 ? year : null;

    private bool TryOptional(int column, out double? value, DecimalMark? mark = null)
    {
        value = column >= 0 && table.TryNumber(column, out var number, mark) ? number : null;
        return value is not null || table.IsMissing(column);
    }
}
