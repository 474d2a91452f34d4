using Swarmdeck.Core.Control;

namespace Swarmdeck.Core.Tasks;

/// <summary>
/// What a controller does with one type of task. It gives one of the two ways to accept a request, and one of the three to work on it.
/// A request has passed its declared limits by the time that it arrives here. Only the work is called from the control loop.
/// </summary>
public class TaskHandler<TRequest, TResult>
{
    /// <summary>Checks what the declaration cannot, and fills in defaults. An <see cref="Input.InputException"/> refuses.</summary>
    public Func<TRequest, TitledRequest<TRequest>>? Accept { get; init; }

    /// <inheritdoc cref="Accept"/>
    public Func<TRequest, CancellationToken, Task<TitledRequest<TRequest>>>? AcceptAsync { get; init; }

    /// <summary>For <see cref="SerialTasks"/>: it has the robots to itself, and is called again after a stop or a fault.</summary>
    public TaskWork<TRequest, TResult>? Work { get; init; }

    /// <summary>For <see cref="SideTasks"/>: it moves nothing, so it waits for no other task, stop or fault.</summary>
    public TaskWork<TRequest, TResult>? WorkAside { get; init; }

    /// <summary>For a controller that works on many tasks at once, and ends each itself. It is called again after a restart.</summary>
    public Action<OpenTask, TRequest>? Admit { get; init; }
}

/// <summary>The handler of a type of task that has a dry run.</summary>
public class TaskHandler<TRequest, TResult, TPreview> : TaskHandler<TRequest, TResult>
{
    /// <summary>What a request would do, with nothing stored and nothing moved.</summary>
    public required Func<TRequest, CancellationToken, Task<TPreview>> Preview { get; init; }
}

/// <summary>The handler of a type of task that has a dry run and can be amended.</summary>
public sealed class TaskHandler<TRequest, TResult, TPreview, TAmendment> : TaskHandler<TRequest, TResult, TPreview>
{
    /// <summary>An open task's request after a change.</summary>
    public required Func<Contracts.TaskInfo, TAmendment, CancellationToken, Task<TRequest>> Amend { get; init; }
}

/// <summary>Does a task to its end. It throws a <see cref="TaskFailedException"/> if that cannot be done.</summary>
public delegate Task<TaskOutcome<TResult>> TaskWork<in TRequest, TResult>(OpenTask task, TRequest request, CancellationToken cancellation);

/// <summary>A request that is fit to queue, with its defaults filled in, and what people will know it by.</summary>
public sealed record TitledRequest<TRequest>(string Title, TRequest Request)
{
    /// <summary>What the readers of its tables and files had to say.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>A task's result, and that result in a few words.</summary>
public sealed record TaskOutcome<TResult>(TResult Result, string Detail);
