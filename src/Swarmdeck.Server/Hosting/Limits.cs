using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http.Connections;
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
    private readonly Lane checks = new("tasks and installations to check", 64, 2000);
    private readonly Lane strangers = new("requests without sign-in", 16, 1000);
    private readonly Lane others = new("requests", 64, 2000);

    public int Viewers => viewers.Taken;

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        using var place = LaneOf(context) is { } lane ? await lane.EnterAsync(context.RequestAborted) : null;
        await next(context);
    }

    public void Dispose() => Array.ForEach([viewers, waits, uploads, previews, checks, strangers, others], lane => lane.Dispose());

    private Lane? LaneOf(HttpContext context)
    {
        var request = context.Request;

        // What a connected viewer sends or ends is no new connection.
        if (context.IsToHub())
            return HttpMethods.IsGet(request.Method) || context.Trait<NegotiateMetadata>() is not null ? viewers : null;

        return context.Trait<TrafficTrait>()?.Traffic switch
        {
            // Files and probes declare no traffic, as they cost next to nothing.
            null or Traffic.Halt or Traffic.Adapter => null,
            _ when Caller.Of(context.User) is null => strangers,
            Traffic.Upload => uploads,
            Traffic.Preview => previews,
            Traffic.Check => checks,
            _ when HttpMethods.IsGet(request.Method) && request.Query.ContainsKey("waitS") => waits,
            _ => others,
        };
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
