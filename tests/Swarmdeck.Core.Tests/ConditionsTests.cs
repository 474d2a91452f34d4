using System.Threading.Channels;
using Microsoft.Extensions.Time.Testing;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Tests;

public sealed class ConditionsTests : IDisposable
{
    private static readonly Alarm Vacuum = new(Severity.Critical, "vacuum", "It fell.", "Check the pump.");
    private static readonly Alarm Link = new(Severity.Critical, "link", "It is down.", "Check the cable.");
    private static readonly Alarm Stuck = new(Severity.Warning, "stuck", "It is stuck.", "Free it.") { RobotId = "7" };

    private readonly FakeTimeProvider time = new();
    private readonly MemoryStore store = new();
    private readonly CancellationTokenSource shutdown = new();
    private readonly ControlRoom room;

    public ConditionsTests() =>
        room = new ControlRoom(new() { Id = "a", Kind = "any" }, new Switches(), store, new RobotClock(time, RobotClock.Unpaced), null);

    public void Dispose()
    {
        shutdown.Cancel();
        shutdown.Dispose();
        room.Dispose();
    }

    [Fact]
    public void ACauseThatIsReportedAtEveryLookIsStoredWhenItBeginsGrowsWorseAndEnds()
    {
        for (var look = 0; look < 3; look++)
            room.Conditions.Present(Stuck with { Message = $"Stuck for {look} s." });
        room.Conditions.Present(Stuck with { Severity = Severity.Critical });
        room.Conditions.Gone("stuck", "8");
        Assert.Equal([Stuck.Cause], store.ActiveCauses());

        room.Conditions.Gone("stuck", "7");
        room.Conditions.Gone("stuck", "7");
        Assert.Equal([Severity.Warning, Severity.Critical], store.All<AttentionRaised>().Select(raised => raised.Alarm.Severity));
        Assert.Single(store.All<AttentionWithdrawn>());
    }

    [Fact]
    public void AnEventIsNeverActive()
    {
        room.Raise(Stuck);
        Assert.False(Assert.Single(store.All<AttentionRaised>()).Active);
        Assert.False(room.Conditions.IsPresent("stuck", "7"));
    }

    [Fact]
    public void CausesFromBeforeARestartStayUntilTheControllerHasLookedAndThenOnlyThoseThatItFinds()
    {
        room.Conditions.Inherit([Vacuum.Cause, Link.Cause, Stuck.Cause]);
        room.Conditions.Present(Vacuum);
        room.Conditions.Review(cause => cause == Stuck.Cause ? true : null);
        Assert.Empty(store.All<AttentionWithdrawn>());

        room.Conditions.Settle();
        Assert.Equal("link", Assert.Single(store.All<AttentionWithdrawn>()).Code);
    }

    [Fact]
    public async Task AFaultStaysActiveThroughALostLinkAndEndsWithAStartUpThatSucceeds()
    {
        var faults = new Queue<InstallationFaultException>([new(Vacuum), new(Link) { LinkLost = true }, new(Vacuum)]);
        var seen = new List<string>();
        Task StartUp()
        {
            seen.Add(string.Join('+', store.ActiveCauses().Select(cause => cause.Code).Order()));
            return faults.TryDequeue(out var fault) ? throw fault : Task.CompletedTask;
        }

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => FaultRecovery.RunAsync(room, StartUp, shutdown.CancelAsync, _ => Task.CompletedTask, shutdown.Token));

        Assert.Equal(["", "vacuum", "link+vacuum", "vacuum"], seen);
        Assert.Empty(store.ActiveCauses());
        Assert.Equal(2, store.All<AttentionRaised>().Count());
    }

    [Fact]
    public async Task AFaultThatPassesEveryStartUpMakesTwoRequestsAndNotOneForEachTry()
    {
        var tries = 0;
        var steady = new TaskCompletionSource();
        Task Work()
        {
            if (++tries < 50)
                return Task.FromException(new InstallationFaultException(Vacuum));
            steady.SetResult();
            return Task.Delay(Timeout.Infinite, shutdown.Token);
        }

        _ = FaultRecovery.RunAsync(room, () => Task.CompletedTask, Work, _ => Task.CompletedTask, shutdown.Token);
        await steady.Task;
        Assert.Equal(2, store.All<AttentionRaised>().Count());
        Assert.Equal([Vacuum.Cause], store.ActiveCauses());

        time.Advance(TimeSpan.FromMinutes(1));
        await Eventually.Async(() => store.ActiveCauses().Count == 0);
    }

    [Fact]
    public async Task AFaultThatTakesAWhileToReturnAlsoMakesOnlyTwoRequests()
    {
        var tries = Channel.CreateUnbounded<TaskCompletionSource>();
        Task Work()
        {
            var work = new TaskCompletionSource();
            tries.Writer.TryWrite(work);
            return work.Task;
        }

        _ = FaultRecovery.RunAsync(room, () => Task.CompletedTask, Work, _ => Task.CompletedTask, shutdown.Token);
        for (var stalls = 0; stalls < 5; stalls++)
        {
            var work = await tries.Reader.ReadAsync(shutdown.Token);
            time.Advance(TimeSpan.FromSeconds(40));
            work.SetException(new InstallationFaultException(Stuck));
        }

        await tries.Reader.ReadAsync(shutdown.Token);
        Assert.Equal(2, store.All<AttentionRaised>().Count());
        Assert.Equal([Stuck.Cause], store.ActiveCauses());

        time.Advance(TimeSpan.FromMinutes(2));
        await Eventually.Async(() => store.ActiveCauses().Count == 0);
    }
}
