using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using static Swarmdeck.Core.Geometry.WideMath;

namespace Swarmdeck.Arms.Planning.Navigation;

/// <summary>
/// Every robot under the decentralised navigation function (Makarem et al. 2014), one to a vector lane. The paper's lengths and times
/// are scaled to the instrument by its patrol radius and its alpha speed; on the paper's own set-up both factors are 1. As there, d is
/// the least distance allowed between two robots, and D the distance at which they begin to repel.
/// <para>A <see cref="Step"/> of one group, that is one vector of robots:</para>
/// <list type="number">
/// <item><see cref="Attract"/>: the goal pulls on each arm.</item>
/// <item><see cref="Repel"/>: each neighbour within D pushes on it.</item>
/// <item><see cref="Turn"/>: the joints follow the torques, as far as speed, range and clearance allow.</item>
/// </list>
/// </summary>
internal sealed class NavigationFunction
{
    /// <summary>D over d.</summary>
    public const float Envelope = 2;

    // Tables 3 and 4 of the paper.
    private const double PaperReachMm = 7;
    private const double PaperSpeedDegPerS = 180;
    private const double PaperStepS = 0.01;
    private const double PaperConvergenceMm = 0.1;
    private const float Attraction = 1;
    private const float Repulsion = 0.05f;

    /// <summary>Joints do not wrap, so a whole arm is drawn to a pose at most this far along the way to its goal.</summary>
    private const float LeadDeg = 60;

    /// <summary>A whole arm uses at most this share of its spare clearance in one step, so two together never use it all.</summary>
    private const float StepShare = 0.25f;

    /// <summary>The paper's joints have no limits; no descent turns this far.</summary>
    private const double UnboundedDeg = 1e6;

    // Floors under two divisors, which keep the push finite at d and the step defined for an arm at rest.
    private const float LeastGapMm2 = 1e-4f;
    private const float LeastSweepMm = 1e-9f;

    private const float RadiansPerDeg = MathF.PI / 180;

    private readonly Crowd crowd;
    private readonly bool wholeArms;

    /// <summary>Null unless whole arms have outlines.</summary>
    private readonly OutlineRepulsion? outlines;

    private readonly JointColumns alphas;
    private readonly JointColumns betas;
    private readonly NeighbourSlots slots;

    /// <summary>The length on this instrument of one of the paper's millimetres.</summary>
    private readonly float unitMm;

    /// <summary>D - d: a neighbour further off than this may go unseen, so no more can be counted on.</summary>
    private readonly float mostSpareMm;

    // By body: x and y of the elbow from the origin, then of the tip from the elbow. A step reads one and writes the other.
    private Vector4[] segments;
    private Vector4[] nextSegments;

    public NavigationFunction(Crowd crowd, bool wholeArms)
    {
        var geometry = crowd.Problem.Geometry;
        this.crowd = crowd;
        this.wholeArms = wholeArms;
        outlines = wholeArms && crowd.Shape is not null ? new OutlineRepulsion(crowd) : null;
        Robots = crowd.Arms.Length;
        Groups = (Robots + Vec2Wide.Width - 1) / Vec2Wide.Width;
        unitMm = (float)((geometry.AlphaMm + geometry.BetaMm) / PaperReachMm);
        var scaledStepS = PaperStepS * PaperSpeedDegPerS / geometry.SpeedDegPerS.X;
        StepS = Math.Max(1, Math.Round(scaledStepS / ArmPlanners.ClockS)) * ArmPlanners.ClockS;

        var lanes = Groups * Vec2Wide.Width;
        alphas = new JointColumns(lanes, (float)(geometry.SpeedDegPerS.X * StepS));
        betas = new JointColumns(lanes, (float)(geometry.SpeedDegPerS.Y * StepS));
        SpareMm = new float[lanes];
        MissMm = new float[lanes];

        // The lanes left over in the last group repeat the last robot.
        for (var lane = 0; lane < lanes; lane++)
            SetLane(lane, Math.Min(lane, Robots - 1));

        slots = new NeighbourSlots(crowd, Groups);
        mostSpareMm = (float)((Envelope - 1) * crowd.WidthMm);
        segments = [.. Enumerable.Range(0, crowd.Bodies).Select(StartSegment)];
        nextSegments = [.. segments];
    }

