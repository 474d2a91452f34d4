using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology;

/// <summary>A known point of the plate, and the ray along which the camera saw it.</summary>
/// <param name="Fiducial">Which it is, where the point is one.</param>
internal readonly record struct Sightline(Vec2 PlateMm, Vec2 Ray, int Fiducial = -1)
{
    public double MissSquaredMm(in PlateProjection projection) => (projection.PlateMmOf(Ray) - PlateMm).LengthSquared;
}

/// <summary>Least-squares poses of a plate. These run on every frame, so they work on the stack and not with MathNet's matrices.</summary>
internal static class PoseFit
{
    private const int Free = PlatePose.Parameters;
    private const int MostSteps = 12;

    // Once a step moves the points by less than a micron, the next would move them by far less than a nanometre.
    private const double SettledMm = 1e-3;

    // A pivot that has lost all but this share of itself is rounding.
    private const double LeastPivotShare = 1e-12;

    /// <summary>The best pose without tilt, in closed form.</summary>
    public static PlatePose FaceOn(ReadOnlySpan<Sightline> lines)
    {
        Vec2 meanPlateMm = default;
        Vec2 meanRay = default;
        foreach (var line in lines)
        {
            meanPlateMm += line.PlateMm / lines.Length;
            meanRay += line.Ray / lines.Length;
        }

        // The least-squares turn and scale from the plate to the rays, as one complex number.
        Vec2 turn = default;
        var spread = 0.0;
        foreach (var line in lines)
        {
            var from = line.PlateMm - meanPlateMm;
            var to = line.Ray - meanRay;
            turn += new Vec2(from.Dot(to), from.Cross(to));
            spread += from.LengthSquared;
        }

        var distanceMm = spread / turn.Length;
        var rotationDeg = double.RadiansToDegrees(Math.Atan2(turn.Y, turn.X));
        var offsetMm = meanRay * distanceMm - meanPlateMm.Rotated(rotationDeg);
        return new PlatePose(0, 0, rotationDeg, offsetMm.X, offsetMm.Y, distanceMm);
    }

    /// <summary>Gauss-Newton. Null where the lines do not settle the pose.</summary>
    public static PlatePose? Refine(PlatePose pose, ReadOnlySpan<Sightline> lines)
    {
        Span<double> factor = stackalloc double[Free * Free];
        Span<double> change = stackalloc double[Free];
        for (var step = 0; step < MostSteps; step++)
        {
            if (!Linearise(pose, lines, factor, change))
                return null;
            var movedSquaredMm = SolveLower(factor, change) / lines.Length;
            SolveUpper(factor, change);
            pose = pose.Plus(change);
            if (movedSquaredMm < SettledMm * SettledMm)
                return pose;
        }

        return null;
    }

    /// <summary>How far a fitted pose can be trusted.</summary>
    /// <returns>
    /// Its error at the worst of the places, as a multiple of one line's; and the most that a line would miss by
    /// if the pose were fitted without it.
    /// </returns>
    public static (double Dilution, double LeftOutMm) Judge(PlatePose pose, ReadOnlySpan<Sightline> lines, ReadOnlySpan<Vec2> placesMm)
    {
        Span<double> factor = stackalloc double[Free * Free];
        if (!Linearise(pose, lines, factor, stackalloc double[Free]))
            return (double.PositiveInfinity, double.PositiveInfinity);

        Span<PlateProjection> nudged = stackalloc PlateProjection[Free];
        pose.Nudged(nudged);
        var projection = new PlateProjection(pose);
        var variance = 0.0;
        var leftOutMm = 0.0;
        foreach (var place in placesMm)
        {
            var (xx, _, yy) = Leverage(factor, nudged, projection.RayOf(place), place);
            variance = Math.Max(variance, (xx + yy) / 2);
        }

        foreach (var line in lines)
        {
            // Left out, a line with residual e and leverage H misses by (I - H)^-1 e.
            var at = projection.PlateMmOf(line.Ray);
            var (xx, xy, yy) = Leverage(factor, nudged, line.Ray, at);
            var (x, y) = at - line.PlateMm;
            var miss = new Vec2((1 - yy) * x + xy * y, xy * x + (1 - xx) * y) / ((1 - xx) * (1 - yy) - xy * xy);
            leftOutMm = Math.Max(leftOutMm, miss.Length);
        }

        return (Math.Sqrt(variance), leftOutMm);
    }

