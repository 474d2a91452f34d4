using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>The names that astronomers give their columns, in lower case and without punctuation.</summary>
internal sealed class CatalogueColumns(CatalogueOptions options)
{
    private const string Prefix = "(target|obj|object|src|source|fiber|fibre|s)?";
    private const string Frame = "([jb]?(2000|1950)0?|icrs|fk5)?";
    private const string Unit = "(d|deg|degrees?|h|hrs?|hours?|rad|radians?|hms|dms|sex|str)?";
    private const string PerYear = "(mas|arcsec)?(per)?(y|yr|year)?";

    public WantedColumn Id { get; } = new(
        "id", "id|targetid", "name|(target|obj|object|source|src|main|star|galaxy)(id|name)?|identifier|designation|label")
    {
        Option = "idColumn",
        Chosen = options.IdColumn,
        Ucd = "meta.id",
    };

    public WantedColumn Ra { get; } = new("right ascension", $"{Prefix}(ra|rightascension|alpha){Frame}{Unit}{Frame}")
    {
        Required = true,
        IsAngle = true,
        Option = "raColumn",
        Chosen = options.RaColumn,
        Ucd = "pos.eq.ra",
    };

    public WantedColumn Dec { get; } = new("declination", $"{Prefix}(dec|de|decl|declination|delta){Frame}{Unit}{Frame}")
    {
        Required = true,
        IsAngle = true,
        Option = "decColumn",
        Chosen = options.DecColumn,
        Ucd = "pos.eq.dec",
    };

    public WantedColumn Priority { get; } = new("priority", "(target|obs)?(priority|prio|pri)")
    {
        Option = "priorityColumn",
        Chosen = options.PriorityColumn,
    };

    public WantedColumn Role { get; } = new("role", "role", "(obs|target|fibre|fiber)type", "type|objtype|class|category");

    public WantedColumn Mag { get; } = new("magnitude", "mag|magnitude", "[a-z]{1,2}mag|mag[a-z]|photgmeanmag");

    public WantedColumn PmRa { get; } = new("proper motion in right ascension", $"((pm|mu)(ra|alpha)(cosdec|cosd|star)?|rapm){PerYear}");

    public WantedColumn PmDec { get; } = new("proper motion in declination", $"((pm|mu)(dec|de|delta)|decpm){PerYear}");

    public WantedColumn Epoch { get; } = new("epoch", "refepoch", "epoch");

    public WantedColumn Equinox { get; } = new("equinox", "equinox");

    public WantedColumn Robot { get; } = new("robot", "robotid|bugid|buglemoid|sbid");

    public IReadOnlyList<WantedColumn> All => [Id, Ra, Dec, Priority, Role, Mag, PmRa, PmDec, Epoch, Equinox, Robot];
}
