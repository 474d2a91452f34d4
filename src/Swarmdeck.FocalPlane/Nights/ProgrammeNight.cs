using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>
/// What an <c>observe</c> task adds to a night: it has each field chosen, waits when there is none, and knows when to end.
/// </summary>
/// <remarks>
/// A chosen field is in the schedule only while it is in hand, and once it is over. So one that is broken off is not done again as it
/// was: the next is chosen afresh, for the sky and the ledger as they are by then.
/// </remarks>
internal sealed class ProgrammeNight(ControlRoom room, LoopWaiter waiter, OpenTask task, NightJournal journal, FieldLoader fields)
{
    /// <summary>With nothing to observe, the sky is looked at again after this, in which it turns by little more than a degree.</summary>
    private const double RetryS = 300;

    /// <summary>So many fields in a row that give nothing show a fault which choosing another does not mend.</summary>
    private const int MostFruitless = 4;

    /// <summary>
    /// The next field is chosen this long before the exposure ends: early enough to plan its routes, and late enough for most verdicts.
    /// </summary>
    private static readonly TimeSpan Forethought = TimeSpan.FromMinutes(2);

    private readonly IProgrammePlanner planner = ProgrammeHandlers.PlannerOf(room);
    private readonly ObserveRequest request = FibreTasks.Observe.RequestOf(task.Info);
    private Darkness? darkness;
    private bool isFinished;
    private ChosenField? inHand;
    private Choice? ahead;

    /// <summary>Null in a night that has no date.</summary>
    public double? UntilDawnS => (darkness?.Dawn - journal.TimeIn(0))?.TotalSeconds;

    private double UntilDuskS => (darkness?.Dusk - journal.TimeIn(0))?.TotalSeconds ?? 0;

    private int MostFields => request.MaxFields ?? FibreLimits.MostFields;

    private int Observed => journal.Fields.Count(over => over.Failure is null && NumberOf(over.EntryId) > 0);

    /// <summary>How far it has got: by its fields or by the time to dawn, whichever is further.</summary>
    private double Share
    {
        get
        {
            var byTime = UntilDawnS is { } leftS ? journal.NowS / (journal.NowS + Math.Max(1, leftS)) : 0;
            return Math.Max((double)Observed / MostFields, byTime);
        }
    }

    public async Task BeginAsync(CancellationToken cancellation)
    {
        // A stop may have come while the last credit was on its way to the store.
        await waiter.UntilStoredAsync(task.Stored, cancellation);
        var programme = await waiter.DuringAsync(token => planner.FindAsync(request.ProgrammeId, token), cancellation);
        if (journal.TimeIn(-journal.NowS) is { } start)
            darkness = planner.DarknessFrom(programme, start);
        journal.Share = () => Share;
    }

    /// <summary>Null while the night goes on.</summary>
    /// <param name="hasOpportunity">Whether a target of opportunity waits, which only dawn cuts off.</param>
    public string? ReasonToEnd(bool hasOpportunity)
    {
        var neededS = hasOpportunity ? 0 : request.ExposureS + NightRun.LeadS;
        if (UntilDawnS - Math.Max(0, UntilDuskS) < neededS + 1)
            return UntilDuskS > 0 ? "It does not stay dark for long enough" : "It is dawn";
        if (hasOpportunity)
            return null;
        if (isFinished)
            return "The programme is finished";
        return Observed >= MostFields ? "That is the limit of fields for this task" : null;
    }

    /// <summary>The entry to observe now. Null if there is none, after a wait that any amendment ends.</summary>
    /// <param name="opportunity">The target of opportunity that is next, if there is one.</param>
    public async Task<NightEntry?> NextAsync(NightEntry? opportunity, CancellationToken cancellation)
    {
        if (UntilDuskS >= 1)
        {
            await WaitAsync(LossCauses.Daylight, $"Waiting for dusk, at {darkness!.Dusk:HH:mm} UTC", UntilDuskS, cancellation);
            return null;
        }

        if (opportunity is not null)
            return opportunity;

        var programme = await waiter.DuringAsync(token => planner.FindAsync(request.ProgrammeId, token), cancellation);
        isFinished = programme.Finished;
        if (isFinished)
            return null;

        RequireFruit();
        inHand = await TakeChoiceAsync(programme, cancellation);
        if (inHand is not null)
            return EntryOf(inHand);

        // Without a date the sky never turns, so waiting could not help.
        if (UntilDawnS is not { } leftS)
            throw new TaskFailedException($"No field could be found for the {programme.Remaining} targets that remain.");
        await WaitAsync(LossCauses.NothingUp, "Waiting for a field to come within the limits", Math.Min(RetryS, leftS), cancellation);
        return null;
    }

