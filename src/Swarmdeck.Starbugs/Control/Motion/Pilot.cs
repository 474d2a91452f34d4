using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs.Control.Learning;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control.Motion;

/// <summary>Steers one bug: fast moves along its track, then precision moves until it is within its window.</summary>
/// <param name="windowMm">How near the end of its track its fibre must come.</param>
internal sealed class Pilot(Bug bug, Track track, double windowMm, PersonalityBook book)
{
    /// <summary>Far more than a sound bug needs. It bounds how long one that hunts can hold up the field.</summary>
    private const int MostPrecisionMoves = 40;

    /// <summary>A bug that fails this many moves in a row is stuck. Fewer would find it sooner, and blame more sound ones.</summary>
    private const int MostFailedMoves = 5;

    /// <summary>A turn of no more steps than this is not worth the slip that it causes.</summary>
    private const int NegligibleTurnSteps = 2;

    /// <summary>A nudge asks for this many precise steps, which cannot round to none.</summary>
    private const double NudgeSteps = 1.5;

    /// <summary>A bug that achieves less than this share of a move has failed it. No sound bug does, even on dust and unlearned.</summary>
    private const double LeastResponse = 0.2;

    /// <summary>Moves shorter than this are lost in the camera's noise, and prove nothing about a bug.</summary>
    private const double TellingMm = 0.008;

    /// <summary>A waiting bug is left alone within this of its place.</summary>
    private const double SlackMm = 0.03;

    private (Proposal Proposal, BugPose From)? sent;
    private int failedMoves;

    public Bug Bug => bug;

    public int PrecisionMoves { get; private set; }

    public bool Stuck => failedMoves >= MostFailedMoves;

    /// <summary>It has settled, or has had all the precision moves that a bug may have.</summary>
    public bool Finished => Settled || PrecisionMoves >= MostPrecisionMoves;

    /// <summary>Once true it stays so, unless the bug is moved again; noise alone must not send a placed bug hunting.</summary>
    public bool Settled { get; private set; }

    private BugPose Pose => bug.Pose ?? throw new InvalidOperationException($"Bug {bug.Id} has not been measured.");

    public double LagMm(double planS) => Pose.CentreMm.DistanceTo(track.At(planS).CentreMm);

    public double TurnLagDeg(double planS) => track.At(planS).HeadingDeg - Pose.HeadingDeg;

    public bool Arriving(double planS) => planS >= track.EndS();

    /// <summary>Compares the last move with the frame that followed it.</summary>
    public void Observe()
    {
        if (sent is null)
            return;

        var ((move, expectedMm), from) = sent.Value;
        sent = null;

        var response = move.TurnSteps != 0
            ? (Pose.HeadingDeg - from.HeadingDeg) / (move.TurnSteps * Drive.TurnStepDeg)
            : (Pose.CentreMm - from.CentreMm).Length / expectedMm.Length;
        if (move.TurnSteps != 0 || expectedMm.Length >= TellingMm)
            failedMoves = response < LeastResponse ? failedMoves + 1 : 0;
        if (response >= LeastResponse)
            book.Learn(move, from, Pose);
    }

    public Proposal? Turn(double planS)
    {
        var steps = book[bug].TurnSteps(TurnLagDeg(planS));
        return Math.Abs(steps) > NegligibleTurnSteps ? new Proposal(new BugMove(bug.Index, Drive.Fast, 0, 0, steps), default) : null;
    }

    /// <param name="fromS">Where the plan's clock stood before this tick.</param>
    /// <param name="toS">Where it stands after it.</param>
    public Proposal? Walk(double fromS, double toS)
    {
        if (!Arriving(fromS))
        {
            var wantedMm = track.At(toS).CentreMm - Pose.CentreMm;
            return wantedMm.Length > SlackMm || Arriving(toS) ? Propose(Drive.Fast, wantedMm) : null;
        }

        var errorMm = track.At(toS).CentreMm - bug.FibreMm;
        Settled |= bug.Steady && errorMm.Length <= windowMm;
        if (Finished || errorMm.Length <= windowMm)
            return null;

        // The precise drive can make only so many steps in a tick; the fast one cannot make a small one.
        var far = errorMm.Length > Drive.Precise.StepsPerTick * Drive.Precise.StepMm;
        if (far && Propose(Drive.Fast, errorMm) is { } stride)
            return stride;
        return Propose(Drive.Precise, errorMm) ?? Nudge(errorMm);
    }

    public void Sent(Proposal proposal, double fromS)
    {
        sent = (proposal, Pose);
        Settled = false;
        if (Arriving(fromS) && proposal.Move.TurnSteps == 0)
            PrecisionMoves++;
        bug.Moved();
    }

    /// <summary>A precision move that the gate held back still counts as a try, so that a bug cannot wait for ever.</summary>
    public void Refused(double fromS)
    {
        if (Arriving(fromS))
            PrecisionMoves++;
    }

    private Proposal? Propose(Drive drive, Vec2 wantedMm)
    {
        var move = book.MoveFor(bug, Pose, drive, wantedMm);
        return move is { XSteps: 0, YSteps: 0 } ? null : new Proposal(move, book.Predict(move, Pose));
    }

    /// <summary>Where the error rounds to no step at all, one step changes it, and gives the next try a better chance.</summary>
    private Proposal? Nudge(Vec2 errorMm) => Propose(Drive.Precise, errorMm * (NudgeSteps * Drive.Precise.StepMm / errorMm.Length));
}
