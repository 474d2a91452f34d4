using System.Text.Json;
using System.Text.Json.Nodes;

namespace Swarmdeck.Contracts;

/// <summary>The declaration of one type of task. Dispatch, validation, the role needed and the schema all follow from it.</summary>
public abstract class TaskType
{
    private protected TaskType(string name, string description)
    {
        Name = name;
        Description = description;
    }

    /// <summary>The value of <c>type</c> in a request.</summary>
    public string Name { get; }

    public string Description { get; }

    /// <summary>The least role that may submit it.</summary>
    public Role Role { get; init; } = Role.Scheduler;

    /// <summary>The record of a request's other keys, and of <see cref="TaskInfo.Parameters"/>.</summary>
    public abstract Type RequestType { get; }

    /// <summary>The record of <see cref="TaskInfo.Result"/>.</summary>
    public abstract Type ResultType { get; }

    /// <summary>Null if it has no dry run.</summary>
    public virtual Type? PreviewType => null;

    /// <summary>Null if it cannot be amended.</summary>
    public virtual Type? AmendmentType => null;

    public override string ToString() => Name;
}

/// <summary>A type of task.</summary>
public class TaskType<TRequest, TResult>(string name, string description) : TaskType(name, description)
    where TRequest : class
    where TResult : class
{
    public override Type RequestType => typeof(TRequest);

    public override Type ResultType => typeof(TResult);

    /// <summary>A request as it is sent: <c>type</c>, and the record's keys beside it.</summary>
    public JsonElement Body(TRequest request)
    {
        var keys = JsonObject.Create(WireJson.ToElement(request))!;
        keys.Insert(0, "type", Name);
        return WireJson.ToElement(keys);
    }

    /// <summary>The request of a task of this type, with defaults filled in and amendments applied.</summary>
    public TRequest RequestOf(TaskInfo task) => task.Parameters.As<TRequest>();

    /// <summary>The result of a task of this type; null while it has none.</summary>
    public TResult? ResultOf(TaskInfo task) => task.Result?.As<TResult>();
}

/// <summary>A type of task that has a dry run.</summary>
public class TaskType<TRequest, TResult, TPreview>(string name, string description) : TaskType<TRequest, TResult>(name, description)
    where TRequest : class
    where TResult : class
{
    public override Type PreviewType => typeof(TPreview);
}

/// <summary>A type of task that has a dry run, and can be amended while it is open.</summary>
public sealed class TaskType<TRequest, TResult, TPreview, TAmendment>(string name, string description)
    : TaskType<TRequest, TResult, TPreview>(name, description)
    where TRequest : class
    where TResult : class
{
    public override Type AmendmentType => typeof(TAmendment);
}

/// <summary>The request of a task that takes no keys but its type.</summary>
public sealed record NoParameters;

/// <summary>Stands for the result of a task that has none.</summary>
public sealed record NoResult;
