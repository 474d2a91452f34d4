using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Starbugs;

/// <summary>The size of a bug, and what follows from a <see cref="StarbugGeometry"/>.</summary>
internal static class BugGeometry
{
    /// <summary>Two bodies touch when their centres are this far apart.</summary>
    public const double BodyDiameterMm = 8.65;

    public static void Validate(this StarbugGeometry geometry) => DeclaredLimits.Check(geometry, "geometry");

    extension(StarbugGeometry geometry)
    {
        /// <summary>How near two centres may come. Umbilicals end at their bugs, so their limit holds for centres too.</summary>
        public double SpacingMm => Math.Max(geometry.MinSeparationMm, geometry.UmbilicalSeparationMm);
    }
}
