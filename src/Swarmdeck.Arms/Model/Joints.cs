using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Model;

/// <summary>A robot's two angles, as its encoders count them. In JSON they are a <see cref="Vec2"/>.</summary>
internal readonly record struct Joints(double AlphaDeg, double BetaDeg)
{
    public static implicit operator Joints(Vec2 pair) => new(pair.X, pair.Y);

    public static implicit operator Vec2(Joints joints) => new(joints.AlphaDeg, joints.BetaDeg);

    public static Joints operator +(Joints a, Joints b) => new(a.AlphaDeg + b.AlphaDeg, a.BetaDeg + b.BetaDeg);

    public static Joints operator -(Joints a, Joints b) => new(a.AlphaDeg - b.AlphaDeg, a.BetaDeg - b.BetaDeg);

    public static Joints operator *(Joints a, double factor) => new(a.AlphaDeg * factor, a.BetaDeg * factor);

    public static Joints Lerp(Joints from, Joints to, double share) => from + (to - from) * share;

    /// <summary>The angles of a track's point, [t, alpha, beta].</summary>
    public static Joints Of(double[] point) => new(point[1], point[2]);

    /// <summary>Where a track is at a time: linear between its points, and at rest after the last.</summary>
    public static Joints Along(IReadOnlyList<double[]> points, double timeS)
    {
        var low = 0;
        var high = points.Count - 1;
        if (timeS >= points[high][0])
            return Of(points[high]);
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            if (points[middle][0] <= timeS)
                low = middle;
            else
                high = middle;
        }

        var from = points[low];
        var to = points[high];
        return Lerp(Of(from), Of(to), (timeS - from[0]) / (to[0] - from[0]));
    }

    public double[] At(double timeS) => [timeS, AlphaDeg, BetaDeg];

    /// <summary>The larger of the two turns to another pose.</summary>
    public double TurnTo(Joints other) => Math.Max(Math.Abs(other.AlphaDeg - AlphaDeg), Math.Abs(other.BetaDeg - BetaDeg));

    /// <summary>How long the slower joint needs to reach another pose.</summary>
    public double TimeTo(Joints other, Joints speed) =>
        Math.Max(Math.Abs(other.AlphaDeg - AlphaDeg) / speed.AlphaDeg, Math.Abs(other.BetaDeg - BetaDeg) / speed.BetaDeg);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Joints Clamped(Joints least, Joints most) => new(
        double.MinNative(double.MaxNative(AlphaDeg, least.AlphaDeg), most.AlphaDeg),
        double.MinNative(double.MaxNative(BetaDeg, least.BetaDeg), most.BetaDeg));
}
