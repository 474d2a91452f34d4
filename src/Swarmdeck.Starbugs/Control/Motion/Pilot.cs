using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Metrology.Budget;
using Swarmdeck.Starbugs.Control.Learning;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control.Motion;

/// <summary>Steers one bug: fast moves along its track, then precision moves until it is within its window.</summary>
/// <param name="tolerance">Of its target; null if it only parks.</param>
internal sealed class Pilot(Bug bug, Track track, Tolerance? tolerance, Electronics electronics, PersonalityBook book)
{
    // Far more than a sound bug needs. They bound how long one that hunts can hold up the field.
    private const int MostPrecisionMoves = 40;
    private const int MostLandingFrames = 12 * Uncertainty.MostFrames;

    /// <summary>
    /// A bug that fails this many moves in a row is suspect. Fewer would find it sooner, and halt more often for a sound one.
    /// </summary>
    private const int MostFailedMoves = 5;

    /// <summary>A turn of no more steps than this is not worth the slip that it causes.</summary>
    private const int NegligibleTurnSteps = 2;

    /// <summary>A nudge asks for this many precise steps, which cannot round to none.</summary>
    private const double NudgeSteps = 1.5;

    /// <summary>A waiting bug is left alone within this many fast steps of its place.</summary>
    private const double SlackSteps = 1.5;

    private Proposal? sent;
    private int failedMoves;
    private int landingFrames;

    public Bug Bug => bug;

    public int PrecisionMoves { get; private set; }

    public bool Disobeys => failedMoves >= MostFailedMoves;

    /// <summary>It has settled, or has had all the moves and frames that a bug may have.</summary>
    public bool Finished => Settled || (HasGivenUp && bug.FramesAtRest >= Bug.FewestFrames);

    /// <summary>It stays so for as long as the bug is within its window.</summary>
    public bool Settled { get; private set; }

    private bool HasGivenUp => PrecisionMoves >= MostPrecisionMoves || landingFrames >= MostLandingFrames;

    private BugPose Pose => bug.Pose ?? throw new InvalidOperationException($"Bug {bug.Id} has not been measured.");

    public double LagMm(double planS) => Pose.CentreMm.DistanceTo(track.At(planS).CentreMm);

    public double TurnLagDeg(double planS) => track.At(planS).HeadingDeg - Pose.HeadingDeg;

    public bool Arriving(double planS) => planS >= track.EndS();

    /// <summary>Compares the last move with the frame that followed it.</summary>
    public void Observe()
    {
        if (sent is { } made && book.Review(made, bug) is { } obeyed)
            failedMoves = obeyed ? 0 : failedMoves + 1;
        sent = null;
    }

    public Proposal? Turn(double planS)
    {
        var steps = book[bug].TurnSteps(TurnLagDeg(planS));
        return Math.Abs(steps) > NegligibleTurnSteps ? book.Propose(new BugMove(bug.Index, electronics.Fast, 0, 0, steps), Pose) : null;
    }

    /// <param name="fromS">Where the plan's clock stood before this tick.</param>
    /// <param name="toS">Where it stands after it.</param>
    public Proposal? Walk(double fromS, double toS)
    {
        if (Arriving(fromS))
            return Land(track.At(toS).CentreMm - bug.FibreMm);

        var wantedMm = track.At(toS).CentreMm - Pose.CentreMm;
        return wantedMm.Length > SlackSteps * electronics.Fast.StepMm || Arriving(toS) ? Propose(electronics.Fast, wantedMm) : null;
    }

    public void Sent(Proposal proposal, double fromS)
    {
        sent = proposal;
        Settled = false;
        if (Arriving(fromS) && proposal.Move.TurnSteps == 0)
            PrecisionMoves++;
        bug.Moved(proposal.Expected);
    }

    /// <summary>A precision move that the gate held back still counts as a try, so that a bug cannot wait for ever.</summary>
    public void Refused(double fromS)
    {
        if (Arriving(fromS))
            PrecisionMoves++;
    }

    private Proposal? Land(Vec2 errorMm)
    {
        var step = Landing.Next(bug, 1000 * errorMm.Length, tolerance, Settled);
        Settled = step == LandingStep.Settled;
        if (!Settled)
            landingFrames++;
        if (step != LandingStep.Move || HasGivenUp)
            return null;

        // The precise drive can make only so many steps in a tick; the fast one cannot make a small one.
        if (errorMm.Length > electronics.Precise.StrideMm && Propose(electronics.Fast, errorMm) is { } stride)
            return stride;
        return Propose(electronics.Precise, errorMm) ?? Nudge(errorMm);
    }

    private Proposal? Propose(Drive drive, Vec2 wantedMm)
    {
        var move = book.MoveFor(bug, Pose, drive, wantedMm);
        return move.WalkingSteps == 0 ? null : book.Propose(move, Pose);
    }

    /// <summary>Where the error rounds to no step at all, one step changes it, and gives the next try a better chance.</summary>
    private Proposal? Nudge(Vec2 errorMm) =>
        Propose(electronics.Precise, errorMm * (NudgeSteps * electronics.Precise.StepMm / errorMm.Length));
}
