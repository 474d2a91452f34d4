using Swarmdeck.Arms.Control.Measuring;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Control;

/// <summary>One calibration of all the arms, from end to end.</summary>
/// <remarks>
/// The robots are sighted where they stand, and then at each of the <see cref="SweepPoses"/>. Every move is planned and verified like any
/// other, for the arms as they have been fitted so far, and with more room for those that were last seen far from that fit. Nothing is
/// kept until the end, so a sweep that is broken off changes no calibration.
/// </remarks>
internal sealed class ArmSweep(ControlRoom room, ArmSubsystems subsystems)
{
    /// <summary>Twice as many numbers as are fitted.</summary>
    private const int FewestSightings = 6;

    /// <summary>A robot whose sightings scatter by this share of the allowed error has a fault that no calibration mends.</summary>
    private const double MostScatterShare = 0.25;

    /// <summary>A robot that has not turned this far tells nothing new.</summary>
    private const double LeastTurnDeg = 5;

    private readonly ArmArray array = subsystems.Array;
    private readonly MoveFailures failures = new(subsystems.Array);
    private readonly ScienceFibreSurvey scienceFibres = new(room, subsystems);

    // By robot.
    private readonly List<Sighting>[] sightings = [.. subsystems.Array.Robots.Select(_ => new List<Sighting>())];
    private readonly ArmCalibration?[] fits = new ArmCalibration?[subsystems.Array.Robots.Count];
    private readonly Arm[] believed = [.. subsystems.Array.Calibrated];
    private readonly double[] marginsMm = [.. subsystems.Array.Robots.Select(robot => robot.MarginMm)];

    /// <summary>Leaves the robots at home, measured.</summary>
    /// <param name="progress">Given the share that is done.</param>
    public async Task<ArmSweepResult> RunAsync(Action<double> progress, CancellationToken cancellation)
    {
        await subsystems.Watch.LookAfreshAsync(cancellation);
        await SightAsync(cancellation);
        array.FieldId = null;
        array.FieldName = null;
        array.EastDeg = null;

        // The last move is the one home.
        var moves = SweepPoses.Count + 1.0;
        for (var pose = 0; pose < SweepPoses.Count; pose++)
        {
            var number = pose;
            await MoveAsync((now, token) => ToPoseAsync(number, now, token), share => progress((number + share) / moves), cancellation);
            await SightAsync(cancellation);
        }

        await MoveAsync(ToHomeAsync, share => progress((SweepPoses.Count + share) / moves), cancellation);
        var result = Adopt();
        await subsystems.Metrology.MeasureAsync(learn: false, cancellation);
        array.Save();
        subsystems.View.Show(null);
        return result;
    }

    private async Task<Route> ToPoseAsync(int number, ArmProblem now, CancellationToken cancellation)
    {
        var problem = await room.Jobs.RunHereAsync(_ => SweepPoses.Towards(number, now), cancellation);
        return await subsystems.Routes.ToGoalsAsync(problem, method: null, cancellation);
    }

    private Task<Route> ToHomeAsync(ArmProblem now, CancellationToken cancellation) =>
        subsystems.Routes.ToHomeAsync(now, method: null, cancellation);

    /// <summary>Plans and moves until one plan has been run to its end.</summary>
    private async Task MoveAsync(ArrayMove.Router router, Action<double> progress, CancellationToken cancellation)
    {
        while (true)
        {
            var now = AsBelieved(array.Snapshot());
            var route = await subsystems.Waiter.DuringAsync(token => router(now, token), cancellation);
            foreach (var robot in array.Robots)
                robot.Errand = route.Errands[robot.Index];
            subsystems.View.Show(route.Plan);

            var outcome = await subsystems.Runner.RunAsync(route.Problem, route.Plan, progress, cancellation);
            if (outcome.Trouble is null)
                return;
            failures.Note(outcome);
        }
    }

    private ArmProblem AsBelieved(ArmProblem now)
    {
        var robots = now.Robots.Select((robot, k) => believed[k].Describe(robot, now.Geometry) with { MarginMm = marginsMm[k] });
        return now with { Robots = [.. robots] };
    }

    private async Task SightAsync(CancellationToken cancellation)
    {
        var lights = await subsystems.Metrology.SightAsync(believed, cancellation);
        foreach (var (robot, marginMm) in subsystems.Metrology.MarginsInDoubt(ArmMetrology.MissesMm(lights, believed)))
            marginsMm[robot.Index] = marginMm;

        var sighted = new List<RobotState>();
        foreach (var (robot, light) in lights)
        {
            var pose = robot.Pose!.Value;
            if (!array.InService(robot) || sightings[robot.Index].Exists(earlier => earlier.Pose.TurnTo(pose) < LeastTurnDeg))
                continue;
            sightings[robot.Index].Add(new Sighting(pose, light.MeanMm));
            sighted.Add(robot);
        }

        await scienceFibres.SightAsync(sighted.ToDictionary(robot => robot, robot => lights[robot]), believed, cancellation);
        var refitted = await subsystems.Waiter.DuringAsync(token => room.Jobs.RunHereAsync(_ => Refit(sighted), token), cancellation);
        foreach (var (robot, fit) in sighted.Zip(refitted))
        {
            fits[robot.Index] = fit;

            // A robot that has been swept before is better known by that than by a few sightings.
            if (!robot.Estimator.IsSwept || fit.Sightings >= FewestSightings)
                believed[robot.Index] = robot.Arm.CorrectedBy(fit);
        }
    }

    private List<ArmCalibration> Refit(List<RobotState> robots) => robots.ConvertAll(robot => ArmFit.Of(robot.Arm, sightings[robot.Index]));

    /// <exception cref="TaskFailedException">So many fits failed that the robots are not to blame.</exception>
    private ArmSweepResult Adopt()
    {
        var fitted = array.Robots.Where(robot => FlawIn(robot) is null).ToList();
        var failed = array.Robots.Except(fitted).Where(array.InService).ToList();
        if (ArrayWatch.IsCommonFailure(failed.Count, failed.Count + fitted.Count))
        {
            var example = $"Robot {failed[0].Id}: {FlawIn(failed[0])}";
            throw new TaskFailedException($"{failed.Count} robots could not be fitted, so none is changed. {example}");
        }

        using (array.Changing())
            fitted.ForEach(robot => robot.Estimator.Recall(WholeFitOf(robot)));

        var stored = fitted.Zip(subsystems.Metrology.Store(fitted)).ToDictionary();
        var robots = array.Robots.Select(
            robot => new SweptRobot(robot.Id) { Calibration = stored.GetValueOrDefault(robot), Reason = FlawIn(robot) });
        return new ArmSweepResult(SweepPoses.Count, [.. robots]) { Simulated = room.Simulated };
    }

    private ArmCalibration WholeFitOf(RobotState robot)
    {
        var fit = fits[robot.Index]!;
        return fit with { ScienceFibres = scienceFibres.FibresOf(robot, robot.Arm.CorrectedBy(fit)) };
    }

    private string? FlawIn(RobotState robot) => fits[robot.Index] switch
    {
        _ when !array.InService(robot) => "It is out of service.",
        null or { Sightings: < FewestSightings } => $"It was seen in fewer than {FewestSightings} poses.",
        { RmsUm: var rmsUm } when rmsUm > 1000 * MostScatterShare * array.Instrument.AllowedErrorMm =>
            $"Its sightings lie {rmsUm:0} µm from the best fit, so a joint may be loose or slipping.",
        _ => null,
    };
}
