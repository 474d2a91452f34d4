using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

internal static class InstallationRoutes
{
    public static RouteGroupBuilder MapInstallations(this RouteGroupBuilder api)
    {
        api.MapGet("/kinds", ListKinds).NeedsAnywhere(Role.Observer).WithTags("Installations")
            .Named("listKinds", "Lists the kinds, with their presets, tasks, methods and faults.");

        api.MapPost("/installation-previews", PreviewAsync).NeedsAnywhere(Role.Administrator).CountsAs(Traffic.Preview)
            .WithTags("Installations")
            .Named(
                "previewInstallation",
                "Shows what a spec would make, on a simulator, with nothing stored. An error's option is the key that caused it.");

        var group = api.MapGroup("/installations").WithTags("Installations");
        group.MapGet("", ListAsync).NeedsAnywhere(Role.Observer)
            .Named("listInstallations", "Lists the installations, without their robots.");
        group.MapPost("", CreateAsync).Needs(Role.Administrator).CountsAs(Traffic.Check)
            .Named("createInstallation", "Creates an installation. Tasks queue until it is ready.");

        var one = group.MapGroup("/{id}").About(Subject.Installation);
        one.MapGet("", Get).Needs(Role.Observer)
            .Named("getInstallation", "Gives an installation's state and, unless robots=false, its robots.");
        one.MapGet("/spec", GetSpecAsync).Needs(Role.Administrator)
            .Named("getInstallationSpec", "Gives the spec that an installation was made from.");
        one.MapPut("", EditAsync).Needs(Role.Administrator).CountsAs(Traffic.Check)
            .Named("editInstallation", "Replaces the spec of an installation that is idle or stopped.");
        one.MapDelete("", DeleteAsync).Needs(Role.Administrator).ChangesAccess().WithMetadata(new UndoesCreation())
            .Named("deleteInstallation", "Deletes an installation with its tasks, attention requests and calibrations.");
        one.MapPost("/resume", ResumeAsync).Needs(Role.Operator)
            .Named("resumeInstallation", "Measures, plans again, and goes on with the open tasks.");
        one.MapPost("/exposure", SignalExposureAsync).Needs(Role.Operator)
            .Named("signalExposure", "Says that an exposure begins or is done. Nothing moves during one.");
        one.MapGet("/robots/{robotId}", GetRobot).Needs(Role.Observer)
            .Named("getRobot", "Gives one robot as last measured.");
        one.MapPost("/robots/{robotId}/disable", DisableAsync).Needs(Role.Operator)
            .Named("disableRobot", "Takes a robot out of service. It stays as an obstacle.");
        one.MapPost("/robots/{robotId}/enable", EnableAsync).Needs(Role.Operator)
            .Named("enableRobot", "Puts a robot back in service.");
        one.MapGet("/scene", GetScene).Needs(Role.Observer)
            .Named("getScene", "Gives the key to the installation's frames, and its drawing.");
        one.MapGet("/frame", GetFrame).Needs(Role.Observer)
            .Named("getFrame", "Gives the newest frame.");
        one.MapGet("/calibrations", ListCalibrationsAsync).Needs(Role.Observer)
            .Named("listCalibrations", "Lists calibrations, newest first.");
        return api;
    }

    private static Page<KindInfo> ListKinds() => new([.. KnownKinds.All.Select(kind => kind.Describe())]);

    private static async Task<Page<Installation>> ListAsync(Caller caller, INodes nodes, CancellationToken cancellation) => new(
        [.. (await nodes.ReportAsync(cancellation)).Installations.Select(one => one.Installation)
            .Where(one => caller.Grants.Allow(Role.Observer, one.Id))]);

    private static async Task<Created<Installation>> CreateAsync(
        Body<InstallationSpec> spec, Installations installations, INodes nodes, CancellationToken cancellation)
    {
        await InstallationTrial.CheckAsync(spec.Value, cancellation);
        await installations.AddAsync(spec.Value);
        await nodes.PlaceAsync(spec.Value.Id);
        await installations.UntilBuiltAsync(spec.Value.Id, CancellationToken.None);
        return TypedResults.Created($"/api/v1/installations/{spec.Value.Id}",
            await nodes.DescribeAsync(spec.Value.Id, CancellationToken.None));
    }

    private static Task<InstallationPreview> PreviewAsync(Body<InstallationSpec> spec, CancellationToken cancellation) =>
        InstallationTrial.PreviewAsync(spec.Value, cancellation);

    private static Task<InstallationSpec> GetSpecAsync(string id, InstallationStore store, CancellationToken cancellation) =>
        store.SpecAsync(id, cancellation);

    private static async Task<Results<Ok<Installation>, ProblemHttpResult>> EditAsync(
        string id, Body<InstallationSpec> spec, Caller caller, Installations installations, CancellationToken cancellation)
    {
        // Such a driver's settings say which hosts the server connects to, and with which of its secrets.
        if (spec.Value.Driver.Type is not (DriverSpec.Simulator or DriverSpec.Remote) && !caller.Grants.Allow(Role.Administrator, null))
        {
            return TypedResults.Problem(
                "Only an administrator of the whole server may edit an installation with this driver.",
                statusCode: StatusCodes.Status403Forbidden);
        }

        await InstallationTrial.CheckAsync(spec.Value, cancellation);
        return TypedResults.Ok((await installations.EditAsync(id, spec.Value, cancellation)).Describe(withRobots: false));
    }

    private static Installation Get(string id, bool? robots, Installations installations) => installations[id].Describe(robots != false);

    private static Robot GetRobot(string id, string robotId, Installations installations) => installations[id].DescribeRobot(robotId);

    private static async Task<NoContent> DeleteAsync(string id, Installations installations)
    {
        await installations.DeleteAsync(id);
        return TypedResults.NoContent();
    }

    private static Task<Installation> ResumeAsync(string id, Installations installations) =>
        SwitchAsync(installations[id], interlock => interlock.ResumeAsync());

    private static async Task<Installation> SignalExposureAsync(string id, Body<ExposureSignal> signal, Installations installations)
    {
        var host = installations[id];
        if (signal.Value.State != ExposureState.Exposing)
            return await SwitchAsync(host, interlock => interlock.EndExposureAsync());

        await host.Room.Interlock.BeginExposureAsync().ConfirmedAsync();
        await host.Controller.ReadyForExposureAsync();
        return host.Describe(withRobots: false);
    }

    private static Task<Installation> DisableAsync(string id, string robotId, Caller caller, Installations installations) =>
        SwitchAsync(installations[id],
            interlock => interlock.DisableAsync(installations[id].RobotNamed(robotId), $"Disabled by {caller.Name}"));

    private static Task<Installation> EnableAsync(string id, string robotId, Installations installations) =>
        SwitchAsync(installations[id], interlock => interlock.EnableAsync(installations[id].RobotNamed(robotId)));

    private static Scene GetScene(string id, Installations installations) => installations[id].Room.View.Newest.Scene;

    private static Frame GetFrame(string id, Installations installations) => installations[id].Room.View.Newest.Frame;

    private static Task<Page<Calibration>> ListCalibrationsAsync(
        string id, string? type, string? robotId, bool? latest, string? cursor, int? limit,
        Installations installations, CalibrationStore calibrations, CancellationToken cancellation) =>
        calibrations.ListAsync(
            new CalibrationFilter(installations[id].Id, type, robotId, latest == true), new PageRequest(cursor, limit), cancellation);

    private static async Task<Installation> SwitchAsync(InstallationHost host, Func<Interlock, Task> change)
    {
        await change(host.Room.Interlock).ConfirmedAsync();
        return host.Describe(withRobots: false);
    }
}
