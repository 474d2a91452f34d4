namespace Swarmdeck.Server.OpenApi;

// What a route tells the OpenAPI document, where its handler's signature cannot.

/// <summary>The route itself takes any content type, as scripts often send none.</summary>
/// <param name="Type">A record, or <see cref="Stream"/> for a file.</param>
internal sealed record BodyMetadata(Type Type, bool Required = true);

/// <summary>In place of the type that the handler returns.</summary>
internal sealed record ReplyMetadata(Type Type);

/// <summary>The answer is a file, of one of these types.</summary>
internal sealed record DownloadMetadata(IReadOnlyList<string> ContentTypes);

/// <summary>Each property of the record is a key of the query.</summary>
internal sealed record QueryMetadata(Type Type);

/// <summary>Marks a text in a query that must name a value of an enum.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
internal abstract class OneOfAttribute(Type values) : Attribute
{
    public Type Values => values;
}

/// <inheritdoc/>
[AttributeUsage(AttributeTargets.Parameter)]
internal sealed class OneOfAttribute<TEnum>() : OneOfAttribute(typeof(TEnum))
    where TEnum : struct, Enum;

// These stand for the unions that KindSchemas makes from the kinds' declarations.

internal abstract record AnyTaskRequest;

internal abstract record AnyPreviewRequest;

internal abstract record AnyTaskPreview;

internal abstract record AnyTaskAmendment;
