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
    private const float SettledPx = 0.015f;
    private const float SettledShare = 0.03f;

    // These bounds keep the weights of ignored and far pixels from making denormals.
    private const float MostVariance = 1e15f;
    private const float LeastWeight = 1e-8f;

    /// <summary>A clipped spot's peak may be far above the largest count, but must not run away.</summary>
    private const float MostPeak = 1e4f * ushort.MaxValue;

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
    /// <para>
    /// With the terms t = (1, u, v, u² + v²), the model's derivatives are g t. A pixel's variance is g plus that of all else, and with
    /// the weight w = g / variance the step solves (Σ w g t tᵀ) change = Σ w (light - g) t. Each lane is a column of pixels, in which
    /// u is constant, so only powers of v are summed down it.
    /// </para>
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
            var u = Offsets(column * Vector<float>.Count, spot.X, perPx);
            var columnPeaks = Profile(u) * spot.Peak;
            var sums = default(ColumnSums);
            for (var y = reach.Top; y < reach.Bottom; y++)
            {
                var model = columnPeaks * rowShares[y - reach.Top];
                var total = model + variance[y * across + column];
                var residual = light[y * across + column] - model;
                excess = Vector.MaxNative(excess, residual * residual - total * allowedPerVariance - allowedForShape);

                var weight = model / Vector.MinNative(total, new Vector<float>(MostVariance));
                weight = Vector.ConditionalSelect(Vector.GreaterThan(weight, new Vector<float>(LeastWeight)), weight, Vector<float>.Zero);
                sums.Add(new Vector<float>((y - spot.Y) * perPx), weight * model, weight * residual);
            }

            sums.AddTo(ref normal, ref right, u);
        }

        Misfits = Vector.GreaterThanAny(excess, Vector<float>.Zero);
        return TrySolve(normal, right, out var change) && Move(ref spot, change);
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

    /// <summary>Solves the normal equations, given their upper triangle. They are scaled to 1, or the determinant would overflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TrySolve(Matrix4x4 normal, Vector4 right, out Vector4 change)
    {
        normal.M21 = normal.M12;
        normal.M31 = normal.M13;
        normal.M41 = normal.M14;
        normal.M32 = normal.M23;
        normal.M42 = normal.M24;
        normal.M43 = normal.M34;
        var solvable = Matrix4x4.Invert(normal * (1 / normal.M11), out var inverse);
        change = Vector4.Transform(right / normal.M11, inverse);
        return solvable;
    }

    /// <summary>Applies the changes (a, b, c, d), shortened where they are too long to trust.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Move(ref Gaussian spot, Vector4 change)
    {
        // At most a factor of e in the peak, half a sigma in the centre, and 0.2 in d, which keeps 1 - 2d well above zero.
        var length = (change * new Vector4(1, 2, 2, 5)).Length();
        if (!float.IsFinite(length))
            return false;
        change /= Math.Max(1, length);

        // The exponent is now a + b u + c v - (1 - 2d)(u² + v²)/2. Completing the square, the variance grows by k = 1 / (1 - 2d), the
        // centre shifts by k (b, c), and the peak's logarithm by a + |shift|² / 2k.
        var widening = 1 / (1 - 2 * change.W);
        var sigma = MathF.Sqrt(spot.Variance);
        var shift = new Vector2(change.Y, change.Z) * widening;
        var peak = Math.Min(spot.Peak * MathF.Exp(change.X + shift.LengthSquared() / (2 * widening)), MostPeak);
        var variance = Math.Max(Gaussian.LeastVariance, spot.Variance * widening);
        spot = new Gaussian(spot.X + shift.X * sigma, spot.Y + shift.Y * sigma, peak, variance);
        return shift.Length() * sigma < SettledPx && Math.Abs(change.X) < SettledShare && Math.Abs(change.W) < SettledShare;
    }

    /// <summary>The rows, and the columns of whole vectors, that a spot's light reaches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Box Reach(Gaussian spot)
    {
        var radius = ReachSigmas * MathF.Sqrt(spot.Variance) + 1;
        var lanes = Vector<float>.Count;
        var left = (int)Math.Clamp(spot.X - radius, 0, window.Box.Width);
        var right = (int)Math.Clamp(spot.X + radius + 1, 0, window.Box.Width);
        var top = (int)Math.Clamp(spot.Y - radius, 0, window.Box.Height);
        var bottom = (int)Math.Clamp(spot.Y + radius + 1, 0, window.Box.Height);
        return new Box(left / lanes, top, (right + lanes - 1) / lanes, bottom);
    }

    /// <summary>Sums down a vector of columns.</summary>
    private struct ColumnSums
    {
        // The information, w g, times v to the powers 0 to 4.
        private Vector<float> n0, n1, n2, n3, n4;

        // The weighted residual, w (light - g), times v to the powers 0 to 2.
        private Vector<float> r0, r1, r2;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<float> v, Vector<float> information, Vector<float> residual)
        {
            var vv = v * v;
            n0 += information;
            n1 += information * v;
            n2 += information * vv;
            n3 += information * v * vv;
            n4 += information * vv * vv;
            r0 += residual;
            r1 += residual * v;
            r2 += residual * vv;
        }

        /// <summary>Brings in the powers of u, and adds the columns to the upper triangle and the right side of the equations.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(ref Matrix4x4 normal, ref Vector4 right, Vector<float> u)
        {
            var uu = u * u;
            var radial = n0 * uu + n2;
            normal.M11 += Vector.Sum(n0);
            normal.M12 += Vector.Sum(n0 * u);
            normal.M13 += Vector.Sum(n1);
            normal.M14 += Vector.Sum(radial);
            normal.M22 += Vector.Sum(n0 * uu);
            normal.M23 += Vector.Sum(n1 * u);
            normal.M24 += Vector.Sum(radial * u);
            normal.M33 += Vector.Sum(n2);
            normal.M34 += Vector.Sum(n1 * uu + n3);
            normal.M44 += Vector.Sum((radial + n2) * uu + n4);
            right += new Vector4(Vector.Sum(r0), Vector.Sum(r0 * u), Vector.Sum(r1), Vector.Sum(r0 * uu + r2));
        }
    }
}
