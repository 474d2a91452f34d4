using System.Text.Json.Nodes;
using Microsoft.OpenApi;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Server.OpenApi;

/// <summary>The unions that follow from the kinds' declarations: tasks by <c>type</c>, and settings by <c>kind</c>.</summary>
internal sealed class KindSchemas
{
    private readonly SchemaBook book;
    private readonly IReadOnlyList<IKind> kinds;

    /// <summary>Two kinds may each have a task of one name, with the same request and a result of their own.</summary>
    private readonly ILookup<string, TaskType> types;

    public KindSchemas(SchemaBook book, IReadOnlyList<IKind> kinds)
    {
        this.book = book;
        this.kinds = kinds;
        types = kinds.SelectMany(kind => kind.TaskTypes).Distinct().ToLookup(type => type.Name);
        Type?[] inputs =
        [
            .. All.Select(type => type.RequestType),
            .. All.Select(type => type.AmendmentType),
            .. kinds.Select(kind => kind.SettingsType),
        ];
        foreach (var input in inputs.OfType<Type>())
            book.MarkAsInput(input);
    }

    private IEnumerable<TaskType> All => types.SelectMany(named => named);

    /// <summary>The union that a stand-in of Metadata.cs stands for; null for any other type.</summary>
    public IOpenApiSchema? UnionFor(Type type) => type.Name switch
    {
        nameof(AnyTaskRequest) => book.Component("TaskRequest", () => Requests(_ => true)),
        nameof(AnyPreviewRequest) => book.Component("TaskPreviewRequest", () => Requests(one => one.PreviewType is not null)),
        nameof(AnyTaskPreview) => book.Component("TaskPreview", () => AnyOf(one => one.PreviewType)),
        nameof(AnyTaskAmendment) => book.Component("TaskAmendment", () => AnyOf(one => one.AmendmentType)),
        _ => null,
    };

    /// <summary>Gives the records that hold a kind's own JSON a variant for each task type or kind, before they are asked for.</summary>
    public void TypeTheOpenKeys()
    {
        book.Component(nameof(TaskInfo), () => Narrowed(typeof(TaskInfo), "type", types.ToDictionary(named => named.Key, TaskKeys)));
        foreach (var holder in new[] { typeof(InstallationSpec), typeof(Installation) })
            book.Component(holder.Name, () => Narrowed(holder, "kind", kinds.ToDictionary(kind => kind.Info.Name, SettingsKey)));
    }

    private static string Capitalised(string name) => char.ToUpperInvariant(name[0]) + name[1..];

    private static OpenApiSchema Constant(string name) => new() { Type = JsonSchemaType.String, Enum = [JsonValue.Create(name)] };

    private static void Discriminate(OpenApiSchema union, string key, Dictionary<string, OpenApiSchemaReference> variants)
    {
        union.OneOf = [.. variants.Values];
        union.Discriminator = new OpenApiDiscriminator { PropertyName = key, Mapping = variants };
    }

    private OpenApiSchema Requests(Func<TaskType, bool> wanted)
    {
        var union = new OpenApiSchema { Description = "A task as it is asked for: its `type`, and that type's own keys." };
        Discriminate(union, "type", types.Where(named => named.Any(wanted)).ToDictionary(named => named.Key, RequestOf));
        return union;
    }

    private OpenApiSchemaReference RequestOf(IGrouping<string, TaskType> named) => book.Component($"{Capitalised(named.Key)}Task", () =>
    {
        var request = book.ObjectOf(named.Select(type => type.RequestType).Distinct().Single());
        request.Description = string.Join("\n\n", named.Select(Describe));
        request.Properties = request.Properties!.Prepend(new("type", Constant(named.Key))).ToDictionary();
        request.Required!.Add("type");
        request.AdditionalPropertiesAllowed = false;
        return request;
    });

    private string Describe(TaskType type)
    {
        var owners = string.Join(" and ", kinds.Where(kind => kind.TaskTypes.Contains(type)).Select(kind => $"`{kind.Info.Name}`"));
        var preview = type.PreviewType is null ? "" : $" Its dry run gives `{type.PreviewType.Name}`.";
        var amendment = type.AmendmentType is null ? "" : $" It is amended with `{type.AmendmentType.Name}`.";
        return $"{type.Description} For {owners}; it needs the role of {type.Role.ToString().ToLowerInvariant()}.{preview}{amendment}";
    }

    private OpenApiSchema AnyOf(Func<TaskType, Type?> partOf) => new()
    {
        Description = "Which it is follows from the task's `type`; see that type's request.",
        AnyOf = [.. All.Select(partOf).OfType<Type>().Distinct().Select(book.Of)],
    };

    private OpenApiSchema TaskKeys(IGrouping<string, TaskType> named)
    {
        var keys = new Dictionary<string, IOpenApiSchema> { ["parameters"] = book.Of(named.First().RequestType) };
        var results = named.Select(type => type.ResultType).Where(result => result != typeof(NoResult)).Select(book.Of).ToList();
        if (results.Count > 0)
            keys["result"] = results is [var only] ? only : new OpenApiSchema { AnyOf = results };
        return new OpenApiSchema { Properties = keys, Required = new HashSet<string> { "parameters" } };
    }

    private OpenApiSchema SettingsKey(IKind kind) => new()
    {
        Properties = new Dictionary<string, IOpenApiSchema> { ["settings"] = book.Of(kind.SettingsType) },
        Required = new HashSet<string>(),
    };

    /// <summary>A record's common keys, and one of some variants that each give the other keys for one value of a common one.</summary>
    private OpenApiSchema Narrowed(Type record, string key, Dictionary<string, OpenApiSchema> variants)
    {
        var common = book.ObjectOf(record);
        foreach (var narrowed in variants.Values.SelectMany(variant => variant.Properties!.Keys))
        {
            common.Properties!.Remove(narrowed);
            common.Required!.Remove(narrowed);
        }

        var references = new Dictionary<string, OpenApiSchemaReference>();
        foreach (var (name, variant) in variants)
        {
            variant.Type = JsonSchemaType.Object;
            variant.Properties![key] = Constant(name);
            variant.Required!.Add(key);
            references[name] = book.Component($"{record.Name}Of{Capitalised(name)}", () => variant);
        }

        Discriminate(common, key, references);
        return common;
    }
}
