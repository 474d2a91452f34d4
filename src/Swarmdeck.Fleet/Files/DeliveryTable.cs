using System.Globalization;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Fleet.Files;

/// <summary>Deliveries from a CSV, one to a row.</summary>
internal sealed class DeliveryTable
{
    private const string From = "(pick(up)?|from|source|origin)";
    private const string To = "(delivery|drop(off)?|to|destination)";

    private static readonly WantedColumn Name = new("name", "name", "id|task");
    private static readonly WantedColumn Pickup = new("pickup place", From);
    private static readonly WantedColumn Delivery = new("delivery place", To);
    private static readonly WantedColumn PickupLevel = new("pickup level", From + "(level|floor)");
    private static readonly WantedColumn DeliveryLevel = new("delivery level", To + "(level|floor)");
    private static readonly WantedColumn Priority = new("priority", "priority", "prio");
    private static readonly WantedColumn Load = new("load", "load");
    private static readonly WantedColumn LoadType = new("load type", "loadtype");
    private static readonly WantedColumn Capabilities = new("capabilities", "capabilit(y|ies)");
    private static readonly WantedColumn Robot = new("robot", "robot(id)?");

    private static readonly Quantity PickupX = new("pickup x", From + "x", ColumnUnits.Length);
    private static readonly Quantity PickupY = new("pickup y", From + "y", ColumnUnits.Length);
    private static readonly Quantity DeliveryX = new("delivery x", To + "x", ColumnUnits.Length);
    private static readonly Quantity DeliveryY = new("delivery y", To + "y", ColumnUnits.Length);
    private static readonly Quantity Release = new("release", "release(at|time)?", ColumnUnits.Time);
    private static readonly Quantity Deadline = new("deadline", "(deadline|due)(at|time)?", ColumnUnits.Time);
    private static readonly Quantity Processing = new("processing", "processing(time)?", ColumnUnits.Time);

    private static readonly WantedColumn[] Wanted =
    [
        Name, Pickup, Delivery, PickupLevel, DeliveryLevel, Priority, Load, LoadType, Capabilities, Robot,
        .. new[] { PickupX, PickupY, DeliveryX, DeliveryY, Release, Deadline, Processing }.Select(quantity => quantity.Column),
    ];

    private readonly TableReader table;
    private readonly Dictionary<WantedColumn, int> columns;

    private DeliveryTable(TableReader table)
    {
        this.table = table;
        columns = Wanted.ToDictionary(column => column, table.Find);
        if (!(Has(Pickup) || Has(PickupX.Column)) || !(Has(Delivery) || Has(DeliveryX.Column)))
            throw new InputException("The table needs the columns pickup and delivery, or pickup_x, pickup_y, delivery_x and delivery_y.");

        var unused = table.Columns.Where((column, index) => !columns.ContainsValue(index) && column.Name != "").ToList();
        if (unused.Count > 0)
            table.Notes.Add($"These columns are not used: {string.Join(", ", unused.Select(column => Notes.Quote(column.Name)))}.");
    }

    /// <param name="check">
    /// Gives each row's request as it is kept, once it is within its limits. Its errors are put down to that row.
    /// </param>
    public static (IReadOnlyList<DeliveryRequest> Requests, IReadOnlyList<string> Warnings) Read(
        string csv, Func<DeliveryRequest, DeliveryRequest> check, HashRows hashRows = HashRows.Comments)
    {
        var options = new TableOptions { Wanted = Wanted, HashRows = hashRows };
        using var table = TableReader.Open(new MemoryStream(Encoding.UTF8.GetBytes(csv)), options);
        var reader = new DeliveryTable(table);
        var requests = new List<DeliveryRequest>();
        while (table.Read())
        {
            if (requests.Count == FleetLimits.MostDeliveries)
                throw new InputTooLargeException($"The table has more than the limit of {FleetLimits.MostDeliveries} deliveries.");

            var request = reader.ReadRow();
            try
            {
                DeclaredLimits.Check(request);
                request = check(request);
            }
            catch (InputException error)
            {
                throw table.Error(error.Message.TrimEnd('.'));
            }
            requests.Add(request);
        }

        if (requests.Count == 0)
            throw new InputException(string.Join(' ', ["The table has no deliveries.", .. table.Notes.ToList().Take(1)]));
        return (requests, table.Notes.ToList());
    }