    public int Robots { get; }

    public int Groups { get; }

    public double StepS { get; }

    public double ConvergenceMm => PaperConvergenceMm * unitMm;

    /// <summary>Before the last step: the least clearance beyond d that each robot had, up to D - d.</summary>
    public float[] SpareMm { get; }

    /// <summary>Before the last step: how far each tip, or the worse end of each whole arm, was from its goal.</summary>
    public float[] MissMm { get; }

    /// <summary>
    /// Minus the gradient of equation 2's collision term, with its sign mended, over the vector from the other robot to this.
    /// Inside the envelope the term is (D² - r²) / (r² - d²). Its derivative by r² is -(D² - d²) / (r² - d²)², and the gradient of
    /// r² is twice the vector, which gives 2 (D² - d²) / (r² - d²)².
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Push(Vector<float> squaredMm2, Vector<float> clearanceMm2)
    {
        var envelopeMm2 = clearanceMm2 * (Envelope * Envelope);
        var gapMm2 = Vector.MaxNative(squaredMm2 - clearanceMm2, Wide(LeastGapMm2));
        var push = (envelopeMm2 - clearanceMm2) * 2 / (gapMm2 * gapMm2);
        return Vector.ConditionalSelect(Vector.LessThan(squaredMm2, envelopeMm2), push, Vector<float>.Zero);
    }

    /// <summary>A robot's angles, with its zeros included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Joints PoseOf(int robot) => new(alphas.AngleDeg[robot], betas.AngleDeg[robot]);

    public bool IsAtGoal(int robot) => alphas.IsAtGoal(robot) && betas.IsAtGoal(robot);

    /// <summary>Makes the step that every group has taken the present.</summary>
    public void Commit() => (segments, nextSegments) = (nextSegments, segments);

    /// <summary>Moves one vector of robots by equations 3 and 4. Groups may step on several threads at once.</summary>
    /// <param name="landing">Leaves out the repulsion and closes on the goal's own angles, which the paper never needs to reach.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(int group, bool landing)
    {
        Unsafe.SkipInit(out GroupState arms);
        arms.First = group * Vec2Wide.Width;
        arms.Alpha = alphas.Load(arms.First);
        arms.Beta = betas.Load(arms.First);
        arms.Elbow = Vec2Wide.FromDegrees(arms.Alpha.AngleDeg) * arms.Alpha.LengthMm;
        arms.BetaArm = Vec2Wide.FromDegrees(arms.Alpha.AngleDeg + arms.Beta.AngleDeg) * arms.Beta.LengthMm;
        Attract(ref arms);
        arms.BodyMoment = Vector<float>.Zero;
        if (outlines is null)
            Repel(ref arms, group);
        else
            RepelOutlines(ref arms, outlines);
        Turn(arms, landing);
    }

    private Vector4 StartSegment(int body)
    {
        var segment = crowd.StartOf(body);
        var elbow = segment.From - NeighbourSlots.OriginMm(crowd, body);
        var along = segment.To - segment.From;
        return new Vector4((float)elbow.X, (float)elbow.Y, (float)along.X, (float)along.Y);
    }

    private void SetLane(int lane, int index)
    {
        var arm = crowd.Arms[index];
        var robot = crowd.Problem.Robots[index];
        var unbounded = new Joints(UnboundedDeg, UnboundedDeg);
        var start = arm.Zero + (Joints)robot.StartDeg;
        var goal = arm.Zero + (Joints)robot.GoalDeg;
        var least = arm.Zero + (wholeArms ? arm.Least : unbounded * -1);
        var most = arm.Zero + (wholeArms ? arm.Most : unbounded);
        if (robot.Disabled)
        {
            goal = start;
            least = start;
            most = start;
        }

        alphas.Set(lane, arm.AlphaMm, start.AlphaDeg, goal.AlphaDeg, least.AlphaDeg, most.AlphaDeg);
        betas.Set(lane, arm.BetaMm, start.BetaDeg, goal.BetaDeg, least.BetaDeg, most.BetaDeg);
    }

