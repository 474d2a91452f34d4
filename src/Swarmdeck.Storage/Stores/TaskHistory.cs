using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>What people write about tasks, and what they ask about many at once.</summary>
public sealed class TaskHistory(Database database)
{
    public const int MostNotes = 1000;

    /// <summary>A count looks at no more of the newest tasks than this, so that it stays quick in a long history.</summary>
    private const int MostCounted = 100_000;

    /// <summary>Oldest first.</summary>
    public Task<List<TaskNote>> NotesAsync(string taskId, CancellationToken cancellation) => database.ReadAsync(async context =>
    {
        await RequireAsync(context, taskId);
        var rows = context.TaskNotes.Where(row => row.TaskId == taskId).OrderBy(row => row.Number);
        return await rows.Select(row => new TaskNote(row.Time, row.By, row.Text)).ToListAsync(cancellation);
    });

    public Task<TaskNote> AddNoteAsync(string taskId, string person, string text) => database.WriteAsync(async context =>
    {
        await RequireAsync(context, taskId);
        if (await context.TaskNotes.CountAsync(row => row.TaskId == taskId) >= MostNotes)
            throw new ConflictException($"This task has {MostNotes} notes, which is the limit.");

        var note = new TaskNote(database.UtcNow, person, text);
        context.Add(new TaskNoteRow { TaskId = taskId, Time = note.Time, By = person, Text = text });
        return note;
    });

    /// <summary>How many of an installation's tasks have ended in a state since a time.</summary>
    public Task<int> CountAsync(string installationId, TaskState ending, DateTime since, CancellationToken cancellation) =>
        database.ReadAsync(context => context.Tasks
            .Where(row => row.InstallationId == installationId && row.State == ending)
            .OrderByDescending(row => row.Number)
            .Select(row => row.FinishedAt)
            .Take(MostCounted)
            .CountAsync(finished => finished >= since, cancellation));

    /// <summary>By id, what people know some tasks, attention requests and fields as. Those that are gone are left out.</summary>
    public Task<Dictionary<string, string>> NamesAsync(IReadOnlyCollection<string> ids, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
        {
            var names = await context.Tasks.Where(row => ids.Contains(row.Id)).Select(row => new { row.Id, row.Title })
                .ToDictionaryAsync(row => row.Id, row => row.Title, cancellation);
            foreach (var request in await context.Attention.Where(row => ids.Contains(row.Id)).ToListAsync(cancellation))
                names[request.Id] = KeyWords.LabelOf(request.Code) + (request.RobotId is { } robot ? $", robot {robot}" : "");
            foreach (var field in await FieldSummaries.OfAsync(context, ids, cancellation))
                names[field.Id] = field.Name;
            foreach (var summary in await context.Programmes.Where(row => ids.Contains(row.Id)).ToListAsync(cancellation))
                names[summary.Id] = JsonColumn.Read<Programme>(summary.SummaryJson).Name;
            return names;
        });

    private static async Task RequireAsync(SwarmdeckContext context, string taskId)
    {
        if (!await context.Tasks.AnyAsync(row => row.Id == taskId))
            throw new NotFoundException("task", taskId);
    }
}
