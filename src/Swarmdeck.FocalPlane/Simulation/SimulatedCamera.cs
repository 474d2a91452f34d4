using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.FocalPlane.Simulation;

/// <summary>
/// A metrology camera with a hidden lens and a mount that flexes. The seed alone fixes the lens, so a stored calibration holds
/// after a restart. The grid's pitch and noise are the paper's; every other size here is an assumption. Not thread-safe.
/// </summary>
public sealed class SimulatedCamera
{
    // Per axis: a little more than SpotFinder leaves on rendered frames.
    private const double SpotNoisePx = 0.0035;

    // Per axis: the paper's 0.02 pixel in all.
    private const double DotNoisePx = 0.014;
    private const double GridPitchMm = 25;

    // The most that a hand tilts the grid, and holds it too near or too far.
    private const double GridTiltDeg = 12;
    private const double GridDistanceShare = 0.02;

    // Each parameter of the pose sways with a period of its own, within half of this.
    private const double SwayPeriodS = 1800;

    // The most that each parameter of the pose is out when mounted, and how far it then sways, in degrees and mm.
    private static readonly double[] MountError = [0.3, 0.3, 0.5, 0.6, 0.6, 1];
    private static readonly double[] Sway = [0.02, 0.02, 0.01, 0.15, 0.15, 0.01];

    private readonly MetrologyCameraSpec spec;
    private readonly int seed;
    private readonly Random noise;
    private readonly LensOptics lens;
    private readonly PlatePose mounted;
    private readonly double[] swayPeriodsS;
    private PlateProjection projection;
    private FrameRenderer? renderer;
    private double timeS;

    public SimulatedCamera(MetrologyCameraSpec spec, int seed)
    {
        this.spec = spec;
        this.seed = seed;
        noise = new Random(seed);
        lens = DrawLens(spec, noise);
        var designed = new PlatePose(0, 0, spec.RollDeg, 0, 0, spec.DistanceMm);
        mounted = designed.Plus(Array.ConvertAll(MountError, most => Within(noise, most)));
        swayPeriodsS = Array.ConvertAll(Sway, _ => SwayPeriodS + Within(noise, SwayPeriodS / 2));
        projection = new PlateProjection(mounted);
    }

    /// <summary>Whether a driver asks for whole frames to be rendered and centroided, and not only for noisy spots.</summary>
    public static bool RendersImages(DriverSpec driver) => Blame.On(Blame.Driver, () =>
        Spelling.Pick("driver.metrology", driver.Metrology ?? "spots", ["spots", "image"], name => name) == "image");

    /// <summary>Lets time pass, in which the camera sways about its mount as the telescope moves.</summary>
    /// <param name="elapsedS">Since the last call.</param>
    public void Flex(double elapsedS)
    {
        timeS += elapsedS;
        Span<double> change = stackalloc double[PlatePose.Parameters];
        for (var k = 0; k < change.Length; k++)
            change[k] = Sway[k] * double.SinPi(2 * timeS / swayPeriodsS[k]);
        projection = new PlateProjection(mounted.Plus(change));
    }

    /// <summary>Replaces the contents of <paramref name="spots"/> with what finding them in a frame would give, in no order.</summary>
    public void Observe(ReadOnlySpan<Vec2> lightsMm, List<Spot> spots)
    {
        spots.Clear();
        foreach (var light in lightsMm)
        {
            var px = PixelOf(light) + Gaussian.Scatter(noise, SpotNoisePx);
            if (OnSensor(px))
                spots.Add(new Spot(px.X, px.Y, FrameRenderer.SpotFlux));
        }

        noise.Shuffle(CollectionsMarshal.AsSpan(spots));
    }

    /// <summary>A whole frame, row by row, valid until the next call.</summary>
    public ReadOnlyMemory<ushort> Render(ReadOnlySpan<Vec2> lightsMm)
    {
        renderer ??= new FrameRenderer(spec.WidthPx, spec.HeightPx, seed);
        renderer.Clear();
        foreach (var light in lightsMm)
        {
            var px = PixelOf(light);
            if (OnSensor(px))
                renderer.Draw(px);
        }

        return renderer.Pixels;
    }

    /// <summary>Views of a 25 mm grid as wide as the field, each held by hand near the plate's place.</summary>
    public IReadOnlyList<GridView> GridViews(int count)
    {
        var random = new Random(~seed);
        var halfFieldMm = Math.Min(spec.WidthPx, spec.HeightPx) / 2.0 * spec.DistanceMm / spec.FocalLengthPx;
        var dotsToEdge = (int)Math.Ceiling(halfFieldMm / GridPitchMm);
        var linesMm = Enumerable.Range(-dotsToEdge, 2 * dotsToEdge + 1).Select(step => step * GridPitchMm).ToList();
        var dotsMm = linesMm.SelectMany(x => linesMm.Select(y => new Vec2(x, y))).ToList();
        return [.. Enumerable.Range(0, count).Select(_ => ViewOf(dotsMm, random))];
    }

    /// <summary>The truth, without noise.</summary>
    internal Vec2 PixelOf(Vec2 plateMm) => lens.PixelOf(projection.RayOf(plateMm));

    /// <summary>Scaled to the field, so that any lens pulls the middle of the sensor's long edge in by 2 to 7 pixels in 2,200.</summary>
    private static LensOptics DrawLens(MetrologyCameraSpec spec, Random random)
    {
        var edgeRay = Math.Min(spec.WidthPx, spec.HeightPx) / 2.0 / spec.FocalLengthPx;
        return new LensOptics(
            FocalLengthPx: spec.FocalLengthPx * (1 + Within(random, 0.002)),
            CentrePx: spec.CentrePx + new Vec2(Within(random, 4), Within(random, 4)),
            K1: (-0.002 + Within(random, 0.001)) / Math.Pow(edgeRay, 2),
            K2: Within(random, 1e-4) / Math.Pow(edgeRay, 4),
            P1: Within(random, 4e-5) / edgeRay,
            P2: Within(random, 4e-5) / edgeRay);
    }

    private static double Within(Random random, double most) => most * (2 * random.NextDouble() - 1);

    private GridView ViewOf(List<Vec2> dotsMm, Random random)
    {
        var held = new PlateProjection(new PlatePose(
            TiltXDeg: Within(random, GridTiltDeg),
            TiltYDeg: Within(random, GridTiltDeg),
            RotationDeg: Within(random, 180),
            OffsetXMm: Within(random, GridPitchMm),
            OffsetYMm: Within(random, GridPitchMm),
            DistanceMm: spec.DistanceMm * (1 + Within(random, GridDistanceShare))));
        var dots = dotsMm.Select(mm => new GridDot(mm, lens.PixelOf(held.RayOf(mm)) + Gaussian.Scatter(random, DotNoisePx)));
        return new GridView([.. dots.Where(dot => OnSensor(dot.SeenPx))]);
    }

    private bool OnSensor(Vec2 px) => px.X >= 0 && px.Y >= 0 && px.X <= spec.WidthPx - 1 && px.Y <= spec.HeightPx - 1;
}
