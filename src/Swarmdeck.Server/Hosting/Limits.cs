using System.Threading.RateLimiting;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Hosting;

/// <summary>
/// Each sort of request has its own places and its own queue, so a crowd of one sort holds up no other. Past both comes 429.
/// </summary>
internal sealed class Limits(ServerSettings settings) : IMiddleware, IDisposable
{
    private readonly Lane viewers = new("hub connections", settings.MostViewers, 0);
    private readonly Lane waits = new("requests that wait with waitS", 1000, 0);
    private readonly Lane uploads = new("uploads", 4, 60);
    private readonly Lane previews = new("previews", 2, 30);
    private readonly Lane strangers = new("requests without sign-in", 16, 1000);
    private readonly Lane others = new("requests", 64, 2000);

    public int Viewers => viewers.Taken;

    /// <summary>Whether a request stops robots. Such a one is never refused, and does no harm if it is repeated.</summary>
    public static bool Halts(HttpRequest request) => HttpMethods.IsPost(request.Method)
        && RouteOf(request.HttpContext) is "/api/v1/installations/{id}/stop" or "/api/v1/tasks/{id}/cancel"
            or "/api/v1/installations/{id}/supervision/robots/{robotId}/let-go";

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        using var place = LaneOf(context) is { } lane ? await lane.EnterAsync(context.RequestAborted) : null;
        await next(context);
    }

    public void Dispose() => Array.ForEach([viewers, waits, uploads, previews, strangers, others], lane => lane.Dispose());

    private static string RouteOf(HttpContext context) => (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText ?? "";

    private Lane? LaneOf(HttpContext context)
    {
        var request = context.Request;
        var route = RouteOf(context);

        // What a connected viewer sends or ends is no new connection.
        if (route.StartsWith("/hubs/", StringComparison.Ordinal))
            return HttpMethods.IsGet(request.Method) || route.EndsWith("/negotiate", StringComparison.Ordinal) ? viewers : null;

        // Files and probes cost next to nothing, and an installation takes only one adapter.
        if (!route.StartsWith("/api/", StringComparison.Ordinal) || route.EndsWith("/driver", StringComparison.Ordinal) || Halts(request))
            return null;
        return Caller.Of(context.User) is null ? strangers
            : context.GetEndpoint()?.Metadata.GetMetadata<BodyMetadata>()?.Type == typeof(Stream) ? uploads
            : route.Contains("preview", StringComparison.Ordinal) ? previews
            : HttpMethods.IsGet(request.Method) && request.Query.ContainsKey("waitS") ? waits
            : others;
    }

    private sealed class Lane(string what, int places, int queue) : IDisposable
    {
        private readonly ConcurrencyLimiter limiter = new(new() { PermitLimit = places, QueueLimit = queue });

        public int Taken => places - (int)limiter.GetStatistics()!.CurrentAvailablePermits;

        public async Task<RateLimitLease> EnterAsync(CancellationToken cancellation)
        {
            if (await limiter.AcquireAsync(1, cancellation) is { IsAcquired: true } place)
                return place;
            Telemetry.Refusals.Add(1, new KeyValuePair<string, object?>("limit", what));
            throw new TooManyException($"This node has {places + queue} {what} in hand, which is the limit. Try again shortly.");
        }

        public void Dispose() => limiter.Dispose();
    }
}
