using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Arms.Planning.Navigation;

/// <summary>A run of the navigation function.</summary>
/// <param name="ConvergedS">
/// By robot: since when it had been within the convergence distance as the descent ended; null if it was not.
/// </param>
/// <param name="LeastSpareMm">The least clearance beyond d at any step: of tips, or of whole arms.</param>
internal sealed record Descent(Plan Plan, IReadOnlyList<double?> ConvergedS, double LeastSpareMm);

/// <summary>The paper's method. As a planner it acts on whole arms, since keeping the tips apart does not make a safe plan.</summary>
internal sealed class NavigationPlanner : IPlanner<ArmProblem>
{
    /// <summary>Three times the motion that the paper reports.</summary>
    private const int MostDescentSteps = 750;

    private const int LandingSteps = 50;

    /// <summary>Vectors of robots that one thread takes at a time.</summary>
    private const int Batch = 32;

    public string Name => "dnf";

    public Plan Plan(ArmProblem problem, PlanningBudget budget) => Descend(problem, wholeArms: true, budget).Plan;

    /// <param name="wholeArms">
    /// Without it this is the paper's own law: tips only, no joint limits, and nothing to hold a robot back.
    /// </param>
    public Descent Descend(ArmProblem problem, bool wholeArms, PlanningBudget budget)
    {
        var crowd = new Crowd(problem, beyondMm: (Swarm.Envelope - 1) * 2 * problem.Geometry.BufferMm);
        var swarm = new Swarm(crowd, wholeArms);
        var allowance = new Allowance(budget);
        var recorders = crowd.Arms.Select((arm, robot) => new TrackRecorder(arm, problem.Robots[robot].StartDeg, swarm.StepS)).ToArray();
        var lastAway = new int[swarm.Robots];
        var leastSpareMm = new float[swarm.Robots];
        Array.Fill(leastSpareMm, float.MaxValue);
        var steps = 0;
        var landing = false;
        var options = new ParallelOptions { CancellationToken = budget.Cancellation };

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void StepBatch(int batch)
        {
            for (var group = batch * Batch; group < Math.Min(swarm.Groups, (batch + 1) * Batch); group++)
                swarm.Step(group, landing);
            var width = Batch * Vector<float>.Count;
            for (var robot = batch * width; robot < Math.Min(swarm.Robots, (batch + 1) * width); robot++)
            {
                recorders[robot].Add(new Joints(swarm.Alpha[robot], swarm.Beta[robot]) - crowd.Arms[robot].Zero, swarm.SpareMm[robot]);
                leastSpareMm[robot] = Math.Min(leastSpareMm[robot], swarm.SpareMm[robot]);
                if (!landing && swarm.MissMm[robot] > swarm.ConvergenceMm)
                    lastAway[robot] = steps;
            }
        }

        void Step()
        {
            steps++;
            Parallel.For(0, (swarm.Groups + Batch - 1) / Batch, options, StepBatch);
            swarm.Commit();
        }

        do
            Step();
        while (steps < MostDescentSteps && Array.IndexOf(lastAway, steps) >= 0 && !allowance.IsOverdue);
        var convergedS = Array.ConvertAll(lastAway, step => step < steps ? step * swarm.StepS : (double?)null);

        landing = true;
        for (var left = wholeArms ? LandingSteps : 0; left > 0 && !Enumerable.Range(0, swarm.Robots).All(swarm.IsAtGoal); left--)
            Step();

        var tracks = problem.Robots.Select((robot, index) =>
            new Track(robot.Id, recorders[index].Finish(swarm.IsAtGoal(index) && !robot.Disabled ? (Joints)robot.GoalDeg : null))).ToList();
        var unrouted = problem.Robots
            .Where((robot, index) => robot.GoalDeg.DistanceTo(Joints.Of(tracks[index].Points[^1])) > ArmProblem.Slack)
            .Select(robot => new UnroutedRobot(robot.Id, robot.Disabled
                ? "It is disabled." : "The navigation function left it short of its goal."));
        return new Descent(new Plan(tracks) { Method = Name, Unrouted = [.. unrouted] }, convergedS, leastSpareMm.Min());
    }
}
