using Swarmdeck.Core.Control;
using Swarmdeck.Starbugs.Control.Learning;
using Swarmdeck.Starbugs.Control.Sensing;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control.Motion;

/// <summary>
/// One second's shuffle on the spot, before the first field of bugs that have no personality. The fast drive is learned on the way to any
/// target, but a field takes only a few precise steps, and several would pass before all four directions were known.
/// </summary>
internal sealed class WarmUp(ControlRoom room, Plate plate, PlateWatch watch, CommandGate gate, PersonalityBook book)
{
    public async Task RunAsync(CancellationToken cancellation)
    {
        var strangers = book.TakeStrangers();
        var steps = Drive.Precise.StepsPerTick;
        foreach (var (x, y) in new[] { (steps, 0), (-steps, 0), (0, steps), (0, -steps) })
        {
            if (strangers.Count == 0 || !await watch.LookAsync(cancellation))
                return;
            var before = strangers.Where(plate.InService).ToDictionary(bug => bug.Index, bug => bug.Pose.GetValueOrDefault());
            var moves = before.Keys.Select(bug => new BugMove(bug, Drive.Precise, x, y));
            var wanted = moves.Select(move => new Proposal(move, book.Predict(move, before[move.Bug])));
            var safe = SafetyGate.Pass([.. plate.Starts.Select(start => start.PositionMm)], [.. wanted]);

            await gate.SendAsync(new Move([.. safe.Select(proposal => proposal.Move)]), cancellation);
            safe.ForEach(proposal => plate.Bugs[proposal.Move.Bug].Moved());
            await room.Clock.TickAsync(Drive.TickS, cancellation);
            if (!await watch.LookAsync(cancellation))
                continue;
            foreach (var move in safe.Select(proposal => proposal.Move))
                book.Learn(move, before[move.Bug], plate.Bugs[move.Bug].Pose.GetValueOrDefault());
        }
    }
}
