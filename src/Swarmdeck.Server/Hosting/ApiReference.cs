using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using Scalar.AspNetCore;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Hosting;

/// <summary>The OpenAPI document, and a reference page for it that asks nothing of the internet.</summary>
internal static class ApiReference
{
    public const string Path = "/reference";
    private const string Scheme = "token";

    public static IServiceCollection AddApiReference(this IServiceCollection services) => services.AddOpenApi(openApi => openApi
        .AddDocumentTransformer(DescribeServer)
        .AddOperationTransformer(DescribeBodyAsync)
        .AddSchemaTransformer(DescribeConvertedTypes));

    public static void MapApiReference(this WebApplication app)
    {
        app.MapOpenApi().NeedsSignIn();
        app.MapScalarApiReference(Path, page => page
            .WithTitle("Swarmdeck API").DisableDefaultFonts().DisableTelemetry().DisableAgent().DisableMcp().HideDeveloperTools())
            .NeedsSignIn();
    }

    private static Task DescribeServer(OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken cancellation)
    {
        document.Info = new OpenApiInfo
        {
            Title = "Swarmdeck",
            Version = "v1",
            Description = "Errors are RFC 9457 problem details. A repeated Idempotency-Key on a POST returns the first result.",
        };
        document.Servers = [];
        document.AddComponent<IOpenApiSecurityScheme>(
            Scheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.Security = [new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference(Scheme, document)] = [] }];
        return Task.CompletedTask;
    }

    private static async Task DescribeBodyAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellation)
    {
        if (context.Description.ActionDescriptor.EndpointMetadata.OfType<BodyMetadata>().FirstOrDefault() is not { } body)
            return;
        var schema = await context.GetOrCreateSchemaAsync(body.Type, cancellationToken: cancellation);
        operation.RequestBody = new OpenApiRequestBody
        {
            Required = true,
            Content = new Dictionary<string, OpenApiMediaType> { [body.ContentType] = new() { Schema = schema } },
        };
    }

    /// <summary>The generator cannot see through a JSON converter of our own.</summary>
    private static Task DescribeConvertedTypes(
        OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancellation)
    {
        var type = Nullable.GetUnderlyingType(context.JsonTypeInfo.Type) ?? context.JsonTypeInfo.Type;
        if (type == typeof(DateTime))
        {
            schema.Type = JsonSchemaType.String;
            schema.Format = "date-time";
        }
        else if (type == typeof(Vec2))
        {
            (schema.Type, schema.Items, schema.MinItems, schema.MaxItems) = (JsonSchemaType.Array, new OpenApiSchema { Type = JsonSchemaType.Number }, 2, 2);
        }
        return Task.CompletedTask;
    }
}
