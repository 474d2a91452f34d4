using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Files;

/// <summary>Reads a table of home positions. A layout describes hardware, so any bad row refuses the whole file.</summary>
internal static class LayoutFile
{
    public const int MaxBugs = 10_000;
    private const int MaxBytes = 16 << 20;

    /// <summary>Far beyond any focal plane, so a home further out is in some other unit.</summary>
    private const double FurthestHomeMm = 2000;

    private static readonly WantedColumn Id =
        new("bug's id", "(bug|starbug|robot|sb|buglemo)(id|no|number)?", "id", "name") { Required = true };
    private static readonly WantedColumn X = new("x in millimetres", "(home)?x(home|pos)?(mm)?") { Required = true };
    private static readonly WantedColumn Y = new("y in millimetres", "(home)?y(home|pos)?(mm)?") { Required = true };
    private static readonly WantedColumn Role = new("role", "role", "(bug)?type|kind");
    private static readonly WantedColumn Group = new("group", "group(id)?");

    /// <summary>The x and y of each metrology fibre in turn.</summary>
    private static readonly WantedColumn[] Metrology =
        [.. from fibre in "123" from axis in "xy" select new WantedColumn($"m{fibre}_{axis}_mm", $"m{fibre}{axis}(mm)?")];

    /// <summary>The geometry is TAIPAN's, with the plate widened if a home would lie off it.</summary>
    /// <param name="warnings">Is given what the table's reader had to say.</param>
    public static StarbugLayout Read(Stream stream, List<string>? warnings = null)
    {
        using var table = TableReader.Open(
            stream, new TableOptions { Wanted = [Id, X, Y, Role, Group, .. Metrology], MaxBytes = MaxBytes });
        var id = table.Find(Id);
        var x = Millimetres(table, X);
        var y = Millimetres(table, Y);
        var role = table.Find(Role);
        var group = table.Find(Group);
        var metrology = MetrologyColumns(table);
        var slit = table.Find(SlitColumn.Wanted);
        var geometry = new StarbugGeometry();
        var bugs = new List<BugHome>();
        while (table.Read())
        {
            if (bugs.Count == MaxBugs)
                throw new InputTooLargeException($"The layout has more than the limit of {MaxBugs} bugs.");

            var homeMm = new Vec2(table.Number(x, DecimalMark.Either), table.Number(y, DecimalMark.Either));
            if (homeMm.Length > FurthestHomeMm)
                throw table.Error($"the home {homeMm} is over {FurthestHomeMm} mm from the centre; is it in millimetres?");

            var bug = new BugHome(
                Require.Text(table.Identifier(id), ModelLimits.LongestId, $"On {table.Place}, the bug's id"),
                homeMm,
                IsGuide(table, role),
                group < 0 ? bugs.Count / StarbugLayout.GroupSize : GroupOf(table, group));
            bug = bug with { MetrologyMm = MetrologyOf(table, metrology), Slit = SlitColumn.Read(table, slit) };
            CheckAgainstEarlier(table, bug, bugs, geometry.MinSeparationMm);
            bugs.Add(bug);
        }

        warnings?.AddRange(table.Notes.ToList());
        if (bugs.Count == 0)
            throw new InputException("The layout has no bugs.");

        var furthestMm = bugs.Max(bug => bug.HomeMm.Length);
        if (furthestMm > geometry.PlateRadiusMm)
            geometry = geometry with { PlateRadiusMm = Math.Ceiling(furthestMm + geometry.MinSeparationMm) };
        return new StarbugLayout(geometry, bugs);
    }

    private static void CheckAgainstEarlier(TableReader table, BugHome bug, List<BugHome> earlier, double leastSeparationMm)
    {
        if (earlier.Exists(other => other.Id == bug.Id))
            throw table.Error($"the id {Notes.Quote(bug.Id)} is used a second time");
        if (earlier.Find(other => other.HomeMm.DistanceTo(bug.HomeMm) < leastSeparationMm) is { } near)
        {
            throw table.Error($"bug {bug.Id}'s home is {near.HomeMm.DistanceTo(bug.HomeMm):0.##} mm from bug {near.Id}'s, "
                + $"under the least separation of {leastSeparationMm} mm");
        }
    }

    /// <summary>Finds a column, which must be in millimetres if it gives a unit.</summary>
    private static int Millimetres(TableReader table, WantedColumn wanted)
    {
        var index = table.Find(wanted);
        var column = table.Columns[index];
        if (column.Unit?.ToLowerInvariant() is not (null or "mm" or "millimetres" or "millimeters"))
            throw new InputException($"{column.Name} is in {Notes.Quote(column.Unit)}; a layout must be in millimetres.");
        return index;
    }

    /// <summary>All six, or none.</summary>
    private static int[] MetrologyColumns(TableReader table)
    {
        var missing = Array.FindAll(Metrology, wanted => table.Find(wanted) < 0);
        if (missing.Length == Metrology.Length)
            return [];
        if (missing.Length > 0)
            throw new InputException($"The layout gives metrology fibres, but has no column {missing[0].Meaning}.");
        return Array.ConvertAll(Metrology, wanted => Millimetres(table, wanted));
    }

    /// <summary>Null for a bug that was not measured, whose six cells are all empty.</summary>
    private static Vec2[]? MetrologyOf(TableReader table, int[] columns)
    {
        if (columns.All(table.IsMissing))
            return null;

        var numbers = columns.Select(column => table.Number(column, DecimalMark.Either));
        Vec2[] fibresMm = [.. numbers.Chunk(2).Select(xy => new Vec2(xy[0], xy[1]))];
        return TripletShape.FlawIn(fibresMm) is { } flaw ? throw table.Error($"the metrology fibres {flaw}") : fibresMm;
    }

    private static bool IsGuide(TableReader table, int role) => table[role].ToString().ToLowerInvariant() switch
    {
        "guide" => true,
        "science" or "" => false,
        var other => throw table.Error($"the role {Notes.Quote(other)} is neither science nor guide"),
    };

    private static int GroupOf(TableReader table, int group)
    {
        var number = table.Number(group);
        if (!double.IsInteger(number) || number is < 0 or > MaxBugs)
            throw table.Error($"the group must be a whole number from 0 to {MaxBugs}");
        return (int)number;
    }
}
