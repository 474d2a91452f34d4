using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Which way round a file's priorities run. A target's own is always a weight, with higher wanted more.</summary>
internal static class PriorityOrder
{
    public const string LowerFirst = "lowerFirst";

    /// <summary>
    /// The order of a table's column. Only a rank says by its name that it is reversed; a survey's custom earns a warning.
    /// </summary>
    public static bool IsLowerFirst(ColumnMap map, CatalogueOptions options, Notes notes)
    {
        if (options.PriorityOrder is not null || map.ColumnOf(Meaning.Priority) is not { } column)
            return options.PriorityOrder == LowerFirst;

        if (column.Key == "rank")
        {
            notes.Add($"{column.Name} is read with 1 as the most wanted; priorityOrder chooses.");
            return true;
        }

        if (map.Conventions.FirstOrDefault(convention => convention.RanksLowerFirst) is { } survey)
        {
            notes.Add(
                $"The columns are like those of {survey.Name}, where a lower {column.Name} is wanted more, but higher is read as first. "
                + $"If this is such a file, set priorityOrder to {LowerFirst}.");
        }

        return false;
    }

    /// <summary>Turns ranks into weights, of which the last rank's is 1. A target without a rank comes after them all.</summary>
    /// <param name="ranks">By target; null where the file gives none.</param>
    public static void Reverse(List<Target> targets, IReadOnlyList<double?> ranks)
    {
        if (ranks.Max() is not { } last)
            return;
        for (var i = 0; i < targets.Count; i++)
            targets[i] = targets[i] with { Priority = last + 1 - ranks[i] ?? 0, CataloguePriority = ranks[i] };
    }
}