    /// <summary>
    /// Equation 2's goal term is the squared miss in the paper's units, so its pull is twice the miss. A whole arm is pulled by the
    /// elbow as well as the tip, or it might settle in the mirror pose.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Attract(ref GroupState arms)
    {
        var furthestDeg = Vector.MaxNative(Vector.Abs(arms.Alpha.ToGoalDeg), Vector.Abs(arms.Beta.ToGoalDeg));
        var leadShare = wholeArms ? Wide(LeadDeg) / Vector.MaxNative(Wide(LeadDeg), furthestDeg) : Wide(1);
        var alphaAimDeg = arms.Alpha.AngleDeg + arms.Alpha.ToGoalDeg * leadShare;
        var betaArmAimDeg = alphaAimDeg + arms.Beta.AngleDeg + arms.Beta.ToGoalDeg * leadShare;

        var elbowMiss = Vec2Wide.FromDegrees(alphaAimDeg) * arms.Alpha.LengthMm - arms.Elbow;
        var tipMiss = elbowMiss + Vec2Wide.FromDegrees(betaArmAimDeg) * arms.Beta.LengthMm - arms.BetaArm;
        if (!wholeArms)
            elbowMiss = default;
        Vector.SquareRoot(Vector.MaxNative(tipMiss.LengthSquared, elbowMiss.LengthSquared)).CopyTo(MissMm, arms.First);

        var pull = 2 * Attraction / (unitMm * unitMm);
        arms.Force = (tipMiss + elbowMiss) * pull;
        arms.ElbowMoment = arms.BetaArm.Cross(tipMiss) * pull;
    }

    /// <summary>Adds each neighbour's push, at the point of the arm that is nearest to it, and notes the clearance to spare.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Repel(ref GroupState arms, int group)
    {
        var width = Vec2Wide.Width;
        var spareMm = Wide(mostSpareMm);
        Span<float> gathered = stackalloc float[4 * Vector<float>.Count];
        for (var slot = slots.FirstOfGroup[group]; slot < slots.FirstOfGroup[group + 1]; slot += width)
        {
            var offset = new Vec2Wide(new Vector<float>(slots.OffsetXMm, slot), new Vector<float>(slots.OffsetYMm, slot));
            var towardsMm2 = arms.Elbow.Dot(offset) + Vector.MaxNative(arms.BetaArm.Dot(offset), Vector<float>.Zero);
            if (Vector.LessThanAll(towardsMm2, new Vector<float>(slots.AlertMm2, slot)))
                continue;

            // Each lane has a different neighbour, whose four numbers are dealt out to four vectors.
            for (var lane = 0; lane < width; lane++)
            {
                var segment = segments[slots.Body[slot + lane]];
                gathered[lane] = segment.X;
                gathered[width + lane] = segment.Y;
                gathered[2 * width + lane] = segment.Z;
                gathered[3 * width + lane] = segment.W;
            }

            var otherElbow = new Vec2Wide(new Vector<float>(gathered), new Vector<float>(gathered[width..])) + offset - arms.Elbow;
            var otherArm = new Vec2Wide(new Vector<float>(gathered[(2 * width)..]), new Vector<float>(gathered[(3 * width)..]));
            var nearest = new NearestApproach(arms.BetaArm - otherElbow - otherArm);
            if (wholeArms)
                nearest.SearchWholeArms(arms.BetaArm, otherElbow, otherArm);

            var clearanceMm = new Vector<float>(slots.ClearanceMm, slot);
            spareMm = Vector.MinNative(spareMm, Vector.SquareRoot(nearest.SquaredMm2) - clearanceMm);
            var push = Push(nearest.SquaredMm2, clearanceMm * clearanceMm) * Repulsion;
            arms.Force += nearest.Line * push;
            arms.ElbowMoment += push * nearest.ShareOfArm * arms.BetaArm.Cross(nearest.Line);
        }

        arms.SpareMm = spareMm;
        spareMm.CopyTo(SpareMm, arms.First);
    }

