using System.Collections;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Core.Tasks;

/// <summary>
/// A controller's handlers, by task type. This is the one place where a task's JSON becomes the records of its declaration, and back.
/// It is filled when the controller is made; from then on any thread may use it.
/// </summary>
public sealed class TaskHandlers : IEnumerable<TaskType>
{
    private readonly Dictionary<string, Entry> entries = [];

    public void Add<TRequest, TResult>(TaskType<TRequest, TResult> type, TaskHandler<TRequest, TResult> handler)
        where TRequest : class
        where TResult : class => Add(EntryFor(type, handler));

    public void Add<TRequest, TResult, TPreview>(
        TaskType<TRequest, TResult, TPreview> type, TaskHandler<TRequest, TResult, TPreview> handler)
        where TRequest : class
        where TResult : class => Add(PreviewedEntryFor(type, handler));

    public void Add<TRequest, TResult, TPreview, TAmendment>(
        TaskType<TRequest, TResult, TPreview, TAmendment> type, TaskHandler<TRequest, TResult, TPreview, TAmendment> handler)
        where TRequest : class
        where TResult : class => Add(PreviewedEntryFor(type, handler) with
        {
            Amend = async (task, amendment, cancellation) =>
            {
                var amended = await handler.Amend(task, StrictJson.Read<TAmendment>(amendment), cancellation);
                DeclaredLimits.Check(amended);
                return WireJson.ToElement(amended);
            },
        });

    /// <summary>Checks a request before it is stored.</summary>
    public Task<AcceptedTask> AcceptAsync(TaskRequest request, CancellationToken cancellation) =>
        Of(request.Type).Accept(request, cancellation);

    /// <summary>What a request would do, with nothing stored and nothing moved.</summary>
    public Task<JsonElement> PreviewAsync(TaskRequest request, CancellationToken cancellation) => Of(request.Type).Preview is { } preview
        ? preview(request, cancellation)
        : throw new InputException($"A {request.Type} task has no dry run.{ThoseThat(entry => entry.Preview is not null, "have one")}");

    /// <summary>An open task's parameters after a change.</summary>
    public Task<JsonElement> AmendAsync(TaskInfo task, JsonElement amendment, CancellationToken cancellation) =>
        Of(task.Type).Amend is { } amend
            ? amend(task, amendment, cancellation)
            : throw new InputException(
                $"A {task.Type} task cannot be amended: cancel it and submit another.{ThoseThat(entry => entry.Amend is not null, "can")}");

    /// <summary>Hands a task to a controller that works on many at once.</summary>
    public void Admit(OpenTask task) => Of(task.Info.Type).Admit!(task);

    public IEnumerator<TaskType> GetEnumerator() => entries.Values.Select(entry => entry.Type).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal bool WorksAside(OpenTask task) => entries.GetValueOrDefault(task.Info.Type)?.Aside == true;

    /// <summary>Works on a task until it has succeeded.</summary>
    internal Task WorkAsync(OpenTask task, CancellationToken cancellation) => Of(task.Info.Type).Work!(task, cancellation);

    private static Entry EntryFor<TRequest, TResult>(TaskType<TRequest, TResult> type, TaskHandler<TRequest, TResult> handler)
        where TRequest : class
        where TResult : class
    {
        Delegate?[] waysToWork = [handler.Work, handler.WorkAside, handler.Admit];
        if ((handler.Accept is null) == (handler.AcceptAsync is null) || waysToWork.Count(way => way is not null) != 1)
            throw new ArgumentException($"The handler of {type} needs one way to accept a task, and one to work on it.", nameof(handler));

        var work = handler.Work ?? handler.WorkAside;
        return new Entry(type, AcceptAsync)
        {
            Work = work is null ? null : WorkAsync,
            Aside = handler.WorkAside is not null,
            Admit = handler.Admit is { } admit ? task => admit(task, type.RequestOf(task.Info)) : null,
        };

        async Task<AcceptedTask> AcceptAsync(TaskRequest given, CancellationToken cancellation)
        {
            var request = given.Read<TRequest>();
            var titled = handler.Accept?.Invoke(request) ?? await handler.AcceptAsync!(request, cancellation);
            return new AcceptedTask(titled.Title, WireJson.ToElement(titled.Request)) { Warnings = titled.Warnings };
        }

        async Task WorkAsync(OpenTask task, CancellationToken cancellation)
        {
            var outcome = await work!(task, type.RequestOf(task.Info), cancellation);
            task.Succeed(outcome.Result, outcome.Detail);
        }
    }

    private static Entry PreviewedEntryFor<TRequest, TResult, TPreview>(
        TaskType<TRequest, TResult, TPreview> type, TaskHandler<TRequest, TResult, TPreview> handler)
        where TRequest : class
        where TResult : class => EntryFor(type, handler) with
        {
            Preview = async (given, cancellation) => WireJson.ToElement(await handler.Preview(given.Read<TRequest>(), cancellation)),
        };

    private void Add(Entry entry)
    {
        if ((entry.Type.PreviewType is not null && entry.Preview is null) || (entry.Type.AmendmentType is not null && entry.Amend is null))
            throw new ArgumentException($"The handler of {entry.Type} lacks a part that its declaration has.", nameof(entry));
        entries.Add(entry.Type.Name, entry);
    }

    private Entry Of(string type) => entries.GetValueOrDefault(type) ?? throw Spelling.Unknown("task type", type, entries.Keys);

    private string ThoseThat(Func<Entry, bool> able, string ability)
    {
        var names = entries.Values.Where(able).Select(entry => entry.Type.Name).ToList();
        return names.Count == 0 ? "" : $" These {ability}: {string.Join(", ", names)}.";
    }

    /// <summary>A handler with its types taken off.</summary>
    private sealed record Entry(TaskType Type, Func<TaskRequest, CancellationToken, Task<AcceptedTask>> Accept)
    {
        public Func<TaskRequest, CancellationToken, Task<JsonElement>>? Preview { get; init; }

        public Func<TaskInfo, JsonElement, CancellationToken, Task<JsonElement>>? Amend { get; init; }

        public Func<OpenTask, CancellationToken, Task>? Work { get; init; }

        public bool Aside { get; init; }

        public Action<OpenTask>? Admit { get; init; }
    }
}
