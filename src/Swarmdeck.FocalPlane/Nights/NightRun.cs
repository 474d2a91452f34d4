using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Export;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>Works through a night's schedule, which may be amended at any moment, until it is done or broken off.</summary>
/// <remarks>
/// A night that was broken off is first taken up where it stood. Then, for each entry: the sky is checked, the fibres are placed while the
/// telescope slews, the shutter opens, and the next entry's routes are prepared during the exposure. An amendment that no longer wants the
/// entry in hand cancels it at any of those steps, and its time is counted as lost. So it is when its fibres can no longer be trusted.
/// In an <c>observe</c> task, a <see cref="ProgrammeNight"/> gives the next entry whenever the schedule has none, and says when to end.
/// </remarks>
internal sealed class NightRun
{
    [AlarmCode("A night's field could not be observed at its turn, and is passed over.")]
    private const string UnobservableFieldCode = "unobservableField";

    [AlarmCode("Over a tenth of a field's fibres left their targets. Its exposure is spoilt, and it is placed again.")]
    private const string FibresLostCode = "fibresLost";

    [AlarmCode("A night's field could not be placed. The night goes on.")]
    private const string FieldFailedCode = "fieldFailed";

    /// <summary>About how long after the start of a move its exposure begins. Places hardly change in the error of this guess.</summary>
    public const double LeadS = 60;

    private readonly ControlRoom room;
    private readonly IPositioner positioner;
    private readonly LoopWaiter waiter;
    private readonly OpenTask task;
    private readonly FieldLoader fields;
    private readonly NightJournal journal;
    private readonly IObservatory observatory;
    private readonly ProgrammeNight? programme;

    public NightRun(ControlRoom room, IPositioner positioner, LoopWaiter waiter, OpenTask task)
    {
        this.room = room;
        this.positioner = positioner;
        this.waiter = waiter;
        this.task = task;
        fields = new FieldLoader(room, positioner.Spec);
        journal = new NightJournal(task, room);
        observatory = journal.Schedule.Handshake == Handshake.External
            ? new ExternalObservatory(room, waiter, journal)
            : new SimulatedObservatory(room, waiter);
        programme = task.Info.Type == FibreTasks.Observe.Name ? new ProgrammeNight(room, waiter, task, journal, fields) : null;
    }

    public async Task<TaskOutcome<NightReport>> RunAsync(CancellationToken cancellation)
    {
        using var prefetcher = new RoutePrefetcher(fields, positioner);
        try
        {
            await TakeUpAsync(cancellation);
            await (programme?.BeginAsync(cancellation) ?? Task.CompletedTask);
            while (true)
            {
                var schedule = journal.Schedule;
                var entry = journal.Remaining(schedule).FirstOrDefault();
                if (programme is null && entry is null)
                    return journal.Finish();
                if (programme?.ReasonToEnd(hasOpportunity: entry is not null) is { } reason)
                    return journal.Finish(reason);

                if (PendingPause(schedule) is { } pause)
                    await PauseAsync(pause, cancellation);
                else if (await NextAsync(entry, cancellation) is { } next)
                    await AttemptAsync(next, prefetcher, cancellation);
            }
        }
        catch (InstallationFaultException fault)
        {
            journal.BreakOff(LossCauses.Fault, fault.Message);
            throw;
        }
        catch (OperationCanceledException)
        {
            if (room.Interlock.Switches.Stopped)
                journal.BreakOff(LossCauses.Stopped, "The installation was stopped.");
            else
                journal.BreakOff(LossCauses.Restart, "Its control is starting again.");
            throw;
        }
        finally
        {
            programme?.DropChoice();
        }
    }

    private async Task<NightEntry?> NextAsync(NightEntry? scheduled, CancellationToken cancellation) =>
        programme is null ? scheduled : await programme.NextAsync(scheduled, cancellation);

