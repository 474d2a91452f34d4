using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Swarmdeck.FocalPlane.Metrology.Centroiding;

/// <summary>
/// Fits a round Gaussian to a window by maximum likelihood, with shot noise of one electron per count. A wrong gain costs only
/// a little precision, and a spot of any other symmetric shape keeps its centre.
/// </summary>
internal sealed class GaussianFit(Window window)
{
    // Beyond 5.5 sigma even the brightest spot gives less than one count.
    private const float ReachSigmas = 5.5f;

    // Keeps far pixels out of the denormal range, where arithmetic is slow.
    private const float LeastExponent = -20;

    // A step this small leaves an error far below the noise.
    private const float SettledPx = 0.015f, SettledShare = 0.03f;

    /// <summary>Whether, at the last step, some pixel was further from the model than noise explains.</summary>
    public bool Misfits { get; private set; }

    /// <summary>The square of the most that a sound pixel differs from the model: six sigma, and 1% of the peak for its shape.</summary>
    public static float AllowedSquared(float variance, float peak) => 36 * variance + 1e-4f * peak * peak;

    /// <summary>Steps until the spot settles. False if it does not.</summary>
    public bool Settle(ref Gaussian spot, int mostSteps)
    {
        for (var step = 0; step < mostSteps; step++)
        {
            if (Step(ref spot))
                return true;
        }

        return false;
    }

    /// <summary>
    /// One step of Fisher scoring on ln g = a + b u + c v + d (u^2 + v^2), with (u, v) in sigmas from the centre.
    /// True if it hardly moved the spot.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Step(ref Gaussian spot)
    {
        var sigma = MathF.Sqrt(spot.Variance);
        var reach = Reach(spot);
        var perPx = 1 / sigma;
        var across = window.Stride / Vector<float>.Count;
        var light = MemoryMarshal.Cast<float, Vector<float>>(window.Light);
        var variance = MemoryMarshal.Cast<float, Vector<float>>(window.Variance);
        Span<float> rowShares = stackalloc float[reach.Height + Vector<float>.Count];
        for (var y = 0; y < reach.Height; y += Vector<float>.Count)
            Profile(Offsets(reach.Top + y, spot.Y, perPx)).CopyTo(rowShares[y..]);

        Matrix4x4 normal = default;
        Vector4 right = default;
        var excess = Vector<float>.Zero;
        var allowedPerVariance = AllowedSquared(1, 0);
        var allowedForShape = new Vector<float>(AllowedSquared(0, spot.Peak));
        for (var column = reach.Left; column < reach.Right; column++)
        {
            // Down each column, sum the information times powers of v, and the weighted residual likewise.
            var u = Offsets(column * Vector<float>.Count, spot.X, perPx);
            var columnPeaks = Profile(u) * spot.Peak;
            Vector<float> n0 = default, n1 = default, n2 = default, n3 = default, n4 = default, r0 = default, r1 = default, r2 = default;
            for (var y = reach.Top; y < reach.Bottom; y++)
            {
                var v = new Vector<float>((y - spot.Y) * perPx);
                var model = columnPeaks * rowShares[y - reach.Top];
                var total = model + variance[y * across + column];
                var residual = light[y * across + column] - model;
                excess = Vector.MaxNative(excess, residual * residual - total * allowedPerVariance - allowedForShape);

                // The lower bounds keep ignored and far pixels from making denormals.
                var weight = model / Vector.MinNative(total, new Vector<float>(1e15f));
                weight = Vector.ConditionalSelect(Vector.GreaterThan(weight, new Vector<float>(1e-8f)), weight, Vector<float>.Zero);
                var n = weight * model;
                var r = weight * residual;
                var vv = v * v;
                n0 += n;
                n1 = n1 + n * v;
                n2 = n2 + n * vv;
                n3 = n3 + n * v * vv;
                n4 = n4 + n * vv * vv;
                r0 += r;
                r1 = r1 + r * v;
                r2 = r2 + r * vv;
            }

            var uu = u * u;
            var nq = n0 * uu + n2;
            normal.M11 += Vector.Sum(n0);
            normal.M12 += Vector.Sum(n0 * u);
            normal.M13 += Vector.Sum(n1);
            normal.M14 += Vector.Sum(nq);
            normal.M22 += Vector.Sum(n0 * uu);
            normal.M23 += Vector.Sum(n1 * u);
            normal.M24 += Vector.Sum(nq * u);
            normal.M33 += Vector.Sum(n2);
            normal.M34 += Vector.Sum(n1 * uu + n3);
            normal.M44 += Vector.Sum((nq + n2) * uu + n4);
            right += new Vector4(Vector.Sum(r0), Vector.Sum(r0 * u), Vector.Sum(r1), Vector.Sum(r0 * uu + r2));
        }

        Misfits = Vector.GreaterThanAny(excess, Vector<float>.Zero);
        normal.M21 = normal.M12;
        normal.M31 = normal.M13;
        normal.M41 = normal.M14;
        normal.M32 = normal.M23;
        normal.M42 = normal.M24;
        normal.M43 = normal.M34;
        return Matrix4x4.Invert(normal * (1 / normal.M11), out var inverse)
            && Move(ref spot, Vector4.Transform(right / normal.M11, inverse));
    }

