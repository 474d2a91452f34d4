using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Starbugs.Control.Learning;
using Swarmdeck.Starbugs.Control.Sensing;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control.Motion;

/// <summary>A few steps each way on the spot: to learn how new bugs walk, and to tell a stuck bug from dead electronics.</summary>
internal sealed class Shuffle(Plate plate, PlateWatch watch, DriverGate gate, SafetyGate safety, PersonalityBook book)
{
    /// <summary>As a share of a tick's steps: 0.2 mm at the usual fast drive, which is well inside a plan's margins.</summary>
    private const double ShortShare = 1.0 / 3;

    private readonly Electronics electronics = plate.Instrument.Electronics;

    /// <summary>
    /// Before the first field of bugs that have no personality, so that none strides off in a direction that it only guesses. The precise
    /// drive is tried at two lengths, which tells the size of its steps from the number that it loses.
    /// </summary>
    public async Task WarmUpAsync(CancellationToken cancellation)
    {
        if (book.Unlearned.Count == 0)
            return;

        await RunAsync(book.Unlearned, electronics.Fast, ShortSteps(electronics.Fast), cancellation);
        await RunAsync(book.Unlearned, electronics.Precise, electronics.Precise.StepsPerTick, cancellation);
        await RunAsync(book.Unlearned, electronics.Precise, (int)(ShortShare * electronics.Precise.StepsPerTick), cancellation);
        book.Unlearned.Clear();

        // A node that takes over in mid-field would otherwise have to warm up again.
        book.StoreDrifted();
    }

    /// <summary>Tries every bug's drive, and blames only those that stand out by failing.</summary>
    /// <exception cref="InstallationFaultException">Many fail together, on the whole plate or on one set of electronics.</exception>
    public async Task TryDrivesAsync(CancellationToken cancellation)
    {
        var steps = Math.Max(ShortSteps(electronics.Fast), book.FewestTellingSteps(electronics.Fast));
        var obeyed = await RunAsync(plate.Bugs, electronics.Fast, Math.Min(steps, electronics.Fast.StepsPerTick), cancellation);
        var failed = obeyed.Where(bug => !bug.Value).Select(bug => bug.Key).ToList();
        var isGroupDead = obeyed.GroupBy(bug => bug.Key.Home.Group)
            .Any(group => Plate.AreMany(group.Count(bug => !bug.Value), group.Count()));
        if (isGroupDead || Plate.AreMany(failed.Count, obeyed.Count))
            throw new InstallationFaultException(Alarms.DeadDrives($"{failed.Count} of {obeyed.Count}"));

        foreach (var bug in failed.Where(plate.InService))
            plate.TakeOutOfService(Alarms.Stuck(bug));
    }

    private static int ShortSteps(Drive drive) => Math.Max(Electronics.FewestTellingSteps, (int)(ShortShare * drive.StepsPerTick));

    /// <returns>For each bug that made a telling move, whether it obeyed all of them.</returns>
    private async Task<Dictionary<Bug, bool>> RunAsync(IReadOnlyList<Bug> bugs, Drive drive, int steps, CancellationToken cancellation)
    {
        var obeyedAll = new Dictionary<Bug, bool>();
        if (!await watch.LocateAllAsync(cancellation))
            return obeyedAll;

        (int X, int Y)[] ways = [(steps, 0), (-steps, 0), (0, steps), (0, -steps)];
        foreach (var (xSteps, ySteps) in ways)
        {
            var wanted = bugs.Where(plate.InService)
                .Select(bug => book.Propose(new BugMove(bug.Index, drive, xSteps, ySteps), bug.Pose.GetValueOrDefault()));
            var safe = safety.Pass(plate.CentresMm(), [.. wanted]);
            await gate.SendAsync(Move.Of(plate.Instrument.Layout, safe.ConvertAll(proposal => proposal.Move)), cancellation);
            safe.ForEach(proposal => plate.Bugs[proposal.Move.Bug].Moved(proposal.Expected));
            await watch.TickAsync(cancellation);
            if (!await watch.LocateAllAsync(cancellation))
                return [];

            foreach (var proposal in safe)
            {
                var bug = plate.Bugs[proposal.Move.Bug];
                if (plate.InService(bug) && book.Review(proposal, bug) is { } obeyed)
                    obeyedAll[bug] = obeyed && obeyedAll.GetValueOrDefault(bug, true);
            }
        }

        return obeyedAll;
    }
}