    /// <summary>An outside exposure goes on whatever happens here, so it still counts. Any other unfinished field is done again.</summary>
    private async Task TakeUpAsync(CancellationToken cancellation)
    {
        if (journal.Interruption is not { } cause)
            return;

        var exposedOutside = observatory is ExternalObservatory { ShutterHasOpened: true };
        var fibresStayed = cause != LossCauses.Fault && journal.Phase is (NightPhase.Configured or NightPhase.Exposing);
        if (!exposedOutside || !fibresStayed || journal.Current is not { } field)
        {
            journal.Lose(cause);
            journal.Current = null;
            return;
        }

        if (journal.Phase == NightPhase.Configured)
            journal.Enter(NightPhase.Exposing, $"Exposing: {field.Name}");
        var plannedS = journal.Schedule.Fields.First(entry => entry.Id == field.EntryId).ExposureS;
        await observatory.ExposeAsync(plannedS, () => NoteExposure(plannedS), cancellation);
        var observed = field with { ExposureS = Math.Round(journal.PhaseS, 2) };
        var series = await waiter.DuringAsync(token => fields.Series.FindAsync(field.FieldId, token), cancellation);

        // Nobody saw when the shutter closed if that was during the break, so no more is credited than was planned.
        await CloseAsync(observed, series, creditedS: Math.Min(observed.ExposureS, plannedS), cancellation);
    }

    private NightPause? PendingPause(NightSchedule schedule) => schedule.Pause?.Id == journal.ServedPause ? null : schedule.Pause;

    private async Task PauseAsync(NightPause pause, CancellationToken cancellation)
    {
        journal.Enter(NightPhase.Lost, $"Paused: {pause.Reason}", pause.Reason);
        var untilDawnS = programme?.UntilDawnS ?? double.PositiveInfinity;
        await waiter.UntilAsync(IsLifted, Math.Min(pause.DurationS ?? double.PositiveInfinity, untilDawnS), cancellation);
        journal.ServedPause = pause.Id;

        bool IsLifted()
        {
            task.NoteProgress();
            journal.Refresh();
            return journal.Schedule.Pause?.Id != pause.Id;
        }
    }

    /// <summary>Why the schedule no longer wants the entry in hand; null while it does.</summary>
    private string? ReasonToDrop(NightEntry entry)
    {
        var schedule = journal.Schedule;
        if (PendingPause(schedule) is { } pause)
            return pause.Reason;
        if (schedule.Fields.First(other => other.Id == entry.Id).Skipped)
            return LossCauses.Skipped;

        var ahead = journal.Remaining(schedule).TakeWhile(other => other.Id != entry.Id);
        return ahead.Any(other => other.Interrupt) ? LossCauses.Opportunity : null;
    }

    private async Task AttemptAsync(NightEntry entry, RoutePrefetcher prefetcher, CancellationToken cancellation)
    {
        var begun = new ObservedField(entry.Id, entry.FieldId, entry.Name ?? entry.FieldId);
        journal.Current = begun;
        string? dropReason = null;
        try
        {
            Configuration configured;
            ObservedField observed;
            using (var scope = new TaskScope(task, IsDropped, cancellation))
            {
                await RequireObservableAsync(entry, scope.Token);
                configured = await ConfigureAsync(entry, begun, prefetcher, scope.Token);
                observed = await ExposeAsync(entry, configured, prefetcher, scope.Token);
            }

            await CloseAsync(Reviewed(entry, observed, configured), configured.Field.Series, observed.ExposureS, cancellation);
        }
        catch (UnobservableException refusal)
        {
            const string Advice = "Insert the field again at a time when it can be observed. A dry run shows that beforehand.";
            Fail(begun with { Sky = refusal.Sky }, refusal.Message, UnobservableFieldCode, Advice);
        }
        catch (FibresLostException loss)
        {
            var message = $"{begun.Name} was given up, and is placed again. {loss.Message}";
            var alarm = new Alarm(Severity.Warning, FibresLostCode, message, "End any exposure of it that is under way: it is spoilt.");
            room.Raise(alarm with { TaskId = task.Info.Id });
            journal.Abandon(LossCauses.LostFibres, loss.Message);
        }
        catch (TooLateException late)
        {
            journal.Abandon(LossCauses.TooLate, late.Message);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested && dropReason is not null)
        {
            await positioner.HaltAsync();
            room.Log.EntryDropped(entry.Id, dropReason);
            journal.Lose(dropReason);
            journal.Current = null;
        }
        catch (Exception error) when (error is TaskFailedException or InputException)
        {
            await positioner.HaltAsync();
            Fail(begun, error.Message, FieldFailedCode, "Mend the cause and insert the field again.");
        }

        bool IsDropped()
        {
            dropReason ??= ReasonToDrop(entry);
            return dropReason is not null;
        }
    }

