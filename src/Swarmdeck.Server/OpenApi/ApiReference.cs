using Scalar.AspNetCore;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.OpenApi;

/// <summary>The OpenAPI document, and a reference page for it that asks nothing of the internet.</summary>
internal static class ApiReference
{
    public static IServiceCollection AddApiReference(this IServiceCollection services) =>
        services.AddOpenApi(openApi => openApi.AddDocumentTransformer((document, context, _) =>
        {
            DocumentWriter.Complete(document, context.DescriptionGroups.SelectMany(group => group.Items), KnownKinds.All);
            return Task.CompletedTask;
        }));

    public static void MapApiReference(this WebApplication app)
    {
        app.MapOpenApi().NeedsSignIn();
        app.MapScalarApiReference("/reference", Configure).NeedsSignIn().WithMetadata(new InlineScript());
    }

    private static void Configure(ScalarOptions page) =>
        page.WithTitle("Swarmdeck API").DisableDefaultFonts().DisableTelemetry().DisableAgent().DisableMcp().HideDeveloperTools();
}
