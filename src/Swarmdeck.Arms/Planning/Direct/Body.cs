using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using static Swarmdeck.Core.Geometry.WideMath;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>Where a body's segment is at consecutive ticks, one to a lane, in millimetres.</summary>
internal struct Block
{
    /// <summary>From the body's origin to its elbow.</summary>
    public Vec2Wide Elbow;

    /// <summary>From the elbow to the tip.</summary>
    public Vec2Wide Along;
}

/// <summary>How much of its goal a robot still has to meet.</summary>
internal enum Duty
{
    Arrive,

    /// <summary>It has given up its goal, and may end anywhere.</summary>
    KeepClear,

    StayPut,
}

/// <summary>A robot or a keep-out, with its path sampled at every tick.</summary>
internal sealed class Body
{
    private readonly Segment fixedAt;
    private readonly Ramps ramps;

    public Body(Crowd crowd, int index, Ramps ramps)
    {
        this.ramps = ramps;
        Path = ramps.NewPath();
        Index = index;
        Arm = crowd.Arms.ElementAtOrDefault(index);
        fixedAt = crowd.StartOf(index);
        Duty = crowd.Moves(index) ? Duty.Arrive : Duty.StayPut;
        OriginMm = Arm?.BaseMm ?? fixedAt.From;
        var along = fixedAt.To - fixedAt.From;
        InverseSquare = (float)(1 / Math.Max(along.LengthSquared, 1e-9));
        Array.Fill(Blocks, new Block { Along = Vec2Wide.All(new Vector2((float)along.X, (float)along.Y)) });
        if (Arm is not null)
        {
            InverseAlpha = (float)(1 / Arm.AlphaMm);
            InverseBeta = (float)(1 / Arm.BetaMm);
            Start = crowd.Problem.Robots[index].StartDeg;
            Goal = crowd.Problem.Robots[index].GoalDeg;
        }

        GoStraightTo(Duty == Duty.Arrive ? Goal : Start);
    }

    public static int BlockCount => JointPath.Ticks / Vector<float>.Count;

    public int Index { get; }

    /// <summary>Null for a keep-out.</summary>
    public Arm? Arm { get; }

    public Vec2 OriginMm { get; }

    /// <summary>One over its segment's squared length.</summary>
    public float InverseSquare { get; }

    /// <summary>One over the length of a robot's alpha arm.</summary>
    public float InverseAlpha { get; }

    /// <summary>One over the length of its beta arm.</summary>
    public float InverseBeta { get; }

    public Joints Start { get; }

    public Joints Goal { get; }

    public Duty Duty { get; set; }

    public bool MayMove => Duty != Duty.StayPut;

    /// <summary>Why it does not have to arrive.</summary>
    public string? Excuse { get; set; }

    public JointPath Sketch { get; } = new();

    /// <summary>The sketch as it is driven.</summary>
    public JointPath Path { get; }

    public Block[] Blocks { get; } = new Block[BlockCount];

    public Link[] Links { get; set; } = [];

    /// <summary>Its path has changed since its clearances were last followed between the ticks.</summary>
    public bool Unproven { get; set; } = true;

    public Segment SegmentAt(double tick) => Arm?.SegmentAt(Path.At(tick)) ?? fixedAt;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WidePlacement AlphaAt(in Block block, Vec2Wide baseMm) => new(baseMm, block.Elbow * InverseAlpha);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WidePlacement BetaAt(in Block block, Vec2Wide baseMm) => new(baseMm + block.Elbow, block.Along * InverseBeta);

    public void GoStraightTo(Joints end)
    {
        Sketch.Straight(Start, end, ramps.LastStep);
        Redraw();
    }

    /// <summary>Makes the path and its samples follow the sketch.</summary>
    public void Redraw()
    {
        ramps.Apply(Sketch, Path);
        Sample(Path, Blocks, 0, BlockCount - 1);
        Unproven = true;
    }

    /// <summary>Works out where this arm would be at the ticks of some blocks, if it took a path. A keep-out's blocks stay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(JointPath path, Block[] into, int firstBlock, int lastBlock)
    {
        if (Arm is not { } arm)
            return;
        var leg = 1;
        for (var block = firstBlock; block <= lastBlock; block++)
        {
            var firstTick = block * Vector<float>.Count;
            var endTick = firstTick + Vector<float>.Count;
            var ticks = Vector<float>.Indices + Wide(firstTick);
            while (path[leg].Tick < firstTick)
                leg++;

            // Each leg in the block adds as much of its turn as each tick has behind it.
            var legStart = path[leg - 1].Pose + arm.Zero;
            var alphaDeg = Wide((float)legStart.AlphaDeg);
            var betaDeg = Wide((float)legStart.BetaDeg);
            for (var knot = leg; knot < path.Count && path[knot - 1].Tick < endTick; knot++)
            {
                ref var from = ref path[knot - 1];
                ref var to = ref path[knot];
                var share = Clamp((ticks - Wide(from.Tick)) * (1f / (to.Tick - from.Tick)), 0, 1);
                alphaDeg += share * (float)(to.Pose.AlphaDeg - from.Pose.AlphaDeg);
                betaDeg += share * (float)(to.Pose.BetaDeg - from.Pose.BetaDeg);
            }

            ref var sampled = ref into[block];
            sampled.Elbow = Vec2Wide.FromDegrees(alphaDeg) * (float)arm.AlphaMm;
            sampled.Along = Vec2Wide.FromDegrees(alphaDeg + betaDeg) * (float)arm.BetaMm;
        }
    }
}
