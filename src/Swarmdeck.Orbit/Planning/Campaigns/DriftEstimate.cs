using System.Runtime.CompilerServices;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>
/// A transfer between near-circular orbits in two manoeuvres, linearised. Changes of node, size and inclination are each written as the
/// delta-v that would make them. The first manoeuvre also changes the rate at which J2 turns the node, by -7/2 of the relative change of
/// size and -tan i of the change of inclination, so the coast closes part of the gap between the nodes for nothing.
/// </summary>
internal readonly struct DriftEstimate
{
    /// <param name="node">The gap between the nodes at the arrival, were nothing done.</param>
    /// <param name="sizeLever">How much of that gap the coast closes for each unit of the first manoeuvre's change of size.</param>
    /// <param name="tiltLever">The same for its change of inclination.</param>
    /// <param name="leastSize">The change of size that brings the drift orbit down to its floor.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DriftEstimate(double node, double size, double tilt, double sizeLever, double tiltLever, double leastSize)
    {
        // The split with the least sum of squares has a closed form, and is near to that with the least sum.
        var left = (node - (sizeLever * size + tiltLever * tilt) / 2) / (1 + (sizeLever * sizeLever + tiltLever * tiltLever) / 4);
        Size = size / 2 + sizeLever * left / 4;
        if (Size < leastSize)
        {
            // What the floor keeps the size from closing is shared between the inclination and the node.
            Size = leastSize;
            left = (node - sizeLever * leastSize - tiltLever * tilt / 2) / (1 + tiltLever * tiltLever / 4);
        }

        Node = left / 2;
        Tilt = tilt / 2 + tiltLever * left / 4;
    }

    /// <summary>The first manoeuvre's change of node. The second's is the same.</summary>
    public double Node { get; }

    public double Size { get; }

    public double Tilt { get; }

    /// <summary>The levers for each second of coast.</summary>
    public static (double Size, double Tilt) LeversOf(in MeanOrbit orbit, double nodeRadPerS) =>
        (-7 * nodeRadPerS * Math.Sin(orbit.Inclination), -nodeRadPerS * Math.Tan(orbit.Inclination) * Math.Sin(orbit.Inclination));

    /// <summary>The change of size that puts the perigee of a drift orbit of some eccentricity at a distance from the centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SizeAtFloor(double floorKm, double eccentricity, double axisKm, double speedMPerS) =>
        speedMPerS * (floorKm / ((1 - eccentricity) * axisKm) - 1) / 2;

    /// <summary>The delta-v of this manoeuvre and of the second, which makes what is left of the whole changes given.</summary>
    /// <param name="shapeSquared">The square of what each spends on the eccentricity.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CostOfBoth(double size, double tilt, double shapeSquared)
    {
        var shared = Node * Node + shapeSquared;
        var sizeLeft = size - Size;
        var tiltLeft = tilt - Tilt;
        return Math.Sqrt(shared + Size * Size + Tilt * Tilt) + Math.Sqrt(shared + sizeLeft * sizeLeft + tiltLeft * tiltLeft);
    }
}
