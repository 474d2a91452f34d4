using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Arms.Planning.Navigation;

/// <summary>A run of the navigation function.</summary>
/// <param name="ConvergedS">
/// By robot: since when it had been within the convergence distance as the descent ended; null if it was not.
/// </param>
/// <param name="LeastSpareMm">The least clearance beyond d at any step: of tips, or of whole arms.</param>
internal sealed record Descent(Plan Plan, IReadOnlyList<double?> ConvergedS, double LeastSpareMm, double StepS);

/// <summary>The paper's method. As a planner it acts on whole arms, since keeping the tips apart does not make a safe plan.</summary>
/// <remarks>
/// <para>Equation 2's collision term has the wrong sign as printed, so it is flipped, with millimetres and radians as the units. No robot
/// uses more than a quarter of its spare clearance in a step, and a joint that would turn back halves its step, which stops it
/// chattering.</para>
/// <para>Goals nearer than D repel for ever, and repulsions can cancel, so some robots never converge. In the end each closes on its goal
/// without repulsion where it safely can. The whole descent is then slowed until it keeps to the acceleration limit.</para>
/// </remarks>
internal sealed class NavigationPlanner : IPlanner<ArmProblem>
{
    /// <summary>Three times the motion that the paper reports.</summary>
    private const int MostDescentSteps = 750;

    /// <summary>A robot that has converged needs only a few; one that is blocked would never land.</summary>
    private const int MostLandingSteps = 50;

    public string Name => "dnf";

    /// <summary>The paper's joints change speed at once, so its descent is slowed until ours can follow it.</summary>
    public Plan Plan(ArmProblem problem, PlanningBudget budget)
    {
        var descent = Descend(problem, wholeArms: true, budget);
        var stepClocks = (long)Math.Round(descent.StepS / ArmPlanners.ClockS);
        return descent.Plan with { Tracks = Pacing.WithinAcceleration(descent.Plan.Tracks, stepClocks, problem.Geometry) };
    }

    /// <param name="wholeArms">
    /// Without it this is the paper's own law: tips only, no joint limits, and nothing to hold a robot back.
    /// </param>
    public Descent Descend(ArmProblem problem, bool wholeArms, PlanningBudget budget)
    {
        var run = new DescentRun(problem, wholeArms, budget.Cancellation);
        var allowance = new Allowance(budget);
        do
            run.Step();
        while (run.Steps < MostDescentSteps && !run.HasConverged && !allowance.IsOverdue);
        var convergedS = run.ConvergedS();

        if (wholeArms)
        {
            run.BeginLanding();
            for (var step = 0; step < MostLandingSteps && !run.HasLanded; step++)
                run.Step();
        }

        return new Descent(ToPlan(problem, run), convergedS, run.LeastSpareMm, run.StepS);
    }

    private Plan ToPlan(ArmProblem problem, DescentRun run)
    {
        var tracks = new List<Track>();
        var unrouted = new List<UnroutedRobot>();
        foreach (var (index, robot) in problem.Robots.Index())
        {
            var points = run.Finish(index);
            tracks.Add(new Track(robot.Id, points));
            if (robot.GoalDeg.DistanceTo(Joints.Of(points[^1])) > ArmProblem.Slack)
            {
                var reason = robot.Disabled ? "It is disabled." : "The navigation function left it short of its goal.";
                unrouted.Add(new UnroutedRobot(robot.Id, reason));
            }
        }

        return new Plan(tracks) { Method = Name, Unrouted = unrouted };
    }
}
