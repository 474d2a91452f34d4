using System.Runtime.CompilerServices;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Planning.Direct;

/// <summary>Where a rigid part lies at each tick of a block: its origin, and the unit vector of its +x.</summary>
internal readonly struct WidePlacement(Vec2Wide originMm, Vec2Wide way)
{
    public readonly Vec2Wide OriginMm = originMm;
    public readonly Vec2Wide Way = way;

    /// <summary>From the origin to one of its points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec2Wide Turn(float x, float y) => new(Way.X * x - Way.Y * y, Way.Y * x + Way.X * y);
}
