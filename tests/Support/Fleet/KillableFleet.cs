using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Time;
using Swarmdeck.Fleet;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Simulation;

namespace Swarmdeck.Tests;

/// <summary>Whatever controls the vehicles of a <see cref="VehicleSoak"/>.</summary>
internal interface IKillableFleet : IAsyncDisposable
{
    Task StartAsync(InstallationSpec spec);

    /// <summary>Ends it with no last word to the vehicles, and starts it again from its store.</summary>
    Task KillForAsync(TimeSpan pause);

    Task SubmitAsync(DeliveryRequest request);

    Task<IReadOnlyList<TaskInfo>> TasksAsync();

    Task<int> CountRobotsAsync();

    /// <summary>What its robots are doing.</summary>
    Task<string> DescribeAsync();
}

/// <summary>The controller alone, in this process, which is cheap to start again.</summary>
internal sealed class FleetInProcess : IKillableFleet
{
    private readonly RehearsalStore store = new();
    private ControlRoom room;
    private IController controller;
    private CancellationTokenSource shutdown;
    private Task loop;

    public Task StartAsync(InstallationSpec spec)
    {
        room = new ControlRoom(spec, new Switches(), store, new RobotClock(TimeProvider.System, 1), null);
        foreach (var task in store.Tasks.Values.Where(task => !task.Finished))
            room.Tasks.Add(task);

        controller = new FleetKind().CreateController(room);
        shutdown = new CancellationTokenSource();
        loop = Task.Run(() => controller.RunAsync(shutdown.Token));
        return Task.CompletedTask;
    }

    public async Task KillForAsync(TimeSpan pause)
    {
        await DisposeAsync();
        await Task.Delay(pause);
        await StartAsync(room.Spec);
    }

    public async Task SubmitAsync(DeliveryRequest request)
    {
        var accepted = await controller.Tasks.AcceptAsync(new TaskRequest("delivery", WireJson.ToElement(request)), default);
        var task = new TaskInfo
        {
            Id = $"task-{store.Tasks.Count}",
            InstallationId = room.Spec.Id,
            Type = "delivery",
            Title = accepted.Title,
            Parameters = accepted.Parameters,
        };
        lock (store.Tasks)
            store.Tasks.Add(task.Id, task);
        room.Tasks.Add(task);
    }

    public async Task<IReadOnlyList<TaskInfo>> TasksAsync()
    {
        if (loop.IsCompleted)
            await loop;
        lock (store.Tasks)
            return [.. store.Tasks.Values];
    }

    public Task<int> CountRobotsAsync() => Task.FromResult(room.View.Newest.Scene.RobotIds.Count);

    public Task<string> DescribeAsync()
    {
        var robots = ((FleetController)controller).Dispatch.Fleet.Robots;
        var lines = robots.Select(robot => $"{robot.Id}: {robot.Report}; {robot.Errand}; waits for {robot.WaitingFor}");
        return Task.FromResult(string.Join('\n', lines));
    }

    /// <summary>Without its lease, the halts that the loop sends as it ends reach no vehicle.</summary>
    public async ValueTask DisposeAsync()
    {
        if (loop is null)
            return;

        room.Lease.End();
        await shutdown.CancelAsync();
        await loop.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        controller.Dispose();
        room.Dispose();
        shutdown.Dispose();
    }
}
