using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>A target and where its light lands on the plate. At a position angle of 0, +x is east and +y north.</summary>
public sealed record PlateTarget(Target Target, Vec2 PositionMm)
{
    /// <summary>It is in no file, but a place on blank sky that is on offer for a quota, so nobody misses it if it gets no fibre.</summary>
    public bool IsGenerated { get; init; }
}
