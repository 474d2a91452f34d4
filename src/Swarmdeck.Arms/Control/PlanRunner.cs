using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Control;

/// <summary>The one way in which robots move: verify, upload, start together, and watch until all have arrived or one falls out.</summary>
internal sealed class PlanRunner(ControlRoom room, ArmSubsystems subsystems)
{
    /// <summary>A robot this near a pose is at it. SDSS-V's host allows the same.</summary>
    public const double ArrivalDeg = 0.1;

    /// <summary>How long after the end of the plan a robot may still be moving. SDSS-V's host allows the same.</summary>
    private const double OvertimeS = 3;

    // No joint turns further than this between two looks, so long as that takes from 4 to 20 looks a second.
    private const double LookDeg = 2.4;
    private const double ShortestLookS = 0.05;
    private const double LongestLookS = 0.25;

    private const string RobotHasMoved = "a robot is not where the plan begins";
    private const string RobotLeftService = "a robot went out of service";

    private ArmArray Array => subsystems.Array;

    /// <summary>However it ends, any robots that were started have been halted and read.</summary>
    public async Task<RunOutcome> RunAsync(ArmProblem problem, Plan plan, Action<double> progress, CancellationToken cancellation)
    {
        var verdict = await subsystems.Waiter.DuringAsync(
            token => room.Jobs.RunHereAsync(_ => ArmVerifier.Verify(problem, plan), token), cancellation);
        verdict.RequireSafe();

        await subsystems.Watch.LookAfreshAsync(cancellation);
        var tracks = plan.Tracks.Where(track => track.Points.Count > 1).ToList();
        if (Array.Robots.Any(robot => IsAwayFrom(robot, problem.Robots[robot.Index].StartDeg)))
            return RunOutcome.Outdated(RobotHasMoved);
        if (!tracks.TrueForAll(InService))
            return RunOutcome.Outdated(RobotLeftService);
        if (tracks.Count == 0)
            return RunOutcome.Completed;

        var outcome = await UploadAndStartAsync(problem, tracks, cancellation)
            ?? await FollowAsync(plan, tracks, verdict.MakespanS, progress, cancellation);

        // The halt comes first even after a good move: a robot that never started may give its goal as its position until then.
        await subsystems.Gate.SendAsync(new Halt(), cancellation);
        await subsystems.Watch.LookAsync(cancellation);
        return outcome.Trouble is null ? RunOutcome.Blaming(Stalled(tracks)) : outcome;
    }

    private static bool IsAwayFrom(RobotState robot, Joints pose) => robot.Pose?.TurnTo(pose) > ArrivalDeg;

    /// <summary>Null once the robots run.</summary>
    private async Task<RunOutcome?> UploadAndStartAsync(ArmProblem problem, List<Track> tracks, CancellationToken cancellation)
    {
        var upload = await subsystems.Gate.SendAsync(new UploadTracks { Tracks = tracks }, cancellation);
        if (upload.Refused.Count > 0)
            return RunOutcome.Blaming(upload.Refused);

        // An upload can take seconds. A robot that holds a track may give the end of that for its position, which then tells nothing.
        await subsystems.Watch.LookAfreshAsync(cancellation);
        var atTheirEnds = tracks.Where(IsReadAtItsEnd).Select(RobotOf);
        if (Array.Robots.Except(atTheirEnds).Any(robot => IsAwayFrom(robot, problem.Robots[robot.Index].StartDeg)))
            return RunOutcome.Outdated(RobotHasMoved);
        if (!tracks.TrueForAll(InService))
            return RunOutcome.Outdated(RobotLeftService);

        // Noted before the start, so that the stored poses are not taken for those of robots at rest.
        Array.UnderWay = true;
        Array.Save();
        var start = await subsystems.Gate.SendAsync(new StartTracks(), cancellation);
        return start.Refused.Count > 0 ? RunOutcome.Blaming(start.Refused) : null;
    }

    private async Task<RunOutcome> FollowAsync(
        Plan plan, List<Track> tracks, double makespanS, Action<double> progress, CancellationToken cancellation)
    {
        var traits = subsystems.Traits;
        var speedDegPerS = Array.Instrument.Home.Geometry.SpeedDegPerS;
        var lookS = Math.Clamp(LookDeg / Math.Max(speedDegPerS.X, speedDegPerS.Y), ShortestLookS, LongestLookS);
        var durationS = makespanS + traits.LeadS;
        var beganS = room.Clock.NowS;
        var beganAt = room.Clock.Wall.GetTimestamp();
        try
        {
            while (true)
            {
                var robotS = room.Clock.NowS - beganS;
                var wallS = room.Clock.Wall.GetElapsedTime(beganAt).TotalSeconds;
                var elapsedS = traits.KeepsWallTime ? wallS : robotS;
                subsystems.View.Follow(plan, Math.Clamp(elapsedS - traits.LeadS, 0, makespanS));
                await subsystems.Watch.LookAsync(cancellation);

                // Both clocks must have run out: a simulator's may be slower than the wall's, and a rehearsal's faster than real robots.
                var isLate = Math.Min(robotS, wallS) > durationS + OvertimeS;
                if (Judge(tracks, isLate) is { } outcome)
                    return outcome;

                progress(Math.Min(1, (room.Clock.NowS - beganS) / durationS));
                await room.Clock.TickAsync(lookS, cancellation);
            }
        }
        finally
        {
            subsystems.View.Follow(plan, null);
        }
    }

    /// <summary>How the run has ended, by the last look; null while it goes on.</summary>
    private RunOutcome? Judge(List<Track> tracks, bool isLate)
    {
        if (!tracks.TrueForAll(InService))
            return RunOutcome.Outdated(RobotLeftService);

        var stalled = Stalled(tracks);
        if (stalled.Count > 0)
            return RunOutcome.Blaming(stalled);

        var moving = tracks.FindAll(track => RobotOf(track).Status is { Moving: true });
        if (moving.Count == 0)
            return RunOutcome.Completed;
        return isLate ? RunOutcome.Blaming(moving.ConvertAll(track => new Refusal(track.Id, "did not finish its track in time"))) : null;
    }

    private List<Refusal> Stalled(List<Track> tracks) =>
        [.. tracks.Where(StoppedShort).Select(track => new Refusal(track.Id, "stopped short of the end of its track"))];

    private bool StoppedShort(Track track) =>
        RobotOf(track).Status is { Moving: false } status && Joints.Of(track.Points[^1]).TurnTo(status.AnglesDeg) > ArrivalDeg;

    private bool IsReadAtItsEnd(Track track) => RobotOf(track).Pose?.TurnTo(Joints.Of(track.Points[^1])) < ArmProblem.Slack;

    private bool InService(Track track) => Array.InService(RobotOf(track));

    private RobotState RobotOf(Track track) => Array.Robots[Array.Instrument.IndexOf[track.Id]];
}
