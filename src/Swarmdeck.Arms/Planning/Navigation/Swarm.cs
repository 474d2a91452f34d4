using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using static Swarmdeck.Arms.Planning.Lanes;

namespace Swarmdeck.Arms.Planning.Navigation;

/// <summary>
/// Every robot under the decentralised navigation function (Makarem et al. 2014), one to a vector lane. The paper's lengths and times
/// are scaled to the instrument by its patrol radius and its alpha speed; on the paper's own set-up both factors are 1.
/// </summary>
internal sealed class Swarm
{
    // Tables 3 and 4 of the paper.
    private const double PaperReachMm = 7, PaperSpeedDegPerS = 180, PaperStepS = 0.01, PaperConvergenceMm = 0.1;
    public const float Attraction = 1, Repulsion = 0.05f;

    /// <summary>D over d.</summary>
    public const float Envelope = 2;

    /// <summary>Joints do not wrap, so a whole arm is drawn to a pose at most this far along the way to its goal.</summary>
    private const float LeadDeg = 60;

    /// <summary>A whole arm uses at most this share of its spare clearance in one step.</summary>
    private const float StepShare = 0.25f;

    private const float FarMm = 1e4f;
    private const float Radians = MathF.PI / 180;

    private readonly bool wholeArms;
    private readonly float unitMm, alphaStepDeg, betaStepDeg, mostSpareMm;

    // By robot, padded to whole vectors. Angles include the robot's zeros.
    private readonly float[] alphaMm, betaMm, goalAlpha, goalBeta, leastAlpha, mostAlpha, leastBeta, mostBeta;

    // By vector of robots, then joint, then lane: the turn last wanted, and the share of it that is taken.
    private readonly float[] lastTurns, tempers;

    // By vector of robots, then neighbour, then lane: the other body, its origin from this robot's base, and d.
    private readonly int[] slotStart, others;
    private readonly float[] offsetX, offsetY, clearanceMm;

    // Likewise: the other cannot be within D unless this arm's dot product with the offset passes this.
    private readonly float[] alertMm2;

    // By body: x and y of the elbow from the origin, then of the tip from the elbow. A step reads one and writes the other.
    private Vector4[] now, next;

