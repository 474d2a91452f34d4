using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

internal static class TaskRoutes
{
    public static RouteGroupBuilder MapTasks(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("").WithTags("Tasks");
        group.MapPost("/installations/{id}/tasks", SubmitAsync).Needs(Role.Scheduler)
            .WithSummary("Stores and queues a task: a type, and that type's own keys.");
        group.MapPost("/installations/{id}/preview", PreviewAsync).Needs(Role.Operator)
            .WithSummary("A dry run of a task: nothing is stored and nothing moves.");
        group.MapGet("/installations/{installationId}/tasks", ListOfAsync).Needs(Role.Observer)
            .WithSummary("Lists an installation's tasks, newest first.");
        group.MapGet("/tasks", ListAsync).NeedsAnywhere(Role.Observer).WithSummary("Lists tasks, newest first, without their results.");
        group.MapGet("/tasks/{id}", GetAsync).Needs(Role.Observer)
            .WithSummary("Gives a task. With waitS, answers when it is over or that many seconds have passed.");
        group.MapPost("/tasks/{id}/cancel", CancelAsync).Needs(Role.Operator).WithSummary("Cancels a task and halts its robots.");
        group.MapPost("/tasks/{id}/amend", AmendAsync).Needs(Role.Scheduler).WithSummary("Changes an open task, such as a night.");
        group.MapGet("/tasks/{id}/files/{name}", GetFileAsync).Needs(Role.Observer)
            .WithSummary("Gives one of the files that a task lists.");
        return api;
    }

    private static async Task<Accepted<TaskInfo>> SubmitAsync(
        string id, Body<JsonElement> request, Installations installations, HttpContext context)
    {
        var task = await installations[id].SubmitAsync(Idempotency.NewId(context), request.Value, context.RequestAborted);
        return TypedResults.Accepted($"/api/v1/tasks/{task.Id}", task);
    }

    private static Task<JsonElement> PreviewAsync(
        string id, Body<JsonElement> request, Installations installations, CancellationToken cancellation)
    {
        var host = installations[id];
        return host.Controller.PreviewAsync(TaskRequest.From(request.Value, host.Kind.Info.TaskTypes), cancellation);
    }

    private static Task<Page<TaskInfo>> ListOfAsync(
        string installationId, string? state, string? type, string? cursor, int? limit,
        Caller caller, Installations installations, TaskStore tasks, CancellationToken cancellation) =>
        ListAsync(installations[installationId].Id, state, type, cursor, limit, caller, installations, tasks, cancellation);

    private static async Task<Page<TaskInfo>> ListAsync(
        string? installationId, string? state, string? type, string? cursor, int? limit,
        Caller caller, Installations installations, TaskStore tasks, CancellationToken cancellation)
    {
        var page = await tasks.ListAsync(
            caller.Sees(installationId), Query.Choice<TaskState>(state, "state"), type, new PageRequest(cursor, limit), cancellation);
        return page with { Items = [.. page.Items.Select(task => WithLiveProgress(task, installations) with { Result = null })] };
    }

    private static async Task<TaskInfo> GetAsync(
        string id, double? waitS, Installations installations, TaskStore tasks, LongPoll poll, CancellationToken cancellation) =>
        WithLiveProgress(
            await poll.WaitAsync(waitS, () => FindAsync(id, tasks, cancellation), task => task.Finished, cancellation), installations);

    private static async Task<TaskInfo> CancelAsync(string id, Installations installations, TaskStore tasks, CancellationToken cancellation)
    {
        // Looked for in memory first, so that the robots halt even while the database is away.
        if (installations.All.Select(host => host.Room.Tasks.Find(id)).FirstOrDefault(open => open is not null) is { } task)
            await task.CancelAsync().ConfirmedAsync();

        var stored = await SettledAsync(id, installations, tasks, cancellation);
        return stored.State == TaskState.Cancelled ? stored : throw Over(stored);
    }

    private static async Task<TaskInfo> AmendAsync(
        string id, Body<JsonElement> amendment, Installations installations, TaskStore tasks, CancellationToken cancellation)
    {
        var host = installations[(await FindAsync(id, tasks, cancellation)).InstallationId];
        var task = host.Room.Tasks.Find(id) ?? throw Over(await SettledAsync(id, installations, tasks, cancellation));
        await host.AmendAsync(task, amendment.Value, cancellation);
        return WithLiveProgress(await FindAsync(id, tasks, cancellation), installations);
    }

    private static async Task<FileContentHttpResult> GetFileAsync(string id, string name, TaskStore tasks, CancellationToken cancellation)
    {
        var content = await tasks.FindFileAsync(id, name, cancellation) ?? throw new NotFoundException($"file of task {id} named", name);
        return TypedResults.File(content, fileDownloadName: name, contentType: Path.GetExtension(name) switch
        {
            ".json" => "application/json",
            ".geojson" => "application/geo+json",
            ".csv" => "text/csv; charset=utf-8",
            ".fits" => "application/fits",
            _ => "application/octet-stream",
        });
    }

    private static async Task<TaskInfo> FindAsync(string id, TaskStore tasks, CancellationToken cancellation) =>
        await tasks.FindAsync(id, cancellation) ?? throw new NotFoundException("task", id);

    /// <summary>The task once everything that its installation has decided is stored.</summary>
    private static async Task<TaskInfo> SettledAsync(
        string id, Installations installations, TaskStore tasks, CancellationToken cancellation)
    {
        await installations[(await FindAsync(id, tasks, cancellation)).InstallationId].Outbox.FlushAsync().ConfirmedAsync();
        return await FindAsync(id, tasks, cancellation);
    }

    private static ConflictException Over(TaskInfo task) => new($"The task is over: {task.State.ToString().ToLowerInvariant()}.");

    /// <summary>Progress changes too often to store. The state always comes from the store, so none is told that could be lost.</summary>
    private static TaskInfo WithLiveProgress(TaskInfo stored, Installations installations) =>
        installations.Find(stored.InstallationId)?.Room.Tasks.Find(stored.Id)?.Info is { Finished: false } live
            ? stored with { Progress = live.Progress, Result = live.Result }
            : stored;
}
