using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Catalogues;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

internal static class FieldRoutes
{
    public static RouteGroupBuilder MapFields(this RouteGroupBuilder api)
    {
        api.MapPost("/catalogue-previews", PreviewAsync).NeedsAnywhere(Role.Scheduler).WithTags("Fields")
            .Named(
                "previewCatalogue",
                "Shows how each column of a catalogue, which is the body, would be understood by an upload. Nothing is stored.");

        var group = api.MapGroup("/fields").WithTags("Fields");
        group.MapPost("", UploadAsync).NeedsAnywhere(Role.Scheduler)
            .Named(
                "uploadField",
                "Makes a field from a catalogue, which is the body. An error's option and choices say what would settle it.");
        group.MapGet("", ListAsync).NeedsAnywhere(Role.Observer)
            .Named("listFields", "Lists fields, newest first, without their targets.");
        group.MapGet("/{id}", GetAsync).NeedsAnywhere(Role.Observer)
            .Named("getField", "Gives a field with its targets.");
        group.MapDelete("/{id}", DeleteAsync).Needs(Role.Scheduler).WithMetadata(new UndoesCreation())
            .Named("deleteField", "Deletes a field. An open task that names it will fail.");
        return api;
    }

    private static async Task<Created<Field>> UploadAsync(
        Upload file, Query<FieldQuery> query, FieldStore fields, HttpContext context)
    {
        var field = await Checkpoint.RunAsync(ReadAndStoreAsync, context.RequestAborted);
        return TypedResults.Created($"/api/v1/fields/{field.Id}", field);

        Task<Field> ReadAndStoreAsync()
        {
            var read = FieldReader.ReadField(file.Content, query.Value, Idempotency.NewId(context));
            return fields.AddAsync(read with { Warnings = [.. query.Warnings, .. read.Warnings] });
        }
    }

    private static async Task<CataloguePreview> PreviewAsync(Upload file, Query<FieldQuery> query, CancellationToken cancellation)
    {
        var preview = await Checkpoint.ComputeAsync(() => CataloguePreviewer.Preview(file.Content, query.Value), cancellation);
        return preview with { Warnings = [.. query.Warnings, .. preview.Warnings] };
    }

    private static Task<Page<Field>> ListAsync(string? cursor, int? limit, FieldStore fields, CancellationToken cancellation) =>
        fields.ListAsync(new PageRequest(cursor, limit), cancellation);

    private static async Task<Field> GetAsync(string id, FieldStore fields, CancellationToken cancellation) =>
        await Checkpoint.RunAsync(() => fields.FindAsync(id, cancellation), cancellation) ?? throw new NotFoundException("field", id);

    private static async Task<NoContent> DeleteAsync(string id, FieldStore fields) =>
        await fields.RemoveAsync(id) ? TypedResults.NoContent() : throw new NotFoundException("field", id);
}
