using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.History;
using Swarmdeck.Server.OpenApi;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

internal static class TaskRoutes
{
    private const string OtherContentType = "application/octet-stream";

    private static readonly Dictionary<string, string> ContentTypes = new()
    {
        [".json"] = "application/json",
        [".geojson"] = "application/geo+json",
        [".csv"] = "text/csv; charset=utf-8",
        [".fits"] = "application/fits",
    };

    public static RouteGroupBuilder MapTasks(this RouteGroupBuilder api)
    {
        var installation = api.MapGroup("/installations/{id}").WithTags("Tasks").About(Subject.Installation);
        installation.MapPost("/tasks", SubmitAsync).Needs(Role.Operator).CountsAs(Traffic.Check)
            .WithMetadata(new BodyMetadata(typeof(AnyTaskRequest)))
            .Named("submitTask", "Stores and queues a task: a type, and that type's own keys. Most types need the role of scheduler.");
        installation.MapPost("/preview", PreviewAsync).Needs(Role.Operator).CountsAs(Traffic.Preview)
            .WithMetadata(new BodyMetadata(typeof(AnyPreviewRequest)), new ReplyMetadata(typeof(AnyTaskPreview)))
            .Named("previewTask", "A dry run of a task: nothing is stored and nothing moves.");
        installation.MapGet("/tasks", ListOfAsync).Needs(Role.Observer)
            .Named("listInstallationTasks", "Lists an installation's tasks, newest first.");

        var tasks = api.MapGroup("/tasks").WithTags("Tasks");
        tasks.MapGet("", ListAsync).NeedsAnywhere(Role.Observer)
            .Named("listTasks", "Lists tasks, newest first, without their results.");

        var one = tasks.MapGroup("/{id}").About(Subject.Task);
        one.MapGet("", GetAsync).Needs(Role.Observer)
            .Named("getTask", "Gives a task. With waitS, answers when it is over or that many seconds have passed.");
        one.MapPost("/amend", AmendAsync).Needs(Role.Scheduler).CountsAs(Traffic.Check)
            .WithMetadata(new BodyMetadata(typeof(AnyTaskAmendment)))
            .Named("amendTask", "Changes an open task, such as a night.");
        one.MapGet("/files/{name}", GetFileAsync).Needs(Role.Observer)
            .WithMetadata(new DownloadMetadata([.. ContentTypes.Values, OtherContentType]))
            .Named("getTaskFile", "Gives one of the files that a task lists.");
        return api;
    }

    private static async Task<Results<Accepted<TaskInfo>, ProblemHttpResult>> SubmitAsync(
        string id, Body<JsonElement> body, Caller caller, Installations installations, HttpContext context)
    {
        var host = installations[id];
        var request = TaskRequest.From(body.Value, host.Kind.Info.TaskTypes);
        var role = host.Kind.TaskTypes.Single(type => type.Name == request.Type).Role;
        if (new AccessRule(role).Refusal(caller, id) is { } refusal)
            return TypedResults.Problem(refusal, statusCode: StatusCodes.Status403Forbidden);

        var task = await host.SubmitAsync(Idempotency.NewId(context), request, context.RequestAborted);
        return TypedResults.Accepted($"/api/v1/tasks/{task.Id}", task);
    }

    private static Task<JsonElement> PreviewAsync(
        string id, Body<JsonElement> request, Installations installations, CancellationToken cancellation)
    {
        var host = installations[id];
        var wanted = TaskRequest.From(request.Value, host.Kind.Info.TaskTypes);
        return Checkpoint.RunAsync(() => host.Controller.Tasks.PreviewAsync(wanted, cancellation), cancellation);
    }

    private static Task<Page<TaskInfo>> ListOfAsync(
        string id, [OneOf<TaskState>] string? state, string? type, string? search, string? cursor, int? limit,
        Caller caller, Installations installations, TaskStore tasks, CancellationToken cancellation) =>
        ListAsync(installations[id].Id, state, type, search, cursor, limit, caller, installations, tasks, cancellation);

    private static async Task<Page<TaskInfo>> ListAsync(
        string? installationId, [OneOf<TaskState>] string? state, string? type, string? search, string? cursor, int? limit,
        Caller caller, Installations installations, TaskStore tasks, CancellationToken cancellation)
    {
        var page = await tasks.Search(caller.Sees(installationId), state, type, search, cancellation).PageAsync(cursor, limit);
        return page with { Items = [.. page.Items.Select(task => WithLiveProgress(task, installations) with { Result = null })] };
    }

    private static async Task<TaskInfo> GetAsync(
        string id, double? waitS, Installations installations, TaskStore tasks, LongPoll poll, CancellationToken cancellation) =>
        WithLiveProgress(
            await poll.WaitAsync(waitS, () => FindAsync(id, tasks, cancellation), task => task.Finished, cancellation), installations);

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
        return TypedResults.File(content, ContentTypes.GetValueOrDefault(Path.GetExtension(name), OtherContentType), name);
    }

    private static async Task<TaskInfo> FindAsync(string id, TaskStore tasks, CancellationToken cancellation) =>
        await tasks.FindAsync(id, cancellation) ?? throw new NotFoundException("task", id);

    /// <summary>The task once everything that its installation has decided is stored.</summary>
    public static async Task<TaskInfo> SettledAsync(
        string id, Installations installations, TaskStore tasks, CancellationToken cancellation)
    {
        await installations.Held((await FindAsync(id, tasks, cancellation)).InstallationId).Outbox.FlushAsync().ConfirmedAsync();
        return await FindAsync(id, tasks, cancellation);
    }

    public static ConflictException Over(TaskInfo task) => new($"The task is over: {task.State.ToString().ToLowerInvariant()}.");

    /// <summary>Progress changes too often to store. The state always comes from the store, so none is told that could be lost.</summary>
    private static TaskInfo WithLiveProgress(TaskInfo stored, Installations installations) =>
        installations.Find(stored.InstallationId)?.Room.Tasks.Find(stored.Id)?.Info is { Finished: false } live
            ? stored with { Progress = live.Progress, Result = live.Result }
            : stored;
}
