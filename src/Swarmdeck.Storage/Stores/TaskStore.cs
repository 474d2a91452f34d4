using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Storing;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

public sealed class TaskStore(Database database)
{
    private static readonly TaskState[] OpenStates = [TaskState.Queued, TaskState.Planning, TaskState.Running];

    public async Task<TaskInfo> AddAsync(TaskInfo task)
    {
        var row = new TaskRow
        {
            Id = task.Id,
            InstallationId = task.InstallationId,
            Type = task.Type,
            Title = task.Title,
            ParametersJson = JsonColumn.Write(task.Parameters),
            WarningsJson = task.Warnings is { Count: > 0 } warnings ? JsonColumn.Write(warnings) : null,
            CreatedAt = database.UtcNow,
        };
        await database.AddAsync(row, Event(row));
        return Read(row);
    }

    public Task<TaskInfo?> FindAsync(string id, CancellationToken cancellation) => database.ReadAsync(async context =>
        await context.Tasks.SingleOrDefaultAsync(task => task.Id == id, cancellation) is { } row
            ? Read(row) with
            {
                Files = await context.TaskFiles.Where(file => file.TaskId == id).Select(file => file.Name).Order()
                    .ToListAsync(cancellation),
            }
            : null);

    public Task<string?> InstallationOfAsync(string id, CancellationToken cancellation) => database.ReadAsync(context =>
        context.Tasks.Where(row => row.Id == id).Select(row => row.InstallationId).SingleOrDefaultAsync(cancellation));

    public Task<byte[]?> FindFileAsync(string id, string name, CancellationToken cancellation) =>
        database.ReadAsync(async context => (await context.TaskFiles.FindAsync([id, name], cancellation))?.Content);

    /// <summary>Oldest first.</summary>
    public Task<List<TaskInfo>> OpenAsync(string installationId, CancellationToken cancellation) => database.ReadAsync(async context =>
    {
        // Asked for an order, SQLite walks all the installation's tasks in it, and passes over the index of their states.
        var rows = await context.Tasks
            .Where(row => row.InstallationId == installationId && OpenStates.Contains(row.State))
            .ToListAsync(cancellation);
        return rows.OrderBy(row => row.Number).Select(Read).ToList();
    });

    public Task<Page<TaskInfo>> ListAsync(
        string[]? installations, TaskState? state, string? type, PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(context => context.Tasks
            .Where(row => installations == null || installations.Contains(row.InstallationId))
            .Where(row => (state == null || row.State == state) && (type == null || row.Type == type))
            .Select(row => new TaskRow
            {
                Number = row.Number,
                Id = row.Id,
                InstallationId = row.InstallationId,
                Type = row.Type,
                Title = row.Title,
                State = row.State,
                Progress = row.Progress,
                Detail = row.Detail,
                ParametersJson = row.ParametersJson,
                CreatedAt = row.CreatedAt,
                StartedAt = row.StartedAt,
                FinishedAt = row.FinishedAt,
            })
            .NewestFirstAsync(page, Read, cancellation));

    /// <summary>A task that is over takes no change, and then its programme takes no credit.</summary>
    internal async Task UpdateAsync(TaskInfo task, ExposureCredit? credit = null)
    {
        var bookkeeper = new Bookkeeper(new ProgrammeStore(database), database.Time);
        var isStored = false;
        while (!isStored)
        {
            var booking = credit is null ? null : await bookkeeper.CreditingAsync(task.Id, credit, CancellationToken.None);
            isStored = await database.WriteAsync(context => TryUpdateAsync(context, task, booking));
        }
    }

    internal Task WriteFileAsync(string id, string name, byte[] content) => database.WriteAsync(async context =>
    {
        if (await context.TaskFiles.FindAsync(id, name) is { } row)
            row.Content = content;
        else
            context.Add(new TaskFileRow { TaskId = id, Name = name, Content = content });
    });

    private static TaskInfo Read(TaskRow row) => new()
    {
        Id = row.Id,
        InstallationId = row.InstallationId,
        Type = row.Type,
        Title = row.Title,
        State = row.State,
        Progress = row.Progress,
        Detail = row.Detail,
        Parameters = JsonColumn.Read<JsonElement>(row.ParametersJson),
        Result = row.ResultJson is null ? null : JsonColumn.Read<JsonElement>(row.ResultJson),
        Warnings = row.WarningsJson is null ? null : JsonColumn.Read<string[]>(row.WarningsJson),
        CreatedAt = row.CreatedAt,
        StartedAt = row.StartedAt,
        FinishedAt = row.FinishedAt,
    };

    /// <summary>False, with nothing changed, if the booking is of a programme that has changed since.</summary>
    private async Task<bool> TryUpdateAsync(SwarmdeckContext context, TaskInfo task, ProgrammeUpdate? booking)
    {
        var row = await context.Tasks.SingleAsync(row => row.Id == task.Id);
        if (!OpenStates.Contains(row.State))
            return true;
        if (booking is not null && !await ProgrammeStore.TryApplyAsync(context, booking))
            return false;

        var before = (row.State, row.Detail, row.ParametersJson);
        row.State = task.State;
        row.Detail = task.Detail;
        row.ParametersJson = JsonColumn.Write(task.Parameters);
        row.Progress = task.Progress;
        row.ResultJson = task.Result is { } result ? JsonColumn.Write(result) : null;
        row.StartedAt ??= task.State is TaskState.Queued or TaskState.Cancelled ? null : database.UtcNow;
        row.FinishedAt = task.Finished ? database.UtcNow : null;
        if (before != (row.State, row.Detail, row.ParametersJson))
            context.Add(Event(row));
        return true;
    }

    private EventRow Event(TaskRow row) =>
        EventStore.Of("task", row.InstallationId, row.Id, EventStore.NameOf(row.State), row.Detail, database.UtcNow);
}
