using Swarmdeck.Contracts;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

internal static class EventRoutes
{
    public static RouteGroupBuilder MapEvents(this RouteGroupBuilder api)
    {
        api.MapGet("/events", ListAsync).NeedsAnywhere(Role.Observer).WithTags("Events")
            .Named(
                "listEvents",
                "Lists what followed a cursor, oldest first; after=now skips the past. With waitS, waits that long for the first event.");
        return api;
    }

    private static async Task<Page<LiveEvent>> ListAsync(
        string? installationId, string? after, int? limit, double? waitS,
        Caller caller, EventStore events, LongPoll poll, CancellationToken cancellation)
    {
        var page = new PageRequest(after == "now" ? await events.PresentAsync(cancellation) : after, limit);
        return await poll.WaitAsync(
            waitS,
            () => events.AfterAsync(caller.Sees(installationId), page, cancellation),
            found => found.Items.Count > 0 || found.Gap == true,
            cancellation);
    }
}
