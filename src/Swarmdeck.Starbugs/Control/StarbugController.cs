using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control;

/// <summary>A Starbug installation's control loop: the tasks of every fibre kind, and those of its own spider and camera.</summary>
internal sealed class StarbugController : IController, ISerialWorker
{
    private const string Deploy = "deploy";
    private const string Retract = "retract";
    private const string CalibrateCamera = "calibrateCamera";

    private static readonly Dictionary<string, string> Titles = new()
    {
        [Deploy] = "Deploy the bugs",
        [Retract] = "Retract the bugs",
        [CalibrateCamera] = "Calibrate the camera",
    };

    private readonly ControlRoom room;
    private readonly IStarbugDriver driver;
    private readonly MasterController master;
    private readonly FieldTasks fieldTasks;

    public StarbugController(ControlRoom room, StarbugInstrument instrument, IStarbugDriver driver)
    {
        this.room = room;
        this.driver = driver;
        Warnings = instrument.Warnings;
        master = new MasterController(room, instrument, driver);
        fieldTasks = new FieldTasks(room, new StarbugPositioner(room, master), master.Waiter);
    }

    public IReadOnlyList<string> Warnings { get; }

    public async Task RunAsync(CancellationToken shutdown)
    {
        await master.RecallAsync(shutdown);
        try
        {
            await FaultRecovery.RunAsync(
                room, () => master.StartUpAsync(shutdown), () => SerialTasks.RunAsync(room, this, shutdown), MakeSafeAsync, shutdown);
        }
        finally
        {
            await master.ShutDownAsync();
        }
    }

    public async Task<AcceptedTask> AcceptAsync(TaskRequest request, CancellationToken cancellation) =>
        Titles.TryGetValue(request.Type, out var title)
            ? new AcceptedTask(title, WireJson.ToElement(request.Read<NoParameters>()))
            : await fieldTasks.AcceptAsync(request, cancellation);

    public Task<JsonElement> PreviewAsync(TaskRequest request, CancellationToken cancellation) =>
        fieldTasks.PreviewAsync(request, cancellation);

    public Task<JsonElement> AmendAsync(TaskInfo task, JsonElement amendment, CancellationToken cancellation) =>
        fieldTasks.AmendAsync(task, amendment, cancellation);

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) => driver.InjectAsync(fault, cancellation);

    public Task IdleAsync(Task wake, CancellationToken cancellation) => fieldTasks.IdleAsync(wake, cancellation);

    public Task HaltAsync() => master.HaltAsync();

    public async Task WorkAsync(OpenTask task, CancellationToken cancellation)
    {
        if (!Titles.ContainsKey(task.Info.Type))
        {
            await fieldTasks.WorkAsync(task, cancellation);
            return;
        }

        using var motion = await master.Waiter.BeginMotionAsync(task, cancellation);
        task.Report(TaskState.Running, task.Info.Title);
        if (task.Info.Type == CalibrateCamera)
        {
            await master.Camera.WorkAsync(task, cancellation);
        }
        else
        {
            await (task.Info.Type == Deploy ? master.DeployAsync(cancellation) : master.StowAsync(cancellation));
            task.Succeed(new { master.Plate.Deployed }, master.Plate.Deployed ? "The bugs are on the plate" : "The bugs are off the plate");
        }
    }

    public void Dispose() => driver.Dispose();

    private async Task MakeSafeAsync(Alarm fault)
    {
        await master.HaltAsync();
        master.ReportHealth(fault);
    }

    private sealed record NoParameters;
}
