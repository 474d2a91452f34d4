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
    private static readonly WantedColumn PickupX = new("pickup x", From + "x(m)?");
    private static readonly WantedColumn PickupY = new("pickup y", From + "y(m)?");
    private static readonly WantedColumn DeliveryX = new("delivery x", To + "x(m)?");
    private static readonly WantedColumn DeliveryY = new("delivery y", To + "y(m)?");
    private static readonly WantedColumn Release = new("release", "release(s|at|time)?");
    private static readonly WantedColumn Deadline = new("deadline", "(deadline|due)(s|at|time)?");
    private static readonly WantedColumn Priority = new("priority", "priority");
    private static readonly WantedColumn Load = new("load", "load");
    private static readonly WantedColumn Capabilities = new("capabilities", "capabilit(y|ies)");
    private static readonly WantedColumn Processing = new("processing", "processing(s|time)?");
    private static readonly WantedColumn Robot = new("robot", "robot(id)?");

    private static readonly WantedColumn[] Wanted =
    [
        Name, Pickup, Delivery, PickupX, PickupY, DeliveryX, DeliveryY, Release, Deadline, Priority, Load, Capabilities, Processing, Robot,
    ];

    private readonly TableReader table;
    private readonly Dictionary<WantedColumn, int> columns;

    private DeliveryTable(TableReader table)
    {
        this.table = table;
        columns = Wanted.ToDictionary(column => column, table.Find);
        if (!(Has(Pickup) || Has(PickupX)) || !(Has(Delivery) || Has(DeliveryX)))
            throw new InputException("The table needs the columns pickup and delivery, or pickup_x, pickup_y, delivery_x and delivery_y.");

        var unused = table.Columns.Where((column, index) => !columns.ContainsValue(index) && column.Name != "").ToList();
        if (unused.Count > 0)
            table.Notes.Add($"These columns are not used: {string.Join(", ", unused.Select(column => Notes.Quote(column.Name)))}.");
    }

    /// <param name="check">Given each row's request, once it is within its declared limits; its errors are put down to that row.</param>
    public static (IReadOnlyList<DeliveryRequest> Requests, IReadOnlyList<string> Warnings) Read(string csv, Action<DeliveryRequest> check)
    {
        using var table = TableReader.Open(new MemoryStream(Encoding.UTF8.GetBytes(csv)), new TableOptions { Wanted = Wanted });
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
                check(request);
            }
            catch (InputException error)
            {
                throw table.Error(error.Message.TrimEnd('.'));
            }
            requests.Add(request);
        }

        if (requests.Count == 0)
            throw new InputException("The table has no deliveries.");
        return (requests, table.Notes.ToList());
    }

    private DeliveryRequest ReadRow()
    {
        if (table.Flaw is { } flaw)
            throw table.Error(flaw);

        var priority = Number(Priority) ?? 0;
        if (!double.IsInteger(priority))
            throw table.Error("the priority must be a whole number");

        var releaseAt = Time(Release);
        var deadlineAt = Time(Deadline);
        var processingUnknown = Text(Processing)?.ToLowerInvariant() is "unknown" or "?";
        var capabilities = Text(Capabilities) ?? "";
        return new DeliveryRequest
        {
            Name = Text(Name),
            Pickup = Text(Pickup),
            PickupM = Point(PickupX, PickupY),
            Delivery = Text(Delivery),
            DeliveryM = Point(DeliveryX, DeliveryY),
            ReleaseAt = releaseAt,
            ReleaseS = releaseAt is null ? Number(Release) : null,
            DeadlineAt = deadlineAt,
            DeadlineS = deadlineAt is null ? Number(Deadline) : null,
            Priority = (int)priority,
            Load = Number(Load) ?? 1,
            RobotId = Text(Robot),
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

    private double? Number(WantedColumn column) => Text(column) is null ? null : table.Number(columns[column]);

    private Vec2? Point(WantedColumn x, WantedColumn y) => (Number(x), Number(y)) switch
    {
        ({ } east, { } north) => new Vec2(east, north),
        (null, null) => null,
        _ => throw table.Error($"the {x.Meaning} and the {y.Meaning} must be given together"),
    };

    /// <summary>Only a date that begins with its year is a time of day; any other cell is a number of seconds.</summary>
    private DateTime? Time(WantedColumn column)
    {
        if (Text(column) is not [_, _, _, _, '-', ..] text)
            return null;
        var isTime = DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time);
        return isTime ? time.UtcDateTime : null;
    }
}
