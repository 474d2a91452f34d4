using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Metrology.Budget;
using Swarmdeck.Starbugs.Control.Learning;
using Swarmdeck.Starbugs.Control.Sensing;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Control.Motion;

/// <summary>How the following of one plan ended. With neither value, a bug went out of service or off the plate.</summary>
/// <param name="MeanPrecisionMoves">Of the bugs that have targets, if the plan was followed to its end.</param>
/// <param name="Suspect">A bug that broke it off, by not keeping up.</param>
internal readonly record struct PlanRun(double? MeanPrecisionMoves = null, Bug? Suspect = null);

/// <summary>
/// Drives the bugs along a verified plan, one tick for each camera frame. The plan has its own clock, which slows for whoever lags, so
/// that every bug stays near where the verifier had it at that time.
/// </summary>
internal sealed class PlanFollower(
    ControlRoom room, Plate plate, PlateWatch watch, DriverGate gate, SafetyGate safety, PersonalityBook book)
{
    /// <summary>The clock stands still for a bug this far behind. Plans keep twice this as extra separation wherever they can.</summary>
    public const double MostLagMm = 0.45;

    /// <summary>The clock runs at full pace while no bug is further behind than this, and slows evenly from there.</summary>
    private const double FreeLagMm = 0.15;

    /// <summary>The clock also stands still for a bug this far from its heading.</summary>
    private const double MostTurnLagDeg = 8;

    /// <summary>A group stops walking to turn when one of its bugs is this far from its heading.</summary>
    private const double TurnAboveDeg = 2.5;

    /// <summary>Below this pace, the clock counts as stalled.</summary>
    private const double StalledPace = 0.05;

    /// <summary>A bug that stalls the clock for this many moves is suspect, even if it still stirs.</summary>
    private const int MostStalledTicks = 40;

    /// <summary>The share of a task's progress that the plan stands for. The rest is for the precision moves.</summary>
    private const double PlanShare = 0.95;

    // However long a tick is, the plan asks no more of one move than this: a little less than a move can give.
    private const double MostWalkMm = 0.5;
    private const double MostTurnDeg = 4;

    public async Task<PlanRun> FollowAsync(StarbugProblem problem, Plan plan, Action<double> progress, CancellationToken cancellation)
    {
        var pilots = PilotsFor(problem, plan);
        var planS = 0.0;
        var makespanS = plan.MakespanS();
        var stalledTicks = 0;
        var longestS = Math.Min(MostWalkMm / problem.Geometry.SpeedMmPerS, MostTurnDeg / problem.Geometry.TurnDegPerS);
        var tickS = Math.Min(plate.Instrument.Electronics.TickS, longestS);
        try
        {
            while (true)
            {
                var measured = await watch.LookAsync(cancellation);
                if (!watch.Identified || pilots.Exists(pilot => !plate.InService(pilot.Bug)))
                    return default;

                if (measured)
                {
                    pilots.ForEach(pilot => pilot.Observe());
                    var (laggard, pace) = Pace(pilots, planS);
                    stalledTicks = pace < StalledPace ? stalledTicks + 1 : 0;
                    if ((pilots.Find(pilot => pilot.Disobeys) ?? (stalledTicks > MostStalledTicks ? laggard : null)) is { } suspect)
                        return new PlanRun(Suspect: suspect.Bug);

                    var nextS = planS + pace * tickS;
                    var anyWantedToMove = await MoveAsync(pilots, planS, nextS, cancellation);
                    if (!anyWantedToMove && pilots.TrueForAll(pilot => pilot.Finished))
                        return new PlanRun(MeanPrecisionMoves(pilots));

                    planS = nextS;
                    room.View.PlanS = planS;
                    progress(PlanShare * Math.Min(1, planS / Math.Max(makespanS, tickS)));
                }

                await watch.TickAsync(cancellation);
            }
        }
        finally
        {
            room.View.PlanS = null;
            pilots.ForEach(pilot => pilot.Bug.Activity = pilot.Finished ? Activity.Resting : Activity.Waiting);
        }
    }

    private static double MeanPrecisionMoves(List<Pilot> pilots) =>
        pilots.Where(pilot => pilot.Bug.TargetId is not null).Select(pilot => pilot.PrecisionMoves).DefaultIfEmpty().Average();

    /// <summary>The share of a tick that the plan's clock may advance, and the bug that holds it back.</summary>
    private static (Pilot? Laggard, double Pace) Pace(List<Pilot> pilots, double planS)
    {
        (Pilot? Laggard, double Pace) slowest = (null, 1);
        foreach (var pilot in pilots)
        {
            var walkingPace = (MostLagMm - pilot.LagMm(planS)) / (MostLagMm - FreeLagMm);
            var turningPace = (MostTurnLagDeg - Math.Abs(pilot.TurnLagDeg(planS))) / (MostTurnLagDeg - TurnAboveDeg);
            var pace = Math.Min(walkingPace, turningPace);
            if (pace < slowest.Pace)
                slowest = (pilot, pace);
        }

        return slowest with { Pace = Math.Max(0, slowest.Pace) };
    }

    private static bool IsOffHeading(Pilot pilot, double planS) => Math.Abs(pilot.TurnLagDeg(planS)) > TurnAboveDeg;

    /// <summary>While its group turns, a bug may trim its own heading, unless that would unsettle it for nothing.</summary>
    private static Proposal? ProposalOf(Pilot pilot, bool groupTurns, double fromS, double toS)
    {
        if (!groupTurns)
            return pilot.Walk(fromS, toS);
        return !pilot.Settled || IsOffHeading(pilot, toS) ? pilot.Turn(toS) : null;
    }

    private static Activity ActivityOf(Pilot pilot, double planS, bool turning)
    {
        if (pilot.Finished)
            return Activity.Resting;
        if (pilot.Arriving(planS))
            return Activity.Settling;
        return turning ? Activity.Turning : Activity.Walking;
    }

    /// <summary>One for each bug in service. A bug that the plan gives no track holds its place.</summary>
    private List<Pilot> PilotsFor(StarbugProblem problem, Plan plan)
    {
        var tracks = plan.Tracks.ToDictionary(track => track.Id);
        var pilots = new List<Pilot>();
        foreach (var (bug, robot) in plate.Bugs.Zip(problem.Robots).Where(pair => !pair.Second.Disabled))
        {
            var track = tracks.GetValueOrDefault(robot.Id)
                ?? new Track(robot.Id, [TrackPath.Point(0, new BugPose(robot.StartMm, robot.StartHeadingDeg))]);
            Tolerance? tolerance = robot.TargetId is null ? null : plate.Instrument.Tolerance;
            pilots.Add(new Pilot(bug, track, tolerance, plate.Instrument.Electronics, book));
        }

        return pilots;
    }

    /// <summary>Sends one tick's moves, in which each group either turns or walks. False if no bug wanted to move.</summary>
    private async Task<bool> MoveAsync(List<Pilot> pilots, double fromS, double toS, CancellationToken cancellation)
    {
        var turningGroups = pilots.Where(pilot => IsOffHeading(pilot, toS)).Select(pilot => pilot.Bug.Home.Group).ToHashSet();
        var wanted = new List<Proposal>();
        var pilotOf = new Dictionary<int, Pilot>();
        foreach (var pilot in pilots)
        {
            var groupTurns = turningGroups.Contains(pilot.Bug.Home.Group);
            var proposal = ProposalOf(pilot, groupTurns, fromS, toS);
            pilot.Bug.Activity = ActivityOf(pilot, fromS, turning: groupTurns && proposal is not null);
            if (proposal is { } move)
            {
                wanted.Add(move);
                pilotOf[pilot.Bug.Index] = pilot;
            }
        }

        var safe = safety.Pass(plate.CentresMm(), wanted);
        foreach (var proposal in safe)
            pilotOf[proposal.Move.Bug].Sent(proposal, fromS);
        if (safe.Count < wanted.Count)
        {
            foreach (var refused in wanted.Except(safe))
                pilotOf[refused.Move.Bug].Refused(fromS);
        }

        if (safe.Count > 0)
            await gate.SendAsync(Move.Of(plate.Instrument.Layout, safe.ConvertAll(proposal => proposal.Move)), cancellation);
        return wanted.Count > 0;
    }
}
