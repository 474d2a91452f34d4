using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Simulation;

/// <summary>
/// A rigid piece of metal in the simulator: all within a radius of a closed line of edges. It is tested edge against edge.
/// </summary>
/// <param name="cornersMm">In its own coordinates. Two make a rod.</param>
internal sealed class SolidPart(Vec2[] cornersMm, double radiusMm)
{
    private readonly Vec2[] placedMm = new Vec2[cornersMm.Length];
    private Box box;

    private double RadiusMm => radiusMm;

    private int Edges => placedMm.Length == 2 ? 1 : placedMm.Length;

    /// <param name="towardsMm">A point on its +x.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(Vec2 originMm, Vec2 towardsMm)
    {
        var along = (towardsMm - originMm) / towardsMm.DistanceTo(originMm);
        var across = new Vec2(-along.Y, along.X);
        box = Box.Empty;
        for (var corner = 0; corner < placedMm.Length; corner++)
        {
            placedMm[corner] = originMm + along * cornersMm[corner].X + across * cornersMm[corner].Y;
            box = box.With(placedMm[corner]);
        }
    }

    /// <summary>Whether the gap between the two is under some size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsWithin(double gapMm, SolidPart other)
    {
        var touchingMm = gapMm + radiusMm + other.RadiusMm;
        if (box.GapTo(other.box) > touchingMm)
            return false;

        for (var mine = 0; mine < Edges; mine++)
        {
            var edge = EdgeAt(mine);
            var edgeBox = Box.Around(edge);
            if (edgeBox.GapTo(other.box) > touchingMm)
                continue;
            for (var theirs = 0; theirs < other.Edges; theirs++)
            {
                var otherEdge = other.EdgeAt(theirs);
                if (edgeBox.GapTo(Box.Around(otherEdge)) <= touchingMm && edge.DistanceTo(otherEdge) <= touchingMm)
                    return true;
            }
        }

        return false;
    }

    private Segment EdgeAt(int index) => new(placedMm[index], placedMm[index + 1 < placedMm.Length ? index + 1 : 0]);

    private readonly record struct Box(double Left, double Right, double Bottom, double Top)
    {
        public static Box Empty => new(double.MaxValue, double.MinValue, double.MaxValue, double.MinValue);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Box Around(Segment edge) => new Box(edge.From.X, edge.From.X, edge.From.Y, edge.From.Y).With(edge.To);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Box With(Vec2 point) => new(
            double.MinNative(Left, point.X), double.MaxNative(Right, point.X),
            double.MinNative(Bottom, point.Y), double.MaxNative(Top, point.Y));

        /// <summary>Along x or y, whichever is more. The true distance is no less.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double GapTo(Box other) => double.MaxNative(
            double.MaxNative(Left - other.Right, other.Left - Right), double.MaxNative(Bottom - other.Top, other.Bottom - Top));
    }
}
