using System.Globalization;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Export;

/// <summary>A catalogue's column on its way into the fibre table: as numbers if that would lose nothing, and otherwise as text.</summary>
internal sealed partial class KeptCells(string column, IEnumerable<Target> targets)
{
    /// <summary>FITS advises no more for a column's name.</summary>
    private const int LongestName = 60;

    public bool AreNumbers { get; } =
        targets.Select(target => target.Kept?.GetValueOrDefault(column)).All(cell => NumberText.IsMissing(cell) || Number().IsMatch(cell!));

    public object? ValueOf(Target target)
    {
        var cell = target.Kept?.GetValueOrDefault(column);
        if (!AreNumbers)
            return cell;
        return NumberText.IsMissing(cell) ? null : double.Parse(cell!, CultureInfo.InvariantCulture);
    }

    /// <summary>Its name in letters, digits and underscores, with <c>cat_</c> before it if the table has that already.</summary>
    /// <param name="taken">Is given the name.</param>
    public string NameApartFrom(HashSet<string> taken)
    {
        var name = string.Concat(column.Take(LongestName).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
        while (!taken.Add(name))
            name = $"cat_{name}";
        return name;
    }

    // Not a whole number that is too long for a double, nor one whose leading zeros are part of a name.
    [GeneratedRegex(@"^[+-]?((0|[1-9][0-9]{0,14})(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,2})?$")]
    private static partial Regex Number();
}
