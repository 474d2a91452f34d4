using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

/// <summary>The routes that reach an installation's driver: faults for a simulator, and the way in for an adapter.</summary>
internal static class DriverRoutes
{
    public static RouteGroupBuilder MapDrivers(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/installations/{id}").WithTags("Drivers").About(Subject.Installation);
        group.MapPost("/faults", InjectAsync).Needs(Role.Operator)
            .Named("injectFault", "Gives the simulator a fault.");
        group.MapDelete("/faults", ClearAsync).Needs(Role.Operator)
            .Named("clearFaults", "Mends every fault of the simulator.");
        group.MapPost("/driver-token", IssueTokenAsync).Needs(Role.Administrator).WithMetadata(new SecretReply())
            .Named("issueDriverToken", "Issues the token with which an adapter connects, in place of any earlier one.");

        // An adapter signs in with its installation's own token, which opens nothing else.
        group.MapGet("/driver", ServeAdapterAsync).AllowAnonymous().CountsAs(Traffic.Adapter)
            .Named("connectAdapter", "The remote-driver protocol, over WebSocket.");
        return api;
    }

    private static async Task<NoContent> InjectAsync(
        string id, Body<Fault> body, Installations installations, CancellationToken cancellation)
    {
        var host = Simulated(installations[id]);
        var fault = body.Value;
        var info = Spelling.Pick("fault type", fault.Type, host.Kind.Info.Faults, known => known.Type);
        if (info.NeedsRobot != (fault.RobotId is not null))
            throw new InputException($"A {fault.Type} fault {(info.NeedsRobot ? "needs a" : "takes no")} robotId.");
        if (info.NeedsFixture != (fault.FixtureId is not null))
            throw new InputException($"A {fault.Type} fault {(info.NeedsFixture ? "needs a" : "takes no")} fixtureId.");
        if (fault.RobotId is not null)
            host.RobotNamed(fault.RobotId);
        Require.InRange(fault.DurationS ?? 1, 0.001, 1e6, "durationS");

        await host.Controller.InjectAsync(fault, cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> ClearAsync(string id, Installations installations, CancellationToken cancellation)
    {
        await Simulated(installations[id]).Controller.InjectAsync(null, cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<IssuedToken> IssueTokenAsync(string id, Installations installations, InstallationStore store)
    {
        var token = Secrets.New();
        await store.SetDriverTokenHashAsync(Remote(installations[id]).Id, Secrets.Hash(token));
        return new IssuedToken(token);
    }

    private static async Task ServeAdapterAsync(string id, HttpContext context, Installations installations, InstallationStore store)
    {
        if (!await MayDriveAsync(id, context, store))
        {
            await Problems.WriteAsync(
                context, StatusCodes.Status401Unauthorized, "Send this installation's driver token as a bearer token.");
            return;
        }

        var host = Remote(installations[id]);
        if (!context.WebSockets.IsWebSocketRequest)
            throw new InputException("This route speaks WebSocket only.");
        await host.Room.Adapter.ServeAsync(await context.WebSockets.AcceptWebSocketAsync(), host.Room, host.Closing)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>An administrator's own token will do too, but never a browser's cookie.</summary>
    private static async Task<bool> MayDriveAsync(string id, HttpContext context, InstallationStore store)
    {
        if (TokenAuthentication.TokenOf(context.Request) is not { } token)
            return false;
        return Caller.Of(context.User)?.Grants.Allow(Role.Administrator, id) == true
            || await store.HasDriverTokenHashAsync(id, Secrets.Hash(token), context.RequestAborted);
    }

    private static InstallationHost Simulated(InstallationHost host) =>
        host.Room.Simulated ? host : throw new ConflictException($"{host.Id} is not simulated, so it cannot be given faults.");

    private static InstallationHost Remote(InstallationHost host) => host.Room.TakesAdapter
        ? host
        : throw new ConflictException($"{host.Id} has a {host.Room.Spec.Driver.Type} driver, which as it is set takes no adapter.");
}
