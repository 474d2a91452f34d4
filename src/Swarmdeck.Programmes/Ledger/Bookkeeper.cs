using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Files;

namespace Swarmdeck.Programmes.Ledger;

/// <summary>Makes every change to a programme's ledger. Each is worked out again if another got into the store first.</summary>
public sealed class Bookkeeper(IProgrammeStore store, TimeProvider time)
{
    /// <summary>A large catalogue is stored in pieces of about 2 MB, so that other writes can take their turns in between.</summary>
    private const int EntriesPerWrite = 40_000;

    private const int MostNamed = 5;

    /// <summary>A stored programme as it is shown.</summary>
    public static Programme Shown(Programme stored) => Tally.Banded(stored);

    /// <summary>
    /// Adds the targets whose ids the programme lacks. So if it is cut short, the same file again adds the rest.
    /// </summary>
    /// <exception cref="InputTooLargeException">The programme would have too many.</exception>
    public async Task<Programme> AddAsync(string id, ProgrammeCatalogue catalogue, CancellationToken cancellation)
    {
        var programme = await store.RequireAsync(id, cancellation);
        var known = await KnownIdsAsync(programme, catalogue.Entries, cancellation);
        var fresh = catalogue.Entries.Where(entry => !known.Contains(entry.Target.Id)).ToList();
        if (programme.Targets + programme.Calibrators + fresh.Count is var total and > ProgrammeLimits.MostTargets)
            throw new InputTooLargeException($"The programme would have {total} targets, and the limit is {ProgrammeLimits.MostTargets}.");

        foreach (var blocks in InWrites(Block.Pack(fresh, programme)))
            await CommitAsync(id, now => Task.FromResult(Adding(now, blocks)), cancellation);

        return await CommitAsync(id, now => Task.FromResult(new ProgrammeUpdate(Described(now, catalogue, known), [])), cancellation);
    }

    /// <exception cref="InputException">A change is empty, or names no science target of the programme. Then none is made.</exception>
    public Task<Programme> ChangeAsync(string id, IReadOnlyList<TargetChange> changes, CancellationToken cancellation)
    {
        if (changes.Index().FirstOrDefault(one => one.Item is { Verdict: null, Priority: null, Withdrawn: null }) is (var index, not null))
            throw new InputException($"changes[{index}] needs a verdict, a priority or withdrawn.");

        var byTarget = changes.ToLookup(change => change.TargetId);
        return CommitAsync(id, ChangingAsync, cancellation);

        async Task<ProgrammeUpdate> ChangingAsync(Programme programme)
        {
            var missing = byTarget.Select(some => some.Key).ToHashSet();
            var update = await EditAsync(programme, missing, cells: null, Apply, cancellation);
            return missing.Count == 0
                ? update
                : throw new InputException($"The programme has no science target {Named(missing)}, so nothing was changed.");
        }

        void Apply(Entry entry, DateTime now)
        {
            foreach (var change in byTarget[entry.Target.Id])
                entry.Apply(change, now);
        }
    }

    /// <summary>What an exposure changes, for the caller to store with its night's report. Null if the programme is gone.</summary>
    public async Task<ProgrammeUpdate?> CreditingAsync(string taskId, ExposureCredit credit, CancellationToken cancellation)
    {
        if (await store.FindAsync(credit.ProgrammeId, cancellation) is not { } programme)
            return null;

        var number = programme.Exposures + 1;
        var onTarget = credit.OnTarget.ToHashSet();
        var credited = 0;
        List<int> cells = [.. Block.Grid.CellsWithin(credit.Centre.RaDeg, credit.Centre.DecDeg, credit.RadiusDeg)];
        var update = await EditAsync(programme, [.. onTarget, .. credit.Missed], cells, Book, cancellation);
        return update with
        {
            Programme = update.Programme with { Exposures = number, ExposedS = Math.Round(programme.ExposedS + credit.ExposureS, 2) },
            Exposure =
                new(number, taskId, credit.EntryId, credit.FieldId, credit.Centre, credit.ExposureS, credited) { Start = credit.Start },
            ObservedTile = credit.Tile,
        };

        void Book(Entry entry, DateTime now)
        {
            if (!onTarget.Contains(entry.Target.Id))
            {
                entry.Note(new Mark(TargetEventType.Missed, now, number));
                return;
            }

            entry.Credit(number, credit.ExposureS, now);
            credited++;
        }
    }

    /// <summary>Widens the programme's reach by an instrument's, or replaces one that was only provisional.</summary>
    internal async Task<Programme> ExtendAsync(string id, SiteReach added, CancellationToken cancellation)
    {
        var programme = await store.RequireAsync(id, cancellation);
        var isNews = programme.Reach is not { Provisional: false } reach || reach != Obstacles.Either(reach, added);
        return isNews ? await CommitAsync(id, ExtendingAsync, cancellation) : programme;

        async Task<ProgrammeUpdate> ExtendingAsync(Programme before)
        {
            var after = before with { Reach = before.Reach is { Provisional: false } old ? Obstacles.Either(old, added) : added };
            var tally = new Tally(before);
            var summaries = await store.SummariesAsync(id, cells: null, cancellation);
            var affected = summaries.Where(block => block.Open > 0 && MayDiffer(block, before, after.Reach));
            await foreach (var block in store.ReadAsync(affected.Select(block => block.Number), cancellation))
            {
                foreach (var entry in block.Entries)
                {
                    tally.Add(entry, before, -1);
                    tally.Add(entry, after, 1);
                }
            }

            return new ProgrammeUpdate(tally.Next() with { Reach = after.Reach }, []);
        }
    }