    private void Fail(ObservedField field, string reason, string code, string advice)
    {
        var message = $"{field.Name} could not be observed, and the night went on. {reason}";
        room.Raise(new Alarm(Severity.Warning, code, message, advice) { TaskId = task.Info.Id });
        journal.Lose(LossCauses.FailedField);
        journal.Close(field with { Failure = reason });
    }

    /// <summary>The series' step and the report's are queued together, so that no stop can come between them.</summary>
    private async Task CloseAsync(ObservedField observed, ExposureSeries? series, double creditedS, CancellationToken cancellation)
    {
        var advancing = series is null ? null : fields.Series.WriteAsync(observed.FieldId, series.After(1));
        var credit = journal.Earned is { } earned
            ? earned with { EntryId = observed.EntryId, Start = journal.TimeIn(-observed.ExposureS), ExposureS = creditedS }
            : null;
        journal.Close(observed, credit);
        if (credit is not null)
            await waiter.UntilStoredAsync(task.Stored, cancellation);
        if (advancing is not null)
            await waiter.UntilStoredAsync(advancing, cancellation);
    }

    /// <summary>This comes before the slew is announced, or the telescope would set off for the Sun or the ground.</summary>
    private async Task RequireObservableAsync(NightEntry entry, CancellationToken cancellation)
    {
        if (journal.TimeIn(LeadS) is not { } start)
            return;

        var field = await waiter.DuringAsync(token => fields.FindAsync(entry.FieldId, token), cancellation);
        if (fields.VerdictOn(field, start, entry.ExposureS, journal.Schedule.Weather).Sky is { Observable: false } sky)
            throw new UnobservableException(sky);
    }

    /// <summary>
    /// Judges an exposure by when it really took place, which a late shutter can put far from the plan, and files those times.
    /// </summary>
    private ObservedField Reviewed(NightEntry entry, ObservedField observed, Configuration configured)
    {
        var start = journal.TimeIn(-observed.ExposureS);
        var judgedS = Math.Min(observed.ExposureS, FibreLimits.LongestExposureS);
        var verdict = start is { } began ? fields.VerdictOn(configured.Field.Field, began, judgedS, journal.Schedule.Weather) : null;
        var table = new FibreTable(room.Spec.Id, positioner.Spec, configured.Field, configured.Fibres.Table)
        {
            Finished = new FinishedExposure(start, observed.ExposureS, verdict),
        };
        table.AttachFits(task, TableOf(entry));
        return verdict?.Sky is { Observable: false } sky ? throw new UnobservableException(sky) : observed with { Sky = verdict?.Sky };
    }

    private static string TableOf(NightEntry entry) => $"fibres-{entry.Id}";

