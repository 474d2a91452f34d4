using System.Numerics;
using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Planning;

/// <summary>A box about a bug's home and path, and so about its umbilical too. Bugs whose boxes are apart cannot meet.</summary>
internal readonly record struct Box(Vector2 Least, Vector2 Most)
{
    // Covers the rounding to single precision, at the farthest that a coordinate may be.
    private const float PadMm = 0.002f;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Box About(Vec2 home, params ReadOnlySpan<Vec2> path)
    {
        var least = new Vector2((float)home.X, (float)home.Y);
        var most = least;
        foreach (var place in path)
        {
            var point = new Vector2((float)place.X, (float)place.Y);
            least = Vector2.MinNative(least, point);
            most = Vector2.MaxNative(most, point);
        }

        return new Box(least, most).Grown(PadMm);
    }

    public Box Grown(double by) => new(Least - new Vector2((float)by), Most + new Vector2((float)by));

    // No short cuts: which comparison fails is hard to predict, so four cost less than a branch.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Meets(in Box other) =>
        (Least.X <= other.Most.X) & (other.Least.X <= Most.X) & (Least.Y <= other.Most.Y) & (other.Least.Y <= Most.Y);
}