    public Swarm(Crowd crowd, bool wholeArms)
    {
        var arms = crowd.Arms;
        var robots = crowd.Problem.Robots;
        var geometry = crowd.Problem.Geometry;
        var width = Vector<float>.Count;
        this.wholeArms = wholeArms;
        Groups = (arms.Length + width - 1) / width;
        unitMm = (float)((geometry.AlphaMm + geometry.BetaMm) / PaperReachMm);
        StepS = Math.Max(1, Math.Round(PaperStepS * PaperSpeedDegPerS / geometry.SpeedDegPerS.X / ArmPlanners.ClockS)) * ArmPlanners.ClockS;
        alphaStepDeg = (float)(geometry.SpeedDegPerS.X * StepS);
        betaStepDeg = (float)(geometry.SpeedDegPerS.Y * StepS);

        float[] Column(Func<Arm, int, double> value) =>
            [.. Enumerable.Range(0, Groups * width).Select(lane => Math.Min(lane, arms.Length - 1))
                .Select(robot => (float)value(arms[robot], robot))];
        Joints Start(Arm arm, int robot) => arm.Zero + (Joints)robots[robot].StartDeg;
        Joints Unless(Arm arm, int robot, Joints free) => robots[robot].Disabled ? Start(arm, robot) : free + arm.Zero;
        var unbounded = new Joints(1e6, 1e6);
        Joints Least(Arm arm, int robot) => Unless(arm, robot, wholeArms ? arm.Least : unbounded * -1);
        Joints Most(Arm arm, int robot) => Unless(arm, robot, wholeArms ? arm.Most : unbounded);
        (alphaMm, betaMm) = (Column((arm, _) => arm.AlphaMm), Column((arm, _) => arm.BetaMm));
        (Alpha, Beta) = (Column((arm, robot) => Start(arm, robot).AlphaDeg), Column((arm, robot) => Start(arm, robot).BetaDeg));
        goalAlpha = Column((arm, robot) => Unless(arm, robot, robots[robot].GoalDeg).AlphaDeg);
        goalBeta = Column((arm, robot) => Unless(arm, robot, robots[robot].GoalDeg).BetaDeg);
        (leastAlpha, leastBeta) = (Column((arm, robot) => Least(arm, robot).AlphaDeg), Column((arm, robot) => Least(arm, robot).BetaDeg));
        (mostAlpha, mostBeta) = (Column((arm, robot) => Most(arm, robot).AlphaDeg), Column((arm, robot) => Most(arm, robot).BetaDeg));
        lastTurns = new float[2 * Alpha.Length];
        tempers = [.. Enumerable.Repeat(1f, 2 * Alpha.Length)];
        SpareMm = new float[Alpha.Length];
        MissMm = new float[Alpha.Length];

        slotStart = new int[Groups + 1];
        for (var group = 0; group < Groups; group++)
            slotStart[group + 1] = slotStart[group] + width * crowd.Neighbours.Skip(group * width).Take(width).Max(near => near.Count);
        var slots = slotStart[Groups];
        others = new int[slots];
        offsetX = new float[slots];
        offsetY = new float[slots];
        clearanceMm = new float[slots];
        alertMm2 = [.. Enumerable.Repeat(float.MaxValue, slots)];
        Array.Fill(offsetX, FarMm);
        mostSpareMm = (float)((Envelope - 1) * crowd.Pairs.Select(pair => crowd.ClearanceMm(pair.Second)).DefaultIfEmpty(FarMm).Min());
        Vec2 Origin(int body) => body < arms.Length ? arms[body].BaseMm : crowd.StartOf(body).From;
        for (var robot = 0; robot < arms.Length; robot++)
        {
            foreach (var (rank, other) in crowd.Neighbours[robot].OrderBy(body => Origin(body).DistanceTo(Origin(robot))).Index())
            {
                var slot = slotStart[robot / width] + rank * width + robot % width;
                var offset = Origin(other) - Origin(robot);
                others[slot] = other;
                offsetX[slot] = (float)offset.X;
                offsetY[slot] = (float)offset.Y;
                clearanceMm[slot] = (float)crowd.ClearanceMm(other);
                var reachMm = other < arms.Length ? arms[other].ReachMm : crowd.StartOf(other).From.DistanceTo(crowd.StartOf(other).To);
                alertMm2[slot] = (float)(offset.Length * (offset.Length - reachMm - Envelope * clearanceMm[slot]));
            }
        }

        now = [.. Enumerable.Range(0, crowd.Bodies)
            .Select(body => (Elbow: crowd.StartOf(body).From - Origin(body), Segment: crowd.StartOf(body)))
            .Select(at => new Vector4(
                (float)at.Elbow.X, (float)at.Elbow.Y, (float)(at.Segment.To.X - at.Segment.From.X),
                    (float)(at.Segment.To.Y - at.Segment.From.Y)))];
        next = [.. now];
        Robots = arms.Length;
    }

    public int Robots { get; }

    public int Groups { get; }

    public double StepS { get; }

    public double ConvergenceMm => PaperConvergenceMm * unitMm;

    public float[] Alpha { get; }

    public float[] Beta { get; }

    /// <summary>Before the last step: the least clearance beyond d that each robot had, up to D - d.</summary>
    public float[] SpareMm { get; }

    /// <summary>Before the last step: how far each tip, or the worse end of each whole arm, was from its goal.</summary>
    public float[] MissMm { get; }

    /// <summary>
    /// Minus the gradient of equation 2's collision term, with its sign mended, over the vector from the other robot to this:
    /// the term is (D² - r²) / (r² - d²) inside the envelope.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Push(Vector<float> squared, Vector<float> leastSquared)
    {
        var outer = leastSquared * (Envelope * Envelope);
        var gap = Vector.MaxNative(squared - leastSquared, Of(1e-4f));
        return Vector.ConditionalSelect(Vector.LessThan(squared, outer), (outer - leastSquared) * 2 / (gap * gap), Vector<float>.Zero);
    }

    public bool IsAtGoal(int robot) => Alpha[robot] == goalAlpha[robot] && Beta[robot] == goalBeta[robot];

