using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Storage;

namespace Swarmdeck.Server.Control;

/// <summary>
/// Keeps a controller running: again after an error, and not at all while its lease is ending or its work cannot be stored.
/// </summary>
internal sealed partial class ControlLoop(ControlRoom room, IController controller, Outbox outbox)
{
    [AlarmCode("A node of a cluster could not renew its lease, and halted the robots.", Until = "it can, or another node takes over")]
    private const string LeaseLapsedCode = "leaseLapsed";

    [AlarmCode("20,000 changes wait for the database, so the robots are halted.", Until = "they are stored")]
    private const string StoreBacklogCode = "storeBacklog";

    [AlarmCode("The controller met an error of its own. The task in hand fails, and the controller starts again.")]
    private const string ControllerErrorCode = "controllerError";

    /// <summary>The last of a lease is kept for halting the robots.</summary>
    public static readonly TimeSpan HaltingTime = TimeSpan.FromSeconds(1);

    /// <summary>Changes wait in memory while the database is away. Past this many, work stops until half of them are stored.</summary>
    public const int MostUnstored = 20_000;

    private static readonly TimeSpan RestartDelay = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LookPeriod = TimeSpan.FromMilliseconds(100);

    private static readonly Alarm LeaseEnding = new(Severity.Warning, LeaseLapsedCode,
        "The robots were halted because this node could not renew its lease. Work goes on by itself when it can, or on another node.",
        "Check the database, the network to it, and the load on this node.");

    private static readonly Alarm Backlog = new(Severity.Critical, StoreBacklogCode,
        $"The robots were halted because {MostUnstored} changes waited for the database. Work goes on by itself when they are stored.",
        "Check the database, and the free space on its disk.");

    /// <summary>Returns only by throwing, once the robots are halted.</summary>
    public async Task RunAsync(CancellationToken closing)
    {
        while (true)
        {
            if (Hindrance(MostUnstored) is { } alarm)
            {
                room.Report(InstallationState.Faulted, alarm.Message);
                room.Conditions.Present(alarm);
                await UntilAsync(() => Hindrance(MostUnstored / 2) is null, closing);
                room.Conditions.Gone(alarm.Code);
                room.Report(InstallationState.Starting, "Starting");
            }

            if (await CrashedAsync(closing))
                await Task.Delay(RestartDelay, room.Clock.Wall, closing);
            closing.ThrowIfCancellationRequested();
            room.Conditions.Doubt(exceptCode: InstallationHost.NodeLost);
        }
    }

    private Alarm? Hindrance(int mostUnstored)
    {
        if (room.Lease.Remaining < HaltingTime)
            return LeaseEnding;
        return outbox.Backlog > mostUnstored ? Backlog : null;
    }

    private async Task<bool> CrashedAsync(CancellationToken closing)
    {
        using var run = CancellationTokenSource.CreateLinkedTokenSource(closing);
        var watching = HaltWhenHinderedAsync(run);
        try
        {
            await controller.RunAsync(run.Token);
            return true;
        }
        catch (Exception error) when (!run.IsCancellationRequested)
        {
            LogCrash(room.Log, error);
            room.Report(InstallationState.Faulted, "Restarting after an error");
            room.Raise(new Alarm(
                Severity.Critical, ControllerErrorCode, $"The controller met an error and is starting again: {error.Message}",
                "It measures before it moves anything. If this repeats, stop the installation and read the server's log."));
            return true;
        }
        catch (Exception)
        {
            return false;
        }
        finally
        {
            room.Clock.Meter.Pause();
            await run.CancelAsync();
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task HaltWhenHinderedAsync(CancellationTokenSource run)
    {
        await UntilAsync(() => Hindrance(MostUnstored) is not null, run.Token);
        _ = run.CancelAsync();
    }

    private async Task UntilAsync(Func<bool> condition, CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(LookPeriod, room.Clock.Wall);
        while (!condition())
            await timer.WaitForNextTickAsync(cancellation);
    }

    [LoggerMessage(LogLevel.Error, "The controller failed and will run again")]
    private static partial void LogCrash(ILogger logger, Exception error);
}
