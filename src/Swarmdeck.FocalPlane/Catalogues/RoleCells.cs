using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>
/// The column that gives targets their roles. One called "type" may hold a morphology or a spectral class instead, where S and F mean
/// something else, so its letters count only if it holds nothing but roles and has a science target among them.
/// </summary>
internal sealed class RoleCells(TableReader table, int column)
{
    private readonly bool isCertain = column >= 0 && table.Columns[column].Key is "role" or "obstype";
    private readonly HashSet<long> rowsByLetter = [];
    private bool sawWord;
    private bool sawScience;
    private bool sawOther;

    /// <returns>Null if the row must have a role and names an unknown one.</returns>
    public TargetRole? Read()
    {
        if (table.IsMissing(column))
            return TargetRole.Science;

        var word = table[column].ToString();
        if (RoleWords.Parse(word) is not { } role)
        {
            sawOther = true;
            return isCertain ? null : TargetRole.Science;
        }

        var isLetter = word.Count(char.IsLetter) == 1;
        sawWord |= !isLetter;
        sawScience |= role == TargetRole.Science;
        if (isLetter && role != TargetRole.Science)
            rowsByLetter.Add(table.RowNumber);
        return role;
    }

    public string Fault() => RoleWords.Unknown(table[column].ToString());

    /// <returns>Whether the column gave any role.</returns>
    public bool Finish(TargetCollector targets)
    {
        if (isCertain || (sawScience && !sawOther))
            return true;

        targets.ClearRoles(rowsByLetter);
        var name = table.Columns.ElementAtOrDefault(column)?.Name;
        if (rowsByLetter.Count > 0)
            table.Notes.Add($"The S and F in {name} are not read as sky and guide. If they mean that, call the column 'role'.");
        else if (sawWord && sawOther)
            table.Notes.Add($"Values of {name} other than guide, standard and sky are read as science.");
        return sawWord;
    }
}
