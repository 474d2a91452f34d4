using MathNet.Numerics.LinearAlgebra;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Astrometry;

/// <summary>Finds a telescope's plate scale, rotation and radial distortion from targets whose places on the plate are known.</summary>
/// <remarks>
/// With s a target's standard coordinates and t their length, its place is s (f + f d3 t² + f d5 t⁴), turned by the rotation. The best
/// rotation is the angle of Σ (s · p, s × p), and then the three radial terms are linear in the places' parts along s.
/// </remarks>
/// <param name="field">Gives the centre and the position angle.</param>
/// <param name="time">The moment that the places hold for; without it they are taken to be of catalogue positions.</param>
/// <param name="telescope">Gives the site, the weather and the wavelengths.</param>
public sealed class OpticsFit(Field field, DateTime? time, Telescope telescope)
{
    /// <summary>Half of them must still be more than the four numbers that are fitted.</summary>
    public const int FewestTargets = 12;

    /// <summary>A place this many times further off than the median is left out. In plain noise, that is one in 10¹¹.</summary>
    private const double OutlierFactor = 6;

    /// <summary>Below this, differences are those of rounding in the table, and make no outlier.</summary>
    private const double NegligibleMm = 0.001;

    private const int MostRounds = 5;

    /// <summary>The best optics, and the targets that they were fitted to once those far off had been left out.</summary>
    public (TelescopeOptics Optics, IReadOnlyList<PlateTarget> Used) Fit(IReadOnlyList<PlateTarget> known)
    {
        var used = known;
        for (var round = 1; ; round++)
        {
            var optics = FitAll(used);
            var missesMm = MissesMm(known, optics).ConvertAll(missMm => missMm.Length);
            var limitMm = Math.Max(NegligibleMm, OutlierFactor * missesMm.Order().ElementAt(missesMm.Count / 2));
            List<PlateTarget> near = [.. known.Where((_, index) => missesMm[index] <= limitMm)];
            if (near.SequenceEqual(used) || near.Count < FewestTargets / 2 || round == MostRounds)
                return (optics, used);
            used = near;
        }
    }

    /// <summary>From where some optics put each target to where it is known to be.</summary>
    public List<Vec2> MissesMm(IEnumerable<PlateTarget> known, TelescopeOptics optics)
    {
        var projection = PlateProjection.Of(field, time, telescope with { Optics = optics });
        return [.. known.Select(one => one.PositionMm - (projection.ToPlate(one.Target) ?? default))];
    }

    /// <summary>How well some standard coordinates agree with their places, at the best rotation, which is this vector's angle.</summary>
    private static Vec2 Agreement(IEnumerable<(Vec2 Standard, Vec2 PlaceMm)> pairs) =>
        pairs.Aggregate(default(Vec2), (sum, pair) => sum + new Vec2(pair.Standard.Dot(pair.PlaceMm), pair.Standard.Cross(pair.PlaceMm)));

    private TelescopeOptics FitAll(IReadOnlyList<PlateTarget> known)
    {
        var bare = telescope.Optics with { PlateScaleArcsecPerMm = 1, RotationDeg = 0, Distortion3 = 0, Distortion5 = 0 };
        var projection = PlateProjection.Of(field, time, telescope with { Optics = bare });
        var pairs = known
            .Select(one => (Standard: (projection.ToPlate(one.Target) ?? default) / SkyVector.ArcsecPerRadian, PlaceMm: one.PositionMm))
            .Where(pair => pair.Standard.Length > 0)
            .ToList();

        var agreement = Agreement(pairs);
        if (Agreement(pairs.Select(pair => (pair.Standard, pair.PlaceMm with { X = -pair.PlaceMm.X }))).Length > agreement.Length)
            throw new InputException("The plate positions are a mirror image of ours, where +x is east if +y is north. Negate x.");
        var rotationDeg = double.RadiansToDegrees(Math.Atan2(agreement.Y, agreement.X));

        // Tangents are taken over the widest, which keeps the three columns of like size.
        const int Terms = 3;
        if (pairs.DistinctBy(pair => (float)pair.Standard.Length).Count() < Terms)
            throw new InputException("The targets must lie at three or more distances from the centre, to tell scale from distortion.");
        var widest = pairs.Max(pair => pair.Standard.Length);
        var powers = Matrix<double>.Build.Dense(
            pairs.Count, Terms, (row, term) => Math.Pow(pairs[row].Standard.Length / widest, 2 * term + 1));
        var radiiMm = pairs.Select(pair => pair.Standard.Rotated(rotationDeg).Dot(pair.PlaceMm) / pair.Standard.Length);
        var terms = powers.QR().Solve(Vector<double>.Build.DenseOfEnumerable(radiiMm));

        var optics = telescope.Optics with
        {
            PlateScaleArcsecPerMm = Math.Round(SkyVector.ArcsecPerRadian * widest / terms[0], 7),
            RotationDeg = Math.Round(rotationDeg, 6),
            Distortion3 = Math.Round(terms[1] / terms[0] / Math.Pow(widest, 2), 6),
            Distortion5 = Math.Round(terms[2] / terms[0] / Math.Pow(widest, 4), 4),
        };
        try
        {
            DeclaredLimits.Check(optics);
            return optics;
        }
        catch (InputException error)
        {
            throw new InputException(
                $"No optics fit these positions: {error.Message} Check the centre, and that x and y are in millimetres.");
        }
    }
}
