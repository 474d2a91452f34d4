using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>Works through a night's schedule, which may be amended at any moment, until it is done or broken off.</summary>
internal sealed class NightRun
{
    /// <summary>About how long after the start of a move its exposure begins. Places hardly change in the error of this guess.</summary>
    private const double LeadS = 60;

    private readonly FieldDesk desk;
    private readonly OpenTask task;
    private readonly NightLog log;
    private readonly IObservatory observatory;

    public NightRun(FieldDesk desk, OpenTask task)
    {
        this.desk = desk;
        this.task = task;
        log = new NightLog(task, desk.Room);
        observatory = log.Schedule.Handshake == Handshake.External
            ? new ExternalObservatory(desk.Room, desk.Waiter, log)
            : new SimulatedObservatory(desk.Room, desk.Waiter);
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var lookahead = new Lookahead(desk);
        try
        {
            await TakeUpAsync(cancellation);
            while (log.Schedule is var schedule && log.Remaining(schedule).FirstOrDefault() is { } entry)
            {
                if (PauseOf(schedule) is { } pause)
                    await PauseAsync(pause, cancellation);
                else
                    await AttemptAsync(entry, lookahead, cancellation);
            }

            log.Finish();
        }
        catch (Exception error) when (error is OperationCanceledException or InstallationFaultException)
        {
            log.BreakOff(error is InstallationFaultException ? "fault" : desk.Room.Interlock.Switches.Stopped ? "stopped" : "restart");
            throw;
        }
    }

    /// <summary>An outside exposure goes on whatever happens here, so it still counts. Any other unfinished field is done again.</summary>
    private async Task TakeUpAsync(CancellationToken cancellation)
    {
        if (log.Interruption is not { } cause)
            return;

        var exposed = observatory is ExternalObservatory && desk.Room.Interlock.Switches.ExposuresBegun > log.ExposuresBefore;
        if (exposed && cause != "fault" && log is { Phase: NightPhase.Configured or NightPhase.Exposing, Current: { } field })
        {
            if (log.Phase == NightPhase.Configured)
                log.Enter(NightPhase.Exposing, $"Exposing: {field.Name}");
            await observatory.ExposeAsync(0, log.Refresh, cancellation);
            log.Close(field with { ExposureS = Math.Round(log.PhaseS, 2) });
        }
        else
        {
            log.Lose(cause);
            log.Current = null;
        }
    }

    private NightPause? PauseOf(NightSchedule schedule) => schedule.Pause?.Id == log.ServedPause ? null : schedule.Pause;

    private async Task PauseAsync(NightPause pause, CancellationToken cancellation)
    {
        bool Lifted()
        {
            log.Refresh();
            return log.Schedule.Pause?.Id != pause.Id;
        }

        log.Enter(NightPhase.Lost, $"Paused: {pause.Reason}", pause.Reason);
        await desk.Waiter.UntilAsync(Lifted, pause.DurationS ?? double.PositiveInfinity, cancellation);
        log.ServedPause = pause.Id;
    }

    /// <summary>Why the schedule no longer wants the entry in hand, if it does not.</summary>
    private string? Objection(NightEntry entry, NightSchedule schedule)
    {
        if (PauseOf(schedule)?.Reason is { } reason)
            return reason;
        if (schedule.Fields.First(other => other.Id == entry.Id).Skipped)
            return "skipped";
        var ahead = log.Remaining(schedule).TakeWhile(other => other.Id != entry.Id);
        return ahead.Any(other => other.Interrupt) ? "opportunity" : null;
    }

    private async Task AttemptAsync(NightEntry entry, Lookahead lookahead, CancellationToken cancellation)
    {
        log.Current = new ObservedField(entry.Id, entry.FieldId, entry.Name ?? entry.FieldId);
        string? objection = null;
        try
        {
            ObservedField observed;
            using (var scope = new TaskScope(task, () => (objection ??= Objection(entry, log.Schedule)) is not null, cancellation))
                observed = await ObserveAsync(entry, log.Current, lookahead, scope.Token);
            log.Close(observed);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested && objection is not null)
        {
            await desk.Positioner.HaltAsync();
            log.Lose(objection);
            log.Current = null;
        }
        catch (Exception error) when (error is TaskFailedException or InputException)
        {
            await desk.Positioner.HaltAsync();
            var message = $"{entry.Name} could not be observed, and the night went on. {error.Message}";
            var alarm = new Alarm(Severity.Warning, "fieldFailed", message, "Mend the cause and insert the field again.");
            desk.Room.Raise(alarm with { TaskId = task.Info.Id });
            log.Lose("failed field");
            log.Close(new ObservedField(entry.Id, entry.FieldId, entry.Name ?? entry.FieldId) { Failure = error.Message });
        }
    }

    private async Task<ObservedField> ObserveAsync(
        NightEntry entry, ObservedField observed, Lookahead lookahead, CancellationToken cancellation)
    {
        PlacedField field;
        FieldResult result;
        void Waiting() => log.Enter(NightPhase.Lost, "Waiting for an exposure to end", "open shutter");
        using (await desk.Waiter.BeginMotionAsync(Waiting, cancellation))
        {
            log.Enter(NightPhase.Slewing, $"Slewing: {observed.Name}");
            var time = TimeIn(LeadS);
            field = await desk.Waiter.DuringAsync(async token =>
            {
                await lookahead.SettleAsync(entry);
                return await desk.PlaceAsync(entry.FieldId, time, entry.ExposureS, token);
            }, cancellation);
            observatory.BeginSlew(field.Field);
            result = await desk.Positioner.ConfigureAsync(field, log.Schedule.Method, new MoveReport(task, log.Refresh), cancellation);
        }

        desk.AttachTable(task, $"fibres-{entry.Id}", result, field.Field);
        bool TrulyOff(FibreResult fibre) => fibre.TrueErrorUm > desk.Positioner.Spec.ToleranceUm;
        log.Current = observed = observed with
        {
            Assigned = result.Assigned,
            OnTarget = result.Robots.Count(fibre => fibre.Status == FibreStatus.OnTarget && !TrulyOff(fibre)),
            ReconfigurationS = result.DurationS,
            Route = result.Route,
            Collisions = result.Collisions,
            Warnings = result.Warnings,
        };
        log.Enter(NightPhase.Configured, $"Configured: {observed.Name}");
        await observatory.AwaitShutterAsync(cancellation);

        log.Enter(NightPhase.Exposing, $"Exposing: {observed.Name}");
        await observatory.ExposeAsync(entry.ExposureS, () =>
        {
            log.Refresh();
            var schedule = log.Schedule;
            if (log.Remaining(schedule).FirstOrDefault(other => other.Id != entry.Id) is { } next)
                lookahead.Prepare(next, TimeIn(Math.Max(0, entry.ExposureS - log.PhaseS) + LeadS), schedule.Method);
        }, cancellation);
        return observed with { ExposureS = Math.Round(log.PhaseS, 2) };
    }

    private DateTime? TimeIn(double seconds) =>
        desk.Room.Simulated ? log.Schedule.StartTime?.AddSeconds(log.NowS + seconds) : desk.Room.Clock.UtcNow.AddSeconds(seconds);
}