    /// <summary>Takes a spot's light out of the window and counts its noise there, or with a sign of -1 puts it back.</summary>
    public void Subtract(Gaussian spot, float sign)
    {
        var reach = Reach(spot);
        var perPx = 1 / MathF.Sqrt(spot.Variance);
        var across = window.Stride / Vector<float>.Count;
        var light = MemoryMarshal.Cast<float, Vector<float>>(window.Light);
        var variance = MemoryMarshal.Cast<float, Vector<float>>(window.Variance);
        for (var column = reach.Left; column < reach.Right; column++)
        {
            var columnPeaks = Profile(Offsets(column * Vector<float>.Count, spot.X, perPx)) * (sign * spot.Peak);
            for (var y = reach.Top; y < reach.Bottom; y++)
            {
                var model = columnPeaks * MathF.Exp(-(y - spot.Y) * (y - spot.Y) / (2 * spot.Variance));
                light[y * across + column] -= model;
                variance[y * across + column] = Vector.MaxNative(variance[y * across + column] + model, Vector<float>.One);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Offsets(int first, float centre, float perPx) =>
        (Vector<float>.Indices + new Vector<float>(first - centre)) * perPx;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Profile(Vector<float> sigmas) =>
        Vector.Exp(Vector.MaxNative(sigmas * sigmas * -0.5f, new Vector<float>(LeastExponent)));

    /// <summary>Applies the changes (a, b, c, d), shortened where they are too long to trust.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Move(ref Gaussian spot, Vector4 change)
    {
        const float MostGrowth = 1e4f;
        var length = (change * new Vector4(1, 2, 2, 5)).Length();
        if (!float.IsFinite(length))
            return false;
        change /= Math.Max(1, length);

        // Completing the square gives the new width, centre and peak.
        var widening = 1 / (1 - 2 * change.W);
        var sigma = MathF.Sqrt(spot.Variance);
        var shift = new Vector2(change.Y, change.Z) * widening;
        var peak = spot.Peak * MathF.Exp(change.X + shift.LengthSquared() / (2 * widening));
        spot = new Gaussian(
            spot.X + shift.X * sigma, spot.Y + shift.Y * sigma, Math.Min(peak, MostGrowth * ushort.MaxValue),
            Math.Max(Gaussian.LeastVariance, spot.Variance * widening));
        return shift.Length() * sigma < SettledPx && Math.Abs(change.X) < SettledShare && Math.Abs(change.W) < SettledShare;
    }

    /// <summary>The rows, and the columns of whole vectors, that a spot's light reaches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Box Reach(Gaussian spot)
    {
        var radius = ReachSigmas * MathF.Sqrt(spot.Variance) + 1;
        var lanes = Vector<float>.Count;
        var width = window.Box.Width;
        var height = window.Box.Height;
        return new Box(
            (int)Math.Clamp(spot.X - radius, 0, width) / lanes, (int)Math.Clamp(spot.Y - radius, 0, height),
            ((int)Math.Clamp(spot.X + radius + 1, 0, width) + lanes - 1) / lanes, (int)Math.Clamp(spot.Y + radius + 1, 0, height));
    }
}
