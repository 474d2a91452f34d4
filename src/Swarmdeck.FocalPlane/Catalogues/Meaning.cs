using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>
/// Something that a catalogue's column can mean, and the names that astronomers at large give it. Names are patterns for a
/// <see cref="TableColumn.Key"/>, which is in lower case and has no punctuation. A survey's own are in its <see cref="Convention"/>.
/// </summary>
/// <param name="key">With "Column" after it, the option that chooses its column.</param>
/// <param name="names">The most telling first.</param>
internal sealed class Meaning(string key, string title, Func<CatalogueQuery, string?> chosen, params string[] names)
{
    private const string Prefix = "(target|obj|object|src|source|fiber|fibre|s)?";
    private const string Frame = "([jb]?(2000|1950)0?|icrs|fk5)?";
    private const string Unit = "(d|deg|degrees?|h|hrs?|hours?|rad|radians?|hms|dms|sex|str)?";
    private const string PerYear = "(mas|arcsec)?(per)?(y|yr|year)?";

    public static Meaning Id { get; } = new(
        "id", "id", query => query.IdColumn,
        "id|targetid", "name|(target|obj|object|source|src|main|star|galaxy)(id|name)?|identifier|designation|label")
    {
        Ucd = "meta.id",
        IsAskedAbout = true,
    };

    public static Meaning Ra { get; } =
        new("ra", "right ascension", query => query.RaColumn, $"{Prefix}(ra|rightascension|alpha){Frame}{Unit}{Frame}")
        {
            Ucd = "pos.eq.ra",
            IsPosition = true,
        };

    public static Meaning Dec { get; } =
        new("dec", "declination", query => query.DecColumn, $"{Prefix}(dec|de|decl|declination|delta){Frame}{Unit}{Frame}")
        {
            Ucd = "pos.eq.dec",
            IsPosition = true,
        };

    public static Meaning Priority { get; } = new("priority", "priority", query => query.PriorityColumn, "(target|obs)?(priority|prio|pri)")
    {
        IsAskedAbout = true,
        Lookalikes = "(?!sub).*prio.*|.*rank|weight",
    };

    public static Meaning Subpriority { get; } = new("subpriority", "subpriority", query => query.SubpriorityColumn, "subprio(rity)?");

    public static Meaning Role { get; } = new(
        "role", "role", query => query.RoleColumn,
        "role", "(obs|target)type", "category", "type|objtype|class", "(fibre|fiber)type")
    {
        Lookalikes = ".+role|targettype|(is)?(sky|std|standard|guide)(star|flag)?",
    };

    public static Meaning Mag { get; } =
        new("mag", "magnitude", query => query.MagColumn, "mag|magnitude", "[a-z]{1,2}mag|mag[a-z]|photgmeanmag")
        {
            Lookalikes = "(?!.*(err|sig|unc|flag|image)|emag|e[a-z]+mag).*mag.*",
        };

    public static Meaning PmRa { get; } = new(
        "pmRa", "proper motion in right ascension", query => query.PmRaColumn, $"((pm|mu)(ra|alpha)(cosdec|cosd|star)?|rapm){PerYear}")
    {
        Lookalikes = "(?!.*(err|sig|unc|ivar|corr)|epm).*(pm|propermotion)(ra|alpha|x).*",
    };

    public static Meaning PmDec { get; } =
        new("pmDec", "proper motion in declination", query => query.PmDecColumn, $"((pm|mu)(dec|de|delta)|decpm){PerYear}")
        {
            Lookalikes = "(?!.*(err|sig|unc|ivar|corr)|epm).*(pm|propermotion)(de|y).*",
        };

    public static Meaning Parallax { get; } = new("parallax", "parallax", query => query.ParallaxColumn, "(parallax|plx)(mas|arcsec)?")
    {
        Lookalikes = "(?!eplx|rplx).+(parallax|plx)",
    };

    public static Meaning Epoch { get; } = new("epoch", "epoch", query => query.EpochColumn, "(ref|coord|pos)epoch", "epoch")
    {
        Lookalikes = ".+epoch|epoch(ra|pos|yr|year)|epra",
    };

    public static Meaning Wavelength { get; } = new(
        "wavelength", "wavelength", query => query.WavelengthColumn, "(wavelength|wlen|lambda(eff|ref))(um|nm|a|aa|angstroms?|microns?)?")
    {
        Lookalikes = ".*wavelength.*|wave",
    };

    public static Meaning FibreType { get; } = new("fibreType", "fibre type", query => query.FibreTypeColumn, "(fibre|fiber)type");

    public static Meaning Robot { get; } = new("robot", "robot", query => query.RobotColumn, "robotid|bugid|buglemoid|sbid")
    {
        Lookalikes = "positioner(id)?",
    };

    public static IReadOnlyList<Meaning> All { get; } =
        [Ra, Dec, Id, Priority, Subpriority, Role, Mag, PmRa, PmDec, Parallax, Epoch, Wavelength, FibreType, Robot];

    public string Key => key;

    public string Title => title;

    public string Option => $"{key}Column";

    public bool IsPosition { get; private init; }

    private string? Ucd { get; init; }

    /// <summary>Whether a doubt between columns is a question, and not only a warning.</summary>
    private bool IsAskedAbout { get; init; }

    /// <summary>Names that are too far from the usual ones to be used unasked, and too near to be passed over in silence.</summary>
    private string? Lookalikes { get; init; }

    public string? ChosenIn(CatalogueQuery query) => chosen(query);

    public bool Resembles(TableColumn column) => Lookalikes is not null && column.IsLike(Lookalikes);

    /// <param name="choice">The name of the column that must be taken.</param>
    /// <param name="rarerNames">To look for after the usual ones.</param>
    public WantedColumn Wanted(string? choice, params IEnumerable<string> rarerNames) => new(title, [.. names, .. rarerNames])
    {
        Required = IsPosition,
        IsAngle = IsPosition,
        Dispensable = !IsPosition && !IsAskedAbout,
        Option = Option,
        Chosen = choice,
        Ucd = Ucd,
    };
}
