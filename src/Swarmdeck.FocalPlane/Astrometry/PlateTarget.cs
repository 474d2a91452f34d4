using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>A target and where its light lands on the plate: +x east, +y north.</summary>
public sealed record PlateTarget(Target Target, Vec2 PositionMm);