    /// <summary>Is asked at each look during an exposure. It gives the entry that will probably be next, once that is known.</summary>
    public NightEntry? LookAhead(NightEntry exposing, double leftS)
    {
        var isLast = Observed + (exposing.Opportunity ? 0 : 1) >= MostFields;
        if (isLast || leftS > Math.Max(Forethought.TotalSeconds, room.Clock.ToRobotS(Forethought)))
            return null;

        if (ahead?.AfterFieldId != exposing.FieldId)
        {
            DropChoice();
            var credit = journal.Earned?.ProgrammeId == request.ProgrammeId ? journal.Earned : null;
            var expected = (credit?.OnTarget ?? []).ToDictionary(id => id, _ => 1);
            var choose = Chooser(Question() with { DelayS = leftS, Expected = expected }, exposing.FieldId);
            var cancellation = new CancellationTokenSource();
            var token = cancellation.Token;
            ahead = new Choice(exposing.FieldId, Credits: credit is null ? 0 : 1, cancellation, Task.Run(() => choose(token), token));
        }

        return ahead.Running is { IsCompletedSuccessfully: true, Result: { } chosen } ? EntryOf(chosen) : null;
    }

    /// <summary>Is asked until the shutter opens, which a slow move or a slow observatory can put off for long.</summary>
    /// <exception cref="TooLateException">An exposure that began now would break a limit.</exception>
    public void RequireInTime(NightEntry entry)
    {
        if (entry.FieldId == inHand?.Field.Id && journal.TimeIn(0) > inHand.LatestStart)
            throw new TooLateException();
    }

    /// <summary>Forgets the field that was chosen ahead.</summary>
    public void DropChoice()
    {
        ahead?.Cancellation.Cancel();
        ahead?.Cancellation.Dispose();
        ahead = null;
    }

    /// <summary>0 for a target of opportunity.</summary>
    private static int NumberOf(string entryId) => int.TryParse(entryId, out var number) ? number : 0;

    /// <summary>The field that was chosen ahead if all has gone as that expected, and otherwise a new one.</summary>
    private async Task<ChosenField?> TakeChoiceAsync(Programme programme, CancellationToken cancellation)
    {
        var last = journal.Fields is [.., var over] ? over : null;
        if (ahead is { } choice && last is { Failure: null } && last.FieldId == choice.AfterFieldId)
        {
            var chosen = await waiter.DuringAsync(choice.Running.WaitAsync, cancellation);
            var isLate = journal.TimeIn(NightRun.LeadS) > chosen?.LatestStart;
            if (chosen?.Version + choice.Credits == programme.Version && !isLate)
            {
                DropChoice();
                return chosen;
            }
        }

        DropChoice();
        return await waiter.DuringAsync(Chooser(Question(), last?.FieldId), cancellation);
    }

    private FieldQuestion Question() => new(journal.TimeIn(0), request.ExposureS) { Seed = room.Spec.Driver.Seed + journal.Fields.Count };

    /// <summary>The schedule is read here, on the loop, and the store only by the function.</summary>
    /// <param name="pointingId">The field that the telescope is on.</param>
    private Func<CancellationToken, Task<ChosenField?>> Chooser(FieldQuestion question, string? pointingId)
    {
        var skipped = journal.Schedule.Fields.Where(entry => entry is { Skipped: true, Opportunity: false }).ToList();
        return async token =>
        {
            var avoided = new List<SkyPlace>();
            foreach (var entry in skipped)
            {
                var field = await fields.FindAsync(entry.FieldId, token);
                avoided.Add(new SkyPlace(field.RaDeg, field.DecDeg));
            }

            var under = pointingId is null ? null : await room.Store.FindFieldAsync(pointingId, token);
            var pointing = under is null ? null : new SkyPlace(under.RaDeg, under.DecDeg);
            return await planner.ChooseAsync(request.ProgrammeId, question with { Avoided = avoided, Pointing = pointing }, token);
        };
    }

    private NightEntry EntryOf(ChosenField chosen)
    {
        var number = journal.Schedule.Fields.Select(entry => NumberOf(entry.Id)).DefaultIfEmpty().Max() + 1;
        return new NightEntry { Id = $"{number}", FieldId = chosen.Field.Id, Name = chosen.Field.Name, ExposureS = request.ExposureS };
    }

    private void RequireFruit()
    {
        var recent = journal.Fields.Where(over => NumberOf(over.EntryId) > 0).TakeLast(MostFruitless).ToList();
        if (recent.Count == MostFruitless && recent.TrueForAll(over => over.Failure is not null || over.OnTarget == 0))
            throw new TaskFailedException($"The last {MostFruitless} fields gave nothing. {recent[^1].Failure}".TrimEnd());
    }

    private async Task WaitAsync(string cause, string words, double atMostS, CancellationToken cancellation)
    {
        if (journal.LosingTo != cause)
            journal.Enter(NightPhase.Lost, words, cause);

        var parameters = task.Info.Parameters.GetRawText();
        await waiter.UntilAsync(IsAmended, atMostS, cancellation);

        bool IsAmended()
        {
            task.NoteProgress();
            journal.Refresh();
            return task.Info.Parameters.GetRawText() != parameters;
        }
    }

    /// <param name="AfterFieldId">The field that was being exposed when it was begun.</param>
    /// <param name="Credits">How many exposures it expects the programme's ledger to have gained by its turn.</param>
    private sealed record Choice(string AfterFieldId, int Credits, CancellationTokenSource Cancellation, Task<ChosenField?> Running);
}

internal sealed class TooLateException() : Exception("Its exposure could no longer end within the programme's limits.");
