using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Starbugs.Control.Learning;
using Swarmdeck.Starbugs.Control.Sensing;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control.Motion;

/// <summary>
/// One second's shuffle on the spot, before the first field of bugs that have no personality. The fast drive is learned on the way to any
/// target, but a field takes only a few precise steps, and several would pass before all four directions were known.
/// </summary>
internal sealed class WarmUp(ControlRoom room, Plate plate, PlateWatch watch, DriverGate gate, PersonalityBook book)
{
    public async Task RunAsync(CancellationToken cancellation)
    {
        var unlearned = book.TakeUnlearned();
        if (unlearned.Count == 0)
            return;

        var steps = Drive.Precise.StepsPerTick;
        (int X, int Y)[] shuffle = [(steps, 0), (-steps, 0), (0, steps), (0, -steps)];
        foreach (var (xSteps, ySteps) in shuffle)
        {
            if (!await watch.LookAsync(cancellation))
                return;
            await StepAndLearnAsync(unlearned.FindAll(plate.InService), xSteps, ySteps, cancellation);
        }
    }

    private async Task StepAndLearnAsync(List<Bug> bugs, int xSteps, int ySteps, CancellationToken cancellation)
    {
        var posesBefore = bugs.ToDictionary(bug => bug.Index, bug => bug.Pose.GetValueOrDefault());
        var wanted = bugs
            .Select(bug => new BugMove(bug.Index, Drive.Precise, xSteps, ySteps))
            .Select(move => new Proposal(move, book.Predict(move, posesBefore[move.Bug])));
        var safe = SafetyGate.Pass(plate.CentresMm(), [.. wanted]).ConvertAll(proposal => proposal.Move);

        await gate.SendAsync(Move.Of(plate.Instrument.Layout, safe), cancellation);
        foreach (var move in safe)
            plate.Bugs[move.Bug].Moved();
        await room.Clock.TickAsync(Drive.TickS, cancellation);

        if (!await watch.LookAsync(cancellation))
            return;
        foreach (var move in safe)
            book.Learn(move, posesBefore[move.Bug], plate.Bugs[move.Bug].Pose.GetValueOrDefault());
    }
}
