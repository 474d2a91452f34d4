using Swarmdeck.Contracts;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

/// <summary>Stop and cancel. Each halts the robots from what is in memory, and only then waits for the store, to say if it holds.</summary>
internal static class HaltRoutes
{
    public static RouteGroupBuilder MapHalts(this RouteGroupBuilder api)
    {
        var halts = api.MapGroup("").CountsAs(Traffic.Halt);
        halts.MapPost("/stop", StopAllAsync).NeedsAnywhere(Role.Operator).WithTags("Installations")
            .Named("stopAll", "Stops every installation that the caller operates. A 503 names those whose stop is not confirmed.");
        halts.MapPost("/installations/{id}/stop", StopAsync).Needs(Role.Operator).About(Subject.Installation)
            .WithMetadata(new LastingHalt()).WithTags("Installations")
            .Named("stopInstallation", "Halts every robot at once. The stop holds across a restart.");
        halts.MapPost("/tasks/{id}/cancel", CancelAsync).Needs(Role.Operator).About(Subject.Task)
            .WithMetadata(new LastingHalt()).WithTags("Tasks")
            .Named("cancelTask", "Cancels a task and halts its robots.");
        return api;
    }

    private static async Task<Installation> StopAsync(string id, Caller caller, Installations installations, Halts halts)
    {
        var host = installations.Held(id);
        await halts.CarryOutAsync(new HaltOrder(id) { By = caller.Name }, host.Room);
        return host.Describe(withRobots: false);
    }

    private static async Task<Page<Installation>> StopAllAsync(
        Caller caller, Installations installations, Halts halts, Presence presence, HttpContext context)
    {
        var relay = context.RequestServices.GetService<HaltRelay>();
        var elsewhere = relay is null ? [] : presence.Census.Holders.Keys;
        var stops = installations.AllHeld.Select(host => host.Id).Union(elsewhere)
            .Where(id => caller.Grants.Allow(Role.Operator, id))
            .ToDictionary(id => id, id => relay is null || relay.IsHere(id)
                ? StopAsync(id, caller, installations, halts)
                : relay.StopAsync(context, id));

        await ((Task)Task.WhenAll(stops.Values)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var doubts = stops.Where(stop => stop.Value.Exception is not null)
            .GroupBy(stop => stop.Value.Exception!.GetBaseException().Message, stop => stop.Key)
            .Select(ids => $"{string.Join(", ", ids)}: {ids.Key}")
            .ToList();
        return doubts.Count == 0 ? new(await Task.WhenAll(stops.Values)) : throw new TimeoutException(string.Join(" ", doubts));
    }

    private static async Task<TaskInfo> CancelAsync(
        string id, Installations installations, Halts halts, TaskStore tasks, CancellationToken cancellation)
    {
        if (installations.WithOpenTask(id) is { } host)
            await halts.CarryOutAsync(new HaltOrder(host.Id, id), host.Room);

        var stored = await TaskRoutes.SettledAsync(id, installations, tasks, cancellation);
        return stored.State == TaskState.Cancelled ? stored : throw TaskRoutes.Over(stored);
    }
}
