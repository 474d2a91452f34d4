using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

public sealed record StoredInstallation(InstallationSpec Spec, Switches Switches);

public sealed class InstallationStore(Database database)
{
    private const int MostInstallations = 200;

    public Task<List<string>> IdsAsync(CancellationToken cancellation) =>
        database.ReadAsync(context => context.Installations.Select(row => row.Id).ToListAsync(cancellation));

    /// <exception cref="InputException">The id is taken, or there are too many installations.</exception>
    public Task AddAsync(InstallationSpec spec) => database.WriteAsync(async context =>
    {
        // Ids name folders, and some file systems ignore case.
        var ids = await context.Installations.Select(row => row.Id).ToListAsync();
        if (ids.Find(id => id.Equals(spec.Id, StringComparison.OrdinalIgnoreCase)) is { } taken)
            throw new ConflictException($"There is an installation '{taken}' already.") { Option = "id" };
        if (ids.Count >= MostInstallations)
            throw new TooManyException($"There are {MostInstallations} installations, which is the limit.");

        var specJson = JsonColumn.Write(spec);
        var switchesJson = JsonColumn.Write(new Switches());
        context.Add(new InstallationRow { Id = spec.Id, SpecJson = specJson, SwitchesJson = switchesJson, CreatedAt = database.UtcNow });
        context.Add(EventStore.OfInstallation(spec.Id, "created", null, database.UtcNow));
    });

    public Task<InstallationSpec> SpecAsync(string id, CancellationToken cancellation) =>
        database.ReadAsync(async context => JsonColumn.Read<InstallationSpec>(
        await context.Installations.Where(row => row.Id == id).Select(row => row.SpecJson).SingleOrDefaultAsync(cancellation)
        ?? throw new NotFoundException("installation", id)));

    /// <param name="dropsDocument">Asked of each document, by its name.</param>
    public Task<StoredInstallation> ReplaceAsync(InstallationSpec spec, Func<string, bool> dropsDocument, bool dropCalibrations) =>
        database.WriteAsync(async context =>
        {
            var row = await RowAsync(context, spec.Id);
            row.SpecJson = JsonColumn.Write(spec);
            var documents = await context.Documents.Where(one => one.InstallationId == spec.Id).ToListAsync();
            context.RemoveRange(documents.Where(one => dropsDocument(one.Name)));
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

    internal Task AnnounceAsync(string id, ControllerStatus status) =>
        database.AddAsync(EventStore.OfInstallation(id, EventStore.NameOf(status.State), status.Detail, database.UtcNow));

    public Task<byte[]?> FindDocumentAsync(string id, string name, CancellationToken cancellation) =>
        database.ReadAsync(async context => (await context.Documents.FindAsync([id, name], cancellation))?.Content);

    public Task WriteDocumentAsync(string id, string name, byte[] content) => database.WriteAsync(async context =>
    {
        if (await context.Documents.FindAsync(id, name) is { } row)
            row.Content = content;
        else
            context.Add(new DocumentRow { InstallationId = id, Name = name, Content = content });
    });

    private static async Task<InstallationRow> RowAsync(SwarmdeckContext context, string id) =>
        await context.Installations.FindAsync(id) ?? throw new NotFoundException("installation", id);
}