    private DeliveryRequest ReadRow()
    {
        if (table.Flaw is { } flaw)
            throw table.Error(flaw);

        var priority = Number(Priority) ?? 0;
        if (!double.IsInteger(priority))
            throw table.Error("the priority must be a whole number");

        var releaseAt = Time(Release.Column);
        var deadlineAt = Time(Deadline.Column);
        var processingUnknown = Text(Processing.Column)?.ToLowerInvariant() is "unknown" or "?";
        var capabilities = Text(Capabilities) ?? "";
        return new DeliveryRequest
        {
            Name = Text(Name),
            Pickup = Text(Pickup),
            PickupM = Point(PickupX, PickupY),
            PickupLevel = Identifier(PickupLevel),
            Delivery = Text(Delivery),
            DeliveryM = Point(DeliveryX, DeliveryY),
            DeliveryLevel = Identifier(DeliveryLevel),
            ReleaseAt = releaseAt,
            ReleaseS = releaseAt is null ? Number(Release) : null,
            DeadlineAt = deadlineAt,
            DeadlineS = deadlineAt is null ? Number(Deadline) : null,
            Priority = (int)priority,
            Load = Number(Load) ?? 1,
            LoadType = Text(LoadType),
            RobotId = Identifier(Robot),
            Capabilities = capabilities.Split([';', '|', ','], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries),
            ProcessingS = processingUnknown ? 0 : Number(Processing) ?? 0,
            ProcessingUnknown = processingUnknown,
        };
    }

    private bool Has(WantedColumn column) => columns[column] >= 0;

    private string? Text(WantedColumn column)
    {
        var cell = table[columns[column]];
        return cell.IsEmpty ? null : cell.ToString();
    }

    private string? Identifier(WantedColumn column) => Text(column) is null or "-" ? null : table.Identifier(columns[column]);

    private double? Number(WantedColumn column) => Text(column) is null ? null : table.Number(columns[column]);

    /// <summary>In seconds or metres. A cell's own unit, as in "30 min", goes before its column's.</summary>
    private double? Number(Quantity quantity)
    {
        if (Text(quantity.Column) is not { } text)
            return null;

        var units = quantity.Units;
        var unitAt = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        if (units.SizeOf(text.AsSpan(unitAt)) is { } own && NumberText.TryParse(text.AsSpan(0, unitAt).Trim(), table.Mark, out var number))
            return number * own;

        var column = table.Columns[columns[quantity.Column]];
        var size = units.SizeIn(column, quantity.Stem)
            ?? throw table.Error($"the unit of the column {Notes.Quote(column.Name)} must be {units.Examples}");
        return Number(quantity.Column) * size;
    }

    private Vec2? Point(Quantity x, Quantity y) => (Number(x), Number(y)) switch
    {
        ({ } east, { } north) => new Vec2(east, north),
        (null, null) => null,
        _ => throw table.Error($"the {x.Meaning} and the {y.Meaning} must be given together"),
    };

    /// <summary>Only a date that begins with its year is a time of day; any other cell is a length of time.</summary>
    private DateTime? Time(WantedColumn column)
    {
        if (Text(column) is not [_, _, _, _, '-', ..] text)
            return null;
        var isTime = DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time);
        return isTime ? time.UtcDateTime : null;
    }

    /// <summary>A column of numbers that have a unit.</summary>
    /// <param name="Stem">A pattern for its key without the unit.</param>
    private sealed record Quantity(string Meaning, string Stem, ColumnUnits Units)
    {
        public WantedColumn Column { get; } = new(Meaning, Stem + Units.Ending);
    }
}