    /// <summary>Makes the step that every group has taken the present.</summary>
    public void Commit() => (now, next) = (next, now);

    /// <summary>Moves one vector of robots by equations 3 and 4. Groups may step on several threads at once.</summary>
    /// <param name="landing">Leaves out the repulsion and closes on the goal's own angles, which the paper never needs to reach.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(int group, bool landing)
    {
        var at = group * Vector<float>.Count;
        Vector<float> alpha = new(Alpha, at), beta = new(Beta, at), first = new(alphaMm, at), second = new(betaMm, at);
        Vector<float> toAlpha = new Vector<float>(goalAlpha, at) - alpha, toBeta = new Vector<float>(goalBeta, at) - beta;
        Vector<float> ex = Cos(alpha) * first, ey = Sin(alpha) * first, ux = Cos(alpha + beta) * second, uy = Sin(alpha + beta) * second;

        var furthestDeg = Vector.MaxNative(Vector.Abs(toAlpha), Vector.Abs(toBeta));
        var lead = wholeArms ? Of(LeadDeg) / Vector.MaxNative(Of(LeadDeg), furthestDeg) : Of(1);
        Vector<float> aimAlpha = alpha + toAlpha * lead, aimBeta = aimAlpha + beta + toBeta * lead;
        Vector<float> elbowX = Cos(aimAlpha) * first - ex, elbowY = Sin(aimAlpha) * first - ey;
        Vector<float> tipX = elbowX + Cos(aimBeta) * second - ux, tipY = elbowY + Sin(aimBeta) * second - uy;
        if (!wholeArms)
            elbowX = elbowY = Vector<float>.Zero;
        Vector.SquareRoot(Vector.MaxNative(tipX * tipX + tipY * tipY, elbowX * elbowX + elbowY * elbowY)).CopyTo(MissMm, at);

        // By the chain rule, a force turns beta by its moment about the elbow, and alpha by its moment about the base.
        var pull = 2 * Attraction / (unitMm * unitMm);
        var moment = (ux * tipY - uy * tipX) * pull;
        Vector<float> forceX = (tipX + elbowX) * pull, forceY = (tipY + elbowY) * pull, spare = Of(mostSpareMm);
        Span<float> gathered = stackalloc float[4 * Vector<float>.Count];
        for (var slot = slotStart[group]; slot < slotStart[group + 1]; slot += Vector<float>.Count)
        {
            Vector<float> ox = new(offsetX, slot), oy = new(offsetY, slot);
            var reach = ex * ox + ey * oy + Vector.MaxNative(ux * ox + uy * oy, Vector<float>.Zero);
            if (Vector.LessThanAll(reach, new Vector<float>(alertMm2, slot)))
                continue;
            for (var (lane, width) = (0, Vector<float>.Count); lane < width; lane++)
            {
                var other = now[others[slot + lane]];
                gathered[lane] = other.X;
                gathered[width + lane] = other.Y;
                gathered[2 * width + lane] = other.Z;
                gathered[3 * width + lane] = other.W;
            }

            var wx = new Vector<float>(gathered) + ox - ex;
            var wy = new Vector<float>(gathered[Vector<float>.Count..]) + oy - ey;
            Vector<float> vx = new(gathered[(2 * Vector<float>.Count)..]), vy = new(gathered[(3 * Vector<float>.Count)..]);
            var nearest = new Nearest(Of(1), ux - wx - vx, uy - wy - vy);
            if (wholeArms)
                nearest.Search(ux, uy, wx, wy, vx, vy);
            var least = new Vector<float>(clearanceMm, slot);
            spare = Vector.MinNative(spare, Vector.SquareRoot(nearest.Squared) - least);
            var push = Push(nearest.Squared, least * least) * Repulsion;
            forceX = forceX + push * nearest.X;
            forceY = forceY + push * nearest.Y;
            moment += push * nearest.Along * (ux * nearest.Y - uy * nearest.X);
        }

        spare.CopyTo(SpareMm, at);
        var gain = (float)PaperStepS / Radians;
        var turnAlpha = Clamp(landing ? toAlpha : (moment + ex * forceY - ey * forceX) * gain, Of(-alphaStepDeg), Of(alphaStepDeg));
        var turnBeta = Clamp(landing ? toBeta : moment * gain, Of(-betaStepDeg), Of(betaStepDeg));
        turnAlpha = Clamp(turnAlpha, new Vector<float>(leastAlpha, at) - alpha, new Vector<float>(mostAlpha, at) - alpha);
        turnBeta = Clamp(turnBeta, new Vector<float>(leastBeta, at) - beta, new Vector<float>(mostBeta, at) - beta);
        if (wholeArms)
        {
            if (!landing)
            {
                turnAlpha = Tempered(turnAlpha, 2 * at);
                turnBeta = Tempered(turnBeta, 2 * at + Vector<float>.Count);
            }
            var sweep = (Vector.Abs(turnAlpha) * first + Vector.Abs(turnAlpha + turnBeta) * second) * Radians;
            var share = Clamp(spare * StepShare / Vector.MaxNative(sweep, Of(1e-9f)), Vector<float>.Zero, Vector<float>.One);
            turnAlpha = turnAlpha * share;
            turnBeta = turnBeta * share;
        }

        alpha = Vector.ConditionalSelect(Vector.Equals(turnAlpha, toAlpha), new Vector<float>(goalAlpha, at), alpha + turnAlpha);
        beta = Vector.ConditionalSelect(Vector.Equals(turnBeta, toBeta), new Vector<float>(goalBeta, at), beta + turnBeta);
        alpha.CopyTo(Alpha, at);
        beta.CopyTo(Beta, at);
        ex = Cos(alpha) * first;
        ey = Sin(alpha) * first;
        ux = Cos(alpha + beta) * second;
        uy = Sin(alpha + beta) * second;
        for (var lane = 0; lane < Math.Min(Vector<float>.Count, Robots - at); lane++)
            next[at + lane] = new Vector4(ex[lane], ey[lane], ux[lane], uy[lane]);
    }

