using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology.Calibrating;

/// <summary>Gives how a pixel's ray changes with each parameter that it depends on, in rising order. Returns how many they are.</summary>
internal delegate int RaySlopes(Vec2 px, Span<int> parameters, Span<Vec2> slopes);

/// <summary>Three parameters that should lie on a line. Their second difference, times the weight, counts as a miss in mm.</summary>
internal readonly record struct Stiffness(int Before, int Middle, int After, double Weight);

/// <summary>A model of a camera's optics, as a function of its parameters.</summary>
internal abstract class OpticsFamily
{
    /// <summary>For the page, where the models are compared.</summary>
    public abstract string Name { get; }

    /// <summary>The first guess.</summary>
    public abstract double[] Start { get; }

    public virtual IReadOnlyList<Stiffness> Stiffnesses => [];

    public abstract CameraCalibration With(double[] parameters);

    public abstract RaySlopes SlopesAt(double[] parameters);

    protected static Vec2[] InPairs(double[] parameters) => [.. parameters.Chunk(2).Select(xy => new Vec2(xy[0], xy[1]))];
}

/// <summary>The focal length, the centre's two coordinates, and four of distortion, each scaled so that a change of 1 is large.</summary>
internal sealed class LensFamily(CameraCalibration blank) : OpticsFamily
{
    public const int Parameters = 7;

    /// <summary>Small enough to differentiate by, and far above rounding.</summary>
    private const double Nudge = 1e-7;

    public override string Name => "lens";

    public override double[] Start => new double[Parameters];

    public override CameraCalibration With(double[] parameters) => blank with { Lens = LensOf(parameters) };

    public override RaySlopes SlopesAt(double[] parameters)
    {
        var lens = LensOf(parameters);
        var nudged = Enumerable.Range(0, Parameters)
            .Select(one => LensOf([.. parameters.Select((value, index) => index == one ? value + Nudge : value)]))
            .ToArray();
        return (px, indices, slopes) =>
        {
            var ray = lens.RayOf(px);
            for (var k = 0; k < Parameters; k++)
            {
                indices[k] = k;
                slopes[k] = (nudged[k].RayOf(px) - ray) / Nudge;
            }

            return Parameters;
        };
    }

    private LensOptics LensOf(double[] p)
    {
        var focalPx = blank.Camera.FocalLengthPx;
        return new LensOptics(focalPx * (1 + p[0]), blank.Camera.CentrePx + new Vec2(p[1], p[2]) * focalPx, p[3], p[4], p[5], p[6]);
    }
}

/// <summary>The x and y of each term in turn.</summary>
internal sealed class PolynomialFamily(CameraCalibration blank, int degree, double scalePx) : OpticsFamily
{
    public override string Name => $"polynomial of degree {degree}";

    /// <summary>A pinhole, whose only terms are y's in v, the second term, and x's in u, which follows all the powers of v.</summary>
    public override double[] Start
    {
        get
        {
            var terms = new double[2 * PolynomialOptics.TermCount(degree)];
            var raysPerUnit = scalePx / blank.Camera.FocalLengthPx;
            terms[3] = raysPerUnit;
            terms[2 * (degree + 1)] = raysPerUnit;
            return terms;
        }
    }

    public override CameraCalibration With(double[] parameters) =>
        blank with { Polynomial = new(degree, blank.Camera.CentrePx, scalePx, InPairs(parameters)) };

    public override RaySlopes SlopesAt(double[] parameters) => (px, indices, slopes) =>
    {
        var (u, v) = (px - blank.Camera.CentrePx) / scalePx;
        var count = 0;
        var powerOfU = 1.0;
        for (var i = 0; i <= degree; i++, powerOfU *= u)
        {
            var power = powerOfU;
            for (var j = 0; j <= degree - i; j++, power *= v, count += 2)
            {
                indices[count] = count;
                indices[count + 1] = count + 1;
                slopes[count] = new Vec2(power, 0);
                slopes[count + 1] = new Vec2(0, power);
            }
        }

        return count;
    };
}

/// <summary>The x and y of each knot of a map, over a lens that has been fitted already.</summary>
internal sealed class MapFamily(CameraCalibration lens, ResidualMap empty) : OpticsFamily
{
    /// <summary>
    /// A bend of 20 µm costs as much as a dot that misses by 1. That steadies knots with no dots, and hardly pulls the rest.
    /// </summary>
    private const double BendShare = 0.05;

    public override string Name => $"lens with a map of {empty.CellPx * lens.Camera.PlateUmPerPx / 1000:0} mm cells";

    public override double[] Start => new double[2 * empty.Knots.Length];

    public override IReadOnlyList<Stiffness> Stiffnesses { get; } = [.. StiffnessesOf(empty, BendShare * lens.Camera.DistanceMm)];

    public override CameraCalibration With(double[] parameters) =>
        lens with { Map = empty with { Knots = InPairs(parameters) } };

    public override RaySlopes SlopesAt(double[] parameters) => (px, indices, slopes) =>
    {
        Span<int> knots = stackalloc int[ResidualMap.KnotsAtPlace];
        Span<double> weights = stackalloc double[ResidualMap.KnotsAtPlace];
        empty.Weigh(px, knots, weights);
        for (var k = 0; k < knots.Length; k++)
        {
            indices[2 * k] = 2 * knots[k];
            indices[2 * k + 1] = 2 * knots[k] + 1;
            slopes[2 * k] = new Vec2(weights[k], 0);
            slopes[2 * k + 1] = new Vec2(0, weights[k]);
        }

        return 2 * knots.Length;
    };

    private static IEnumerable<Stiffness> StiffnessesOf(ResidualMap map, double weight)
    {
        for (var parameter = 0; parameter < 2 * map.Knots.Length; parameter++)
        {
            var (row, column) = Math.DivRem(parameter / 2, map.Columns);
            if (column > 0 && column < map.Columns - 1)
                yield return new Stiffness(parameter - 2, parameter, parameter + 2, weight);
            if (row > 0 && row < map.Rows - 1)
                yield return new Stiffness(parameter - 2 * map.Columns, parameter, parameter + 2 * map.Columns, weight);
        }
    }
}
