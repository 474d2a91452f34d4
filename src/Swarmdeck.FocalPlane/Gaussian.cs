using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane;

/// <summary>Normal noise in the plane, for simulators and generated fields.</summary>
public static class Gaussian
{
    /// <param name="sigma">The standard deviation along each axis.</param>
    public static Vec2 Scatter(Random random, double sigma = 1) => new(Normal.Sample(random, 0, sigma), Normal.Sample(random, 0, sigma));
}