    /// <summary>The covariance of the plate position that a ray gives, in units of one line's variance.</summary>
    private static (double XX, double XY, double YY) Leverage(
        ReadOnlySpan<double> factor, ReadOnlySpan<PlateProjection> nudged, Vec2 ray, Vec2 atMm)
    {
        Span<double> alongX = stackalloc double[nudged.Length];
        Span<double> alongY = stackalloc double[nudged.Length];
        for (var k = 0; k < nudged.Length; k++)
            (alongX[k], alongY[k]) = (nudged[k].PlateMmOf(ray) - atMm) / PlatePose.Nudge;
        var xx = SolveLower(factor, alongX);
        var yy = SolveLower(factor, alongY);
        var xy = 0.0;
        for (var k = 0; k < nudged.Length; k++)
            xy += alongX[k] * alongY[k];
        return (xx, xy, yy);
    }

    /// <summary>Gives the Cholesky factor of the normal matrix, by rows, and the right-hand side. False if it is singular.</summary>
    private static bool Linearise(PlatePose pose, ReadOnlySpan<Sightline> lines, Span<double> factor, Span<double> right)
    {
        var free = right.Length;
        Span<PlateProjection> nudged = stackalloc PlateProjection[free];
        Span<Vec2> slopes = stackalloc Vec2[free];
        pose.Nudged(nudged);
        var projection = new PlateProjection(pose);
        factor.Clear();
        right.Clear();
        foreach (var line in lines)
        {
            var at = projection.PlateMmOf(line.Ray);
            for (var i = 0; i < free; i++)
            {
                slopes[i] = (nudged[i].PlateMmOf(line.Ray) - at) * (1 / PlatePose.Nudge);
                right[i] += slopes[i].Dot(line.PlateMm - at);
                for (var j = 0; j <= i; j++)
                    factor[i * free + j] += slopes[i].Dot(slopes[j]);
            }
        }

        return Factorise(factor, free);
    }

    /// <summary>Turns a symmetric matrix's lower triangle into its Cholesky factor, in place. False if it is singular.</summary>
    private static bool Factorise(Span<double> factor, int free)
    {
        for (var i = 0; i < free; i++)
        {
            var row = factor.Slice(i * free, i + 1);
            var left = row[i] - SolveLower(factor, row[..i], free);
            if (!(left > LeastPivotShare * row[i]))
                return false;
            row[i] = Math.Sqrt(left);
        }

        return true;
    }

    /// <summary>Back substitution in place, with the factor's transpose.</summary>
    private static void SolveUpper(ReadOnlySpan<double> factor, Span<double> vector)
    {
        var size = vector.Length;
        for (var i = size - 1; i >= 0; i--)
        {
            for (var j = i + 1; j < size; j++)
                vector[i] -= factor[j * size + i] * vector[j];
            vector[i] /= factor[i * size + i];
        }
    }

    private static double SolveLower(ReadOnlySpan<double> factor, Span<double> vector) => SolveLower(factor, vector, vector.Length);

    /// <summary>Forward substitution in place. Returns the squared length of the result.</summary>
    private static double SolveLower(ReadOnlySpan<double> factor, Span<double> vector, int stride)
    {
        var squared = 0.0;
        for (var i = 0; i < vector.Length; i++)
        {
            for (var j = 0; j < i; j++)
                vector[i] -= factor[i * stride + j] * vector[j];
            vector[i] /= factor[i * stride + i];
            squared += vector[i] * vector[i];
        }

        return squared;
    }
}
