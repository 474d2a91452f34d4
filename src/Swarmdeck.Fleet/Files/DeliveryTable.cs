using System.Globalization;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Fleet.Files;

/// <summary>Deliveries from a CSV, one to a row.</summary>
internal static class DeliveryTable
{
    public const int MostRows = 1000;

    private const string From = "(pick(up)?|from|source|origin)", To = "(delivery|drop(off)?|to|destination)";

    private static readonly WantedColumn Name = new("name", "name", "id|task"), Pickup = new("pickup place", From),
        Delivery = new("delivery place", To),
        PickupX = new("pickup x", From + "x(m)?"), PickupY = new("pickup y", From + "y(m)?"),
        DeliveryX = new("delivery x", To + "x(m)?"), DeliveryY = new("delivery y", To + "y(m)?"),
        Release = new("release", "release(s|at|time)?"), Deadline = new("deadline", "(deadline|due)(s|at|time)?"),
        Priority = new("priority", "priority"), Load = new("load", "load"), Capabilities = new("capabilities", "capabilit(y|ies)"),
        Processing = new("processing", "processing(s|time)?");

    /// <param name="check">Given each row's request; its errors are put down to that row.</param>
    public static List<DeliveryRequest> Read(string csv, Action<DeliveryRequest> check)
    {
        WantedColumn[] wanted =
            [Name, Pickup, Delivery, PickupX, PickupY, DeliveryX, DeliveryY, Release, Deadline, Priority, Load, Capabilities, Processing];
        using var table = TableReader.Open(new MemoryStream(Encoding.UTF8.GetBytes(csv)), new TableOptions { Wanted = wanted });
        var columns = wanted.ToDictionary(column => column, table.Find);
        if ((columns[Pickup] < 0 && columns[PickupX] < 0) || (columns[Delivery] < 0 && columns[DeliveryX] < 0))
            throw new InputException("The table needs the columns pickup and delivery, or pickup_x, pickup_y, delivery_x and delivery_y.");

        var requests = new List<DeliveryRequest>();
        while (table.Read())
        {
            if (requests.Count == MostRows)
                throw new InputTooLargeException($"The table has more than the limit of {MostRows} deliveries.");
            var unknown = Text(Processing)?.ToLowerInvariant() is "unknown" or "?";
            requests.Add(new DeliveryRequest
            {
                Name = Text(Name),
                Pickup = Text(Pickup),
                PickupM = Point(PickupX, PickupY),
                Delivery = Text(Delivery),
                DeliveryM = Point(DeliveryX, DeliveryY),
                ReleaseAt = Time(Release),
                ReleaseS = Time(Release) is null ? Number(Release) : null,
                DeadlineAt = Time(Deadline),
                DeadlineS = Time(Deadline) is null ? Number(Deadline) : null,
                Priority = (Number(Priority) ?? 0) is var rank && double.IsInteger(rank)
                    ? (int)rank
                    : throw table.Error("the priority must be a whole number"),
                Load = Number(Load) ?? 1,
                Capabilities = Text(Capabilities)?.Split([';', '|', ','],
                    StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [],
                ProcessingS = unknown ? 0 : Number(Processing) ?? 0,
                ProcessingUnknown = unknown,
            });
            try
            {
                check(requests[^1]);
            }
            catch (InputException error)
            {
                throw table.Error(error.Message.TrimEnd('.'));
            }
        }

        return requests.Count > 0 ? requests : throw new InputException("The table has no deliveries.");

        string? Text(WantedColumn column) => table.Flaw is { } flaw ? throw table.Error(flaw) : table[columns[column]].IsEmpty
            ? null
            : table[columns[column]].ToString();

        double? Number(WantedColumn column) => Text(column) is null ? null : table.Number(columns[column]);

        Vec2? Point(WantedColumn x, WantedColumn y) => (Number(x), Number(y)) switch
        {
            ({ } east, { } north) => new Vec2(east, north),
            (null, null) => null,
            _ => throw table.Error($"the {x.Meaning} and the {y.Meaning} must be given together"),
        };

        DateTime? Time(WantedColumn column) => Text(column) is [_, _, _, _, '-', ..] text
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.UtcDateTime
            : null;
    }
}
