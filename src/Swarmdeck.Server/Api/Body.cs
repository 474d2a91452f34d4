using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Server.OpenApi;

namespace Swarmdeck.Server.Api;

/// <summary>A JSON body, read strictly: an error names the key and suggests the nearest known one.</summary>
internal sealed record Body<T>(T Value) : IEndpointParameterMetadataProvider
{
    /// <summary>As text, as a parsed document, and as the records that are read from that.</summary>
    private const int MemoryPerByte = 10;

    public static async ValueTask<Body<T>?> BindAsync(HttpContext context)
    {
        var content = await RequestBuffer.ReadAsync(context);
        if (content.Length < RequestBuffer.KeptInMemoryBytes)
            return Read(content);

        MemoryBudget.Require(MemoryPerByte * content.Length, "The body", "Send it again when the server is less busy.");
        return await Checkpoint.ComputeAsync(() => Read(content), context.RequestAborted);
    }

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new BodyMetadata(typeof(T)));

    private static Body<T> Read(Stream content) =>
        new(StrictJson.Read<T>(StrictJson.Parse(TextFile.ReadAll(content, RequestBuffer.LargestJsonBytes), "The body")));
}

/// <summary>A body that is a file. It can seek, and lasts as long as the request.</summary>
internal sealed record Upload(Stream Content) : IEndpointParameterMetadataProvider
{
    public static async ValueTask<Upload?> BindAsync(HttpContext context) =>
        context.Request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true
            ? throw new InputException("Send the file itself as the body, not a form: with curl, use --data-binary @FILE.")
            : new Upload(await RequestBuffer.ReadAsync(context));

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder)
    {
        builder.Metadata.Add(new BodyMetadata(typeof(Stream)));
        builder.Metadata.Add(new TrafficTrait(Traffic.Upload));
    }
}
