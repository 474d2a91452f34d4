using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.Arms.Control;

/// <summary>One change of field from end to end.</summary>
/// <remarks>
/// The robots are measured, and swept if they are far from their layout. They are routed and moved, and routed again around any that fails
/// on the way. Then the camera looks, and rounds of small corrections follow, each planned and verified like any other move. Last, each
/// fibre is judged by what was measured.
/// </remarks>
internal sealed class ArrayMove(ControlRoom room, ArmSubsystems subsystems, FieldChange change, MoveReport report)
{
    /// <summary>A fibre is corrected until it is measured within this share of the tolerance, and within its window.</summary>
    private const double AimShare = 0.6;

    /// <summary>A joint this near its limit is taken to have been stopped by it.</summary>
    private static readonly Joints AtLimitDeg = new(0.01, 0.01);

    private readonly ArmArray array = subsystems.Array;
    private readonly MoveFailures failures = new(subsystems.Array);
    private readonly List<string> warnings = [];

    private int corrections;

    public delegate Task<Route> Router(ArmProblem from, CancellationToken cancellation);

    private Tolerance Tolerance => array.Instrument.Tolerance;

    /// <param name="isLong">Whether the robots go far enough for the camera's next sighting to be independent of its last.</param>
    public async Task<FieldResult> RunAsync(Router router, bool isLong, CancellationToken cancellation)
    {
        Route route;
        subsystems.View.Placing = true;
        try
        {
            route = await TravelAsync(router, maySweep: isLong && change.Field is not null, cancellation);
            await subsystems.Metrology.MeasureAsync(learn: isLong, cancellation);
            await CorrectAsync(cancellation);
            ExcuseThoseOffTarget();
        }
        finally
        {
            subsystems.View.Placing = false;
        }

        array.Save();
        subsystems.View.Publish();
        return await ConcludeAsync(route, cancellation);
    }

    /// <summary>Plans and moves until one plan has been run to its end, and gives that one.</summary>
    private async Task<Route> TravelAsync(Router router, bool maySweep, CancellationToken cancellation)
    {
        while (true)
        {
            report.Planning();
            await subsystems.Watch.LookAfreshAsync(cancellation);
            await subsystems.Metrology.MeasureAsync(learn: false, cancellation);
            if (maySweep && array.NeedsSweep)
            {
                await new ArmSweep(room, subsystems).RunAsync(report.Moving, cancellation);
                warnings.Add("The robots were far from their layout, so their arms were calibrated first.");
            }

            var route = await AdoptRouteAsync(router, cancellation);

            array.FieldId = change.Field?.Field.Id;
            array.FieldName = change.Field?.Field.Name;
            array.EastDeg = change.Field?.EastDeg;
            subsystems.View.Show(route.Plan);
            report.Planned(route.Problem, route.Plan, change.Replans);
            report.Moving(0);
            if (await TryRunAsync(route, report.Moving, cancellation))
                return route;
        }
    }

    private async Task CorrectAsync(CancellationToken cancellation)
    {
        for (var round = 0; round < array.Instrument.Settings.Corrections; round++)
        {
            var goals = array.Robots.Select(CorrectionOf).ToList();
            if (goals.TrueForAll(goal => goal is null))
                return;

            var errands = array.Robots.Select(robot => robot.Errand).ToList();
            var route = await AdoptRouteAsync((from, token) => subsystems.Routes.NudgeAsync(from, goals, errands, token), cancellation);
            corrections += route.Plan.Tracks.Count(track => track.Points.Count > 1);

            // A round that is broken off is simply measured, like any other.
            await TryRunAsync(route, progress: _ => { }, cancellation);
            await subsystems.Metrology.MeasureAsync(learn: false, cancellation);
        }
    }

