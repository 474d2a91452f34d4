using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>Where a segment is at each of a vector of ticks: its elbow from the body's origin, and its tip from the elbow.</summary>
internal struct Block
{
    public Vector<float> ElbowX, ElbowY, AlongX, AlongY;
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

    public Body(Crowd crowd, int index)
    {
        Index = index;
        Arm = crowd.Arms.ElementAtOrDefault(index);
        fixedAt = crowd.StartOf(index);
        Duty = crowd.Moves(index) ? Duty.Arrive : Duty.StayPut;
        OriginMm = Arm?.BaseMm ?? fixedAt.From;
        var along = fixedAt.To - fixedAt.From;
        InverseSquare = (float)(1 / Math.Max(along.LengthSquared, 1e-9));
        Array.Fill(Blocks, new Block { AlongX = Lanes.Of((float)along.X), AlongY = Lanes.Of((float)along.Y) });
        if (Arm is not null)
        {
            Start = crowd.Problem.Robots[index].StartDeg;
            Goal = crowd.Problem.Robots[index].GoalDeg;
        }
        Path.Straight(Start, Duty == Duty.Arrive ? Goal : Start);
        Sample(Path, Blocks, 0, BlockCount - 1);
    }

    public static int BlockCount => JointPath.Ticks / Vector<float>.Count;

    public int Index { get; }

    /// <summary>Null for a keep-out.</summary>
    public Arm? Arm { get; }

    public Vec2 OriginMm { get; }

    /// <summary>One over its segment's squared length.</summary>
    public float InverseSquare { get; }

    public Joints Start { get; }

    public Joints Goal { get; }

    public Duty Duty { get; set; }

    /// <summary>Why it does not have to arrive.</summary>
    public string? Excuse { get; set; }

    public JointPath Path { get; } = new();

    public Block[] Blocks { get; } = new Block[BlockCount];

    public Link[] Links { get; set; } = [];

    /// <summary>Its path has changed since its clearances were last followed between the ticks.</summary>
    public bool Unproven { get; set; } = true;

    public Segment SegmentAt(double tick) => Arm?.SegmentAt(Path.At(tick)) ?? fixedAt;

    public void Resample()
    {
        Sample(Path, Blocks, 0, BlockCount - 1);
        Unproven = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(JointPath path, Block[] into, int firstBlock, int lastBlock)
    {
        if (Arm is not { } arm)
            return;
        var leg = 1;
        for (var block = firstBlock; block <= lastBlock; block++)
        {
            var firstTick = block * Vector<float>.Count;
            var ticks = Vector<float>.Indices + Lanes.Of(firstTick);
            while (path[leg].Tick < firstTick)
                leg++;

            // Each leg in the block adds as much of its turn as each tick has behind it.
            var from = path[leg - 1].Pose + arm.Zero;
            var alpha = Lanes.Of((float)from.AlphaDeg);
            var beta = Lanes.Of((float)from.BetaDeg);
            for (var k = leg; k < path.Count && path[k - 1].Tick < firstTick + Vector<float>.Count; k++)
            {
                var share = (ticks - Lanes.Of(path[k - 1].Tick)) * (1f / (path[k].Tick - path[k - 1].Tick));
                share = Lanes.Clamp(share, Vector<float>.Zero, Vector<float>.One);
                alpha += share * (float)(path[k].Pose.AlphaDeg - path[k - 1].Pose.AlphaDeg);
                beta += share * (float)(path[k].Pose.BetaDeg - path[k - 1].Pose.BetaDeg);
            }

            ref var sampled = ref into[block];
            sampled.ElbowX = Lanes.Cos(alpha) * (float)arm.AlphaMm;
            sampled.ElbowY = Lanes.Sin(alpha) * (float)arm.AlphaMm;
            sampled.AlongX = Lanes.Cos(alpha + beta) * (float)arm.BetaMm;
            sampled.AlongY = Lanes.Sin(alpha + beta) * (float)arm.BetaMm;
        }
    }
}
