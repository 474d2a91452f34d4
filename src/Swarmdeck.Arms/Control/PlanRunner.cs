using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Control;

/// <summary>The one way in which robots move: verify, upload, start together, and watch until all have arrived or one falls out.</summary>
internal sealed class PlanRunner(ControlRoom room, ArmArray array, CommandGate gate, ArrayWatch watch, ArrayView view, LoopWaiter waiter)
{
    // SDSS-V's host allows the same.
    public const double ArrivalDeg = 0.1;
    private const double OvertimeS = 3;

    /// <summary>No joint turns further than this between two looks, unless that would take more than 20 looks a second.</summary>
    private const double LookDeg = 2.4;

    /// <summary>Null if every robot ran its track. Otherwise all are halted and read, and these are the robots to blame, if any.</summary>
    public async Task<IReadOnlyList<Refusal>?> RunAsync(
        ArmProblem problem, Plan plan, Action<double> progress, CancellationToken cancellation)
    {
        var verdict = await waiter.DuringAsync(_ => Task.FromResult(ArmVerifier.Verify(problem, plan)), cancellation);
        if (verdict.Faults is [var fault, ..])
            throw new TaskFailedException($"The verifier refused the plan, so nothing moved: {fault}");
        List<Track> tracks = [.. plan.Tracks.Where(track => track.Points.Count > 1)];

        await watch.LookAsync(cancellation);
        var strayed = array.Robots.Any(robot => robot.Pose?.TurnTo(problem.Robots[robot.Index].StartDeg) > ArrivalDeg);
        if (strayed || !tracks.TrueForAll(InService))
            return [];
        if (tracks.Count == 0)
            return null;

        var refusals = await gate.UploadAsync(tracks, cancellation);
        if (refusals.Count == 0)
        {
            array.UnderWay = true;
            array.Save();
            refusals = await gate.StartAsync(cancellation);
        }

        var outcome = refusals.Count > 0 ? refusals : await FollowAsync(plan, tracks, verdict.MakespanS, progress, cancellation);

        // The halt comes first even after a good move: a robot that never started may give its goal as its position until then.
        await gate.HaltAsync(cancellation);
        await watch.LookAsync(cancellation);
        return outcome ?? (Stalled(tracks) is { Count: > 0 } stalled ? stalled : null);
    }

    private RobotState RobotOf(Track track) => array.Robots[array.Instrument.IndexOf[track.Id]];

    private bool InService(Track track) => array.InService(RobotOf(track));

    private bool StoppedShort(Track track) =>
        RobotOf(track).Status is { Moving: false } status && Joints.Of(track.Points[^1]).TurnTo(status.AnglesDeg) > ArrivalDeg;

    private List<Refusal> Stalled(List<Track> tracks) =>
        [.. tracks.Where(StoppedShort).Select(track => new Refusal(track.Id, "stopped short of the end of its track"))];

    private async Task<IReadOnlyList<Refusal>?> FollowAsync(
        Plan plan, List<Track> tracks, double makespanS, Action<double> progress, CancellationToken cancellation)
    {
        var speed = array.Instrument.Home.Geometry.SpeedDegPerS;
        var periodS = Math.Clamp(LookDeg / Math.Max(speed.X, speed.Y), 0.05, 0.25);
        var durationS = makespanS + gate.LeadS;
        var beganS = room.Clock.NowS;
        var began = room.Clock.Wall.GetTimestamp();
        try
        {
            while (true)
            {
                // Both clocks must have run out: a simulator's may be slower than the wall's, and a rehearsal's faster than real robots.
                var robotS = room.Clock.NowS - beganS;
                var wallS = room.Clock.Wall.GetElapsedTime(began).TotalSeconds;
                var late = Math.Min(robotS, wallS) > durationS + OvertimeS;

                // Robots on a CAN bus, which has no camera, go by the wall clock.
                view.Follow(plan, Math.Clamp((gate.HasCamera ? robotS : wallS) - gate.LeadS, 0, makespanS));
                await watch.LookAsync(cancellation);
                if (!tracks.TrueForAll(InService))
                    return [];
                if (Stalled(tracks) is { Count: > 0 } stalled)
                    return stalled;
                var moving = tracks.FindAll(track => RobotOf(track).Status!.Moving);
                if (moving.Count == 0)
                    return null;
                if (late)
                    return moving.ConvertAll(track => new Refusal(track.Id, "did not finish its track in time"));
                progress(Math.Min(1, (room.Clock.NowS - beganS) / durationS));
                await room.Clock.TickAsync(periodS, cancellation);
            }
        }
        finally
        {
            view.Follow(plan, null);
        }
    }
}
