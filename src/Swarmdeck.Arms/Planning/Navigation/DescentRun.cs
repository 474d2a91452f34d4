using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Arms.Planning.Navigation;

/// <summary>Steps every robot down the navigation function, on all cores, and records where each goes.</summary>
internal sealed class DescentRun
{
    /// <summary>Vectors of robots that one thread takes at a time: enough to outweigh the cost of handing out the work.</summary>
    private const int GroupsPerBatch = 32;

    private readonly Crowd crowd;
    private readonly NavigationFunction function;
    private readonly ParallelOptions options;

    // By robot.
    private readonly TrackRecorder[] recorders;
    private readonly int[] lastStepAway;
    private readonly float[] leastSpareMm;

    private bool landing;

    public DescentRun(ArmProblem problem, bool wholeArms, CancellationToken cancellation)
    {
        crowd = new Crowd(problem, beyondShare: NavigationFunction.Envelope - 1);
        function = new NavigationFunction(crowd, wholeArms);
        options = JobRunner.OnEveryCore(cancellation);
        recorders = [.. crowd.Arms.Select((arm, robot) => new TrackRecorder(arm, problem.Robots[robot].StartDeg, function.StepS))];
        lastStepAway = new int[function.Robots];
        leastSpareMm = new float[function.Robots];
        Array.Fill(leastSpareMm, float.MaxValue);
    }

    public double StepS => function.StepS;

    public int Steps { get; private set; }

    /// <summary>Whether every robot was within the convergence distance at the last step.</summary>
    public bool HasConverged => Array.IndexOf(lastStepAway, Steps) < 0;

    public bool HasLanded => Enumerable.Range(0, function.Robots).All(function.IsAtGoal);

    public double LeastSpareMm => leastSpareMm.Min();

    /// <summary>By robot: since when it has been within the convergence distance; null if it is not.</summary>
    public double?[] ConvergedS() => Array.ConvertAll(lastStepAway, step => step < Steps ? step * function.StepS : (double?)null);

    /// <summary>From now on each joint makes straight for its goal.</summary>
    public void BeginLanding() => landing = true;

    public void Step()
    {
        Steps++;
        var batches = (function.Groups + GroupsPerBatch - 1) / GroupsPerBatch;
        Parallel.For(0, batches, options, StepBatch);
        function.Commit();
    }

    /// <summary>The points of a robot's track.</summary>
    public List<double[]> Finish(int index)
    {
        var robot = crowd.Problem.Robots[index];
        var arrived = function.IsAtGoal(index) && !robot.Disabled;
        return recorders[index].Finish(arrived ? (Joints)robot.GoalDeg : null);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepBatch(int batch)
    {
        var firstGroup = batch * GroupsPerBatch;
        var endGroup = Math.Min(function.Groups, firstGroup + GroupsPerBatch);
        for (var group = firstGroup; group < endGroup; group++)
            function.Step(group, landing);

        var endRobot = Math.Min(function.Robots, endGroup * Vec2Wide.Width);
        for (var robot = firstGroup * Vec2Wide.Width; robot < endRobot; robot++)
        {
            var spareMm = function.SpareMm[robot];
            recorders[robot].Add(function.PoseOf(robot) - crowd.Arms[robot].Zero, spareMm);
            leastSpareMm[robot] = Math.Min(leastSpareMm[robot], spareMm);
            if (!landing && function.MissMm[robot] > function.ConvergenceMm)
                lastStepAway[robot] = Steps;
        }
    }
}
