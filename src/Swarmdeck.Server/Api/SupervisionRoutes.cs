using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Api;

internal static class SupervisionRoutes
{
    public static RouteGroupBuilder MapSupervision(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/installations/{id}/supervision").WithTags("Supervision").About(Subject.Installation);
        group.MapGet("", GetAsync).Needs(Role.Observer)
            .Named("getSupervision", "Gives who is on duty, and who watches which robot now and next.");
        group.MapPost("/duty", BeginDutyAsync).Needs(Role.Operator)
            .Named("beginDuty", "Puts the caller on duty.");
        group.MapDelete("/duty", EndDutyAsync).Needs(Role.Operator)
            .Named("endDuty", "Takes the caller off duty, and lets go of their robot.");
        group.MapPost("/presence", RenewPresence).Needs(Role.Operator).WithMetadata(new Unaudited())
            .Named("renewPresence", "Says that the caller is at their screen. Repeat it every second.");
        group.MapDelete("/presence", EndPresence).Needs(Role.Operator)
            .Named("endPresence", "Says that the caller has left their screen.");
        group.MapPost("/robots/{robotId}/let-go", LetGoAsync).Needs(Role.Operator).CountsAs(Traffic.Halt)
            .Named("letGo", "Stops the robot that the caller watches or was asked to, and passes its request on.");
        return api;
    }

    private static Task<SupervisionBoard> GetAsync(string id, Installations installations, CancellationToken cancellation) =>
        CallsOf(installations[id]).DescribeAsync(cancellation);

    private static Task<NoContent> BeginDutyAsync(string id, Caller caller, Installations installations, CancellationToken cancellation) =>
        ConfirmAsync(CallsOf(installations[id]).SetDutyAsync(caller.Name, onDuty: true, cancellation));

    private static Task<NoContent> EndDutyAsync(string id, Caller caller, Installations installations, CancellationToken cancellation) =>
        ConfirmAsync(CallsOf(installations[id]).SetDutyAsync(caller.Name, onDuty: false, cancellation));

    private static NoContent RenewPresence(string id, Caller caller, Installations installations) =>
        SetPresence(installations[id], caller, present: true);

    private static NoContent EndPresence(string id, Caller caller, Installations installations) =>
        SetPresence(installations[id], caller, present: false);

    private static Task<NoContent> LetGoAsync(
        string id, string robotId, Caller caller, Installations installations, CancellationToken cancellation) =>
        ConfirmAsync(CallsOf(installations[id]).LetGoAsync(caller.Name, installations[id].RobotNamed(robotId), cancellation));

    private static NoContent SetPresence(InstallationHost host, Caller caller, bool present)
    {
        CallsOf(host).SetPresence(caller.Name, present);
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> ConfirmAsync(Task change)
    {
        await change.ConfirmedAsync();
        return TypedResults.NoContent();
    }

    private static IOperatorCalls CallsOf(InstallationHost host) => host.Controller.Supervision
        ?? throw new ConflictException($"An installation of the kind {host.Kind.Info.Name} has no supervised zones.");
}