    private async Task<Configuration> ConfigureAsync(
        NightEntry entry, ObservedField begun, RoutePrefetcher prefetcher, CancellationToken cancellation)
    {
        using var motion = await waiter.BeginMotionAsync(
            waiting: () => journal.Enter(NightPhase.Lost, "Waiting for an exposure to end", LossCauses.OpenShutter), cancellation);
        journal.Enter(NightPhase.Slewing, $"Slewing: {begun.Name}");
        var placing = new Placing(journal.TimeIn(LeadS), entry.ExposureS, journal.Schedule.Weather);
        var field = await waiter.DuringAsync(PlaceAsync, cancellation);

        observatory.BeginSlew(field.Field);
        var result = await positioner.ConfigureAsync(field, journal.Schedule.Method, new MoveReport(task, journal.Refresh), cancellation);
        new FibreTable(room.Spec.Id, positioner.Spec, field, result).Attach(task, TableOf(entry));
        var fibres = new FibreWatch(positioner, result);
        var report = begun with
        {
            Assigned = result.Assigned,
            OnTarget = fibres.OnTarget,
            ReconfigurationS = result.DurationS,
            Route = result.Route,
            Collisions = result.Collisions,
            Sky = result.Sky,
            Warnings = result.Warnings,
        };
        return new Configuration(field, fibres, report);

        async Task<PlacedField> PlaceAsync(CancellationToken token)
        {
            await prefetcher.WaitForAsync(entry);
            await fields.Series.LeaveAsync(token);
            return await fields.PlaceAsync(entry.FieldId, placing, token);
        }
    }

    private async Task<ObservedField> ExposeAsync(
        NightEntry entry, Configuration configured, RoutePrefetcher prefetcher, CancellationToken cancellation)
    {
        var fibres = configured.Fibres;
        var field = configured.Report;
        journal.Current = field;
        journal.Earned = fibres.CreditFor(configured.Field.Field);
        task.NoteProgress();
        journal.Enter(NightPhase.Configured, $"Configured: {field.Name}");
        await observatory.AwaitShutterAsync(WatchTheTime, cancellation);

        journal.Enter(NightPhase.Exposing, $"Exposing: {field.Name}");
        await observatory.ExposeAsync(entry.ExposureS, WatchExposure, cancellation);
        var exposedS = Math.Round(journal.PhaseS, 2);

        // An instrument that was dark has yet to see what happened meanwhile.
        await waiter.LookAsync(cancellation);
        WatchFibres();
        return field with { ExposureS = exposedS };

        void WatchFibres()
        {
            if (fibres.Look())
            {
                // The credit is withdrawn before the table says so, and so a crash between the two can never credit too much.
                field = field with { OnTarget = fibres.OnTarget };
                journal.Current = field;
                journal.Earned = fibres.CreditFor(configured.Field.Field);
                journal.Save();
                new FibreTable(room.Spec.Id, positioner.Spec, configured.Field, fibres.Table).Attach(task, TableOf(entry));
            }

            journal.Refresh();
        }

        void WatchTheTime()
        {
            WatchFibres();
            programme?.RequireInTime(entry);
        }

        void WatchExposure()
        {
            WatchFibres();
            NoteExposure(entry.ExposureS);
            LookAhead(entry, prefetcher);
        }
    }

    /// <summary>An exposure is progress for as long as it was meant to last.</summary>
    private void NoteExposure(double plannedS)
    {
        if (journal.PhaseS <= plannedS)
            task.NoteProgress();
        journal.Refresh();
    }

    /// <summary>At each look, as an amendment may have changed which entry comes next.</summary>
    private void LookAhead(NightEntry exposing, RoutePrefetcher prefetcher)
    {
        var schedule = journal.Schedule;
        var exposureLeftS = Math.Max(0, exposing.ExposureS - journal.PhaseS);
        var scheduled = journal.Remaining(schedule).FirstOrDefault(other => other.Id != exposing.Id);
        if ((scheduled ?? programme?.LookAhead(exposing, exposureLeftS)) is not { } next)
            return;

        var placing = new Placing(journal.TimeIn(exposureLeftS + LeadS), next.ExposureS, schedule.Weather);
        prefetcher.Start(next, placing with { ExposuresAhead = next.FieldId == exposing.FieldId ? 1 : 0 }, schedule.Method);
    }

    private sealed record Configuration(PlacedField Field, FibreWatch Fibres, ObservedField Report);

    private sealed class UnobservableException(SkyConditions sky) : Exception(sky.Obstacle)
    {
        public SkyConditions Sky => sky;
    }
}
