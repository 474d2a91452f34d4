using System.Reflection;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.WebUtilities;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Server.OpenApi;

namespace Swarmdeck.Server.Api;

/// <summary>A JSON body, read strictly: an error names the key and suggests the nearest known one.</summary>
internal sealed record Body<T>(T Value) : IEndpointParameterMetadataProvider
{
    private const int LargestBytes = 8 << 20;

    public static async ValueTask<Body<T>?> BindAsync(HttpContext context)
    {
        var content = await RequestBuffer.ReadAsync(context, LargestBytes);
        return new Body<T>(StrictJson.Read<T>(StrictJson.Parse(TextFile.ReadAll(content, LargestBytes), "The body")));
    }

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new BodyMetadata(typeof(T)));
}

/// <summary>A body that is a file. It can seek, and lasts as long as the request.</summary>
internal sealed record Upload(Stream Content) : IEndpointParameterMetadataProvider
{
    private const int LargestBytes = 512 << 20;

    public static async ValueTask<Upload?> BindAsync(HttpContext context) =>
        context.Request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true
            ? throw new InputException("Send the file itself as the body, not a form: with curl, use --data-binary @FILE.")
            : new Upload(await RequestBuffer.ReadAsync(context, LargestBytes));

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder)
    {
        builder.Metadata.Add(new BodyMetadata(typeof(Stream)));
        builder.Metadata.Add(new TrafficTrait(Traffic.Upload));
    }
}

file static class RequestBuffer
{
    private const int KeptInMemoryBytes = 1 << 20;

    public static async Task<Stream> ReadAsync(HttpContext context, int largestBytes)
    {
        var request = context.Request;
        if (request.ContentLength > largestBytes)
            throw new InputTooLargeException($"The body is larger than {largestBytes >> 20} MB, which is the limit.");
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = largestBytes;
        request.EnableBuffering(KeptInMemoryBytes);
        await request.Body.DrainAsync(context.RequestAborted);
        request.Body.Position = 0;
        return request.Body;
    }
}
