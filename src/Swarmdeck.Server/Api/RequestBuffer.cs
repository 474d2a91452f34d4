using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Server.Api;

/// <summary>Holds a request's whole body, within its limit, for all who read it: forwarding, idempotency and the route.</summary>
internal static class RequestBuffer
{
    public const int LargestJsonBytes = 8 << 20;
    public const int KeptInMemoryBytes = 1 << 20;

    private const int LargestUploadBytes = 512 << 20;

    /// <summary>Gives the body from its start, however often it is called.</summary>
    public static async Task<Stream> ReadAsync(HttpContext context)
    {
        var request = context.Request;
        var largestBytes = context.Trait<TrafficTrait>()?.Traffic == Traffic.Upload ? LargestUploadBytes : LargestJsonBytes;
        if (request.ContentLength > largestBytes)
            throw new InputTooLargeException($"The body is larger than {largestBytes >> 20} MB, which is the limit.");

        if (!request.Body.CanSeek)
        {
            // The limit can be set only before the first read.
            context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = largestBytes;
            request.EnableBuffering(KeptInMemoryBytes);
            await request.Body.DrainAsync(context.RequestAborted);
        }

        request.Body.Position = 0;
        return request.Body;
    }
}
