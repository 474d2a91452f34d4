using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>
/// Which of a table's columns has each meaning: the user's choice, or else that of its conventions, or else the usual name.
/// </summary>
internal sealed class ColumnMap
{
    /// <summary>A FITS table holds 999 columns; nobody wants near so many beside their fibres.</summary>
    private const int MostKept = 100;

    private static readonly WantedColumn EquinoxColumn = new("equinox", "equinox");

    private readonly TableReader table;
    private readonly CatalogueOptions options;
    private readonly Dictionary<Meaning, int> found = [];

    private ColumnMap(TableReader table, CatalogueOptions options)
    {
        this.table = table;
        this.options = options;
        Conventions = [.. Catalogues.Conventions.All.Where(convention => convention.Fits(table.Columns))];
    }

    public IReadOnlyList<Convention> Conventions { get; }

    /// <summary>The first thing that must be asked before rows can be read. The other meanings are mapped all the same.</summary>
    public InputException? Question { get; private set; }

    /// <summary>Every column that may give roles, the likeliest first, since one may say "science" of what the next calls sky.</summary>
    public IReadOnlyList<int> RoleColumns { get; private set; } = [];

    public int Equinox { get; private set; }

    /// <summary>The columns to carry along with each target, and the name that each goes under.</summary>
    public IReadOnlyList<(string Name, int Column)> Kept { get; private set; } = [];

    /// <summary>-1 if the table has none.</summary>
    public int this[Meaning meaning]
    {
        get => found.GetValueOrDefault(meaning, -1);
        set => found[meaning] = value;
    }

    /// <summary>What tells a table's heading from its titles, and its sheet from the others, before its conventions are known.</summary>
    public static TableOptions TableOptionsOf(CatalogueOptions options) => new()
    {
        Wanted = [.. Meaning.All.Select(meaning => meaning.Wanted(meaning.ChosenIn(options), RarerNamesOf(meaning))), EquinoxColumn],
        Encoding = options.Encoding,
        Sheet = options.Sheet,
        HashRows = options.HashRows == "data" ? HashRows.Data : HashRows.Comments,
    };

    public static ColumnMap Of(TableReader table, CatalogueOptions options)
    {
        var map = new ColumnMap(table, options);
        foreach (var meaning in Meaning.All.Where(meaning => meaning != Meaning.Role))
            map.Try(() => map[meaning] = map.Find(meaning));
        map.Try(map.FindRoles);
        map.Try(map.FindKept);
        map.Equinox = table.Find(EquinoxColumn);
        return map;
    }

    public bool IsKeptAsNumber(string name) => options.NumbersKept.Any(wanted => wanted.Meaning == name);

    public TableColumn? ColumnOf(Meaning meaning) => table.Columns.ElementAtOrDefault(this[meaning]);

    /// <summary>What the first of the table's conventions that has a say says.</summary>
    public T? Custom<T>(Func<Convention, T?> of) => Conventions.Select(of).FirstOrDefault(said => said is not null);

    /// <summary>The name of the column that is used for each meaning.</summary>
    public Dictionary<string, string> Names() =>
        Meaning.All.Where(meaning => this[meaning] >= 0).ToDictionary(meaning => meaning.Key, meaning => ColumnOf(meaning)!.Name);

    public HashSet<int> Used() => [.. found.Values.Concat(Kept.Select(kept => kept.Column)).Append(Equinox).Where(column => column >= 0)];

    private static IEnumerable<string> RarerNamesOf(Meaning meaning) =>
        meaning.IsPosition ? Catalogues.Conventions.All.SelectMany(convention => convention.Columns.GetValueOrDefault(meaning, [])) : [];

    private void Try(Action find)
    {
        try
        {
            find();
        }
        catch (InputException error)
        {
            Question ??= error;
        }
    }

    private int Find(Meaning meaning)
    {
        var chosen = meaning.ChosenIn(options);
        var usual = meaning.Wanted(chosen);
        if (chosen is null && Customary(meaning, usual) is { } customary)
            return customary;
        if (meaning.IsPosition && chosen is null && table.FindAll(usual).Count == 0 && Custom(one => one.PositionAdvice) is { } advice)
            throw new InputException(advice) { Option = meaning.Option, Choices = [.. table.Columns.Select(column => column.Name)] };
        return table.Find(usual);
    }

    /// <summary>The column that a convention uses, unless the file marks another as its main one.</summary>
    private int? Customary(Meaning meaning, WantedColumn usual)
    {
        // Half of a position from the user and half from a convention could be of two epochs.
        if (meaning.IsPosition && (options.RaColumn ?? options.DecColumn) is not null && table.FindAll(usual).Count > 0)
            return null;
        if (table.FindAll(usual).Any(index => table.Columns[index].Ucd?.Contains("meta.main", StringComparison.OrdinalIgnoreCase) == true))
            return null;

        foreach (var key in Conventions.SelectMany(convention => convention.Columns.GetValueOrDefault(meaning, [])))
        {
            if (table.FindAll(new WantedColumn(meaning.Title, key)) is [var only])
                return only;
        }

        return null;
    }

    private void FindRoles()
    {
        if (options.RoleColumn is { } chosen)
        {
            this[Meaning.Role] = table.Find(Meaning.Role.Wanted(chosen));
            RoleColumns = this[Meaning.Role] < 0 ? [] : [this[Meaning.Role]];
            return;
        }

        var coded = Conventions.Select(convention => convention.RoleCodes?.Column).OfType<string>();
        RoleColumns = table.FindAll(Meaning.Role.Wanted(null, coded));
    }

    private void FindKept()
    {
        var names = options.KeepColumns?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
        Require.InRange(names.Length, 0, MostKept, "The number of keepColumns");
        var asked = names
            .Select(name => table.Find(new WantedColumn("fibre table") { Required = true, Option = "keepColumns", Chosen = name }))
            .Select(index => (table.Columns[index].Name, Column: index));
        var needed = options.AlsoKept.Concat(options.NumbersKept).Select(wanted => (Name: wanted.Meaning, Column: table.Find(wanted)));
        Kept = [.. asked.Concat(needed.Where(kept => kept.Column >= 0)).DistinctBy(kept => kept.Name)];
    }
}