    /// <summary>The pose that would cancel what the camera saw; null if the robot needs no correction, or can have none.</summary>
    private Joints? CorrectionOf(RobotState robot)
    {
        if (robot is not { Errand: { TargetMm: { } targetMm, Excuse: null }, Pose: { } pose, ResidualMm: { } residualMm })
            return null;

        // A fibre that has no window is still placed as well as it can be.
        var aimUm = AimShare * Tolerance.RadiusUm;
        if (Tolerance.IsMetBy(robot.UncertaintyUm))
            aimUm = Math.Min(aimUm, robot.WindowUm(Tolerance));
        if (robot.ErrorUm <= aimUm || !array.InService(robot))
            return null;

        var goal = robot.Aim.PoseNear(targetMm - residualMm, pose);
        return goal.TurnTo(pose) > ArmProblem.Slack ? goal : null;
    }

    private void ExcuseThoseOffTarget()
    {
        foreach (var robot in array.Robots)
        {
            if (robot.Errand is not { TargetId: not null, Excuse: null } || robot.ErrorUm <= robot.WindowUm(Tolerance))
                continue;
            robot.Errand = robot.Errand with { Excuse = ExcuseOf(robot) };
        }
    }

    private string ExcuseOf(RobotState robot)
    {
        if (robot.ErrorUm is { } errorUm && errorUm <= Tolerance.RadiusUm)
            return FibreReading.WhyInDoubt(errorUm, robot.UncertaintyUm, Tolerance);
        return IsAtJointLimit(robot)
            ? "A joint is at its limit, and a correction never goes the long way round."
            : "It did not settle within the tolerance.";
    }

    private static bool IsAtJointLimit(RobotState robot)
    {
        if (robot.Pose is not { } pose)
            return false;
        return !robot.Arm.Allows(pose + AtLimitDeg) || !robot.Arm.Allows(pose - AtLimitDeg);
    }

    /// <summary>Finds a route from where the robots are, and gives each its errand in it.</summary>
    private async Task<Route> AdoptRouteAsync(Router router, CancellationToken cancellation)
    {
        var from = array.Snapshot();
        var route = await change.AwaitRouteAsync(token => router(from, token), cancellation);
        foreach (var robot in array.Robots)
            robot.Errand = route.Errands[robot.Index];
        return route;
    }

    /// <summary>False if the plan was broken off, and another is needed.</summary>
    private async Task<bool> TryRunAsync(Route route, Action<double> progress, CancellationToken cancellation)
    {
        var outcome = await subsystems.Runner.RunAsync(route.Problem, route.Plan, progress, cancellation);
        if (outcome.Trouble is not { } trouble)
            return true;

        failures.Note(outcome);
        change.CountReplan(trouble);
        return false;
    }

    private async Task<FieldResult> ConcludeAsync(Route route, CancellationToken cancellation)
    {
        var readings = ArmReadings.Of(array, subsystems.View, change.Field, subsystems.Traits.HasCamera);
        var meanCorrections = (double)corrections / Math.Max(1, route.Assigned);
        var result = await change.EndAsync(route, readings, meanCorrections, report.TaskId, cancellation);
        var missed = result.Robots.Where(fibre => fibre.Status == FibreStatus.OffTarget).ToList();
        if (missed.Count > 0)
            room.Raise(Alarms.CannotArrive(missed, report.TaskId));

        // The wall clock also runs while a trajectory is uploaded.
        if (subsystems.Traits.KeepsWallTime)
            result = result with { DurationS = Math.Round(change.WallS, 2) };

        if (!subsystems.Traits.HasCamera)
            warnings.Add("This driver has no camera: places and errors are by the robots' encoders alone.");
        if (subsystems.Metrology.WithAssumedFibres.Count(robot => robot.Errand.TargetId is not null) is > 0 and var assumed)
        {
            warnings.Add($"The science fibres of {assumed} robots are assumed to be where the drawing has them. One that is not is off its "
                + "target by that much, unseen. Give the layout's measured fibres, or calibrate the arms with the science fibres lit.");
        }

        return result with { Warnings = [.. result.Warnings, .. warnings] };
    }
}
