using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Simulation;

// The simulated camera's own geometry. It shares none with the calibration, so that a mistake in either shows.

/// <summary>
/// How a flat thing is held before the camera: tilts about x and y and a turn, in degrees; then x, y and distance, in mm.
/// </summary>
internal sealed class HiddenPose(double[] values)
{
    private readonly Vec2 aboutX = Vec2.FromDegrees(values[0]);
    private readonly Vec2 aboutY = Vec2.FromDegrees(values[1]);
    private readonly Vec2 aboutZ = Vec2.FromDegrees(values[2]);

    public HiddenPose Plus(IEnumerable<double> changes) => new([.. values.Zip(changes, (value, change) => value + change)]);

    /// <summary>The direction from the lens to a point, as x and y over depth.</summary>
    public Vec2 DirectionOf(Vec2 mm)
    {
        var (x, flatY) = Turn(mm, aboutZ);
        var (y, depthOfY) = Turn(new Vec2(flatY, 0), aboutX);
        var (depth, tiltedX) = Turn(new Vec2(depthOfY, x), aboutY);
        return new Vec2(tiltedX + values[3], y + values[4]) / (depth + values[5]);
    }

    private static Vec2 Turn(Vec2 point, Vec2 by) => new(point.X * by.X - point.Y * by.Y, point.X * by.Y + point.Y * by.X);
}

/// <summary>Glass that pulls the middle of the sensor's long edge in by 2 to 7 pixels in 2,200, and is a little off centre.</summary>
internal sealed class HiddenLens
{
    private readonly double edgePx;
    private readonly double focalPx;
    private readonly Vec2 axisPx;

    // As shares of the distance to the edge.
    private readonly double cubic;
    private readonly double quintic;
    private readonly Vec2 decentring;

    public HiddenLens(MetrologyCameraSpec spec, Random random)
    {
        var designedPx = 1000 * spec.FocalLengthMm / spec.PixelPitchUm;
        var focalShare = 1 + random.Within(0.002);
        focalPx = designedPx * focalShare;
        edgePx = Math.Min(spec.WidthPx, spec.HeightPx) / 2.0 * focalShare;
        axisPx = new Vec2(spec.WidthPx - 1, spec.HeightPx - 1) / 2 + new Vec2(random.Within(4), random.Within(4));
        cubic = -0.002 + random.Within(0.001);
        quintic = random.Within(1e-4);
        var alongY = random.Within(4e-5);
        decentring = new Vec2(random.Within(4e-5), alongY);
    }

    public Vec2 PixelOf(Vec2 direction)
    {
        var at = direction * (focalPx / edgePx);
        var square = at.LengthSquared;
        var bent = at * (1 + square * (cubic + square * quintic) + 2 * decentring.Dot(at)) + decentring * square;
        return axisPx + bent * edgePx;
    }
}

/// <summary>A smooth field of displacements: a few plane waves of about one length, each in a direction of its own.</summary>
internal sealed class Ripples
{
    private const int Waves = 4;

    private readonly (Vec2 CyclesPerPx, double Phase, Vec2 ShiftPx)[] waves;

    /// <param name="sigmaPx">Along one axis.</param>
    public Ripples(double sigmaPx, double lengthPx, Random random)
    {
        // A sine has half the square of its height, and half of that falls along each axis.
        var heightPx = 2 * sigmaPx / Math.Sqrt(Waves);
        waves = [.. Enumerable.Range(0, Waves).Select(_ =>
            (random.Bearing() / (lengthPx * (1 + random.Within(0.25))), random.NextDouble(), random.Bearing() * heightPx))];
    }

    public Vec2 At(Vec2 px)
    {
        Vec2 sum = default;
        foreach (var (cyclesPerPx, phase, shiftPx) in waves)
            sum += shiftPx * double.SinPi(2 * (cyclesPerPx.Dot(px) + phase));
        return sum;
    }
}

internal static class Draws
{
    public static double Within(this Random random, double most) => most * (2 * random.NextDouble() - 1);

    public static Vec2 Bearing(this Random random) => Vec2.FromDegrees(360 * random.NextDouble());
}
