using Microsoft.Extensions.Time.Testing;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Tests;

public sealed class WatchdogTests : IDisposable
{
    private readonly MemoryStore store = new();
    private readonly ControlRoom room;
    private readonly Watchdog watchdog;

    public WatchdogTests()
    {
        var clock = new RobotClock(new FakeTimeProvider(), RobotClock.Unpaced);
        room = new ControlRoom(new() { Id = "a", Kind = "any" }, new Switches(), store, clock, null);
        room.View.Show([], [], [], WireJson.ToElement(new NoParameters()));
        room.Report(InstallationState.Busy, "At work");
        watchdog = new Watchdog(room, new Idler());
    }

    private IEnumerable<string> Causes => store.ActiveCauses().Select(cause => cause.Code);

    public void Dispose() => room.Dispose();

    [Fact]
    public async Task ATaskThatRunsInCirclesCallsAPersonUntilItComesFurtherThanBefore()
    {
        var task = Add("1");
        task.Report(TaskState.Running, "Halfway", progress: 0.5);
        await PassAsync(minutes: 9);
        Assert.Empty(Causes);

        await PassAsync(minutes: 3, minute => task.Report(TaskState.Running, $"Try {minute}", progress: minute % 2 * 0.5));
        Assert.Equal([Watchdog.NoProgress], Causes);

        task.Report(TaskState.Running, "Further", progress: 0.6);
        await PassAsync(minutes: 1);
        Assert.Empty(Causes);
    }

    [Fact]
    public async Task NeitherALongTaskThatGetsOnNorOneThatWaitsBehindItIsAStall()
    {
        var first = Add("1");
        Add("2");
        first.Report(TaskState.Running, "Exposing");

        await PassAsync(minutes: 60, _ => first.NoteProgress());

        Assert.Empty(Causes);
    }

    [Fact]
    public async Task ATaskThatIsNeverTakenUpIsAStallButNotWhileTheInstallationIsStopped()
    {
        var task = Add("1");
        await room.Interlock.StopAsync();
        await PassAsync(minutes: 60);
        await room.Interlock.ResumeAsync();
        await PassAsync(minutes: 5);
        Assert.Empty(Causes);

        await PassAsync(minutes: 7);
        Assert.Equal([Watchdog.NoProgress], Causes);

        await task.CancelAsync();
        await PassAsync(minutes: 1);
        Assert.Empty(Causes);
    }

    [Fact]
    public async Task ALoopThatMakesNoFramesIsCriticalUntilItDoes()
    {
        await PassAsync(minutes: 1);
        for (var second = 0; second < 30; second++)
            watchdog.Look();
        Assert.Equal([Watchdog.ControlSilent], Causes);

        await PassAsync(minutes: 1);
        Assert.Empty(Causes);
    }

    private OpenTask Add(string id) => room.Tasks.Add(
        new TaskInfo { Id = id, InstallationId = "a", Type = "go", Title = "Go", Parameters = WireJson.ToElement(new NoParameters()) });

    private async Task PassAsync(int minutes, Action<int> eachMinute = null)
    {
        for (var minute = 0; minute < minutes; minute++)
        {
            eachMinute?.Invoke(minute);
            await room.Clock.TickAsync(60, default);
            room.View.Publish([]);
            watchdog.Look();
        }
    }

    private sealed class Idler : IController
    {
        public TaskHandlers Tasks { get; } = new()
        {
            {
                new TaskType<NoParameters, NoResult>("go", "Goes."),
                new() { Accept = request => new("Go", request), Work = (_, _, _) => throw new NotSupportedException() }
            },
        };

        public Task RunAsync(CancellationToken shutdown) => Task.CompletedTask;

        public Task InjectAsync(Fault fault, CancellationToken cancellation) => Task.CompletedTask;

        public void Dispose()
        {
        }
    }
}
