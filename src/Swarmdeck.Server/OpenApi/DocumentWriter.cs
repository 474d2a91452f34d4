using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.OpenApi;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.OpenApi;

/// <summary>
/// Completes the document that the framework outlines. It keeps the paths, names and summaries, and writes each operation's parameters,
/// body, answers, errors and sign-in from what the route declares.
/// </summary>
internal sealed class DocumentWriter
{
    private const string TokenScheme = "token";
    private const string JsonType = "application/json";

    private readonly SchemaBook book;
    private readonly KindSchemas kindSchemas;
    private readonly ParameterWriter parameters;
    private readonly ErrorReplies errors;

    private DocumentWriter(OpenApiDocument document, IReadOnlyList<IKind> kinds)
    {
        book = new SchemaBook(document);
        kindSchemas = new KindSchemas(book, kinds);
        parameters = new ParameterWriter(book);
        errors = new ErrorReplies(document, book);
    }

    private static OpenApiSchema FileSchema => new() { Type = JsonSchemaType.String, Format = "binary" };

    public static void Complete(OpenApiDocument document, IEnumerable<ApiDescription> routes, IReadOnlyList<IKind> kinds)
    {
        DescribeServer(document);
        var writer = new DocumentWriter(document, kinds);
        var byName = routes
            .Where(route => Trait<IEndpointNameMetadata>(route) is not null)
            .ToDictionary(route => Trait<IEndpointNameMetadata>(route)!.EndpointName);

        foreach (var body in byName.Values.Select(Trait<BodyMetadata>).OfType<BodyMetadata>().Where(body => body.Type != typeof(Stream)))
            writer.book.MarkAsInput(body.Type);
        writer.kindSchemas.TypeTheOpenKeys();
        foreach (var (path, item) in document.Paths)
        {
            foreach (var operation in item.Operations!.Values)
                writer.Describe(operation, path, byName[operation.OperationId!]);
        }
    }

    private static T? Trait<T>(ApiDescription route) => route.ActionDescriptor.EndpointMetadata.OfType<T>().LastOrDefault();

    private static void DescribeServer(OpenApiDocument document)
    {
        document.Info = new OpenApiInfo
        {
            Title = "Swarmdeck",
            Version = "v1",
            Description = "Errors are RFC 9457 problem details. A key whose value is null is left out of an answer.",
        };
        document.Servers = [];
        document.Components = new OpenApiComponents
        {
            Schemas = new SortedDictionary<string, IOpenApiSchema>(StringComparer.Ordinal),
            Responses = new SortedDictionary<string, IOpenApiResponse>(StringComparer.Ordinal),
        };
        document.AddComponent<IOpenApiSecurityScheme>(
            TokenScheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.Security = [new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference(TokenScheme, document)] = [] }];
    }

    private static string? AccessOf(ApiDescription route)
    {
        if (Trait<AccessRule>(route) is not { Role: { } role } rule)
            return null;

        var place = Trait<SubjectTrait>(route) is null ? "the whole server" : "the installation";
        return $"Needs the role of {role.ToString().ToLowerInvariant()} on {(rule.Anywhere ? "some installation" : place)}.";
    }

    private void Describe(OpenApiOperation operation, string path, ApiDescription route)
    {
        var traffic = Trait<TrafficTrait>(route)?.Traffic;

        // An adapter has a token too, though not one that the server's sign-in knows.
        var open = Trait<IAllowAnonymous>(route) is not null && traffic != Traffic.Adapter;
        var replays = route.HttpMethod == HttpMethods.Post && traffic != Traffic.Halt && Trait<SecretReply>(route) is null;
        operation.Security = open ? [] : null;
        operation.Description = AccessOf(route);
        operation.Parameters =
        [
            .. ParameterWriter.OfPath(path),
            .. parameters.OfHandler(route),
            .. Trait<QueryMetadata>(route) is { } query ? parameters.OfRecord(query.Type) : [],
            .. replays ? [ParameterWriter.IdempotencyKey] : Array.Empty<OpenApiParameter>(),
        ];
        operation.RequestBody = Trait<BodyMetadata>(route) is { } body ? BodyOf(body) : null;
        operation.Responses = AnswersOf(route);
        foreach (var status in ErrorsOf(operation, route, open))
            errors.Add(operation, status);
    }

    private static IEnumerable<int> ErrorsOf(OpenApiOperation operation, ApiDescription route, bool open)
    {
        var traffic = Trait<TrafficTrait>(route)?.Traffic;
        var writes = route.HttpMethod != HttpMethods.Get;
        var hasBody = operation.RequestBody is not null;
        var hasSubject = operation.Parameters!.Any(parameter => parameter.In == ParameterLocation.Path);
        (int Status, bool Possible)[] all =
        [
            (StatusCodes.Status400BadRequest, true),
            (StatusCodes.Status401Unauthorized, !open || hasBody),
            (StatusCodes.Status403Forbidden, writes || Trait<AccessRule>(route)?.Role is not null),
            (StatusCodes.Status404NotFound, hasSubject || hasBody),
            (StatusCodes.Status409Conflict, writes || hasSubject),
            (StatusCodes.Status413PayloadTooLarge, hasBody),
            (StatusCodes.Status422UnprocessableEntity, operation.Parameters!.Any(parameter => parameter.Name == Idempotency.Header)),
            (StatusCodes.Status429TooManyRequests, traffic is not (null or Traffic.Halt or Traffic.Adapter)),
            (StatusCodes.Status503ServiceUnavailable, true),
            (StatusCodes.Status507InsufficientStorage, hasBody),
        ];
        return all.Where(error => error.Possible).Select(error => error.Status);
    }

    private OpenApiRequestBody BodyOf(BodyMetadata body) => new()
    {
        Required = body.Required,
        Content = body.Type == typeof(Stream) ? ContentOf(["application/octet-stream"], FileSchema) : JsonOf(body.Type),
    };

    private OpenApiResponses AnswersOf(ApiDescription route)
    {
        if (Trait<TrafficTrait>(route)?.Traffic == Traffic.Adapter)
            return new() { ["101"] = new OpenApiResponse { Description = "A WebSocket." } };
        if (Trait<DownloadMetadata>(route) is { ContentTypes: var types })
            return new() { ["200"] = new OpenApiResponse { Description = "The file.", Content = ContentOf(types, FileSchema) } };

        var answers = new OpenApiResponses();
        foreach (var answer in route.SupportedResponseTypes.Where(answer => answer.StatusCode is >= 200 and < 300))
        {
            var type = Trait<ReplyMetadata>(route)?.Type ?? answer.Type;
            answers[$"{answer.StatusCode}"] = new OpenApiResponse
            {
                Description = ReasonPhrases.GetReasonPhrase(answer.StatusCode),
                Content = type is null || type == typeof(void) ? null : JsonOf(type),
            };
        }

        return answers;
    }

    private Dictionary<string, OpenApiMediaType> JsonOf(Type type) => ContentOf([JsonType], kindSchemas.UnionFor(type) ?? book.Of(type));

    private static Dictionary<string, OpenApiMediaType> ContentOf(IEnumerable<string> contentTypes, IOpenApiSchema schema) =>
        contentTypes.ToDictionary(type => type, _ => new OpenApiMediaType { Schema = schema });
}
