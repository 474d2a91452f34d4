using Microsoft.Extensions.Time.Testing;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Tests;

/// <summary>Planners that throw or overrun, nodes that lose a job, and loops that fall behind.</summary>
public sealed class TroubleTests
{
    private static readonly PlanningJob<double[], double> Sum = new("sum", (numbers, _) => numbers.Sum());

    private readonly FakeTimeProvider time = new();

    [Fact]
    public async Task AJobGivesTheSameHereOnAnotherNodeAndWhenThatNodeIsLost()
    {
        double[] numbers = [0.1, 0.2, 1e-17];
        var placed = 0;
        JobPlacer[] placers = [null, (_, input, token) => Task.FromResult(++placed > 0 ? Sum.Run(input, token) : null), (_, _, _) =>
            Task.FromResult<byte[]>(null)];

        foreach (var placer in placers)
            Assert.Equal(numbers.Sum(), await new JobRunner(time, placer).RunAsync(Sum, numbers, default));
        Assert.Equal(1, placed);
    }

    [Theory]
    [InlineData(true, "no answer after 10 minutes")]
    [InlineData(false, "An error in Swarmdeck: Out of ideas.")]
    public async Task APlannerThatOverrunsOrThrowsFailsItsTaskHaltsTheRobotsAndCallsAPerson(bool overruns, string reason)
    {
        using var never = new ManualResetEventSlim();
        using var shutdown = new CancellationTokenSource();
        var store = new MemoryStore();
        using var room = new ControlRoom(new() { Id = "a", Kind = "any" }, new Switches(), store, new RobotClock(time, 1), null);
        var task = room.Tasks.Add(
            new TaskInfo { Id = "1", InstallationId = "a", Type = "go", Title = "Go", Parameters = WireJson.ToElement(new NoParameters()) });

        // It does not even look at its cancellation.
        var worker = new Worker(room, new("stubborn", (_, _) =>
            overruns ? never.Wait(-1, CancellationToken.None) : throw new InvalidOperationException("Out of ideas.")));
        var loop = SerialTasks.RunAsync(room, worker, shutdown.Token);
        await Eventually.Async(() => { time.Advance(overruns ? JobRunner.Limit : TimeSpan.Zero); return task.Info.Finished; });
        never.Set();
        await shutdown.CancelAsync();
        await loop.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

        Assert.Equal((TaskState.Failed, true), (task.Info.State, worker.Halted));
        Assert.Contains(reason, task.Info.Detail);
        Assert.Equal("taskFailed", Assert.Single(store.All<AttentionRaised>()).Alarm.Code);
    }

    [Fact]
    public async Task ATickIsMissedWhenItsWorkOrALateWakeOutlastsThePeriod()
    {
        var clock = new RobotClock(time, 1);
        foreach (var (workMs, sleepMs) in new[] { (0, 250), (20, 230), (300, 250), (0, 600), (0, 250) })
        {
            time.Advance(TimeSpan.FromMilliseconds(workMs));
            var tick = clock.TickAsync(0.25, default).AsTask();
            time.Advance(TimeSpan.FromMilliseconds(sleepMs));
            await tick;
        }

        Assert.Equal(new LoopTiming(Ticks: 4, MissedTicks: 2, MeanMs: (20 + 300 + 0 + 350) / 4.0, WorstMs: 350), clock.Meter.Read());
    }

    private sealed class Worker(ControlRoom room, PlanningJob<int, bool> job) : ISerialWorker
    {
        public bool Halted { get; private set; }

        public Task IdleAsync(Task wake, CancellationToken cancellation) => wake.WaitAsync(cancellation);

        public TaskHandlers Tasks { get; } = new()
        {
            {
                new TaskType<NoParameters, NoResult>("go", "Plans."),
                new()
                {
                    Accept = request => new("Go", request),
                    Work = async (_, _, cancellation) => new(new NoResult(), $"{await room.Jobs.RunAsync(job, 0, cancellation)}"),
                }
            },
        };

        public Task HaltAsync() => Task.FromResult(Halted = true);
    }
}
