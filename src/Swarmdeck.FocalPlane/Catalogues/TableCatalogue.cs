using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Reads targets from any table.</summary>
internal sealed class TableCatalogue
{
    private readonly TableReader _table;
    private readonly Dictionary<string, string> _used = [];
    private readonly TargetCollector _targets;
    private readonly PositionReader _positions;
    private readonly AngleCells _ra;
    private readonly AngleCells _dec;
    private readonly RoleCells _roles;
    private readonly int _id, _priority, _mag, _pmRa, _pmDec, _epoch, _equinox, _robot;

    private TableCatalogue(TableReader table, CatalogueColumns wanted, CatalogueOptions options)
    {
        _table = table;
        var (ra, dec) = (Find("ra", wanted.Ra), Find("dec", wanted.Dec));
        if (ra == dec)
            throw new InputException("Right ascension and declination cannot be the same column.");

        // Without names, a declination three columns after the right ascension can only follow its minutes and seconds.
        var inThree = table.Columns[ra].Unnamed && dec == ra + 3 && dec + 2 < table.Columns.Count;
        (_ra, _dec) = (new AngleCells(table, ra, inThree), new AngleCells(table, dec, inThree));
        (_id, _priority, _mag) = (Find("id", wanted.Id), Find("priority", wanted.Priority), Find("mag", wanted.Mag));
        (_pmRa, _pmDec, _epoch) = (Find("pmRa", wanted.PmRa), Find("pmDec", wanted.PmDec), Find("epoch", wanted.Epoch));
        (_equinox, _robot) = (Find("equinox", wanted.Equinox), Find("robot", wanted.Robot));
        _roles = new RoleCells(table, Find("role", wanted.Role));

        var field = FieldCircle.Of(options);
        _positions = new PositionReader(_ra.Column, _dec.Column, options, field);
        _targets = new TargetCollector(options, field, table.Notes, table.PlaceOf);
        if (new[] { MotionUnitOf(_pmRa), MotionUnitOf(_pmDec) }.OfType<string>().Distinct().ToList() is [_, ..] units)
            _targets.Motion.Stated = string.Join(" and ", units);
        if (_id < 0 && options.IdColumn is null)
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
        var index = _table.Find(wanted);
        if (index >= 0)
            _used[meaning] = _table.Columns[index].Name;
        return index;
    }

    private string? MotionUnitOf(int index) => _table.Columns.ElementAtOrDefault(index) is not { } column ? null
        : column.Unit ?? Array.Find(["mas", "arcsec"], unit => column.Key.Contains(unit, StringComparison.Ordinal));

    private Catalogue ReadRows()
    {
        while (_table.Read())
        {
            if (ReadRow() is { } fault)
                _targets.Reject(_table.RowNumber, fault);
        }

        _positions.Finish(_table.Notes);
        if (!_roles.Finish(_targets))
            _used.Remove("role");
        return _targets.Finish(_table.Format) with { Columns = _used };
    }

    /// <returns>Why the row is unusable, if it is.</returns>
    private string? ReadRow()
    {
        if (_table.Flaw is { } flaw)
            return flaw;
        if (_ra.Read() is not { } ra)
            return _ra.Fault();
        if (_dec.Read() is not { } dec || _positions.DecDeg(dec) is not { } decDeg)
            return _dec.Fault();
        if (_positions.RaDeg(ra, dec) is not { } raDeg)
            return _ra.Fault();
        if (!TryOptional(_pmRa, out var pmRa))
            return _table.NotANumber(_pmRa);
        if (!TryOptional(_pmDec, out var pmDec))
            return _table.NotANumber(_pmDec);

        _targets.Motion.See(pmRa, pmDec);
        if (!_targets.Admits(raDeg, decDeg))
            return null;
        return Keep(new Target(_table[_id].ToString(), raDeg, decDeg) { PmRaMasPerYr = pmRa, PmDecMasPerYr = pmDec });
    }

    private string? Keep(Target target)
    {
        // Older lists write the equinox under "epoch".
        var epoch = Year(_epoch >= 0 ? _table[_epoch] : _ra.Column.Epoch);
        if (!PositionReader.IsJ2000(_table[_equinox].ToString()) || epoch == 1950)
            return "the position is not of equinox J2000";
        if (!TryOptional(_priority, out var priority))
            return _table.NotANumber(_priority);
        if (_roles.Read() is not { } role)
            return _roles.Fault();

        if (!TryOptional(_mag, out var mag, DecimalMark.Either))
            _table.Notes.Add("unreadable magnitudes", $"On {_table.Place}, {_table.NotANumber(_mag)}; the target is kept without it.");
        if (_priority >= 0 && priority is null)
            _table.Notes.Add("missing priorities", $"On {_table.Place} there is no priority, so it is 1.");
        if (_id >= 0 && target.Id == "")
            _table.Notes.Add("missing ids", $"On {_table.Place} there is no id, so the target is called '{_targets.RowsRead + 1}'.");

        var robot = _table.IsMissing(_robot) ? null : _table.Identifier(_robot);
        _targets.Add(_table.RowNumber, target with { Role = role, Priority = priority ?? 1, Mag = mag, RobotId = robot }, epoch);
        return null;
    }

    private static double? Year(ReadOnlySpan<char> text) =>
        NumberText.TryParse(text.TrimStart("JBjb"), DecimalMark.Either, out var year) && year is > 1800 and < 2200 ? year : null;

    private bool TryOptional(int column, out double? value, DecimalMark? mark = null)
    {
        value = column >= 0 && _table.TryNumber(column, out var number, mark) ? number : null;
        return value is not null || _table.IsMissing(column);
    }
}
