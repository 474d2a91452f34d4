using System.IO.Compression;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

public sealed class FieldStore(Database database)
{
    /// <summary>Measured: a target with its id takes 260 bytes, and its place on the plate and in the assignment take the rest.</summary>
    private const long BytesPerTarget = 450;

    /// <summary>Stores a field, unless one has its id already, and gives the stored one without its targets.</summary>
    public Task<Field> AddAsync(Field field)
    {
        var summary = field with { Targets = null, TargetCount = field.Targets?.Count ?? 0, CreatedAt = database.UtcNow };
        var row = new FieldRow
        {
            Id = field.Id,
            SummaryJson = JsonColumn.Write(summary),
            ProgrammeId = field.ProgrammeId,
            TargetsJson = "",
            TargetsPacked = Pack(field.Targets ?? []),
        };
        return database.WriteAsync(async context =>
        {
            var stored = await context.Fields.Where(other => other.Id == field.Id).Select(other => other.SummaryJson)
                .SingleOrDefaultAsync();
            if (stored is null)
                context.Add(row);
            return stored is null ? summary : JsonColumn.Read<Field>(stored);
        });
    }

    /// <exception cref="InputTooLargeException">The field, and the work of assigning it, would not fit in memory.</exception>
    public Task<Field?> FindAsync(string id, CancellationToken cancellation) => database.ReadAsync(async context =>
    {
        var stored = context.Fields.Where(row => row.Id == id);
        if (await stored.Select(row => row.SummaryJson).SingleOrDefaultAsync(cancellation) is not { } summary)
            return null;

        var field = JsonColumn.Read<Field>(summary);
        MemoryBudget.Require(
            field.TargetCount * BytesPerTarget, $"A field of {field.TargetCount:N0} targets",
            "Give the server more memory, or upload the field with a smaller radiusDeg or fewer rows.");
        return await stored.SingleOrDefaultAsync(cancellation) is { } row ? field with { Targets = TargetsOf(row) } : null;
    });

    public Task<Page<Field>> ListAsync(PageRequest page, CancellationToken cancellation) => database.ReadAsync(context => context.Fields
            .Where(row => row.ProgrammeId == null)
            .Select(row => new FieldRow { Number = row.Number, Id = row.Id, SummaryJson = row.SummaryJson, TargetsJson = "" })
        .NewestFirstAsync(page, row => JsonColumn.Read<Field>(row.SummaryJson), cancellation));

    public Task<bool> RemoveAsync(string id) =>
        database.WriteAsync(async context => await context.Fields.Where(row => row.Id == id).ExecuteDeleteAsync() > 0);

    private static byte[] Pack(IReadOnlyList<Target> targets)
    {
        using var packed = new MemoryStream();
        using (var packing = new GZipStream(packed, CompressionLevel.Fastest))
            JsonSerializer.Serialize(packing, targets, WireJson.Options);
        return packed.ToArray();
    }

    private static List<Target> TargetsOf(FieldRow row)
    {
        if (row.TargetsPacked is not { } packed)
            return JsonColumn.Read<List<Target>>(row.TargetsJson);

        using var json = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        return JsonSerializer.Deserialize<List<Target>>(json, WireJson.Options) ?? [];
    }
}