    /// <summary>The same for robots with outlines, one lane at a time.</summary>
    private void RepelOutlines(ref GroupState arms, OutlineRepulsion repulsion)
    {
        Func<int, Segment> segmentOf = SegmentOf;
        for (var lane = 0; lane < Math.Min(Vec2Wide.Width, Robots - arms.First); lane++)
        {
            var robot = arms.First + lane;
            var (baseMoment, elbowMoment, spareMm) = repulsion.On(robot, PoseOf(robot) - crowd.Arms[robot].Zero, segmentOf);
            arms.ElbowMoment = arms.ElbowMoment.WithElement(lane, arms.ElbowMoment[lane] + Repulsion * (float)elbowMoment);
            arms.BodyMoment = arms.BodyMoment.WithElement(lane, Repulsion * (float)(baseMoment - elbowMoment));
            SpareMm[robot] = (float)spareMm;
        }

        arms.SpareMm = new Vector<float>(SpareMm, arms.First);
    }

    private Segment SegmentOf(int body)
    {
        var segment = segments[body];
        var elbowMm = NeighbourSlots.OriginMm(crowd, body) + new Vec2(segment.X, segment.Y);
        return new Segment(elbowMm, elbowMm + new Vec2(segment.Z, segment.W));
    }

    /// <summary>By the chain rule, a force turns beta by its moment about the elbow, and alpha by its moment about the base.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn(in GroupState arms, bool landing)
    {
        const float DegPerMoment = (float)PaperStepS / RadiansPerDeg;
        var first = arms.First;
        var baseMoment = arms.BodyMoment + arms.ElbowMoment + arms.Elbow.X * arms.Force.Y - arms.Elbow.Y * arms.Force.X;
        var alphaTurnDeg = alphas.Limit(first, arms.Alpha, landing ? arms.Alpha.ToGoalDeg : baseMoment * DegPerMoment);
        var betaTurnDeg = betas.Limit(first, arms.Beta, landing ? arms.Beta.ToGoalDeg : arms.ElbowMoment * DegPerMoment);
        if (wholeArms && !landing)
        {
            alphaTurnDeg = alphas.Damp(first, alphaTurnDeg);
            betaTurnDeg = betas.Damp(first, betaTurnDeg);
        }

        if (wholeArms)
        {
            // No point moves further than the arc of the elbow plus that of the tip about the elbow.
            var shape = crowd.Shape;
            var elbowArc = Vector.Abs(alphaTurnDeg) * Vector.MaxNative(arms.Alpha.LengthMm, Wide((float)(shape?.Alpha.RadiusMm ?? 0)));
            var tipArc = Vector.Abs(alphaTurnDeg + betaTurnDeg) * (shape is null ? arms.Beta.LengthMm : Wide((float)shape.Beta.RadiusMm));
            var sweepMm = Vector.MaxNative((elbowArc + tipArc) * RadiansPerDeg, Wide(LeastSweepMm));
            var safeShare = Clamp(arms.SpareMm * StepShare / sweepMm, 0, 1);
            alphaTurnDeg *= safeShare;
            betaTurnDeg *= safeShare;
        }

        var alphaDeg = alphas.Turn(first, arms.Alpha, alphaTurnDeg);
        var betaDeg = betas.Turn(first, arms.Beta, betaTurnDeg);
        var elbow = Vec2Wide.FromDegrees(alphaDeg) * arms.Alpha.LengthMm;
        var betaArm = Vec2Wide.FromDegrees(alphaDeg + betaDeg) * arms.Beta.LengthMm;
        for (var lane = 0; lane < Math.Min(Vec2Wide.Width, Robots - first); lane++)
            nextSegments[first + lane] = new Vector4(elbow.X[lane], elbow.Y[lane], betaArm.X[lane], betaArm.Y[lane]);
    }

    /// <summary>What the phases of a step hand on to each other.</summary>
    private struct GroupState
    {
        /// <summary>The robot in the first lane.</summary>
        public int First;

        public JointState Alpha;
        public JointState Beta;

        /// <summary>From the base to the elbow.</summary>
        public Vec2Wide Elbow;

        /// <summary>From the elbow to the tip.</summary>
        public Vec2Wide BetaArm;

        /// <summary>The sum of the forces on the beta arm.</summary>
        public Vec2Wide Force;

        /// <summary>The sum of their moments about the elbow.</summary>
        public Vector<float> ElbowMoment;

        /// <summary>What turns alpha beside those forces and their moments.</summary>
        public Vector<float> BodyMoment;

        /// <summary>The least clearance beyond d.</summary>
        public Vector<float> SpareMm;
    }
}
