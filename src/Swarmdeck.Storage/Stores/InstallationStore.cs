using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

public sealed record StoredInstallation(InstallationSpec Spec, Switches Switches);

public sealed class InstallationStore(Database database)
{
    public Task<List<StoredInstallation>> AllAsync(CancellationToken cancellation) => database.ReadAsync(context => context.Installations
        .Select(row => new StoredInstallation(JsonColumn.Read<InstallationSpec>(row.SpecJson), JsonColumn.Read<Switches>(row.SwitchesJson)))
        .ToListAsync(cancellation));

    public Task AddAsync(InstallationSpec spec) => database.AddAsync(
        new InstallationRow
        {
            Id = spec.Id,
            SpecJson = JsonColumn.Write(spec),
            SwitchesJson = JsonColumn.Write(new Switches()),
            CreatedAt = database.UtcNow,
        },
        EventStore.OfInstallation(spec.Id, "created", null, database.UtcNow));

    public Task<InstallationSpec> SpecAsync(string id, CancellationToken cancellation) => database.ReadAsync(async context => JsonColumn.Read<InstallationSpec>(
        await context.Installations.Where(row => row.Id == id).Select(row => row.SpecJson).SingleOrDefaultAsync(cancellation)
        ?? throw new NotFoundException("installation", id)));

    public Task<StoredInstallation> ReplaceAsync(InstallationSpec spec, bool dropDocuments, bool dropCalibrations) => database.WriteAsync(async context =>
    {
        var row = await RowAsync(context, spec.Id);
        row.SpecJson = JsonColumn.Write(spec);
        context.RemoveRange(await context.Documents.Where(one => dropDocuments && one.InstallationId == spec.Id).ToListAsync());
        context.RemoveRange(await context.Calibrations.Where(one => dropCalibrations && one.InstallationId == spec.Id).ToListAsync());
        context.Add(EventStore.OfInstallation(spec.Id, "edited", "Its spec was changed", database.UtcNow));
        return new StoredInstallation(spec, JsonColumn.Read<Switches>(row.SwitchesJson));
    });

    /// <summary>Its tasks, attention requests, calibrations and documents go with it.</summary>
    public Task RemoveAsync(string id) => database.WriteAsync(async context =>
    {
        context.Remove(await RowAsync(context, id));
        context.Add(EventStore.OfInstallation(id, "deleted", null, database.UtcNow));
    });

    public Task SetDriverTokenHashAsync(string id, string hash) =>
        database.WriteAsync(async context => (await RowAsync(context, id)).DriverTokenHash = hash);

    public Task<bool> HasDriverTokenHashAsync(string id, string hash, CancellationToken cancellation) =>
        database.ReadAsync(context => context.Installations.AnyAsync(row => row.Id == id && row.DriverTokenHash == hash, cancellation));

    internal Task SetSwitchesAsync(string id, Switches switches, string detail) => database.WriteAsync(async context =>
    {
        (await RowAsync(context, id)).SwitchesJson = JsonColumn.Write(switches);
        context.Add(EventStore.OfInstallation(id, switches.Stopped ? "stopped" : "switched", detail, database.UtcNow));
    });

    internal Task AnnounceAsync(string id, Condition condition) =>
        database.AddAsync(EventStore.OfInstallation(id, EventStore.NameOf(condition.State), condition.Detail, database.UtcNow));

    internal Task<byte[]?> FindDocumentAsync(string id, string name, CancellationToken cancellation) =>
        database.ReadAsync(async context => (await context.Documents.FindAsync([id, name], cancellation))?.Content);

    internal Task WriteDocumentAsync(string id, string name, byte[] content) => database.WriteAsync(async context =>
    {
        if (await context.Documents.FindAsync(id, name) is { } row)
            row.Content = content;
        else
            context.Add(new DocumentRow { InstallationId = id, Name = name, Content = content });
    });

    private static async Task<InstallationRow> RowAsync(SwarmdeckContext context, string id) =>
        await context.Installations.FindAsync(id) ?? throw new NotFoundException("installation", id);
}
