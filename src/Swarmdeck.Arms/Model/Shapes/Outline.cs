using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Model.Shapes;

/// <summary>A rigid part's polygon, cut into convex pieces.</summary>
internal sealed class Outline
{
    /// <exception cref="InputException">It is no simple polygon, or is too large.</exception>
    public Outline(IReadOnlyList<Vec2> cornersMm, string key)
    {
        RadiusMm = Require.InRange(cornersMm.Max(corner => corner.Length), 0, ArmGeometry.LongestMm, $"The reach of {key}");
        CornersMm = Polygons.Tidied(cornersMm, key);
        Pieces = [.. Polygons.ConvexPieces(CornersMm).Select(piece => new ConvexPiece(piece))];
    }

    /// <summary>Anticlockwise.</summary>
    public Vec2[] CornersMm { get; }

    public ConvexPiece[] Pieces { get; }

    /// <summary>From the axis that it turns about to its furthest corner.</summary>
    public double RadiusMm { get; }

    /// <summary>The least <see cref="ConvexPiece.DistanceTo"/> between any of its pieces and any of some others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double DistanceTo(ConvexPiece[] others, Placement theirs, Precision precision)
    {
        var leastMm = double.MaxValue;
        foreach (var piece in Pieces)
        {
            foreach (var other in others)
                leastMm = double.MinNative(leastMm, piece.DistanceTo(other, theirs, precision));
        }

        return leastMm;
    }
}
