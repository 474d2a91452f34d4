using System.Numerics;
using System.Runtime.CompilerServices;
using static Swarmdeck.Core.Geometry.WideMath;

namespace Swarmdeck.Arms.Planning.Navigation;

/// <summary>
/// One joint, alpha or beta, of every robot. Each array is by robot, padded to whole vectors, and angles include the robot's zero.
/// A method works on the vector of robots that begins at <c>first</c>.
/// </summary>
/// <param name="mostStepDeg">How far the joint turns in one step at full speed.</param>
internal sealed class JointColumns(int lanes, float mostStepDeg)
{
    // A joint's share of its step falls faster than it recovers, so that swinging dies out; the floor keeps it from stalling.
    private const float DampingOnReversal = 0.5f;
    private const float DampingRecovery = 1.3f;
    private const float LeastDampedShare = 0.02f;

    private readonly float[] goalDeg = new float[lanes];
    private readonly float[] leastDeg = new float[lanes];
    private readonly float[] mostDeg = new float[lanes];

    // The turn that was last wanted, and the share of it that was taken.
    private readonly float[] lastTurnDeg = new float[lanes];
    private readonly float[] dampedShare = [.. Enumerable.Repeat(1f, lanes)];

    public float[] AngleDeg { get; } = new float[lanes];

    /// <summary>The length of the arm that this joint turns.</summary>
    public float[] LengthMm { get; } = new float[lanes];

    public void Set(int lane, double lengthMm, double start, double goal, double least, double most)
    {
        LengthMm[lane] = (float)lengthMm;
        AngleDeg[lane] = (float)start;
        goalDeg[lane] = (float)goal;
        leastDeg[lane] = (float)least;
        mostDeg[lane] = (float)most;
    }

    public bool IsAtGoal(int robot) => AngleDeg[robot] == goalDeg[robot];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public JointState Load(int first)
    {
        var angle = new Vector<float>(AngleDeg, first);
        return new JointState { AngleDeg = angle, ToGoalDeg = new Vector<float>(goalDeg, first) - angle, LengthMm = new(LengthMm, first) };
    }

    /// <summary>As much of a turn as the joint's speed and range allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Limit(int first, in JointState joint, Vector<float> turnDeg)
    {
        var withinSpeed = Clamp(turnDeg, -mostStepDeg, mostStepDeg);
        return Clamp(withinSpeed, new Vector<float>(leastDeg, first) - joint.AngleDeg, new Vector<float>(mostDeg, first) - joint.AngleDeg);
    }

    /// <summary>Near a barrier the paper's fixed step overshoots to and fro, so a joint's step shrinks whenever it turns back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Damp(int first, Vector<float> turnDeg)
    {
        var reverses = Vector.LessThan(turnDeg * new Vector<float>(lastTurnDeg, first), Vector<float>.Zero);
        var change = Vector.ConditionalSelect(reverses, Wide(DampingOnReversal), Wide(DampingRecovery));
        var share = Clamp(new Vector<float>(dampedShare, first) * change, LeastDampedShare, 1);
        turnDeg.CopyTo(lastTurnDeg, first);
        share.CopyTo(dampedShare, first);
        return turnDeg * share;
    }

    /// <summary>Returns the new angle. A turn of all that was left lands on the goal exactly, which the sum might miss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Turn(int first, in JointState joint, Vector<float> turnDeg)
    {
        var arrives = Vector.Equals(turnDeg, joint.ToGoalDeg);
        var angle = Vector.ConditionalSelect(arrives, new Vector<float>(goalDeg, first), joint.AngleDeg + turnDeg);
        angle.CopyTo(AngleDeg, first);
        return angle;
    }
}

/// <summary>One joint of a vector of robots, as a step begins.</summary>
internal struct JointState
{
    public Vector<float> AngleDeg;
    public Vector<float> ToGoalDeg;
    public Vector<float> LengthMm;
}
