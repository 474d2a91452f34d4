using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.OpenApi;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.History;

/// <summary>People's notes on tasks, and tasks as a table.</summary>
internal static class TaskHistoryRoutes
{
    private const int LongestNote = 2000;

    private static readonly object?[] Header =
        ["id", "installationId", "type", "title", "state", "detail", "createdAt", "startedAt", "finishedAt"];

    public static RouteGroupBuilder MapTaskHistory(this RouteGroupBuilder api)
    {
        api.MapGet("/tasks.csv", Export).NeedsAnywhere(Role.Observer).WithTags("Tasks").WithMetadata(CsvDownload.Metadata)
            .Named("exportTasks", "Gives all the tasks that a list would as a table, newest first.");

        var notes = api.MapGroup("/tasks/{id}/notes").WithTags("Tasks").About(Subject.Task);
        notes.MapGet("", ListNotesAsync).Needs(Role.Observer)
            .Named("listTaskNotes", "Lists what people have written about a task, oldest first.");
        notes.MapPost("", AddNoteAsync).Needs(Role.Operator)
            .Named("addTaskNote", "Adds a note to a task, open or over, such as a line of a night's log.");
        return api;
    }

    public static ListSearch<TaskInfo> Search(
        this TaskStore tasks, string[]? installations, string? state, string? type, string? search, CancellationToken cancellation)
    {
        var wanted = Query.Choice<TaskState>(state, "state");
        return new(page => tasks.ListAsync(installations, wanted, type, page, cancellation), task => $"{task.Title} {task.Detail}", search);
    }

    private static PushStreamHttpResult Export(
        string? installationId, [OneOf<TaskState>] string? state, string? type, string? search,
        Caller caller, TaskStore tasks, CancellationToken cancellation)
    {
        var found = tasks.Search(caller.Sees(installationId), state, type, search, cancellation).AllAsync(cancellation);
        return CsvDownload.Of("tasks", Header, found.Select(RowOf));
    }

    private static object?[] RowOf(TaskInfo task) =>
    [
        task.Id, task.InstallationId, task.Type, task.Title, JsonNamingPolicy.CamelCase.ConvertName($"{task.State}"), task.Detail,
        task.CreatedAt, task.StartedAt, task.FinishedAt,
    ];

    private static async Task<Page<TaskNote>> ListNotesAsync(string id, TaskHistory history, CancellationToken cancellation) =>
        new(await history.NotesAsync(id, cancellation));

    private static Task<TaskNote> AddNoteAsync(string id, Body<NewTaskNote> note, Caller caller, TaskHistory history)
    {
        var text = note.Value.Text.Trim();
        Require.Text(text.ReplaceLineEndings(" ").Replace('\t', ' '), LongestNote, "text");
        return history.AddNoteAsync(id, caller.Name, text);
    }
}
