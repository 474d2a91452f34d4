using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>One image of a flat grid of known dots, held at any unknown tilt and distance.</summary>
public sealed record GridView(IReadOnlyList<GridDot> Dots);

/// <summary>A dot's place on the grid, and where the camera saw it.</summary>
public readonly record struct GridDot(Vec2 GridMm, Vec2 SeenPx);
