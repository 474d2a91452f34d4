using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Geometry;

public readonly record struct Segment(Vec2 From, Vec2 To)
{
    public double DistanceTo(Vec2 point)
    {
        var along = To - From;
        var share = along.LengthSquared > 0 ? Math.Clamp((point - From).Dot(along) / along.LengthSquared, 0, 1) : 0;
        return point.DistanceTo(From + along * share);
    }

    public double DistanceTo(Segment other) => Straddles(other) && other.Straddles(this)
        ? 0
        : Math.Min(Math.Min(DistanceTo(other.From), DistanceTo(other.To)), Math.Min(other.DistanceTo(From), other.DistanceTo(To)));

    private bool Straddles(Segment other) => (To - From).Cross(other.From - From) * (To - From).Cross(other.To - From) < 0;
}
