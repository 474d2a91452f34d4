using System.Globalization;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Reads the cells that a target can do without, so that a bad one costs a warning and not the row.</summary>
internal sealed partial class TargetCells
{
    /// <summary>Proxima Centauri has 768.</summary>
    private const double MostParallaxMas = 1000;

    private const int LongestFibreType = 40;
    private const int LongestKeptCell = 200;

    // The wavelengths that a telescope's settings allow. In each usual unit they cover another range, so a bare number tells its unit.
    private const double LeastUm = 0.3;
    private const double MostUm = 30;
    private const double LeastAngstroms = 3000;

    private readonly TableReader table;
    private readonly ColumnMap map;
    private readonly MissingMarks marks;
    private readonly double masPerParallaxUnit;
    private readonly double? umPerWavelengthUnit;

    private (long Count, string? First) roundedIds;

    public TargetCells(TableReader table, ColumnMap map, MissingMarks marks)
    {
        this.table = table;
        this.map = map;
        this.marks = marks;
        masPerParallaxUnit = MasPerUnit(map.ColumnOf(Meaning.Parallax));
        umPerWavelengthUnit = UmPerUnit(map.ColumnOf(Meaning.Wavelength));
    }

    public Target AddTo(Target target)
    {
        var robotColumn = map[Meaning.Robot];
        if (RoundedId().IsMatch(target.Id))
            roundedIds = (roundedIds.Count + 1, roundedIds.First ?? $"{Notes.Quote(target.Id)} on {table.Place}");

        return target with
        {
            Mag = Optional(Meaning.Mag),
            Subpriority = Unmarked(Meaning.Subpriority),
            ParallaxMas = ParallaxMas(),
            WavelengthUm = WavelengthUm(),
            FibreType = FibreType(),
            RobotId = table.IsMissing(robotColumn) ? null : table.Identifier(robotColumn),
            Kept = map.Kept.Count == 0 ? null : map.Kept.ToDictionary(kept => kept.Name, KeptOf),
        };
    }

    public void Finish()
    {
        if (roundedIds.Count == 0)
            return;
        table.Notes.Add(
            $"{roundedIds.Count} ids, such as {roundedIds.First}, are rounded numbers: digits were lost, as when a spreadsheet saves a "
            + "long id. Export the catalogue again with its ids as text, or choose another idColumn.");
    }

    private static double MasPerUnit(TableColumn? column) => (column?.Unit ?? column?.Key ?? "").ToLowerInvariant() switch
    {
        "\"" or "as" or "parallaxarcsec" or "plxarcsec" or "arcsec" => 1000,
        var unit when column?.Unit is null || unit is "mas" or "marcsec" or "milliarcsec" => 1,
        var unit => throw Unknown(Meaning.Parallax, unit, "mas or arcsec"),
    };

    private static double? UmPerUnit(TableColumn? column) => column?.Unit?.ToLowerInvariant() switch
    {
        null => null,
        "um" or "µm" or "μm" or "micron" or "microns" => 1,
        "nm" => 1e-3,
        "a" or "aa" or "å" or "angstrom" or "angstroms" or "0.1nm" => 1e-4,
        var unit => throw Unknown(Meaning.Wavelength, unit, "µm, nm or Angstrom"),
    };

    private static InputException Unknown(Meaning meaning, string unit, string known) =>
        new($"The {meaning.Title} is in {Notes.Quote(unit)}, and not in {known}. Convert it, or set {meaning.Option} to none.")
        {
            Option = meaning.Option,
            Choices = [WantedColumn.None],
        };

    private double? Optional(Meaning meaning)
    {
        var column = map[meaning];
        if (table.IsMissing(column))
            return null;

        // Of these, only a wavelength can reach a thousand.
        if (table.TryNumber(column, out var value, meaning == Meaning.Wavelength ? null : DecimalMark.Either))
            return value;
        return Dropped(meaning, table.NotANumber(column));
    }

    private double? Unmarked(Meaning meaning)
    {
        if (Optional(meaning) is not { } value)
            return null;
        if (!MissingMarks.IsMark(value) && value != -99)
            return value;
        marks.Count($"no {meaning.Title}", table.RowNumber, value);
        return null;
    }

    private double? Dropped(Meaning meaning, string cause)
    {
        table.Notes.Add($"unreadable values of the {meaning.Title}", $"On {table.Place}, {cause}; the target is kept without it.");
        return null;
    }

    private double? ParallaxMas()
    {
        var parallaxMas = masPerParallaxUnit * Unmarked(Meaning.Parallax);
        return Math.Abs(parallaxMas ?? 0) > MostParallaxMas
            ? Dropped(Meaning.Parallax, "the parallax is more than any star's")
            : parallaxMas;
    }

    private double? WavelengthUm()
    {
        if (Optional(Meaning.Wavelength) is not { } written)
            return null;
        if (written <= 0 || written == 99)
        {
            marks.Count("no wavelength", table.RowNumber, written);
            return null;
        }

        var umPerUnit = umPerWavelengthUnit ?? written switch
        {
            <= MostUm => 1,
            < LeastAngstroms => 1e-3,
            _ => 1e-4,
        };
        var wavelengthUm = Math.Round(written * umPerUnit, 7);
        var isUsable = wavelengthUm is >= LeastUm and <= MostUm;
        return isUsable ? wavelengthUm : Dropped(Meaning.Wavelength, $"the wavelength {written} is not from {LeastUm} to {MostUm} µm");
    }

    /// <summary>Some files say "science" or "sky" under this name, which is a role.</summary>
    private string? FibreType()
    {
        var column = map[Meaning.FibreType];
        if (table.IsMissing(column) || RoleWords.Parse(table[column].ToString()) is not null)
            return null;
        return Notes.OneLine(table[column][..Math.Min(table[column].Length, LongestFibreType)]);
    }

    private string KeptOf((string Name, int Column) kept) =>
        map.IsKeptAsNumber(kept.Name) ? KeptNumber(kept.Column) : KeptCell(kept.Column);

    private string KeptNumber(int column)
    {
        if (table.IsMissing(column))
            return "";
        return table.TryNumber(column, out var number)
            ? number.ToString(CultureInfo.InvariantCulture)
            : $"On {table.Place}, {table.NotANumber(column)}";
    }

    /// <summary>As written, but for a decimal comma.</summary>
    private string KeptCell(int column)
    {
        var cell = table[column];
        if (cell.Contains(',') && table.TryNumber(column, out var number))
            return number.ToString(CultureInfo.InvariantCulture);
        return cell.Length <= LongestKeptCell ? Notes.OneLine(cell) : Notes.OneLine(cell[..LongestKeptCell]) + "…";
    }

    // 4.06322E+18. A name such as 1E0657 has no sign, and the exponent of a number that a spreadsheet shortens is at least 11.
    [GeneratedRegex(@"^[0-9]([.,][0-9]+)?E\+(1[1-9]|[2-9][0-9])$", RegexOptions.IgnoreCase)]
    private static partial Regex RoundedId();
}
