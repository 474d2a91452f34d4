using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>
/// One column that may give targets their roles. One called "type" may hold a morphology or a spectral class instead, where S and F mean
/// something else, so its letters count only if it holds nothing but roles and has a science target among them.
/// </summary>
internal sealed class RoleCells
{
    private readonly TableReader table;
    private readonly RoleCodes? codes;
    private readonly HashSet<long> rowsByLetter = [];
    private bool sawWord;
    private bool sawScience;
    private bool sawOther;

    /// <param name="isChosen">Whether the user said that it gives the roles.</param>
    public RoleCells(TableReader table, int column, ColumnMap map, bool isChosen)
    {
        this.table = table;
        Column = column;
        IsCertain = table.Columns[column].Key is "role" or "obstype";
        IsChosen = isChosen;
        codes = map.Custom(one => one.RoleCodes is { } own && table.Columns[column].IsLike(own.Column) ? own : null);
    }

    public int Column { get; }

    /// <summary>Whether its name leaves no doubt, so that a word in it that is no role is a mistake.</summary>
    public bool IsCertain { get; }

    private bool IsChosen { get; }

    private string Name => table.Columns[Column].Name;

    /// <param name="fault">Why the row must not be used, if so.</param>
    public TargetRole Read(out string? fault)
    {
        fault = null;
        if (table.IsMissing(Column))
            return TargetRole.Science;
        if (codes is not null && long.TryParse(table.Identifier(Column), CultureInfo.InvariantCulture, out var code))
            return Decode(codes, code, out fault);

        var word = table[Column].ToString();
        if (RoleWords.Parse(word) is not { } role)
        {
            sawOther = true;
            fault = IsCertain ? RoleWords.Unknown(word) : null;
            return TargetRole.Science;
        }

        var isLetter = word.Count(char.IsLetter) == 1;
        sawWord |= !isLetter;
        sawScience |= role == TargetRole.Science;
        if (isLetter && role != TargetRole.Science)
            rowsByLetter.Add(table.RowNumber);
        return role;
    }

    /// <returns>Whether the column gave any role.</returns>
    public bool Finish(TargetCollector targets)
    {
        if (IsCertain || (sawScience && !sawOther))
            return true;

        if (rowsByLetter.Count > 0 && !IsChosen)
        {
            targets.ClearRoles(rowsByLetter);
            table.Notes.Add($"The S and F in {Name} are not read as sky and guide. If they mean that, choose it as roleColumn.");
        }
        else if (sawOther && (sawWord || IsChosen))
        {
            table.Notes.Add($"Values of {Name} other than guide, standard and sky are read as science.");
        }

        return sawWord || IsChosen;
    }

    private TargetRole Decode(RoleCodes known, long value, out string? fault)
    {
        sawWord = true;
        fault = null;
        foreach (var (code, role) in known.Codes)
        {
            if (known.IsMask ? ((value >> code) & 1) == 0 : value != code)
                continue;
            fault = role is null ? $"{Name} marks it as a place that must not have a fibre" : null;
            return role ?? TargetRole.Science;
        }

        sawOther |= !known.IsMask;
        return TargetRole.Science;
    }
}
