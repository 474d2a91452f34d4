using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Model.Shapes;

/// <summary>Where a rigid part lies: its origin, and the unit vector of its +x.</summary>
internal readonly record struct Placement(Vec2 OriginMm, Vec2 Way)
{
    /// <summary>That of something which is given in the plate's own coordinates.</summary>
    public static Placement Plate => new(default, new Vec2(1, 0));

    public Vec2 Place(Vec2 ownMm) => OriginMm + new Vec2(Way.X * ownMm.X - Way.Y * ownMm.Y, Way.Y * ownMm.X + Way.X * ownMm.Y);

    /// <summary>A direction, in this part's own axes.</summary>
    public Vec2 Own(Vec2 direction) => new(Way.Dot(direction), Way.Cross(direction));

    /// <summary>Another part, in this one's own coordinates.</summary>
    public Placement Sees(Placement other) => new(Own(other.OriginMm - OriginMm), Own(other.Way));
}