    /// <summary>
    /// Whether some target of a block could be observable under a programme's reach and not under another, or the reverse.
    /// </summary>
    private static bool MayDiffer(BlockSummary block, Programme programme, SiteReach other)
    {
        var own = programme.Reach ?? new SiteReach(-90, 90);
        return IsBetween(own.MinDecDeg, other.MinDecDeg) || IsBetween(own.MaxDecDeg, other.MaxDecDeg);

        bool IsBetween(double firstDeg, double secondDeg) =>
            firstDeg != secondDeg
            && block.DecDeg >= Math.Min(firstDeg, secondDeg) - Block.CellDeg
            && block.DecDeg <= Math.Max(firstDeg, secondDeg) + Block.CellDeg;
    }

    private static IEnumerable<List<Block>> InWrites(IEnumerable<Block> blocks)
    {
        var write = new List<Block>();
        var entries = 0;
        foreach (var block in blocks)
        {
            write.Add(block);
            entries += block.Entries.Count;
            if (entries < EntriesPerWrite)
                continue;
            yield return write;
            write = [];
            entries = 0;
        }

        yield return write;
    }

    private static ProgrammeUpdate Adding(Programme programme, List<Block> blocks)
    {
        var tally = new Tally(programme);
        foreach (var entry in blocks.SelectMany(block => block.Entries))
            tally.Add(entry, programme, 1);

        var calibrators = programme.Calibrators + blocks.Where(block => !block.Entries[0].IsScience).Sum(block => block.Entries.Count);
        return new ProgrammeUpdate(tally.Next() with { Calibrators = calibrators }, blocks.ConvertAll(block => block.ToStored(programme)));
    }

    private static Programme Described(Programme programme, ProgrammeCatalogue catalogue, HashSet<string> known)
    {
        List<string> warnings = [.. catalogue.Warnings];
        if (known.Count > 0)
            warnings.Add($"{known.Count} targets are in the programme already, and are left as they were: {Named(known)}.");
        if (programme.Unobservable > 0)
            warnings.Add($"{programme.Unobservable} targets can never be observed, and do not keep it open. The ledger says why.");

        return programme with
        {
            Version = programme.Version + 1,
            Columns = catalogue.Columns.UnionBy(programme.Columns, column => column.Key).ToDictionary(),
            KeptColumns = [.. programme.KeptColumns.Union(catalogue.KeptColumns)],
            UnusedColumns = catalogue.UnusedColumns,
            Warnings = warnings,
        };
    }

    private static string Named(HashSet<string> ids)
    {
        var named = string.Join(", ", ids.Take(MostNamed).Select(id => Notes.Quote(id)));
        return ids.Count > MostNamed ? $"{named} and {ids.Count - MostNamed} more" : named;
    }

    private async Task<HashSet<string>> KnownIdsAsync(Programme programme, IReadOnlyList<Entry> entries, CancellationToken cancellation)
    {
        var known = new HashSet<string>();
        if (programme.Targets + programme.Calibrators == 0)
            return known;

        var given = entries.Select(entry => entry.Target.Id).ToHashSet();
        await foreach (var block in await store.HoldingAsync(programme.Id, given, cells: null, cancellation))
            known.UnionWith(block.Entries.Select(entry => entry.Target.Id).Where(given.Contains));
        return known;
    }

    /// <param name="targetIds">The science targets to edit. Each that is found is taken out of the set.</param>
    private async Task<ProgrammeUpdate> EditAsync(
        Programme programme, HashSet<string> targetIds, List<int>? cells, Action<Entry, DateTime> edit, CancellationToken cancellation)
    {
        var now = time.GetUtcNow().UtcDateTime;
        var tally = new Tally(programme);
        var changed = new List<StoredBlock>();
        await foreach (var block in await store.HoldingAsync(programme.Id, targetIds, cells, cancellation))
        {
            var found = block.Entries.FindAll(entry => entry.IsScience && targetIds.Remove(entry.Target.Id));
            found.ForEach(entry => tally.Change(entry, () => edit(entry, now)));
            if (found.Count > 0)
                changed.Add(block.ToStored(programme));
        }

        return new ProgrammeUpdate(tally.Next(), changed);
    }

    private async Task<Programme> CommitAsync(string id, Func<Programme, Task<ProgrammeUpdate>> change, CancellationToken cancellation)
    {
        while (true)
        {
            var update = await change(await store.RequireAsync(id, cancellation));
            if (await store.TryCommitAsync(update, cancellation))
                return update.Programme;
        }
    }
}