    /// <summary>
    /// Near a barrier the paper's fixed step overshoots to and fro, so a joint halves its step whenever it would turn back.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> Tempered(Vector<float> turn, int at)
    {
        var back = Vector.LessThan(turn * new Vector<float>(lastTurns, at), Vector<float>.Zero);
        var share = Clamp(new Vector<float>(tempers, at) * Vector.ConditionalSelect(back, Of(0.5f), Of(1.3f)), Of(0.02f), Of(1));
        turn.CopyTo(lastTurns, at);
        share.CopyTo(tempers, at);
        return turn * share;
    }

    /// <summary>The shortest line found so far from another segment to this arm, and how far along the arm it ends.</summary>
    private struct Nearest(Vector<float> along, Vector<float> x, Vector<float> y)
    {
        public Vector<float> Along = along, X = x, Y = y, Squared = x * x + y * y;

        /// <summary>The arm runs from the origin along u, and the other from w along v.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Search(Vector<float> ux, Vector<float> uy, Vector<float> wx, Vector<float> wy, Vector<float> vx, Vector<float> vy)
        {
            Vector<float> inverseU = Of(1) / (ux * ux + uy * uy), inverseV = Of(1) / (vx * vx + vy * vy + Of(1e-9f));
            var share = Share(wx, wy, ux, uy, inverseU);
            Offer(share, share * ux - wx, share * uy - wy);
            share = Share(wx + vx, wy + vy, ux, uy, inverseU);
            Offer(share, share * ux - wx - vx, share * uy - wy - vy);
            share = Share(-wx, -wy, vx, vy, inverseV);
            Offer(Vector<float>.Zero, -wx - share * vx, -wy - share * vy);
            share = Share(ux - wx, uy - wy, vx, vy, inverseV);
            Offer(Vector<float>.One, ux - wx - share * vx, uy - wy - share * vy);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Offer(Vector<float> share, Vector<float> dx, Vector<float> dy)
        {
            var squared = dx * dx + dy * dy;
            var nearer = Vector.LessThan(squared, Squared);
            Along = Vector.ConditionalSelect(nearer, share, Along);
            X = Vector.ConditionalSelect(nearer, dx, X);
            Y = Vector.ConditionalSelect(nearer, dy, Y);
            Squared = Vector.MinNative(squared, Squared);
        }
    }
}
