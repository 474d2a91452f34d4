using System.Text.Json;
using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>An arms installation's control loop: the tasks of every fibre kind, and its own.</summary>
internal sealed class ArmController : IController, ISerialWorker
{
    private const string PlanExposures = "planExposures";
    private const string ClearCollision = "clearCollision";
    private const string DeclarePose = "declarePose";
    private const string CalibrateCamera = "calibrateCamera";

    private readonly ControlRoom room;
    private readonly ArmInstrument instrument;
    private readonly IArmDriver driver;
    private readonly MasterController master;
    private readonly FieldTasks fieldTasks;

    public ArmController(ControlRoom room, ArmInstrument instrument, IArmDriver driver)
    {
        this.room = room;
        this.instrument = instrument;
        this.driver = driver;
        master = new MasterController(room, instrument, driver);
        fieldTasks = new FieldTasks(room, new ArmPositioner(room, master), master.Waiter);
    }

    public IReadOnlyList<string> Warnings => instrument.Warnings;

    public async Task RunAsync(CancellationToken shutdown)
    {
        await master.RecallAsync(shutdown);
        try
        {
            await FaultRecovery.RunAsync(
                room, () => master.StartUpAsync(room.Tasks.Open.FirstOrDefault(ClearsThisLock), shutdown),
                () => SerialTasks.RunAsync(room, this, shutdown), master.MakeSafeAsync, shutdown);
        }
        finally
        {
            await master.HaltAsync();
        }
    }

    public async Task<AcceptedTask> AcceptAsync(TaskRequest request, CancellationToken cancellation)
    {
        switch (request.Type)
        {
            case PlanExposures:
                var series = request.Read<ExposuresRequest>();
                Require.InRange(series.Exposures, 1, PlanExposuresRequest.MostExposures, "exposures");
                Require.InRange(series.Time?.Year ?? 2000, 1900, 2200, "The year of time");
                var field = await fieldTasks.FindAsync(series.FieldId, cancellation);
                return Accepted($"Plan {series.Exposures} exposures of {field.Name}", series);
            case ClearCollision:
                var lockedAt = master.Array.Collision?.Time
                    ?? throw new ConflictException("The array is not locked, so there is nothing to clear.");
                return (request.Read<ClearRequest>().LockedAt ?? lockedAt) == lockedAt
                    ? Accepted("Clear the collision", new ClearRequest(lockedAt))
                    : throw new ConflictException($"The array has been locked by another collision, at {lockedAt:O}.");
            case DeclarePose:
                var pose = request.Read<PoseRequest>();
                if (!SilentRobot(pose.RobotId).Arm.Allows(pose.AnglesDeg))
                    throw new InputException($"anglesDeg {pose.AnglesDeg} is outside the ranges of robot {pose.RobotId}'s joints.");
                return Accepted($"Declare the pose of robot {pose.RobotId}", pose);
            case CalibrateCamera:
                return driver.HasCamera
                    ? Accepted("Calibrate the camera", request.Read<NoParameters>())
                    : throw new ConflictException($"The {room.Spec.Driver.Type} driver has no camera.");
            default:
                return await fieldTasks.AcceptAsync(request, cancellation);
        }
    }

    public Task<JsonElement> PreviewAsync(TaskRequest request, CancellationToken cancellation) =>
        fieldTasks.PreviewAsync(request, cancellation);

    public Task<JsonElement> AmendAsync(TaskInfo task, JsonElement amendment, CancellationToken cancellation) =>
        fieldTasks.AmendAsync(task, amendment, cancellation);

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) => driver.InjectAsync(fault, cancellation);

    public Task IdleAsync(Task wake, CancellationToken cancellation) => fieldTasks.IdleAsync(wake, cancellation);

    public Task HaltAsync() => master.HaltAsync();

    public Task WorkAsync(OpenTask task, CancellationToken cancellation) => task.Info.Type switch
    {
        PlanExposures => PlanExposuresAsync(task, task.Info.Parameters.As<ExposuresRequest>(), cancellation),
        ClearCollision => master.Watch.ClearAsync(task, cancellation),
        DeclarePose => Declare(task, task.Info.Parameters.As<PoseRequest>()),
        CalibrateCamera => CalibrateAsync(task, cancellation),
        _ => fieldTasks.WorkAsync(task, cancellation),
    };

    public void Dispose() => driver.Dispose();

    private static AcceptedTask Accepted<T>(string title, T parameters) => new(title, WireJson.ToElement(parameters));

    /// <summary>A word to clear one collision must never clear a later one that nobody has looked at.</summary>
    private bool ClearsThisLock(OpenTask task) =>
        task.Info.Type == ClearCollision && task.Info.Parameters.As<ClearRequest>().LockedAt == master.Array.Collision?.Time;

    private RobotState SilentRobot(string id)
    {
        if (!instrument.IndexOf.TryGetValue(id, out var index))
            throw new InputException($"There is no robot '{id}'.");
        var robot = master.Array.Robots[index];
        return robot.Silent ? robot : throw new ConflictException($"Robot {id} is not silent, so its own encoders say where it is.");
    }

    private async Task PlanExposuresAsync(OpenTask task, ExposuresRequest request, CancellationToken cancellation)
    {
        task.Report(TaskState.Planning, "Sharing the targets among the exposures");
        var plan = await master.Waiter.DuringAsync(async token =>
        {
            var field = PlacedField.Of(await fieldTasks.FindAsync(request.FieldId, token), instrument.Spec, request.Time);
            return await master.Routes.PlanExposuresAsync(master.Array.Snapshot(), field, request.Exposures, token);
        }, cancellation);
        task.Succeed(plan, $"{plan.NewTargets.Sum()} of {plan.Targets} targets are covered");
    }

    private Task Declare(OpenTask task, PoseRequest request)
    {
        SilentRobot(request.RobotId).Pose = request.AnglesDeg;
        master.Array.Save();
        task.Succeed(request, $"The others route around robot {request.RobotId} there");
        return Task.CompletedTask;
    }

    private async Task CalibrateAsync(OpenTask task, CancellationToken cancellation)
    {
        using var claim = await master.Waiter.BeginMotionAsync(task, cancellation);
        task.Report(TaskState.Running, task.Info.Title);
        await master.Metrologist.Camera.WorkAsync(task, cancellation);
    }

    private sealed record ExposuresRequest(string FieldId, int Exposures, DateTime? Time = null);

    /// <param name="LockedAt">The time of the collision that is meant; by default the present one.</param>
    private sealed record ClearRequest(DateTime? LockedAt = null);

    private sealed record PoseRequest(string RobotId, Vec2 AnglesDeg);

    private sealed record NoParameters;
}
